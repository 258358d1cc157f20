//! Which by-need strategy takes each step of a run.

use std::sync::Arc;

use crate::rewrite::{Method, Move, Reach, Sharing, Strategy};
use crate::text::grouped;

/// Why the calls of a run cannot be followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Untraceable {
    #[error(
        "Calls and their variables need a by-need strategy, which {0} is not: choose strong-need."
    )]
    Strategy(Strategy),
    #[error("Calls are followed along by-need steps only, and step {} is none: `:goto {}` goes back to before it.", grouped(.0 + 1), .0)]
    StepAfter(u64),
}

/// The by-need strategies that a run follows from step 0. Each has the last step that it takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Course(Arc<[(Sharing, Reach, u64)]>);

impl Course {
    /// The course that makes `moves`, and then follows `strategy` for good.
    pub fn new(moves: &[Move], strategy: Strategy) -> Result<Course, Untraceable> {
        let Method::ByNeed(sharing, reach) = strategy.method() else {
            return Err(Untraceable::Strategy(strategy));
        };
        let (mut legs, mut step) = (Vec::new(), 0u64);
        for &taken in moves {
            let Move::Run { strategy, count } = taken else {
                return Err(Untraceable::StepAfter(step));
            };
            let Method::ByNeed(sharing, reach) = strategy.method() else {
                return Err(Untraceable::StepAfter(step));
            };
            step = step.saturating_add(count);
            legs.pop_if(|leg: &mut (_, _, _)| (leg.0, leg.1) == (sharing, reach));
            legs.push((sharing, reach, step));
        }
        legs.pop_if(|leg| (leg.0, leg.1) == (sharing, reach));
        legs.push((sharing, reach, u64::MAX));
        Ok(Course(legs.into()))
    }

    /// How the step after number `step` is taken, and the last step that is taken so.
    pub(super) fn after(&self, step: u64) -> (Sharing, Reach, u64) {
        self.0[self.0.partition_point(|leg| leg.2 <= step).min(self.0.len() - 1)]
    }

    /// Whether the two take the same steps up to number `step`, and look for the next in the same way.
    pub(super) fn agrees_with(&self, other: &Course, step: u64) -> bool {
        let starts = self.0.iter().chain(&*other.0).map(|leg| leg.2).chain([0, step]);
        starts
            .filter(|&start| start <= step)
            .all(|start| self.after(start).0 == other.after(start).0)
            && self.after(step).1 == other.after(step).1
    }
}
