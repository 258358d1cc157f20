//! The selected row of a list, and the window of rows around it.

use std::cell::Cell;
use std::ops::Range;

use crate::tui::input::Motion;

#[derive(Clone, Default)]
pub(crate) struct Cursor {
    pub selected: usize,
    /// The first row and the height of the window last drawn: all that drawing remembers.
    window: Cell<(usize, usize)>,
}

impl Cursor {
    pub fn at(selected: usize) -> Cursor {
        Cursor { selected, ..Cursor::default() }
    }

    /// Moves within a list of `len` rows.
    pub fn apply(&mut self, motion: Motion, len: usize) {
        let (last, height) = (len.saturating_sub(1), self.window.get().1);
        let row = match motion {
            Motion::To(row) => row,
            _ => self.selected.min(last).saturating_add_signed(motion.distance(height) as isize),
        };
        self.selected = row.min(last);
    }

    /// The rows to draw, scrolled no further than needed to show the selection and its neighbours.
    pub fn window(&self, len: usize, height: usize) -> Range<usize> {
        self.window_around(self.selected, len, height)
    }

    /// [`window`](Self::window), for a list with headings, where the selection is on `row`.
    pub fn window_around(&self, row: usize, len: usize, height: usize) -> Range<usize> {
        self.window_with_margin(row, len, height, usize::from(height > 2))
    }

    /// [`window_around`](Self::window_around), with `margin` rows in view on each side of `row`.
    pub fn window_with_margin(
        &self,
        row: usize,
        len: usize,
        height: usize,
        margin: usize,
    ) -> Range<usize> {
        let row = row.min(len.saturating_sub(1));
        let lowest = (row + margin + 1).saturating_sub(height);
        let top = self.window.get().0.min(row.saturating_sub(margin)).max(lowest);
        let top = top.min(len.saturating_sub(height));
        self.window.set((top, height));
        top..len.min(top + height)
    }
}
