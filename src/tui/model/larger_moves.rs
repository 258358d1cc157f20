//! The stretches of the history that were taken as one move, and so show as one row.

use crate::session::{Place, Session};

#[derive(Clone)]
pub(crate) struct LargerMove {
    /// The number of the step before the move's first.
    pub from: u64,
    pub end: Place,
    pub label: String,
    pub is_open: bool,
}

/// The larger moves that are folded on the current line, in order. A fold opens while the user is inside it.
pub(crate) struct Folded<'f>(Vec<&'f LargerMove>);

impl<'f> Folded<'f> {
    pub fn of(moves: &'f [LargerMove], session: &Session) -> Folded<'f> {
        let is_folded = |one: &&LargerMove| {
            !one.is_open
                && session.history.passes(session.line(), one.end)
                && !(one.from + 1..one.end.step).contains(&session.current().step)
        };
        let mut folded: Vec<&LargerMove> = moves.iter().filter(is_folded).collect();
        folded.sort_by_key(|one| one.from);
        folded.dedup_by(|later, earlier| later.from < earlier.end.step);
        Folded(folded)
    }

    /// The move whose row is that of `step`.
    pub fn ending_at(&self, step: u64) -> Option<&'f LargerMove> {
        self.0.iter().copied().find(|one| one.end.step == step)
    }

    /// The row that shows `step`.
    pub fn row(&self, step: u64) -> usize {
        let hidden = |one: &&LargerMove| step.min(one.end.step).saturating_sub(one.from + 1);
        (step - self.0.iter().map(hidden).sum::<u64>()) as usize
    }

    /// The last step that `row` shows.
    pub fn step(&self, row: usize) -> u64 {
        self.0.iter().fold(row as u64, |step, one| {
            if step > one.from { step + (one.end.step - one.from - 1) } else { step }
        })
    }
}
