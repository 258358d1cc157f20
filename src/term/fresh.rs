//! Fresh names. They depend on the current term alone, so that every way of reaching a term
//! (by hand, by machine, by replay) goes on with the same names.

use std::collections::BTreeMap;

use super::{Flat, Kind, Name, NameMap};
use crate::budget::Memory;

/// What the choice of a fresh name needs to know about a term.
pub(crate) trait NamesInUse {
    /// The greatest number on a name of `family` (0 for a bare one), if there is such a name.
    fn highest(&self, family: Name) -> Option<u32>;

    /// Whether a cut or a free variable has this name.
    fn is_taken(&self, name: Name) -> bool;

    /// Unused names derived from `name`: `x` gives `x1`, `x2`, ….
    fn fresh(&self, name: Name) -> impl Iterator<Item = Name> + use<Self> {
        let highest = self.highest(name.family()).unwrap_or(0);
        (1..).map(move |step| name.numbered(highest.saturating_add(step)))
    }

    /// The two variables that `app` puts in the place of `name`.
    fn fresh_pair(&self, name: Name) -> [Name; 2] {
        let mut names = self.fresh(name);
        [(); 2].map(|()| names.next().unwrap_or(name))
    }

    /// The name of the cut that `dB` makes from `λname`: the same, unless that would confuse.
    fn for_cut(&self, name: Name) -> Name {
        if self.is_taken(name) { self.fresh(name).next().unwrap_or(name) } else { name }
    }

    /// The variable that `dist` puts in the place of a body.
    fn for_body(&self) -> Name {
        let z = Name::shared();
        self.highest(z).map_or(z, |highest| z.numbered(highest + 1))
    }
}

impl NamesInUse for Flat {
    fn highest(&self, family: Name) -> Option<u32> {
        let names = self.named().map(|(_, name)| name).filter(|name| name.family() == family);
        names.map(|name| name.number().unwrap_or(0)).max()
    }

    fn is_taken(&self, name: Name) -> bool {
        self.named().any(|(at, other)| other == name && self.kind(at) != Kind::Abs)
    }
}

/// The names in a term that changes in place, kept up to date node by node.
#[derive(Clone, Default)]
pub(crate) struct NameCounts {
    numbers: NameMap<BTreeMap<u32, u32>>,
    taken: NameMap<u32>,
}

impl NameCounts {
    /// Counts a new λ, cut or free variable.
    pub fn add(&mut self, kind: Kind, name: Name) {
        let numbers = self.numbers.entry(name.family()).or_default();
        *numbers.entry(name.number().unwrap_or(0)).or_default() += 1;
        if kind != Kind::Abs {
            *self.taken.entry(name).or_default() += 1;
        }
    }

    /// About what the counts take. Only the names of cuts can be as many as the nodes.
    pub fn memory(&self) -> Memory {
        const NAME_BYTES: u64 = 96;
        Memory(NAME_BYTES * self.taken.len() as u64)
    }

    /// Takes back an [`add`](Self::add).
    pub fn remove(&mut self, kind: Kind, name: Name) {
        let last = |count: &mut u32| {
            *count -= 1;
            *count == 0
        };
        let number = name.number().unwrap_or(0);
        if let Some(numbers) = self.numbers.get_mut(&name.family())
            && numbers.get_mut(&number).is_some_and(last)
        {
            numbers.remove(&number);
        }
        if kind != Kind::Abs && self.taken.get_mut(&name).is_some_and(last) {
            self.taken.remove(&name);
        }
    }
}

impl NamesInUse for NameCounts {
    fn highest(&self, family: Name) -> Option<u32> {
        self.numbers.get(&family)?.keys().next_back().copied()
    }

    fn is_taken(&self, name: Name) -> bool {
        self.taken.contains_key(&name)
    }
}
