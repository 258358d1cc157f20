//! Showing subterms by name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Definitions;
use super::definitions::Likeness;
use super::numerals::{is_numeral, numeral};
use crate::term::{Flat, Kind, Name, Position, Term};

impl Definitions {
    /// The defined name or numeral that `term` is α-equal to.
    pub fn name_of(&self, term: &Term) -> Option<String> {
        if term.reach() > 0 || term.kind() == Kind::Var {
            return None;
        }
        let (own, number) =
            (self.own_names(term).next(), numeral(term).map(|number| number.to_string()));
        let number = number.filter(|number| !self.is_own(number));
        let looks_numeric = number.is_some() && term.name().is_some_and(|f| f.stem() == "f");
        match (own, self.prelude_names(term).first()) {
            // A `TRUE` that the user wrote is not their `zero`.
            (own, Some(&(Likeness::Copy, name)))
                if own.is_none_or(|own| own.0 != Likeness::Copy) =>
            {
                Some(name.into())
            }
            // A `0` that the user wrote is not their `no`.
            (Some((Likeness::Equal, _)), _) if looks_numeric && self.is_written_numeral(term) => {
                number
            }
            (Some((_, name)), _) => Some(name.into()),
            (None, Some(&(likeness, name))) if likeness < Likeness::Equal || !looks_numeric => {
                Some(name.into())
            }
            _ => number,
        }
    }

    fn is_written_numeral(&self, term: &Term) -> bool {
        let location = self.sources.locate(term.origin());
        location.is_some_and(|location| is_numeral(&location.expression(9)))
    }

    /// [`name_of`](Self::name_of), unless the user has spelled `term` out where they could have
    /// used that name.
    fn abbreviation(&self, term: &Term) -> Option<String> {
        let is_definition = || matches!(self.own_names(term).next(), Some((Likeness::Copy, _)));
        (!self.sources.is_spelled_out(term) || is_definition()).then(|| self.name_of(term))?
    }
}

/// The subterms of a term that can be shown by name.
#[derive(Default)]
pub(crate) struct Abbreviations {
    /// For each node, one more than the index of its name, or zero.
    indices: Vec<u32>,
    names: Vec<Option<String>>,
}

impl Abbreviations {
    /// Finds them all, but for what the user has spelled out.
    pub fn of(flat: &Flat, definitions: &Definitions) -> Abbreviations {
        // Inside a recursive definition, the variable of its own name stands for that very definition.
        let is_own_name = |at| {
            let origin = flat.origin(flat.binder(at).unwrap_or(at));
            definitions.sources.definition(origin).is_some_and(|owner| owner.itself == Some(origin))
        };
        Abbreviations::by(flat, |term| definitions.abbreviation(term), is_own_name)
    }

    /// Finds every subterm that has a name.
    pub fn every(flat: &Flat, definitions: &Definitions) -> Abbreviations {
        Abbreviations::by(flat, |term| definitions.name_of(term), |_| false)
    }

    /// A name that a variable of the term also has is not used, unless that variable `is_harmless`.
    fn by(
        flat: &Flat,
        name_of: impl Fn(&Term) -> Option<String>,
        is_harmless: impl Fn(Position) -> bool,
    ) -> Abbreviations {
        let (mut indices, mut names) = (vec![0; flat.len()], Vec::new());
        let mut known = FxHashMap::default();
        for at in flat.positions().filter(|&at| flat.kind(at) != Kind::Var && flat.is_closed(at)) {
            let key = (flat.term(at).fingerprint(), flat.term(at).name(), flat.origin(at));
            if let Some(&index) = known.get(&key) {
                indices[at.index()] = index;
            } else if let Some(name) = name_of(flat.term(at)) {
                names.push(Some(name));
                indices[at.index()] = *known.entry(key).or_insert(names.len() as u32);
            }
        }
        let labels: FxHashSet<Name> = names.iter().flatten().map(|name| Name::new(name)).collect();
        if !labels.is_empty() {
            // One bit for each label rules out nearly every variable without hashing it.
            let bit = |name: &Name| 1u128 << (name.slot() % 128);
            let bits = labels.iter().map(bit).fold(0, |bits, bit| bits | bit);
            let variables = flat.named().filter(|(at, name)| {
                bits & bit(name) != 0 && labels.contains(name) && !is_harmless(*at)
            });
            let clashes: FxHashSet<Name> = variables.map(|(_, name)| name).collect();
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
