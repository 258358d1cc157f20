//! A list whose items come in groups, each under a heading.

use std::ops::Range;

use ratatui::layout::Rect;

use super::canvas::Item;
use super::{Canvas, Cursor, Role, take_top};
use crate::tui::input::{Pane, Target};

pub(crate) struct GroupedList {
    /// The index of the first item of each group.
    starts: Vec<usize>,
    /// The number of items.
    len: usize,
    selected: usize,
}

impl GroupedList {
    /// The list of `items`, in which neighbours with the same `title` are a group.
    pub fn of<T>(items: &[T], title: impl Fn(&T) -> &'static str, selected: usize) -> GroupedList {
        let is_first =
            |&index: &usize| index == 0 || title(&items[index - 1]) != title(&items[index]);
        let starts = (0..items.len()).filter(is_first).collect();
        GroupedList { starts, len: items.len(), selected }
    }

    /// The number of rows, with those of the headings.
    pub fn rows(&self) -> usize {
        self.len + self.starts.len()
    }

    /// The rows that are in view in `area`.
    pub fn window(&self, cursor: &Cursor, area: Rect) -> Range<usize> {
        let row = self.selected + self.starts.partition_point(|&start| start <= self.selected);
        cursor.window_around(row, self.rows(), area.height.into())
    }

    /// Draws the rows in view. `heading` gets the index of the first item of a group, and `item`
    /// gives the text of an item. `cursor` only remembers how far the list is scrolled.
    pub fn draw<I: Into<Item>>(
        &self,
        canvas: &mut Canvas<'_>,
        mut area: Rect,
        (pane, cursor): (Pane, &Cursor),
        heading: impl Fn(usize) -> &'static str,
        item: impl Fn(usize) -> I,
    ) {
        for row in self.window(cursor, area) {
            let begun =
                self.starts.iter().enumerate().take_while(|&(group, start)| start + group <= row);
            let Some((group, &start)) = begun.last() else { return };
            let line = take_top(&mut area, 1);
            if row > start + group {
                let index = row - group - 1;
                canvas.item(line, Target::Row(pane, index), index == self.selected, item(index));
                continue;
            }
            canvas.divider(line, vec![canvas.theme.span(Role::Title, heading(start))]);
        }
    }
}
