//! The way from a checkpoint to a term.

use super::checkpoints::Trail;
use super::{Replay, ReplayError, Snapshot, State};
use crate::budget::Budget;
use crate::machine::Control;
use crate::rewrite::{Method, Move, Order};

/// After a way of more than the first number of steps, a checkpoint is left the second before its
/// end, so that undoing from there is cheap.
const BREADCRUMB: (u64, u64) = (1_000, 300);

/// All that is needed to reach a term, so that another thread can do it.
#[derive(Clone)]
pub(crate) struct Route {
    pub start: Snapshot,
    pub moves: Vec<Move>,
    pub budget: Budget,
}

/// The end of a route, and the checkpoints that were taken on the way.
pub(crate) struct Arrival {
    pub end: Snapshot,
    pub(super) trail: Trail,
}

impl Route {
    /// The work on the way, roughly, in nodes touched.
    pub fn cost(&self) -> u64 {
        let size = self.start.size();
        let mut loaded =
            if let State::Machine(runner) = &self.start.state { Some(&**runner) } else { None };
        let of = |taken: &Move| {
            let Move::Run { strategy, count } = *taken else { return size };
            let resumes = loaded.take().is_some_and(|runner| runner.resumes_as(strategy));
            let each = match strategy.method() {
                Method::ByNeed(..) => {
                    return count.saturating_add(if resumes { 0 } else { 4 * size });
                }
                // One step of these can take as long as the whole term.
                Method::Permutations => size,
                Method::Beta(Order::Innermost | Order::ByValue) => 200,
                Method::Replication(_) | Method::Beta(_) => 20,
            };
            count.saturating_mul(each).saturating_add(size.saturating_mul(if resumes {
                1
            } else {
                4
            }))
        };
        let shown = if self.moves.is_empty() && matches!(self.start.state, State::Term(_)) {
            size
        } else {
            0
        };
        self.moves.iter().map(of).fold(shown, u64::saturating_add)
    }

    /// The same way, for work behind the screen.
    pub fn for_panes(self) -> Route {
        Route { budget: self.budget.for_panes(), ..self }
    }

    /// Stands at the start.
    pub fn replay(self) -> Replay {
        Replay::new(self.start, self.moves, self.budget)
    }

    /// Goes to the end.
    pub fn follow(self, control: &Control) -> Result<Arrival, ReplayError> {
        let length = self.moves.iter().map(|taken| taken.count()).sum::<u64>();
        let (end, mut trail) = (self.start.step + length, Trail::new(self.start.step));
        let mut replay = self.replay();
        let breadcrumb = (length > BREADCRUMB.0).then(|| end - BREADCRUMB.1);
        if let Some(breadcrumb) = breadcrumb {
            while replay.step < breadcrumb {
                trail.consider(&mut replay);
                replay.advance_by(breadcrumb - replay.step, control)?;
            }
            trail.take(&mut replay);
        }
        replay.skip_to(end, control)?;
        Ok(Arrival { end: replay.into_snapshot(), trail })
    }
}
