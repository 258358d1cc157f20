//! One step or a whole run, as a value.

use super::{Step, Strategy};

/// What leads from one term to a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Step(Step),
    Run { strategy: Strategy, count: u64 },
}

impl Move {
    /// The number of steps.
    pub fn count(self) -> u64 {
        if let Move::Run { count, .. } = self { count } else { 1 }
    }

    /// The number of steps in all of `moves`.
    pub fn total(moves: &[Move]) -> u64 {
        moves.iter().map(|taken| taken.count()).sum()
    }

    /// Whether its rules only add to the term. Along such moves no term comes back.
    pub fn only_accumulates(self) -> bool {
        match self {
            Move::Step(step) => step.rule.only_accumulates(),
            Move::Run { strategy, .. } => strategy.is_by_need(),
        }
    }
}
