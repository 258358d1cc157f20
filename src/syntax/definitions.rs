//! Named terms: the user's definitions, and the prelude behind them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::SourceMap;
use super::numerals::is_other_numeral;
use crate::term::{Name, Node, Origin, Term};

/// The definitions in scope. Each term of a file gets a copy, so copying does not depend on their number.
#[derive(Clone, Default)]
pub(crate) struct Definitions {
    own: Arc<Table>,
    prelude: Option<&'static Definitions>,
    lets: Option<Arc<Table>>,
    /// The first of `own` that is named like a numeral, but is not that Church numeral.
    other_numeral: Option<usize>,
    /// Where their nodes came from, and those of the terms that were read with them.
    pub sources: Arc<SourceMap>,
}

/// Named terms in the order of their definitions, to be found by name or by likeness.
#[derive(Clone, Default)]
struct Table {
    entries: Vec<(String, Term)>,
    by_name: FxHashMap<String, usize>,
    /// The entries that no later one has replaced.
    by_likeness: FxHashMap<LikenessKey, Vec<usize>>,
}

/// What the terms have in common that are at least this like one another, with their fingerprint.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum LikenessKey {
    Copy(u64, Origin),
    SameBinder(u64, Option<Name>),
    Equal(u64),
}

impl Table {
    fn define(&mut self, name: String, term: Term) {
        let index = self.entries.len();
        let replaced = self.by_name.insert(name.clone(), index);
        for likeness in Likeness::ALL {
            if let Some(old) = replaced {
                let alike = self.by_likeness.entry(likeness.key(&self.entries[old].1));
                alike.or_default().retain(|&other| other != old);
            }
            self.by_likeness.entry(likeness.key(&term)).or_default().push(index);
        }
        self.entries.push((name, term));
    }

    fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    fn entry(&self, index: usize) -> (&str, &Term) {
        (&self.entries[index].0, &self.entries[index].1)
    }

    /// The entries that no later one has replaced.
    fn current(&self) -> impl Iterator<Item = (&str, &Term)> {
        let is_current = |&index: &usize| self.by_name[&self.entries[index].0] == index;
        (0..self.entries.len()).filter(is_current).map(|index| self.entry(index))
    }

    /// The current entries that are α-equal to `term`, and have at least this `likeness` to it.
    fn like<'t>(
        &'t self,
        term: &Term,
        likeness: Likeness,
    ) -> impl Iterator<Item = (&'t str, &'t Term)> {
        let alike = self.by_likeness.get(&likeness.key(term)).into_iter().flatten();
        alike.map(|&index| self.entry(index)).filter(move |(_, defined)| *defined == term)
    }
}

impl Definitions {
    /// No definitions of the user's own, with `prelude` behind them.
    pub(super) fn over(prelude: Option<&'static Definitions>) -> Definitions {
        let sources = prelude.map(|prelude| Arc::clone(&prelude.sources)).unwrap_or_default();
        Definitions { prelude, sources, ..Definitions::default() }
    }

    /// Puts `prelude` behind the definitions, and gives the one that was there.
    pub(super) fn replace_prelude(
        &mut self,
        prelude: Option<&'static Definitions>,
    ) -> Option<&'static Definitions> {
        std::mem::replace(&mut self.prelude, prelude)
    }

    /// Adds a definition, in the place of any earlier one of that name.
    pub fn define(&mut self, name: String, term: Term) {
        if is_other_numeral(&name, &term) {
            self.other_numeral.get_or_insert(self.own.entries.len());
        }
        Arc::make_mut(&mut self.own).define(name, term);
    }

    /// The term that `name` stands for.
    pub fn get(&self, name: &str) -> Option<&Term> {
        let own = self.own.by_name.get(name).map(|&index| self.own.entry(index).1);
        own.or_else(|| self.prelude?.get(name))
    }

    /// A numeral that the user has defined as something other than Church's.
    pub(super) fn other_numeral(&self) -> Option<&str> {
        self.other_numeral.map(|index| self.own.entry(index).0)
    }

    /// Whether the user has defined `name`.
    pub fn is_own(&self, name: &str) -> bool {
        self.own.has(name)
    }

    /// Whether `name` stands for a definition of the prelude.
    pub fn is_prelude(&self, name: &str) -> bool {
        !self.is_own(name) && self.get(name).is_some()
    }

    /// The user's own definitions, in order.
    pub fn own(&self) -> impl Iterator<Item = (&str, &Term)> {
        self.own.current()
    }

    /// Every name in scope.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let prelude = self.prelude.into_iter().flat_map(Definitions::own);
        self.own().chain(prelude.filter(|(name, _)| !self.is_own(name))).map(|(name, _)| name)
    }

    /// The definitions with the top-level `let`s of `term` as names too, though not in scope.
    pub fn with_lets_of(&self, mut term: &Term) -> Definitions {
        let (mut lets, mut values) = (Table::default(), Vec::<Term>::new());
        while let Node::App(function, value) = term.node()
            && let Node::Abs(name, body) = function.node()
            && self.sources.is_let(function.origin())
        {
            let closed =
                value.map_outer(&mut |index, _| values[values.len() - 1 - index as usize].clone());
            if closed.size() <= MAX_NAMED_LET {
                lets.define(name.to_string(), closed.clone());
            }
            values.push(closed);
            term = body;
        }
        Definitions { lets: Some(Arc::new(lets)), ..self.clone() }
    }

    /// The user's names with their terms: the definitions, and then the `let`s.
    pub fn named_by_user(&self) -> impl Iterator<Item = (&str, &Term)> {
        let lets = self.lets.iter().flat_map(|lets| lets.current());
        self.own().filter(|(name, _)| !self.is_let(name)).chain(lets)
    }

    fn is_let(&self, name: &str) -> bool {
        self.lets.as_ref().is_some_and(|lets| lets.has(name))
    }

    /// The user's names for `term`, the likeliest first. The first costs the same however many there are.
    pub fn own_names<'d>(&'d self, term: &Term) -> impl Iterator<Item = (Likeness, &'d str)> {
        Likeness::ALL.into_iter().flat_map(move |likeness| {
            let tables = self.lets.iter().chain([&self.own]);
            let alike = tables.flat_map(move |table| table.like(term, likeness));
            let exactly = alike.filter(move |(_, defined)| Likeness::of(defined, term) == likeness);
            exactly.map(move |(name, _)| (likeness, name))
        })
    }

    /// The prelude's names for `term` that the user has not taken, the likeliest first.
    pub fn prelude_names(&self, term: &Term) -> Vec<(Likeness, &str)> {
        let equal = self.prelude.iter().flat_map(|prelude| prelude.own.like(term, Likeness::Equal));
        let mut equal: Vec<_> =
            equal.filter(|(name, _)| !self.is_own(name) && !self.is_let(name)).collect();
        // The rest are other spellings of the one before.
        equal.dedup_by(|later, earlier| later.1.is(earlier.1));
        let ranked = equal.into_iter().map(|(name, defined)| (Likeness::of(defined, term), name));
        let mut names = Vec::from_iter(ranked);
        names.sort_by_key(|&(likeness, _)| likeness);
        names
    }
}

/// A larger `let` is not worth comparing terms with.
const MAX_NAMED_LET: u32 = 10_000;

/// How closely a term resembles a definition that it is α-equal to, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Copy,
    /// `λx.λy.x` is `K` where `λa.λb.a` is `TRUE`.
    SameBinder,
    Equal,
}

impl Likeness {
    const ALL: [Likeness; 3] = [Likeness::Copy, Likeness::SameBinder, Likeness::Equal];

    fn of(defined: &Term, term: &Term) -> Likeness {
        match defined.origin() {
            origin if origin == term.origin() && origin != Origin::NONE => Likeness::Copy,
            _ if defined.name() == term.name() => Likeness::SameBinder,
            _ => Likeness::Equal,
        }
    }

    fn key(self, term: &Term) -> LikenessKey {
        match self {
            Likeness::Copy => LikenessKey::Copy(term.fingerprint(), term.origin()),
            Likeness::SameBinder => LikenessKey::SameBinder(term.fingerprint(), term.name()),
            Likeness::Equal => LikenessKey::Equal(term.fingerprint()),
        }
    }
}
