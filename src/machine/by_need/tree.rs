//! The cells as the nodes of the term's own tree. A rule changes a few links, and a screen can walk along them.

use super::cells::{Cell, CellId, Cells};
use super::code::CodeId;
use super::marks::Moved;
use super::renamings::Naming;
use super::skips::Skips;
use crate::budget::{Budget, Memory};
use crate::machine::interface::Footprint;
use crate::machine::table::Table;
use crate::term::Anchor;

/// What a cut takes, with the allocator's rounding.
pub(super) const CUT_BYTES: u64 = (size_of::<Cell>() + size_of::<Node>()) as u64 * 5 / 4;

/// Where a node hangs: a cell, and which child of it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Slot(pub u32);

impl Slot {
    /// The cell of the empty environment holds the root as its first child.
    pub const ROOT: Slot = Slot(0);

    /// The body of a binder, or the function of an application.
    #[inline(always)]
    pub fn first(cell: CellId) -> Slot {
        Slot(2 * cell.0)
    }

    #[inline(always)]
    pub fn argument(cell: CellId) -> Slot {
        Slot(2 * cell.0 + 1)
    }

    #[inline(always)]
    pub fn cell(self) -> CellId {
        CellId(self.0 / 2)
    }

    #[inline(always)]
    pub fn side(self) -> usize {
        self.0 as usize % 2
    }

    /// The same slot, now that the cells have `moved`.
    #[inline(always)]
    pub fn after(self, moved: &Moved) -> Slot {
        Slot(2 * moved.of(self.cell()).0 + self.0 % 2)
    }
}

impl From<Slot> for Anchor {
    fn from(slot: Slot) -> Anchor {
        Anchor(slot.0)
    }
}

impl From<Anchor> for Slot {
    fn from(anchor: Anchor) -> Slot {
        Slot(anchor.0)
    }
}

/// What hangs in a slot that the search has entered.
#[derive(Clone, Copy)]
pub(super) enum Child {
    Cell(CellId),
    /// The occurrence that the cut at this index of the stack is needed for.
    Waiting(u32),
    /// The finished leaf with this index.
    Finished(u32),
}

/// A [`Child`] in one word. The highest bit marks a leaf, and the next one a finished leaf.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Link(pub u32);

impl Link {
    const LEAF: u32 = 1 << 31;
    const FINISHED: u32 = 3 << 30;
    /// For the hole, which the search has not left yet.
    pub const HOLE: Link = Link(u32::MAX - 1);
    /// For the first slot of a cut that has been taken out of the tree.
    const GONE: Link = Link(u32::MAX);

    #[inline(always)]
    pub fn to(child: Child) -> Link {
        Link(match child {
            Child::Cell(cell) => cell.0,
            Child::Waiting(index) => Link::LEAF | index,
            Child::Finished(index) => Link::FINISHED | index,
        })
    }

    #[inline(always)]
    pub fn child(self) -> Child {
        match self.0 {
            ..Link::LEAF => Child::Cell(CellId(self.0)),
            Link::LEAF..Link::FINISHED => Child::Waiting(self.0 - Link::LEAF),
            Link::FINISHED.. => Child::Finished(self.0 - Link::FINISHED),
        }
    }

    #[inline(always)]
    fn after(self, moved: &Moved) -> Link {
        if let Child::Cell(cell) = self.child() {
            Link::to(Child::Cell(moved.of(cell)))
        } else {
            self
        }
    }
}

/// A cell as a node. Once the search has entered its argument, the cell has that link in the place of code.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub parent: Slot,
    pub first: Link,
    /// The code that gives it its origin and, unless it is shared, its name.
    pub source: CodeId,
    /// The number in its name, if that is a fresh one. For a chain of renamings, it is their count.
    pub number: u32,
}

/// A node for each cell. They have a table of their own, so that looking up variables touches less memory.
#[derive(Clone)]
pub(super) struct Tree {
    pub nodes: Table<Node>,
    /// The shortcuts through environments, if those may be long.
    skips: Option<Skips>,
}

impl std::ops::Index<CellId> for Tree {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: CellId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl std::ops::IndexMut<CellId> for Tree {
    #[inline(always)]
    fn index_mut(&mut self, id: CellId) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}

impl Tree {
    /// The tree of a machine whose only cell is the empty environment.
    pub fn new(has_skips: bool) -> Tree {
        let mut tree = Tree { nodes: Table::default(), skips: has_skips.then(Skips::default) };
        tree.nodes.push(Node::default());
        tree.skips.iter_mut().for_each(|skips| skips.push(Default::default()));
        tree
    }

    pub fn has_skips(&self) -> bool {
        self.skips.is_some()
    }

    /// The binder at `index` of `env`.
    #[inline(always)]
    pub fn binder(&self, cells: &Cells, env: CellId, index: u32) -> CellId {
        match &self.skips {
            None => cells.binder(env, index),
            Some(skips) => skips.binder_among(cells, env, index),
        }
    }

    pub fn naming(&self, cells: &Cells, id: CellId) -> Naming {
        Naming {
            source: self[id].source,
            number: self[id].number,
            is_shared: cells[id].role.is_shared,
        }
    }

    /// Hangs a new `cell` in `slot`.
    #[inline(always)]
    pub fn add(
        &mut self,
        cells: &mut Cells,
        slot: Slot,
        cell: Cell,
        (source, number): (CodeId, u32),
    ) -> CellId {
        let id = cells.add(cell);
        self.nodes.push(Node { parent: slot, first: Link::HOLE, source, number });
        if let Some(skips) = &mut self.skips {
            skips.push(skips.inside(cell.rest));
        }
        self.set(cells, slot, Link::to(Child::Cell(id)));
        id
    }

    /// Makes the application `id` into the new `cut`, which hangs in `slot`.
    #[inline(always)]
    pub fn replace(
        &mut self,
        cells: &mut Cells,
        (id, slot): (CellId, Slot),
        cut: Cell,
        (source, number): (CodeId, u32),
    ) {
        (cells[id], self[id]) = (cut, Node { parent: slot, first: Link::HOLE, source, number });
        if let Some(skips) = &mut self.skips {
            skips[id.index()] = skips.inside(cut.rest);
        }
        self.set(cells, slot, Link::to(Child::Cell(id)));
    }

    #[inline(always)]
    pub fn get(&self, cells: &Cells, slot: Slot) -> Link {
        if slot.side() == 0 {
            self[slot.cell()].first
        } else {
            Link(cells[slot.cell()].argument.code.0)
        }
    }

    #[inline(always)]
    pub fn set(&mut self, cells: &mut Cells, slot: Slot, link: Link) {
        if slot.side() == 0 {
            self[slot.cell()].first = link;
        } else {
            cells[slot.cell()].argument.code = CodeId(link.0);
        }
    }

    /// Hangs what `link` leads to in `slot`.
    #[inline(always)]
    pub fn hang(&mut self, cells: &mut Cells, slot: Slot, link: Link) {
        self.set(cells, slot, link);
        if let Child::Cell(cell) = link.child() {
            self[cell].parent = slot;
        }
    }

    /// Takes `cut` out of the tree, and tells whether it was in it. Its body takes its place.
    #[inline(always)]
    pub fn unhang(&mut self, cells: &mut Cells, cut: CellId) -> bool {
        let node = &mut self[cut];
        let (parent, body) = (node.parent, std::mem::replace(&mut node.first, Link::GONE));
        if body != Link::GONE {
            self.hang(cells, parent, body);
        }
        body != Link::GONE
    }

    /// Where that which hung in `slot` hangs now, after cuts have been taken out around it.
    pub fn slot_now(&self, mut slot: Slot) -> Slot {
        while self[slot.cell()].first == Link::GONE {
            slot = self[slot.cell()].parent;
        }
        slot
    }

    #[inline(always)]
    pub fn move_node(&mut self, from: CellId, to: CellId) {
        self[to] = self[from];
        if let Some(skips) = &mut self.skips {
            skips[to.index()] = skips[from.index()];
        }
    }

    /// Mends the links after the cells have `moved`. A tree of at most `small` nodes is made quick to reach.
    pub fn follow_move(&mut self, cells: &mut Cells, moved: &Moved, small: usize) {
        self.nodes.truncate(cells.len());
        self.nodes.unchunk_if_at_most(small);
        let mut id = CellId::EMPTY;
        self.nodes.change_each(|node| {
            (node.parent, node.first) = (node.parent.after(moved), node.first.after(moved));
            // A node knows its parent, and so mends the link in an argument too.
            if node.first != Link::GONE && node.parent.side() == 1 {
                cells[node.parent.cell()].argument.code = CodeId(Link::to(Child::Cell(id)).0);
            }
            id.0 += 1;
        });
        if let Some(skips) = &mut self.skips {
            skips.truncate(cells.len());
            skips.change_each(|skip| skip.to = moved.of(skip.to));
        }
    }

    pub fn footprint(&self) -> Footprint {
        self.skips
            .iter()
            .map(Skips::footprint)
            .fold(self.nodes.footprint(), |sum, skips| sum + skips)
    }

    /// The memory that changing every node would add.
    pub fn memory_to_rewrite(&self) -> Memory {
        self.nodes.memory_to_rewrite()
            + self.skips.as_ref().map_or(Memory(0), Skips::memory_to_rewrite)
    }

    pub fn freeze(&mut self, budget: &Budget) {
        self.nodes.freeze(budget);
        self.skips.iter_mut().for_each(|skips| skips.freeze(budget));
    }
}
