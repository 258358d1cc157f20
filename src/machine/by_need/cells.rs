//! What the machine works on: cells for binders, closures, and the frames of its search.

use std::ops::{Index, IndexMut};

use super::code::CodeId;
use crate::machine::table::{Chunked, Layout, Table};
use crate::term::Kind;

/// A machine with at most this many live cells is cheap to copy whole, so its checkpoints need share nothing.
pub(super) const LIGHT_CELLS: usize = 1 << 17;

/// A binder, and the environment that has its variable at index 0.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::machine) struct CellId(pub(super) u32);

impl CellId {
    /// The empty environment.
    pub const EMPTY: CellId = CellId(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Code, and the environment that its indices refer to.
#[derive(Clone, Copy, Default)]
pub(in crate::machine) struct Closure {
    pub code: CodeId,
    pub env: CellId,
}

/// What the argument of a cell is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::machine) enum State {
    /// A closure that has not been evaluated.
    Pending,
    /// Only a variable. In the place of an environment, it has the cell of that variable.
    Alias,
    /// The cell stands for a chain of aliases that nothing else refers to. In the place of code it has
    /// what [`Detail::fold`](super::detail::Detail::fold) gave, and then the cell at the chain's end.
    Renamings,
    /// A value that is ready to be copied.
    Ready,
    /// Nothing that a step needs: the search has entered the argument, or the variable is frozen.
    #[default]
    Empty,
}

/// A binder. In a machine that shows its term, it may also be an application.
#[derive(Clone, Copy, Default)]
pub(in crate::machine) struct Cell {
    pub argument: Closure,
    /// The rest of the environment.
    pub rest: CellId,
    pub state: State,
    /// No step needs the role, but here it takes no room.
    pub role: Role,
}

impl Cell {
    #[inline(always)]
    pub fn new(role: Role, state: State, argument: Closure, rest: CellId) -> Cell {
        Cell { argument, rest, state, role }
    }
}

/// What a cell is in the term.
#[derive(Clone, Copy, Default)]
pub(in crate::machine) struct Role {
    /// The kind of its node. Only the empty environment has none.
    pub kind: Option<Kind>,
    /// Whether the cell is the cut of a maximal free expression.
    pub is_shared: bool,
}

impl Role {
    #[inline(always)]
    pub fn of(kind: Kind) -> Role {
        Role { kind: Some(kind), is_shared: false }
    }
}

/// What the search is in. With no frame, or in an argument, it is rigid.
#[derive(Clone, Copy)]
pub(in crate::machine) enum Frame {
    /// The function of an application. It has what [`Detail::enter_application`](super::detail::Detail::enter_application) gave.
    AppliedTo(Closure),
    /// The argument of this cut.
    NeededBy(CellId),
    /// The arguments of this many cuts that have no cell, since only their steps are left to take.
    Renamings(u32),
    /// An argument of a neutral term.
    Argument,
}

/// All the cells. The first stands for the empty environment.
pub(in crate::machine) type Cells<L = Chunked> = Table<Cell, L>;

impl<L: Layout> Cells<L> {
    /// The cell that [`add`](Self::add) will give next.
    #[inline(always)]
    pub fn next_id(&self) -> CellId {
        CellId(self.len() as u32)
    }

    #[inline(always)]
    pub fn add(&mut self, cell: Cell) -> CellId {
        let id = self.next_id();
        self.push(cell);
        id
    }

    /// The binder at `index` of `env`, found one binder at a time.
    #[inline(always)]
    pub fn binder(&self, env: CellId, index: u32) -> CellId {
        (0..index).fold(env, |env, _| self[env].rest)
    }
}

impl<L: Layout> Index<CellId> for Cells<L> {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, id: CellId) -> &Cell {
        &self[id.index()]
    }
}

impl<L: Layout> IndexMut<CellId> for Cells<L> {
    #[inline(always)]
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self[id.index()]
    }
}
