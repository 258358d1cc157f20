//! What the search for a reduction comes to.

use crate::machine::StopReason;
use crate::rewrite::{Move, Step};

/// The result of a search.
pub(super) enum Path {
    Found(Vec<Move>),
    /// The reduction exists, since evaluation with sharing takes this many β-steps to its end, but it is too long to make.
    Evaluated(u64),
    /// There is provably no such reduction.
    Missing,
    OutOfFuel,
    OutOfMemory,
}

impl Path {
    /// The reduction by these `steps`.
    pub fn by(steps: Vec<Step>) -> Path {
        Path::Found(steps.into_iter().map(Move::Step).collect())
    }

    /// The result of a run that has stopped for `reason` without passing the goal.
    pub fn stopped_by(reason: StopReason) -> Path {
        match reason {
            StopReason::Normal | StopReason::Stuck => Path::Missing,
            StopReason::Memory => Path::OutOfMemory,
            StopReason::Steps | StopReason::Interrupted | StopReason::Breakpoint => Path::OutOfFuel,
        }
    }

    /// Whether the search has come to an answer.
    pub fn is_decided(&self) -> bool {
        matches!(self, Path::Found(_) | Path::Evaluated(_) | Path::Missing)
    }
}
