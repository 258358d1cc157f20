//! The selected row of a list, and the window of rows around it.

use std::ops::Range;

use super::action::{Action, Argument};

/// A way of moving through rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    By(i64),
    Pages(i64),
    To(usize),
    Left,
    Right,
    Fold,
    FoldAll,
}

impl Motion {
    pub fn of(action: Action, argument: Argument<'_>) -> Option<Motion> {
        let times = argument.times().min(u32::MAX.into()) as i64;
        Some(match (action, argument.count) {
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

#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub selected: usize,
    top: usize,
    /// The height of the window when it was last drawn.
    pub height: usize,
}

impl Cursor {
    /// Moves within a list of `len` rows.
    pub fn apply(&mut self, motion: Motion, len: usize) {
        let row = match motion {
            Motion::To(row) => row,
            _ => self.selected.saturating_add_signed(motion.distance(self.height) as isize),
        };
        self.selected = row.min(len.saturating_sub(1));
    }

    /// The rows to draw, scrolled no further than needed to show the selection and its neighbours.
    pub fn window(&mut self, len: usize, height: usize) -> Range<usize> {
        (self.selected, self.height) = (self.selected.min(len.saturating_sub(1)), height);
        let margin = usize::from(height > 2);
        let lowest = (self.selected + margin + 1).saturating_sub(height);
        self.top = self
            .top
            .min(self.selected.saturating_sub(margin))
            .max(lowest)
            .min(len.saturating_sub(height));
        self.top..len.min(self.top + height)
    }
}
