//! Finding a node again after the term has changed, so that folds and the cursor stay put.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::term::{Flat, Kind, Name, Position};
use crate::tui::widgets::{RowKey, TreeView};

/// A larger change is not searched, since that would hold up the frame.
const MAX_SEARCHED: u32 = 300_000;

/// What a subterm looks like, whatever its variables refer to.
type Shape = (Kind, u32, u32, Option<Name>);

fn shape(flat: &Flat, at: Position) -> Shape {
    let kind = flat.kind(at);
    let left = if kind == Kind::Var { 0 } else { flat.size(at.left()) };
    (kind, flat.size(at), left, (kind != Kind::App).then(|| flat.name(at)))
}

/// Maps positions of one term to those of another. It works for undo and jumps as well as steps.
pub(crate) struct NodeTracker<'f> {
    before: &'f Flat,
    after: &'f Flat,
    /// The smallest subterm that holds every difference; it has this position in both.
    change: OnceCell<Position>,
}

impl<'f> NodeTracker<'f> {
    pub fn new(before: &'f Flat, after: &'f Flat) -> NodeTracker<'f> {
        NodeTracker { before, after, change: OnceCell::new() }
    }

    /// Moves the cursor, the scrolling and the folds of `tree` to where their nodes now are.
    pub fn carry_over(&self, tree: &mut TreeView) {
        let folds: Vec<(RowKey, bool)> = tree.folds.drain().collect();
        // With the cursor at the root, the tree scrolls to the selected redex anyway.
        let top = if tree.cursor == RowKey::default() { tree.cursor } else { tree.top.get() };
        let keys = [tree.cursor, top].into_iter().chain(folds.iter().map(|fold| fold.0));
        let found = self.all(&keys.map(Position::from).collect::<Vec<_>>());
        tree.cursor = found[0].unwrap_or_else(|| self.same_way(tree.cursor.into())).into();
        tree.top.set(found[1].unwrap_or_default().into());
        let kept = found[2..].iter().zip(folds);
        tree.folds.extend(kept.filter_map(|(&at, (_, folded))| Some((at?.into(), folded))));
    }

    fn change(&self) -> Position {
        let NodeTracker { before, after, .. } = *self;
        let same = |old, new| before.term(old).fingerprint() == after.term(new).fingerprint();
        let inner = |&at: &Position| match before.kind(at) {
            kind if kind != after.kind(at) || kind == Kind::Var => None,
            Kind::Abs => Some(at.left()),
            _ if same(before.right(at), after.right(at)) => Some(at.left()),
            _ => same(at.left(), at.left()).then(|| before.right(at)),
        };
        *self.change.get_or_init(|| {
            std::iter::successors(Some(Position::ROOT), inner).last().unwrap_or_default()
        })
    }

    /// Where each of `positions` is now; `None` for a node that is gone.
    fn all(&self, positions: &[Position]) -> Vec<Option<Position>> {
        let NodeTracker { before, after, .. } = *self;
        let inside = |at: Position| at != Position::ROOT && before.contains(self.change(), at);
        let searched = || before.size(self.change()).max(after.size(self.change())) <= MAX_SEARCHED;
        // Inside the change, the nth subterm of a shape is taken to be the nth of that shape again.
        let mut alike: FxHashMap<Shape, [Vec<Position>; 2]> = positions
            .iter()
            .filter(|&&at| inside(at))
            .map(|&at| (shape(before, at), Default::default()))
            .collect();
        let sizes = alike.keys().fold(0u64, |sizes, shape| sizes | 1 << (shape.1 % 64));
        for (side, flat) in
            [before, after].into_iter().enumerate().filter(|_| sizes != 0 && searched())
        {
            for at in flat.below(self.change()).filter(|&at| sizes >> (flat.size(at) % 64) & 1 == 1)
            {
                alike.entry(shape(flat, at)).and_modify(|found| found[side].push(at));
            }
        }
        let follow = |&at: &Position| match at {
            _ if inside(at) => {
                let [old, new] = &alike[&shape(before, at)];
                new.get(old.partition_point(|&other| other < at)).or(new.last()).copied()
            }
            _ if at == Position::ROOT || at < self.change() => Some(at),
            _ => Some(Position(at.0 + after.size(self.change()) - before.size(self.change()))),
        };
        positions.iter().map(follow).collect()
    }

    /// For a node that is gone, the node that the same way from the root now leads to.
    fn same_way(&self, position: Position) -> Position {
        self.before.path(position).into_iter().fold(Position::ROOT, |at, side| {
            match self.after.kind(at) {
                Kind::Var => at,
                kind if side == 1 && kind != Kind::Abs => self.after.right(at),
                _ => at.left(),
            }
        })
    }
}
