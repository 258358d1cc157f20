//! The detail that lets the machine show its term: the tree of its nodes, and the names of its cuts.

use std::sync::Arc;

use super::cells::{Cell, CellId, Cells, Closure, State};
use super::code::{Code, CodeId, Op};
use super::labels::Labels;
use super::renamings::Renamings;
use super::stack::{Stack, Wait};
use super::tree::{Child, Link, Slot, Tree};
use super::watching::Watching;
use crate::budget::Memory;
use crate::machine::records::Records;
use crate::machine::table::Table;
use crate::term::{Kind, Name};

/// The tables of a machine that are not shared, as a checkpoint keeps them.
pub(super) struct Packed {
    pub cells: Records<8>,
    pub frames: Records<3>,
    pub waits: Records<4>,
    pub finished: Records<2>,
    pub rigid: Records<2>,
}

impl Packed {
    pub fn memory(&self) -> Memory {
        let normal_form = self.finished.memory() + self.rigid.memory();
        self.cells.memory() + self.frames.memory() + self.waits.memory() + normal_form
    }
}

/// All that makes the cells of a machine a term, but for the cuts that collections have left out.
///
/// A *leaf* is closed code, or a variable with its own cell in the place of an environment.
#[derive(Clone)]
pub(in crate::machine) struct Shape {
    pub(super) tree: Tree,
    pub(super) labels: Labels,
    pub(super) stack: Stack,
    /// The slot that the search has come to. It is written only when the search leaves.
    pub(super) hole: Slot,
    /// The leaf that the search has come to last.
    pub(super) leaf: Closure,
    /// The leaves of the normal form so far, and its λs, applications and cuts. No step takes them apart.
    pub(super) finished: Table<Closure>,
    pub(super) rigid: Table<CellId>,
    /// Where the last step shows best.
    pub(super) result: Slot,
    pub(super) renamings: Renamings,
    /// The steps since the start term, and the cuts of the term that are not in the tree.
    pub(super) steps: u64,
    pub(super) left_out: u64,
    pub(super) watching: Watching,
    /// The tables, if this is a checkpoint that has not been unpacked.
    pub(super) packed: Option<Arc<Packed>>,
}

impl Shape {
    /// The shape of a start term with these `labels`. Environments that may be long need `skips`.
    pub(super) fn new(labels: Labels, has_skips: bool) -> Shape {
        let (stack, leaf, finished, rigid, renamings, watching) = Default::default();
        let (tree, hole, result) = (Tree::new(has_skips), Slot::ROOT, Slot::ROOT);
        Shape {
            tree,
            labels,
            stack,
            hole,
            leaf,
            finished,
            rigid,
            result,
            renamings,
            steps: 0,
            left_out: 0,
            watching,
            packed: None,
        }
    }

    /// The cell that `link` leads to, or else its leaf.
    pub(super) fn follow(&self, link: Link) -> Result<CellId, Closure> {
        match link.child() {
            Child::Cell(cell) => Ok(cell),
            Child::Waiting(index) => Err(self.stack.waits[index as usize].leaf()),
            Child::Finished(index) => Err(self.finished[index as usize]),
        }
    }

    /// The name that `cell` binds. An application has none.
    pub(super) fn name(&self, cells: &Cells, code: &Code, cell: CellId) -> Option<Name> {
        self.tree.naming(cells, cell).name(code, &self.labels)
    }

    /// Goes into the first child of a new cell, which takes the place of the focus.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        cells: &mut Cells,
        cell: Cell,
        source: CodeId,
        number: u32,
    ) -> CellId {
        let id = self.tree.add(cells, self.hole, cell, (source, number));
        self.hole = Slot::first(id);
        id
    }

    /// An `L<t>` hangs in `slot`, with `t` in the slot `core`. Moves `L` into the place of the cell of `slot`, and
    /// gives the slot inside `L`.
    #[inline(always)]
    pub(super) fn lift_list(&mut self, cells: &mut Cells, slot: Slot, core: Slot) -> Slot {
        let parent = self.tree[slot.cell()].parent;
        if core == slot {
            return parent;
        }
        self.tree.hang(cells, parent, self.tree.get(cells, slot));
        core
    }

    /// Puts `wait` on the stack, and its variable in its occurrence.
    #[inline(always)]
    pub(super) fn push_wait(&mut self, cells: &mut Cells, wait: Wait) {
        let variable = Link::to(Child::Waiting(self.stack.waits.len() as u32));
        self.tree.set(cells, wait.occurrence, variable);
        self.stack.waits.push(wait);
    }

    /// Leaves `leaf` in `slot` for good.
    pub(super) fn finish_at(&mut self, cells: &mut Cells, slot: Slot, leaf: Closure) {
        self.tree.set(cells, slot, Link::to(Child::Finished(self.finished.len() as u32)));
        self.finished.push(leaf);
    }

    /// Notes the watches that `leaf` meets, and those on the way through cuts that are done with.
    #[cold]
    pub(super) fn note_watches(&mut self, cells: &Cells, code: &Code, mut leaf: Closure) {
        while let Op::Bound(_) = code[leaf.code].op {
            let (binder, Cell { role, state, argument, .. }) = (leaf.env, cells[leaf.env]);
            self.watching.note(self.name(cells, code, binder), None);
            leaf = match state {
                State::Ready if role.kind == Some(Kind::Sub) => argument,
                State::Empty if role.kind == Some(Kind::Sub) => {
                    self.head(cells, Slot::argument(binder))
                }
                _ => return,
            };
        }
        let name = if let Op::Free(label) = code[leaf.code].op {
            Some(self.labels.name(label, 0))
        } else {
            None
        };
        self.watching.note(name, code.original(leaf.code));
    }

    /// The first leaf of the finished subterm in `slot`.
    fn head(&self, cells: &Cells, mut slot: Slot) -> Closure {
        loop {
            match self.follow(self.tree.get(cells, slot)) {
                Ok(inner) => slot = Slot::first(inner),
                Err(leaf) => return leaf,
            }
        }
    }
}
