//! Verifies a derivation rule by rule. It shares nothing with inference but the data types.

use rustc_hash::FxHashMap;

use super::derivation::{Derivation, Inference, Type, TypeId, TypingRule};
use crate::term::{Flat, Kind, Position, deep};

/// An inference that does not follow from its premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("inference {0} does not follow from its premises")]
pub(crate) struct Invalid(usize);

/// Checks that `derivation` types the term `flat`.
pub(crate) fn check(flat: &Flat, derivation: &Derivation) -> Result<(), Invalid> {
    if derivation.inferences.first().is_none_or(|root| root.end != derivation.inferences.len()) {
        return Err(Invalid(0));
    }
    Checker { flat, derivation, environment: FxHashMap::default() }
        .conclusion(0, Position::ROOT)
        .map(drop)
}

struct Checker<'c> {
    flat: &'c Flat,
    derivation: &'c Derivation,
    /// The types that axioms have assumed so far for each binder still to be discharged.
    environment: FxHashMap<Position, Vec<TypeId>>,
}

impl Checker<'_> {
    /// Checks that inference `index` is about `at`, and gives its type.
    fn conclusion(&mut self, index: usize, at: Position) -> Result<TypeId, Invalid> {
        let Checker { flat, derivation, .. } = *self;
        let Inference { rule, subject, sigma, end } = derivation.inferences[index];
        let mut premises = Vec::new();
        for premise in derivation.premises(index) {
            if !(premise + 1..=end).contains(&derivation.inferences[premise].end) {
                return Err(Invalid(premise));
            }
            premises.push(premise);
        }
        let valid = match (rule, flat.kind(at), &premises[..]) {
            _ if subject != at => false,
            (TypingRule::Ax, Kind::Var, []) => {
                flat.binder(at)
                    .into_iter()
                    .for_each(|x| self.environment.entry(x).or_default().push(sigma));
                true
            }
            (TypingRule::Ans, Kind::Abs, []) => *derivation.types.get(sigma) == Type::Answer,
            (TypingRule::Abs, Kind::Abs, &[body]) => {
                let (multiset, result) = self.discharge(body, at)?;
                *derivation.types.get(sigma) == Type::Arrow(multiset, result)
            }
            (TypingRule::App, Kind::App, &[function, ref many @ ..]) => {
                let function = deep(|| self.conclusion(function, at.left()))?;
                *derivation.types.get(function)
                    == Type::Arrow(self.many(many, flat.right(at))?, sigma)
            }
            (TypingRule::Cut, Kind::Sub | Kind::Dist, &[body, ref many @ ..]) => {
                self.discharge(body, at)? == (self.many(many, flat.right(at))?, sigma)
            }
            _ => false,
        };
        if valid { Ok(sigma) } else { Err(Invalid(index)) }
    }

    /// Checks `Γ; x:M ⊢ t : σ` for the body of `binder`, and gives `M` and `σ`.
    fn discharge(
        &mut self,
        index: usize,
        binder: Position,
    ) -> Result<(Vec<TypeId>, TypeId), Invalid> {
        let sigma = deep(|| self.conclusion(index, binder.left()))?;
        let mut multiset = self.environment.remove(&binder).unwrap_or_default();
        multiset.sort_unstable();
        Ok((multiset, sigma))
    }

    fn many(&mut self, premises: &[usize], at: Position) -> Result<Vec<TypeId>, Invalid> {
        let types = premises.iter().map(|&premise| deep(|| self.conclusion(premise, at)));
        let mut multiset = types.collect::<Result<Vec<_>, _>>()?;
        multiset.sort_unstable();
        Ok(multiset)
    }
}
