//! Named terms: the user's definitions, the prelude behind them, and showing subterms by name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Flat, Kind, Name, Node, Position, Term};

/// The definitions in scope.
#[derive(Clone, Default)]
pub(crate) struct Definitions {
    own: Vec<(String, Term)>,
    by_name: FxHashMap<String, usize>,
    by_fingerprint: FxHashMap<u64, Vec<usize>>,
    prelude: Option<&'static Definitions>,
}

/// Curry's `Y`, which makes a `let` recursive even without the prelude.
pub(super) fn fixed_point() -> Term {
    let twice = Term::app(Term::bound(0), Term::bound(0));
    let half = Term::abs(Name::new("x"), Term::app(Term::bound(1), twice));
    Term::abs(Name::new("f"), Term::app(half.clone(), half))
}

impl Definitions {
    /// No definitions of the user's own, with `prelude` behind them.
    pub(super) fn over(prelude: Option<&'static Definitions>) -> Definitions {
        Definitions { prelude, ..Definitions::default() }
    }

    /// Adds a definition, in the place of any earlier one of that name.
    pub fn define(&mut self, name: String, term: Term) {
        self.by_name.insert(name.clone(), self.own.len());
        self.by_fingerprint.entry(term.fingerprint()).or_default().push(self.own.len());
        self.own.push((name, term));
    }

    /// The term that `name` stands for.
    pub fn get(&self, name: &str) -> Option<&Term> {
        let own = self.by_name.get(name).map(|&index| &self.own[index].1);
        own.or_else(|| self.prelude?.get(name))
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

    /// Of the definitions equal to `term`, the one that also has its first binder's name, if
    /// any: `λx.λy.x` is `K` where `λa.λb.a` is `TRUE`.
    fn best_match(&self, term: &Term) -> Option<(&str, bool)> {
        let candidates = self.by_fingerprint.get(&term.fingerprint())?.iter();
        let equal = candidates
            .filter_map(|&index| self.current(index))
            .filter(|(_, defined)| *defined == term);
        equal
            .map(|(name, defined)| (name, defined.name() == term.name()))
            .min_by_key(|&(_, same)| !same)
    }

    /// The defined name or numeral that `term` is α-equal to.
    pub fn name_of(&self, term: &Term) -> Option<String> {
        if term.reach() > 0 || term.kind() == Kind::Var {
            return None;
        }
        if let Some((name, _)) = self.best_match(term) {
            return Some(name.to_owned());
        }
        let numeral = numeral(term).map(|number| number.to_string());
        let prelude = self.prelude.and_then(|prelude| prelude.best_match(term));
        let name = match (prelude, numeral) {
            (Some((name, same)), Some(numeral)) => {
                if same || term.name().is_none_or(|f| f.stem() != "f") {
                    name.to_owned()
                } else {
                    numeral
                }
            }
            (prelude, numeral) => prelude.map(|(name, _)| name.to_owned()).or(numeral)?,
        };
        (!self.is_own(&name)).then_some(name)
    }
}

/// The number that `term` is the Church numeral of.
fn numeral(term: &Term) -> Option<u32> {
    let Node::Abs(_, inner) = term.node() else { return None };
    let Node::Abs(_, mut body) = inner.node() else { return None };
    while let Node::App(f, rest) = body.node()
        && matches!(f.node(), Node::Bound(1))
    {
        body = rest;
    }
    matches!(body.node(), Node::Bound(0)).then(|| (term.size() - 3) / 2)
}

/// The subterms of a term that can be shown by name.
#[derive(Default)]
pub(crate) struct Abbreviations {
    /// For each node, one more than the index of its name, or zero.
    indices: Vec<u32>,
    names: Vec<Option<String>>,
}

impl Abbreviations {
    /// Finds them all. A name that a variable of the term also has is not used.
    pub fn of(flat: &Flat, definitions: &Definitions) -> Abbreviations {
        let (mut indices, mut names) = (vec![0; flat.len()], Vec::new());
        let mut known = FxHashMap::default();
        for at in flat.positions().filter(|&at| flat.kind(at) != Kind::Var && flat.is_closed(at)) {
            let key = (flat.term(at).fingerprint(), flat.term(at).name());
            if let Some(&index) = known.get(&key) {
                indices[at.index()] = index;
            } else if let Some(name) = definitions.name_of(flat.term(at)) {
                names.push(Some(name));
                indices[at.index()] = *known.entry(key).or_insert(names.len() as u32);
            }
        }
        let labels: FxHashSet<Name> = names.iter().flatten().map(|name| Name::new(name)).collect();
        if !labels.is_empty() {
            // One bit for each label rules out nearly every variable without hashing it.
            let bit = |name: &Name| 1u128 << (name.slot() % 128);
            let bits = labels.iter().map(bit).fold(0, |bits, bit| bits | bit);
            let variables = flat.named().map(|(_, name)| name).filter(|name| bits & bit(name) != 0);
            let clashes: FxHashSet<Name> = variables.filter(|name| labels.contains(name)).collect();
            names
                .iter_mut()
                .for_each(|name| drop(name.take_if(|name| clashes.contains(&Name::new(name)))));
        }
        Abbreviations { indices, names }
    }

    /// [`of`](Self::of), or none at all if there are no definitions to show names from.
    pub fn if_any(flat: &Flat, definitions: Option<&Definitions>) -> Abbreviations {
        definitions.map(|definitions| Abbreviations::of(flat, definitions)).unwrap_or_default()
    }

    /// The name of the subterm at `position`.
    pub fn get(&self, position: Position) -> Option<&str> {
        self.names[self.indices.get(position.index())?.checked_sub(1)? as usize].as_deref()
    }
}
