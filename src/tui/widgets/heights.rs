//! Sharing the height of a column among panes, by what they have to show.

use ratatui::layout::Rect;

use super::take_top;

/// What a pane wants of a column. Rows include its frame.
#[derive(Clone, Copy)]
pub(crate) struct Wish {
    /// The rows that show all of it.
    pub rows: usize,
    /// The pane's share beside the others, while they all want more.
    pub weight: usize,
}

impl Wish {
    /// The wish of a pane with this many rows inside its frame.
    pub fn inside(rows: usize, weight: usize) -> Wish {
        Wish { rows: rows.max(1).saturating_add(2), weight }
    }
}

/// The areas of panes, one above another in `column`. No pane has a blank row while another is cut off.
/// The rows that none wants go to the pane at index `spare`.
pub(crate) fn stacked<const N: usize>(
    mut column: Rect,
    wishes: [Wish; N],
    spare: usize,
) -> [Rect; N] {
    const LEAST: usize = 3;
    let mut heights = [0; N];
    for _ in 0..column.height {
        let wanting = (0..N).filter(|&index| heights[index] < wishes[index].rows);
        let share = |&index: &usize| {
            let inside = heights[index].saturating_sub(2);
            (heights[index] >= LEAST, inside * 1_000 / wishes[index].weight)
        };
        heights[wanting.min_by_key(share).unwrap_or(spare)] += 1;
    }
    heights.map(|height| take_top(&mut column, height))
}
