//! The small-step relation `st`, which splits a term with the calculus's own rules.

use super::redexes::root_rule;
use super::skeleton::Theta;
use super::{Rule, Step};
use crate::measure::is_in_t;
use crate::term::{Flat, Kind, Name, Position, Term};

/// A step of `st`.
#[derive(Clone, Debug)]
pub(crate) struct SmallStep {
    pub step: Step,
    /// The focus variables, from the outermost λ in: one more for each distributor entered.
    pub foci: Vec<Name>,
}

impl SmallStep {
    /// The variable that this step works on.
    pub fn focus(&self) -> Name {
        self.foci.last().copied().unwrap_or_else(Name::shared)
    }
}

/// A term of an `st` reduction.
pub(crate) struct Stage {
    pub flat: Flat,
    /// The step from here, unless this is the normal form.
    pub next: Option<SmallStep>,
}

/// An `st` reduction, stage by stage. It takes time quadratic in the size of the term.
#[derive(Clone)]
pub(crate) struct SmallSteps {
    term: Option<Term>,
    theta: Theta,
    rule: Rule,
}

impl SmallSteps {
    /// From `start`, which is `LL<p>`, or `λy.LL<p>` if θ has its `y`. For the `rule` of `skeletal`
    /// they go on to put each bare variable back.
    pub fn new(start: Term, theta: Theta, rule: Rule) -> SmallSteps {
        SmallSteps { term: Some(start), theta, rule }
    }

    fn step(&self, flat: &Flat) -> Option<SmallStep> {
        let list = |top| {
            std::iter::successors(Some(top), |cut: &Position| Some(cut.left()))
                .take_while(|&cut| flat.kind(cut).is_cut())
        };
        let in_theta = |&at: &Position| {
            flat.kind(at) == Kind::Var && flat.variable(at).is_some_and(|x| self.theta.contains(x))
        };
        let (mut top, mut last) = (self.theta.top(), flat.positions().rev().find(in_theta));
        let (mut foci, mut found) = (Vec::new(), None);
        // The outermost cut with the focus in its argument holds the focus's last occurrence.
        while let Some(occurrence) = last {
            let Some(cut) = list(top).find(|&cut| flat.right(cut) <= occurrence) else { break };
            foci.push(flat.name(occurrence));
            found = Some(cut);
            top = flat.right(cut).left();
            last = flat.last_use(flat.right(cut)).filter(|_| flat.kind(cut) == Kind::Dist);
        }
        if found.is_none() && self.rule == Rule::SkeletalSpl {
            found = list(self.theta.top()).find(|&cut| flat.kind(flat.right(cut)) == Kind::Var);
            foci.extend(found.map(|cut| flat.name(flat.right(cut))));
        }
        let at = found?;
        Some(SmallStep { step: Step::new(root_rule(flat, at)?, at), foci })
    }
}

/// The step of `st` from `flat`, if that is a term of T that has one.
pub(crate) fn small_step(flat: &Flat) -> Option<SmallStep> {
    let relation = SmallSteps { term: None, theta: Theta::default(), rule: Rule::Spl };
    is_in_t(flat).then(|| relation.step(flat))?
}

impl Iterator for SmallSteps {
    type Item = Stage;

    fn next(&mut self) -> Option<Stage> {
        let flat = Flat::readable(&self.term.take()?);
        let next = self.step(&flat);
        // Each variable of an `LL` occurs once, so nothing can explode.
        self.term = next.as_ref().and_then(|next| next.step.take(&flat, u32::MAX).ok());
        Some(Stage { flat, next })
    }
}
