//! Ways of moving through rows.

use super::action::{Action, Invocation};

/// A way of moving through rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    By(i64),
    Pages(i64),
    To(usize),
    Left,
    Right,
    Fold,
    FoldAll,
}

impl Motion {
    pub fn of(invoked: Invocation<'_>) -> Option<Motion> {
        let times = invoked.times().min(u32::MAX.into()) as i64;
        Some(match (invoked.action, invoked.count) {
            (Action::Up, _) => Motion::By(-times),
            (Action::Down, _) => Motion::By(times),
            (Action::PageUp, _) => Motion::Pages(-times),
            (Action::PageDown, _) => Motion::Pages(times),
            (Action::Top | Action::Bottom, Some(row)) => Motion::To(row as usize),
            (Action::Top, _) => Motion::To(0),
            (Action::Bottom, _) => Motion::To(usize::MAX),
            (Action::Left, _) => Motion::Left,
            (Action::Right, _) => Motion::Right,
            (Action::Fold, _) => Motion::Fold,
            (Action::FoldAll, _) => Motion::FoldAll,
            _ => return None,
        })
    }

    /// The rows that this moves down by, in a window of `height` rows.
    pub fn distance(self, height: usize) -> i64 {
        match self {
            Motion::By(rows) => rows,
            Motion::Pages(pages) => pages * (height as i64 - 1).max(1),
            _ => 0,
        }
    }
}

/// The index `by` places on from `index`, in a circle of `len`.
pub(crate) fn cycled(index: usize, by: isize, len: usize) -> usize {
    (index as isize + by).rem_euclid(len.max(1) as isize) as usize
}
