//! Collapsible trees: the rows that there are, and which of them a user has folded.
//!
//! Rows are in pre-order, so a subtree is a range and moving never has to list the visible rows.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::Position;
use crate::tui::input::Motion;

/// What a row shows: a position in a term, or an index in a derivation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RowKey(pub u32);

impl From<Position> for RowKey {
    fn from(position: Position) -> RowKey {
        RowKey(position.0)
    }
}

impl From<RowKey> for Position {
    fn from(key: RowKey) -> Position {
        Position(key.0)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub key: RowKey,
    /// The root is its own parent.
    parent: u32,
    /// The first row after this one's subtree.
    end: u32,
    pub depth: u32,
    starts_folded: bool,
}

/// The rows of a tree; there is always a root.
pub(crate) struct Outline {
    rows: Vec<Row>,
    /// The indices of the rows in the order of their keys. Empty if that is their own order.
    by_key: Vec<u32>,
}

impl Outline {
    /// From each row's key, the first key after its subtree, and whether it starts folded.
    pub fn new(rows: impl Iterator<Item = (u32, u32, bool)>) -> Outline {
        let (mut all, mut open) =
            (Vec::<Row>::with_capacity(rows.size_hint().1.unwrap_or(0)), Vec::<(u32, u32)>::new());
        for (key, end_key, starts_folded) in rows {
            let index = all.len() as u32;
            while let Some((row, _)) = open.pop_if(|(_, end_key)| *end_key <= key) {
                all[row as usize].end = index;
            }
            let parent = open.last().map_or(0, |&(row, _)| row);
            let (key, depth) = (RowKey(key), open.len() as u32);
            all.push(Row { key, parent, end: 0, depth, starts_folded });
            open.push((index, end_key));
        }
        let len = all.len() as u32;
        open.into_iter().for_each(|(row, _)| all[row as usize].end = len);
        Outline { rows: all, by_key: Vec::new() }
    }

    /// The outline with the children of some rows in reverse.
    pub fn reversing(self, is_reversed: impl Fn(RowKey) -> bool) -> Outline {
        let (mut by_key, old) = (vec![0; self.len()], &self.rows);
        let (mut rows, mut waiting) = (Vec::with_capacity(old.len()), vec![0]);
        while let Some(index) = waiting.pop() {
            let (row, place, first) = (old[index as usize], rows.len() as u32, waiting.len());
            by_key[index as usize] = place;
            let parent = by_key[row.parent as usize];
            rows.push(Row { parent, end: place + row.end - index, ..row });
            waiting.extend(self.children(index as usize).map(|child| child as u32));
            if !is_reversed(row.key) {
                waiting[first..].reverse();
            }
        }
        Outline { rows, by_key }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Row {
        self.rows[index]
    }

    /// The row with this key, or else the last one before it.
    pub fn find(&self, key: RowKey) -> usize {
        if self.by_key.is_empty() {
            return self.rows.partition_point(|row| row.key <= key).saturating_sub(1);
        }
        let after = self.by_key.partition_point(|&index| self.rows[index as usize].key <= key);
        self.by_key[after.saturating_sub(1)] as usize
    }

    pub fn has_children(&self, index: usize) -> bool {
        self.rows[index].end as usize > index + 1
    }

    /// `index` and the rows above it, innermost first.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&row| (row > 0).then(|| self.rows[row].parent as usize))
    }

    /// The rows just below the one at `index`.
    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let next = |&child: &usize| Some(self.rows.get(child)?.end as usize);
        std::iter::successors(Some(index + 1), next)
            .take_while(move |&child| child < self.rows[index].end as usize)
    }

    /// Whether the row of `key` is below the one at `index`.
    fn is_above(&self, index: usize, key: RowKey) -> bool {
        (index + 1..self.rows[index].end as usize).contains(&self.find(key))
    }

    /// Whether no sibling follows the row.
    pub fn is_last(&self, index: usize) -> bool {
        self.rows[index].end == self.rows[self.rows[index].parent as usize].end
    }
}

/// The cursor, the scroll position and the folds, all by key.
#[derive(Clone, Default)]
pub(crate) struct TreeView {
    pub cursor: RowKey,
    /// The top row and the height of the window last drawn: all that drawing remembers.
    pub top: Cell<RowKey>,
    height: Cell<usize>,
    pub folds: FxHashMap<RowKey, bool>,
    /// Whether rows with no fold of their own are folded, once the user has said so for all.
    all: Option<bool>,
    /// The rows that are open so as to fill a pane, once the view has been [fitted](Self::fit) to one.
    fitted: Option<Fitted>,
}

/// The rows that a view has opened by itself: those on the way to `target`, and some `others`.
#[derive(Clone)]
struct Fitted {
    target: RowKey,
    others: FxHashSet<RowKey>,
}

impl TreeView {
    pub fn is_folded(&self, outline: &Outline, index: usize) -> bool {
        let row = outline.row(index);
        let by_itself = || match &self.fitted {
            Some(Fitted { target, others }) => {
                !others.contains(&row.key)
                    && !outline.is_above(index, *target)
                    && !outline.is_above(index, self.cursor)
            }
            None => row.starts_folded,
        };
        let usual = index > 0 && self.all.unwrap_or_else(by_itself);
        outline.has_children(index) && self.folds.get(&row.key).copied().unwrap_or(usual)
    }

    /// Opens the way to `target`, and then as many more rows as fit in `height`, the outermost first.
    /// What the user has folded or unfolded stays so. Gives the number of rows, or more than `height`.
    pub fn fit(&mut self, outline: &Outline, target: RowKey, height: usize) -> usize {
        let above_cursor = outline.ancestry(outline.find(self.cursor)).skip(1).take(height);
        let others = above_cursor.map(|index| outline.row(index).key).collect();
        self.fitted = Some(Fitted { target, others });
        let mut queue: VecDeque<usize> = self.walk(outline, 0, true).take(height + 1).collect();
        let mut rows = queue.len();
        queue
            .make_contiguous()
            .sort_by_key(|&index| (index != outline.find(target), outline.row(index).depth));
        while let Some(index) = queue.pop_front().filter(|_| rows < height && self.all.is_none()) {
            let row = outline.row(index);
            if row.starts_folded
                || self.folds.contains_key(&row.key)
                || !self.is_folded(outline, index)
            {
                continue;
            }
            let shown = |child| {
                self.walk(outline, child, true)
                    .take_while(move |&below| below < outline.row(child).end as usize)
            };
            let added: Vec<usize> =
                outline.children(index).flat_map(shown).take(height - rows + 1).collect();
            if let Some(fitted) = self.fitted.as_mut().filter(|_| rows + added.len() <= height) {
                fitted.others.insert(row.key);
                rows += added.len();
                queue.extend(added);
            }
        }
        rows
    }

    /// The row that shows `index`: itself, or its outermost folded ancestor after row `limit`.
    fn shown_after(&self, outline: &Outline, index: usize, limit: Option<usize>) -> usize {
        let ancestors = outline.ancestry(index).take_while(|&row| Some(row) > limit);
        ancestors.filter(|&row| self.is_folded(outline, row)).last().unwrap_or(index)
    }

    /// The visible row that shows `key`.
    pub fn shown(&self, outline: &Outline, key: RowKey) -> usize {
        self.shown_after(outline, outline.find(key), None)
    }

    fn next(&self, outline: &Outline, index: usize) -> Option<usize> {
        let next = if self.is_folded(outline, index) {
            outline.row(index).end as usize
        } else {
            index + 1
        };
        (next < outline.len()).then_some(next)
    }

    fn previous(&self, outline: &Outline, index: usize) -> Option<usize> {
        let parent = outline.row(index).parent as usize;
        Some(self.shown_after(outline, index.checked_sub(1)?, Some(parent)))
    }

    /// The visible rows from `start`, downwards or upwards.
    fn walk(&self, outline: &Outline, start: usize, down: bool) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), move |&row| {
            if down { self.next(outline, row) } else { self.previous(outline, row) }
        })
    }

    pub fn apply(&mut self, outline: &Outline, motion: Motion) {
        let here = self.shown(outline, self.cursor);
        let (folded, key) = (self.is_folded(outline, here), outline.row(here).key);
        let mut row = here;
        match motion {
            Motion::To(index) => {
                row = self.shown_after(outline, index.min(outline.len() - 1), None)
            }
            Motion::By(_) | Motion::Pages(_) => {
                let distance = motion.distance(self.height.get());
                let way = self.walk(outline, here, distance > 0);
                row = way.take(distance.unsigned_abs() as usize + 1).last().unwrap_or(here);
            }
            Motion::Left if folded || !outline.has_children(here) => {
                row = outline.row(here).parent as usize
            }
            Motion::Right if !folded => row += usize::from(outline.has_children(here)),
            Motion::Left | Motion::Right | Motion::Fold => _ = self.folds.insert(key, !folded),
            Motion::FoldAll => {
                self.all = Some(self.all != Some(true));
                self.folds.clear();
                return;
            }
        }
        self.cursor = outline.row(row).key;
    }

    /// The view with every key as `renamed` gives it. What has no key any more is dropped.
    pub fn rekeyed(&self, renamed: impl Fn(RowKey) -> Option<RowKey>) -> TreeView {
        let folds = self.folds.iter().filter_map(|(&key, &folded)| Some((renamed(key)?, folded)));
        TreeView {
            cursor: renamed(self.cursor).unwrap_or_default(),
            top: Cell::new(renamed(self.top.get()).unwrap_or_default()),
            folds: folds.collect(),
            fitted: self.fitted.as_ref().map(|Fitted { target, others }| Fitted {
                target: renamed(*target).unwrap_or_default(),
                others: others.iter().filter_map(|&key| renamed(key)).collect(),
            }),
            ..self.clone()
        }
    }

    /// Puts the cursor on `key`, unfolding whatever hides it.
    pub fn reveal(&mut self, outline: &Outline, key: RowKey) {
        let above = outline.ancestry(outline.find(key)).skip(1);
        let hiding: Vec<usize> = above.filter(|&row| self.is_folded(outline, row)).collect();
        self.folds.extend(hiding.into_iter().map(|row| (outline.row(row).key, false)));
        self.cursor = key;
    }

    /// The rows to draw, scrolled no further than needed to show the visible row `anchor`.
    pub fn window(&self, outline: &Outline, anchor: usize, height: usize) -> Vec<usize> {
        let margin = usize::from(height > 2);
        let above = self.walk(outline, anchor, false).take(1 + margin).last().unwrap_or(anchor);
        let below = self.walk(outline, anchor, true).take(1 + margin).last().unwrap_or(anchor);
        let lowest = self.walk(outline, below, false).take(height).last().unwrap_or(anchor);
        let top = self.shown(outline, self.top.get()).min(above).max(lowest);
        let last = self.walk(outline, top, true).take(height).last().unwrap_or(top);
        let mut rows: Vec<usize> = self.walk(outline, last, false).take(height).collect();
        rows.reverse();
        self.top.set(outline.row(rows.first().copied().unwrap_or(top)).key);
        self.height.set(height);
        rows
    }
}
