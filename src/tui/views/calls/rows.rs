//! The rows of the tree of calls, made from as much of the tree as is known.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::program::CallTree;
use crate::tui::widgets::{Outline, RowKey, TreeView};

/// What a row stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Item {
    /// The call that was made at this step, or at step 0 the main term.
    Call(u64),
    /// The callees of that call that are not in the tree yet.
    Rest(u64),
    /// The callers of that call that are not in the tree.
    Callers(u64),
}

impl Item {
    /// The step of the call that the row is, or belongs to.
    pub fn step(self) -> u64 {
        let (Item::Call(step) | Item::Rest(step) | Item::Callers(step)) = self;
        step
    }

    /// The step of the call, if the row is one.
    pub fn call(self) -> Option<u64> {
        if let Item::Call(step) = self { Some(step) } else { None }
    }
}

pub(super) struct Rows {
    /// In pre-order. The key of a row is its index.
    pub items: IndexSet<Item, FxBuildHasher>,
    pub outline: Outline,
}

impl Rows {
    /// The rows of `tree`. As many levels start unfolded as fit in `height` rows, but the first always does.
    pub fn of(tree: &CallTree, height: usize) -> Rows {
        let (mut rows, mut pending, mut widths) =
            (Vec::new(), vec![(Item::Call(0), 0)], Vec::new());
        while let Some((item, depth)) = pending.pop() {
            rows.push((item, depth));
            widths.resize(widths.len().max(depth + 1), 0);
            widths[depth] += 1;
            let below: Vec<Item> = match item {
                Item::Call(step) => {
                    let node = tree.node(step);
                    let rest = (node.made > node.callees.len()).then_some(Item::Rest(step));
                    let detached = tree.detached.keys().filter(|_| step == 0).copied();
                    let callees = node.callees.iter().copied().map(Item::Call).chain(rest);
                    callees.chain(detached.map(Item::Callers)).collect()
                }
                Item::Callers(step) => vec![Item::Call(step)],
                Item::Rest(_) => Vec::new(),
            };
            pending.extend(below.into_iter().rev().map(|item| (item, depth + 1)));
        }
        let fitting = widths.iter().scan(0, |sum, width| {
            *sum += width;
            (*sum <= height).then_some(())
        });
        let last_level = fitting.count().saturating_sub(1).max(1);
        let (mut ends, mut open) = (vec![rows.len() as u32; rows.len()], Vec::new());
        for (index, &(_, depth)) in rows.iter().enumerate() {
            open.drain(depth..).for_each(|closed: usize| ends[closed] = index as u32);
            open.push(index);
        }
        let folded = rows.iter().map(|&(_, depth)| depth >= last_level);
        let outline = Outline::new(
            (0..).zip(ends).zip(folded).map(|((key, end), folded)| (key, end, folded)),
        );
        Rows { items: rows.into_iter().map(|(item, _)| item).collect(), outline }
    }

    pub fn key_of(&self, item: Item) -> Option<RowKey> {
        Some(RowKey(self.items.get_index_of(&item)? as u32))
    }

    /// `view`, which was of the `old` rows, with its cursor and its folds on the same calls.
    pub fn carried_over(&self, old: &Rows, view: &TreeView) -> TreeView {
        view.rekeyed(|key| match *old.items.get_index(key.0 as usize)? {
            // The callees that have come in take the place of the row that stood for them.
            Item::Rest(step) => {
                let (was, is) = (old.key_of(Item::Call(step))?, self.key_of(Item::Call(step))?);
                let before = old.children(was).position(|child| child == key)?;
                self.children(is).nth(before).or(Some(is))
            }
            item => self.key_of(item).or_else(|| self.key_of(Item::Call(item.step()))),
        })
    }

    /// The rows just below `key`.
    pub fn children(&self, key: RowKey) -> impl Iterator<Item = RowKey> {
        self.outline.children(key.0 as usize).map(|index| RowKey(index as u32))
    }
}
