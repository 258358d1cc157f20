//! A list whose items come in groups, each under a heading.

use ratatui::layout::Rect;

use super::{Canvas, Cursor, Role, Spans, take_top};
use crate::tui::input::{Pane, Target};

pub(crate) enum Heading {
    /// A title in a line across the list.
    Divider(&'static str),
    Row(Spans),
}

pub(crate) struct GroupedList {
    /// The index of the first item of each group.
    pub starts: Vec<usize>,
    /// The number of items.
    pub len: usize,
    pub selected: Option<usize>,
}

impl GroupedList {
    /// The list of `items`, in which neighbours with the same `title` are a group.
    pub fn of<T>(items: &[T], title: impl Fn(&T) -> &'static str, selected: usize) -> GroupedList {
        let is_first =
            |&index: &usize| index == 0 || title(&items[index - 1]) != title(&items[index]);
        GroupedList {
            starts: (0..items.len()).filter(is_first).collect(),
            len: items.len(),
            selected: Some(selected),
        }
    }

    /// The number of rows, with those of the headings.
    pub fn rows(&self) -> usize {
        self.len + self.starts.len()
    }

    /// Draws the rows in view. `heading` gets the index of a group and that of its first item, and `item`
    /// gives the left and right parts of an item. `cursor` only remembers how far the list is scrolled.
    pub fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        mut area: Rect,
        (pane, cursor): (Pane, &Cursor),
        heading: impl Fn(usize, usize) -> Heading,
        item: impl Fn(usize) -> (Spans, Spans),
    ) {
        let row_of = |index| index + self.starts.partition_point(|&start| start <= index);
        for row in
            cursor.window_around(self.selected.map_or(0, row_of), self.rows(), area.height.into())
        {
            let begun =
                self.starts.iter().enumerate().take_while(|&(group, start)| start + group <= row);
            let Some((group, &start)) = begun.last() else { return };
            let line = take_top(&mut area, 1);
            if row > start + group {
                let index = row - group - 1;
                let (left, right) = item(index);
                canvas.item(
                    line,
                    Target::Row(pane, index),
                    Some(index) == self.selected,
                    left,
                    right,
                );
                continue;
            }
            match heading(group, start) {
                Heading::Divider(title) => {
                    canvas.divider(line, vec![canvas.theme.span(Role::Title, title)])
                }
                Heading::Row(spans) => canvas.row(line, spans, Vec::new()),
            }
        }
    }
}
