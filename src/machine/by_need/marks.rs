//! Which cells of a machine can still be reached.

use super::cells::{Cell, CellId, Cells, Closure, State};
use super::code::Code;
use crate::machine::table::Layout;

/// The cell leads to one that is used, so its place in the environment must stay.
const PASSED: u32 = 1;
/// Code refers to the cell, or more than one alias does.
const USED: u32 = 2;
/// An alias refers to the cell.
const ALIASED: u32 = 4;
/// The cell and all the rest of its environment are used.
const ALL_USED: u32 = 8;

/// The marks of each cell.
pub(in crate::machine) struct Marks {
    marks: Vec<u32>,
    /// The closures whose variables are still to be marked.
    pending: Vec<Closure>,
}

impl Marks {
    /// No marks, for `count` cells.
    pub(super) fn new(count: usize) -> Marks {
        Marks { marks: vec![0; count], pending: Vec::new() }
    }

    /// Whether anything refers to the variable of `cell`.
    #[inline(always)]
    pub(super) fn is_in_use(&self, cell: CellId) -> bool {
        self.marks[cell.index()] & (USED | ALIASED) != 0
    }

    /// Whether just one alias refers to the variable of `cell`.
    #[inline(always)]
    pub(super) fn is_only_aliased(&self, cell: CellId) -> bool {
        self.marks[cell.index()] & (USED | ALIASED) == ALIASED
    }

    /// The first cell after `cell` that code refers to, or more than one alias.
    #[inline]
    pub(super) fn next_used(&self, cell: CellId) -> Option<CellId> {
        let skipped = self.marks[cell.index() + 1..].iter().position(|mark| mark & USED != 0)?;
        Some(CellId(cell.0 + 1 + skipped as u32))
    }

    /// Keeps `cell`, whose argument the search is in.
    pub(super) fn hold(&mut self, cell: CellId) {
        self.marks[cell.index()] |= USED;
    }

    /// Notes that nothing refers to the variable of `cell` any more.
    pub(super) fn release(&mut self, cell: CellId) {
        self.marks[cell.index()] &= PASSED;
    }

    /// Marks all that the variables of `closure` can reach.
    #[inline]
    pub(super) fn reach<L: Layout>(&mut self, cells: &Cells<L>, code: &Code<L>, closure: Closure) {
        self.pending.push(closure);
        self.mark_pending(cells, code);
    }

    /// Marks `cell`, and all that its argument can reach.
    #[inline]
    pub(super) fn keep<L: Layout>(&mut self, cells: &Cells<L>, code: &Code<L>, cell: CellId) {
        self.mark_used(cells, cell);
        self.mark_pending(cells, code);
    }

    fn mark_pending<L: Layout>(&mut self, cells: &Cells<L>, code: &Code<L>) {
        while let Some(Closure { code: own, mut env }) = self.pending.pop() {
            let mut uses = code.uses[own.index()];
            while !uses.is_empty() && env != CellId::EMPTY {
                let mark = &mut self.marks[env.index()];
                if *mark & ALL_USED != 0 {
                    break;
                }
                *mark |= if uses.is_all() { PASSED | ALL_USED } else { PASSED };
                if uses.has_first() {
                    self.mark_used(cells, env);
                }
                (env, uses) = (cells[env].rest, uses.outside_binder());
            }
        }
    }

    #[inline(always)]
    fn mark_used<L: Layout>(&mut self, cells: &Cells<L>, mut id: CellId) {
        let mut how = USED;
        loop {
            if self.is_in_use(id) {
                self.marks[id.index()] |= USED;
                return;
            }
            self.marks[id.index()] |= how;
            let Cell { state, argument, .. } = cells[id];
            match state {
                State::Alias | State::Renamings => (id, how) = (argument.env, ALIASED),
                State::Pending | State::Ready => return self.pending.push(argument),
                State::Empty => return,
            }
        }
    }

    /// Moves the marked cells together, empties those that are only passed, and gives the new place of each.
    /// `move_also` is told where each comes from and goes to.
    pub(super) fn compact<L: Layout>(
        mut self,
        cells: &mut Cells<L>,
        mut move_also: impl FnMut(CellId, CellId),
    ) -> Moved {
        let mut kept = 1;
        self.marks[CellId::EMPTY.index()] = 0;
        for (index, mark) in self.marks.iter_mut().enumerate().filter(|(_, mark)| **mark != 0) {
            let mut cell = cells[index];
            if *mark & (USED | ALIASED) == 0 {
                (cell.state, cell.argument) = (State::Empty, Closure::default());
            }
            (cells[kept], *mark) = (cell, kept as u32);
            move_also(CellId(index as u32), CellId(kept as u32));
            kept += 1;
        }
        cells.truncate(kept);
        Moved(self.marks)
    }
}

/// The new place of each cell after a collection. One that is dropped becomes the empty environment.
pub(in crate::machine) struct Moved(Vec<u32>);

impl Moved {
    #[inline(always)]
    pub(super) fn of(&self, cell: CellId) -> CellId {
        CellId(self.0[cell.index()])
    }
}
