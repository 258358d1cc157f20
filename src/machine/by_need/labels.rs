//! The names that the rules would give, kept as small numbers.
//!
//! No name ever leaves the term under these strategies, so counters and flags are enough to
//! follow [`NamesInUse`](crate::term::NamesInUse).

use crate::budget::Budget;
use crate::machine::interface::Footprint;
use crate::machine::table::Table;
use crate::term::{Kind, Name, NameMap};

/// A name of the start term, by its index.
#[derive(Clone, Copy, Default)]
pub(crate) struct Label(u32);

#[derive(Clone, Copy)]
struct Entry {
    name: Name,
    family: Label,
    /// Whether a cut or a free variable has this name.
    taken: bool,
    /// For a family, the greatest number in it.
    highest: u32,
    /// What `taken` and `highest` were in the start term.
    at_start: (bool, u32),
}

#[derive(Clone, Default)]
pub(super) struct Labels(Table<Entry>);

/// The labels while the start term is being read.
pub(super) struct LabelIndex {
    labels: Labels,
    by_name: NameMap<Label>,
}

impl Label {
    /// The label of [`Name::shared`].
    pub const SHARED: Label = Label(0);
}

impl LabelIndex {
    pub fn new() -> LabelIndex {
        let mut index = LabelIndex { labels: Labels::default(), by_name: NameMap::default() };
        index.add(Kind::Abs, Name::shared());
        index
    }

    /// Registers a λ, a cut or a free variable of the start term.
    pub fn add(&mut self, kind: Kind, name: Name) -> Label {
        let label = self.by_name.get(&name).copied().unwrap_or_else(|| {
            let family = (name.family() != name).then(|| self.add(Kind::Abs, name.family()));
            let label = Label(self.labels.0.len() as u32);
            let family = family.unwrap_or(label);
            let entry = Entry { name, family, taken: false, highest: 0, at_start: (false, 0) };
            self.labels.0.push(entry);
            self.by_name.insert(name, label);
            let highest = &mut self.labels.entry(family).highest;
            *highest = name.number().unwrap_or(0).max(*highest);
            label
        });
        self.labels.entry(label).taken |= kind != Kind::Abs;
        label
    }

    /// The labels, now that all of the start term has been read.
    pub fn finish(mut self) -> Labels {
        self.labels.0.change_each(|entry| entry.at_start = (entry.taken, entry.highest));
        self.labels
    }
}

impl Labels {
    /// The labels as they were before the first step.
    pub fn restarted(&self) -> Labels {
        let mut labels = self.clone();
        labels.0.change_each(|entry| (entry.taken, entry.highest) = entry.at_start);
        labels
    }

    #[inline(always)]
    fn entry(&mut self, Label(index): Label) -> &mut Entry {
        &mut self.0[index as usize]
    }

    /// Reserves `count` numbers of a family, and gives the one before them.
    #[inline(always)]
    pub fn reserve(&mut self, family: Label, count: u32) -> u32 {
        let highest = &mut self.entry(family).highest;
        std::mem::replace(highest, highest.saturating_add(count))
    }

    /// The number of the cut that `dB` makes from a λ called `label`; zero for the label itself.
    #[inline(always)]
    pub fn for_cut(&mut self, label: Label) -> u32 {
        let entry = self.entry(label);
        let (taken, family) = (std::mem::replace(&mut entry.taken, true), entry.family);
        if taken { self.reserve(family, 1).saturating_add(1) } else { 0 }
    }

    #[inline]
    pub fn name(&self, label: Label, number: u32) -> Name {
        let name = self.0[label.0 as usize].name;
        if number == 0 { name } else { name.numbered(number) }
    }

    pub fn footprint(&self) -> Footprint {
        self.0.footprint()
    }

    pub fn freeze(&mut self, budget: &Budget) {
        self.0.freeze(budget)
    }
}
