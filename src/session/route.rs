//! The way from a checkpoint to a term.

use super::{Replay, ReplayError, Snapshot, State};
use crate::machine::{Control, Memory};
use crate::rewrite::{Method, Move, Order};

/// After a way of more than the first number of steps, a checkpoint is left the second before its
/// end, so that undoing from there is cheap.
const BREADCRUMB: (u64, u64) = (1_000, 300);

/// All that is needed to reach a term, so that another thread can do it.
#[derive(Clone)]
pub(crate) struct Route {
    pub start: Snapshot,
    pub moves: Vec<Move>,
    pub memory: Memory,
}

/// The end of a route, and a checkpoint shortly before it if the way was long.
pub(crate) struct Arrival {
    pub end: Snapshot,
    pub breadcrumb: Option<Snapshot>,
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

    /// Stands at the start.
    pub fn replay(self) -> Replay {
        Replay::new(self.start, self.moves, self.memory)
    }

    /// Goes to the end.
    pub fn follow(self, control: &Control) -> Result<Arrival, ReplayError> {
        let length = self.moves.iter().map(|taken| taken.count()).sum::<u64>();
        if length == 0 {
            return Ok(Arrival { end: self.start, breadcrumb: None });
        }
        let shared =
            if let State::Machine(runner) = &self.start.state { runner.bytes() } else { 0 };
        let (end, mut replay, mut breadcrumb) = (self.start.step + length, self.replay(), None);
        if length > BREADCRUMB.0 {
            replay.skip_to(end - BREADCRUMB.1, control)?;
            breadcrumb = replay.checkpoint();
        }
        replay.skip_to(end, control)?;
        let mut end = replay.into_snapshot();
        // Unlike on the first run, nothing later shares what the machine has grown by.
        for snapshot in breadcrumb.iter_mut().chain([&mut end]).take(1) {
            if let State::Machine(runner) = &snapshot.state {
                snapshot.bytes += runner.bytes().saturating_sub(shared);
            }
        }
        Ok(Arrival { end, breadcrumb })
    }
}
