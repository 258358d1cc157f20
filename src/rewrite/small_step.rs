//! The small-step relation `st`, which splits a value with the calculus's own rules.

use super::contract::opened;
use super::redexes::root_rule;
use super::{Step, Theta};
use crate::term::{Flat, Kind, NamesInUse, Position, Term, Variable};

/// A step of `st`.
#[derive(Clone, Debug)]
pub(crate) struct SmallStep {
    pub step: Step,
    /// The focus variables, from the outermost λ in: one more for each distributor entered.
    pub foci: Vec<Variable>,
}

impl SmallStep {
    /// `λy.z[z/p]`, where splitting the value `λy.p` starts.
    pub fn start(value: &Term) -> Term {
        opened(value, Flat::of(value).for_body())
    }

    /// The next step on `λy.L<p>`, a term of T.
    pub fn next(flat: &Flat, theta: &Theta) -> Option<SmallStep> {
        let in_theta = |&at: &Position| {
            flat.kind(at) == Kind::Var && flat.variable(at).is_some_and(|x| theta.0.contains(&x))
        };
        let (mut lambda, mut last) = (Position::ROOT, flat.positions().rev().find(in_theta));
        let (mut foci, mut found) = (Vec::new(), None);
        // The outermost cut with the focus in its argument holds the focus's last occurrence.
        while let Some(occurrence) = last {
            let mut list = std::iter::successors(Some(lambda.left()), |cut| Some(cut.left()))
                .take_while(|&cut| flat.kind(cut).is_cut());
            let Some(cut) = list.find(|&cut| flat.right(cut) <= occurrence) else { break };
            foci.extend(flat.variable(occurrence));
            found = Some(cut);
            lambda = flat.right(cut);
            last = flat.last_use(lambda).filter(|_| flat.kind(cut) == Kind::Dist);
        }
        let at = found?;
        Some(SmallStep { step: Step { rule: root_rule(flat, at)?, at }, foci })
    }

    /// The variable that this step works on.
    pub fn focus(&self) -> Variable {
        self.foci.last().copied().unwrap_or(Variable::Bound(Position::ROOT))
    }

    /// The term after this step. Each variable of an `LL` occurs once, so nothing can explode.
    pub fn apply(&self, flat: &Flat) -> Term {
        self.step.take(flat, u32::MAX).expect("st only takes steps that are enabled")
    }

    /// The `st` normal form of `term`.
    pub fn normal_form(mut term: Term, theta: &Theta) -> Term {
        loop {
            let flat = Flat::of(&term);
            let Some(step) = SmallStep::next(&flat, theta) else { return term };
            term = step.apply(&flat);
        }
    }
}
