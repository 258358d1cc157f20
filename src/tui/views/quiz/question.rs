//! The questions of the quiz: which redex comes next, and which subterms are the MFEs.

use crate::rewrite::{NoMfe, Skeleton, Step, Strategy, Theta, offered_steps, steps, why_not};
use crate::term::{Flat, Position, Term};
use crate::tui::model::ShownTerm;

/// What a pick has come to.
pub(super) enum Grade {
    Wrong(String),
    /// The pick is right, and more are wanted.
    Partly,
    Right(Option<Step>),
}

pub(super) struct NextRedex {
    /// In the order of the term, which says nothing of the strategy.
    pub places: Vec<Position>,
    allowed: Vec<Step>,
    strategy: Strategy,
}

impl NextRedex {
    /// The question on `flat`, unless the strategy has no step there.
    pub fn new(flat: &Flat, strategy: Strategy) -> Option<NextRedex> {
        let allowed = Some(steps(flat, strategy)).filter(|allowed| !allowed.is_empty())?;
        // Every cut is on offer, since only the needed one has a by-need redex to list.
        let cuts = flat.positions().filter(|&at| flat.kind(at).is_cut());
        let mut places: Vec<Position> = offered_steps(flat, strategy, false)
            .iter()
            .chain(&allowed)
            .map(|step| step.at)
            .chain(cuts)
            .collect();
        places.sort_unstable_by_key(|&at| {
            (if flat.kind(at).is_cut() { flat.right(at) } else { at }, at)
        });
        places.dedup();
        Some(NextRedex { places, allowed, strategy })
    }

    pub fn pick(&self, flat: &Flat, index: usize) -> Grade {
        match self.allowed.iter().find(|step| step.at == self.places[index]) {
            Some(&step) => Grade::Right(Some(step)),
            None => Grade::Wrong(why_not(flat, self.strategy, self.places[index])),
        }
    }
}

pub(super) struct Mfes {
    pub shown: ShownTerm,
    pub skeleton: Skeleton,
    /// The subterms on offer. After them comes the choice that none is left.
    pub places: Vec<Position>,
    pub found: Vec<Position>,
    /// The `spl` that is taken once they are all found.
    pub then: Option<Step>,
}

impl Mfes {
    /// `term` is pure, and `show` prepares it.
    pub fn new(
        term: &Term,
        theta: Theta,
        strategy: Strategy,
        show: impl FnOnce(&Term) -> ShownTerm,
    ) -> Mfes {
        let (shown, top) = (show(term), theta.top());
        let (skeleton, flat) =
            (Skeleton::new(Flat::readable(term), theta, strategy.splitting_rule()), &shown.flat);
        // What shows as a name is closed, so nothing inside it is worth asking about.
        let (mut places, mut at) = (Vec::new(), top);
        while at.index() < flat.len() {
            places.push(at);
            at = if shown.names.get(at).is_some() { flat.end(at) } else { at.left() };
        }
        Mfes { shown, skeleton, places, found: Vec::new(), then: None }
    }

    pub fn pick(&mut self, index: usize) -> Grade {
        let (flat, mfes) = (&self.shown.flat, &self.skeleton.mfes);
        let Some(&at) = self.places.get(index) else {
            return if self.found.len() == mfes.len() {
                Grade::Right(self.then)
            } else {
                Grade::Wrong(
                    "There is another: look for a subterm with no variable of θ free in it.".into(),
                )
            };
        };
        let Some(reason) = self.skeleton.why_no_mfe(at) else {
            self.found.extend((!self.found.contains(&at)).then_some(at));
            return Grade::Partly;
        };
        Grade::Wrong(match reason {
            NoMfe::NotMaximal => {
                "It is a free expression, but not maximal: a larger one holds it.".into()
            }
            NoMfe::BoundInMfe(variable) => {
                format!(
                    "It is no free expression: it has {0}, which the λ{0} around it binds.",
                    flat.name(variable)
                )
            }
            NoMfe::InSkeleton(variable) => format!(
                "{} is free in it, and the skeleton holds that variable. So it is part of the skeleton.",
                flat.name(variable)
            ),
            NoMfe::BareVariable => "This strategy leaves a bare variable in the skeleton.".into(),
        })
    }
}

/// The value that `step` splits, if it is a `spl`.
pub(super) fn split_value(flat: &Flat, step: Step, strategy: Strategy) -> Option<Term> {
    (step.rule == strategy.splitting_rule()).then(|| flat.extract(flat.core(flat.right(step.at))))
}
