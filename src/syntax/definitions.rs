//! Named terms: the user's definitions, and the prelude behind them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::SourceMap;
use super::numerals::is_other_numeral;
use crate::term::{Node, Origin, Term};

/// The definitions in scope.
#[derive(Clone, Default)]
pub(crate) struct Definitions {
    own: Vec<(String, Term)>,
    by_name: FxHashMap<String, usize>,
    by_fingerprint: FxHashMap<u64, Vec<usize>>,
    prelude: Option<&'static Definitions>,
    lets: Option<Arc<Definitions>>,
    /// The first of `own` that is named like a numeral, but is not that Church numeral.
    other_numeral: Option<usize>,

    /// Where their nodes came from, and those of the terms that were read with them.
    pub sources: Arc<SourceMap>,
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
            self.other_numeral.get_or_insert(self.own.len());
        }
        self.by_name.insert(name.clone(), self.own.len());
        self.by_fingerprint.entry(term.fingerprint()).or_default().push(self.own.len());
        self.own.push((name, term));
    }

    /// The term that `name` stands for.
    pub fn get(&self, name: &str) -> Option<&Term> {
        let own = self.by_name.get(name).map(|&index| &self.own[index].1);
        own.or_else(|| self.prelude?.get(name))
    }

    /// A numeral that the user has defined as something other than Church's.
    pub(super) fn other_numeral(&self) -> Option<&str> {
        self.other_numeral.map(|index| self.own[index].0.as_str())
    }

    /// Whether the user has defined `name`.
    pub fn is_own(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Whether `name` stands for a definition of the prelude.
    pub fn is_prelude(&self, name: &str) -> bool {
        !self.is_own(name) && self.get(name).is_some()
    }

    fn current(&self, index: usize) -> Option<(&str, &Term)> {
        let (name, term) = &self.own[index];
        (self.by_name[name] == index).then_some((name, term))
    }

    /// The user's own definitions, in order.
    pub fn own(&self) -> impl Iterator<Item = (&str, &Term)> {
        (0..self.own.len()).filter_map(|index| self.current(index))
    }

    /// Every name in scope.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let prelude = self.prelude.into_iter().flat_map(Definitions::own);
        self.own().chain(prelude.filter(|(name, _)| !self.is_own(name))).map(|(name, _)| name)
    }

    /// The definitions with the top-level `let`s of `term` as names too, though not in scope.
    pub fn with_lets_of(&self, mut term: &Term) -> Definitions {
        let (mut lets, mut values) = (Definitions::default(), Vec::<Term>::new());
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
        let lets = self.lets.iter().flat_map(|lets| lets.own());
        self.own()
            .filter(|(name, _)| !self.lets.as_ref().is_some_and(|lets| lets.is_own(name)))
            .chain(lets)
    }

    fn equal_to<'d>(&'d self, term: &Term) -> impl Iterator<Item = (&'d str, &'d Term)> {
        let candidates = self.by_fingerprint.get(&term.fingerprint()).into_iter().flatten();
        candidates
            .filter_map(|&index| self.current(index))
            .filter(move |(_, defined)| *defined == term)
    }

    /// The user's names for `term`, the likeliest first.
    pub(super) fn own_names(&self, term: &Term) -> Vec<(Likeness, &str)> {
        let lets = self.lets.iter().flat_map(|lets| lets.equal_to(term));
        ranked(lets.chain(self.equal_to(term)), term)
    }

    /// The prelude's names for `term` that the user has not taken, the likeliest first.
    pub(super) fn prelude_names(&self, term: &Term) -> Vec<(Likeness, &str)> {
        let is_taken =
            |name| self.is_own(name) || self.lets.as_ref().is_some_and(|lets| lets.is_own(name));
        let equal = self.prelude.into_iter().flat_map(|prelude| prelude.equal_to(term));
        let mut equal: Vec<_> = equal.filter(|(name, _)| !is_taken(name)).collect();
        // The rest are other spellings of the one before.
        equal.dedup_by(|later, earlier| later.1.is(earlier.1));
        ranked(equal.into_iter(), term)
    }
}

/// A larger `let` is not worth comparing terms with.
const MAX_NAMED_LET: u32 = 10_000;

/// How closely a term resembles a definition that it is α-equal to, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Copy,
    /// `λx.λy.x` is `K` where `λa.λb.a` is `TRUE`.
    SameBinder,
    Equal,
}

fn ranked<'d>(
    equal: impl Iterator<Item = (&'d str, &'d Term)>,
    term: &Term,
) -> Vec<(Likeness, &'d str)> {
    let likeness = |defined: &Term| match defined.origin() {
        origin if origin == term.origin() && origin != Origin::NONE => Likeness::Copy,
        _ if defined.name() == term.name() => Likeness::SameBinder,
        _ => Likeness::Equal,
    };
    let mut names: Vec<_> = equal.map(|(name, defined)| (likeness(defined), name)).collect();
    names.sort_by_key(|&(likeness, _)| likeness);
    names
}
