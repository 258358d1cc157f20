//! The nodes that the search has entered. Each knows its parent, and a binder is also the
//! environment that has its variable at index 0.

use std::ops::{Index, IndexMut};

use super::code::CodeId;
use super::table::Table;
use crate::term::{Anchor, Kind};

/// The index of a cell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct CellId(u32);

impl CellId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The empty environment. The cell with this index holds the root as its first child.
pub(super) const NIL: CellId = CellId(0);

/// Where a node hangs: a cell, and which child of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot(u32);

impl Slot {
    pub const ROOT: Slot = Slot(0);

    #[inline(always)]
    pub fn of(cell: CellId, side: u32) -> Slot {
        Slot(2 * cell.0 + side)
    }

    #[inline(always)]
    pub fn cell(self) -> CellId {
        CellId(self.0 / 2)
    }

    #[inline(always)]
    pub fn side(self) -> usize {
        self.0 as usize % 2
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

/// What hangs in a slot: a closure, or a cell.
#[derive(Clone, Copy)]
pub(in crate::machine) struct Link {
    pub(super) code: CodeId,
    pub(super) env: CellId,
}

impl Link {
    const ENTERED: CodeId = CodeId(u32::MAX);
    /// For a slot that is about to be filled.
    pub(super) const EMPTY: Link = Link { code: CodeId::ROOT, env: NIL };

    #[inline(always)]
    pub(super) fn cell(self) -> Option<CellId> {
        (self.code == Link::ENTERED).then_some(self.env)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Application,
    /// A λ that the search has gone under.
    Lambda,
    Substitution,
    /// A substitution that is known to hold a value.
    Value,
    /// A substitution whose argument is neutral, and finished.
    Neutral,
    Distributor,
    /// A distributor whose λ has cuts.
    Unsplit,
}

impl Role {
    pub fn kind(self) -> Kind {
        match self {
            Role::Application => Kind::App,
            Role::Lambda => Kind::Abs,
            Role::Substitution | Role::Value | Role::Neutral => Kind::Sub,
            Role::Distributor | Role::Unsplit => Kind::Dist,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub role: Role,
    pub parent: Slot,
    pub children: [Link; 2],
    /// The code that gives it its origin and, unless it is shared, its name.
    pub source: CodeId,
    /// Whether it is the cut of a maximal free expression.
    pub is_shared: bool,
    /// The number in its name, if that is a fresh one.
    pub number: u32,
    pub scope: Scope,
}

/// The rest of an environment. `skip` leads 2^`leap` − 1 binders out, so that any index is reached
/// in logarithmic time (Myers, *An applicative random-access stack*, 1983).
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed)]
pub(super) struct Scope {
    rest: CellId,
    skip: CellId,
    leap: u8,
}

impl Cell {
    /// A cell that binds nothing yet, and hangs nowhere.
    #[inline(always)]
    pub fn new(role: Role, source: CodeId, argument: Link) -> Cell {
        let (parent, children, scope) = (Slot::ROOT, [Link::EMPTY, argument], Scope::default());
        Cell { role, parent, children, source, is_shared: false, number: 0, scope }
    }
}

#[derive(Clone)]
pub(super) struct Cells(pub Table<Cell>);

impl Index<CellId> for Cells {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, id: CellId) -> &Cell {
        &self.0[id.index()]
    }
}

impl IndexMut<CellId> for Cells {
    #[inline(always)]
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self.0[id.index()]
    }
}

impl Cells {
    pub fn new() -> Cells {
        let mut cells = Table::default();
        cells.push(Cell::new(Role::Lambda, CodeId::ROOT, Link::EMPTY));
        Cells(cells)
    }

    /// Hangs a new cell in `slot`.
    #[inline(always)]
    pub fn add(&mut self, slot: Slot, cell: Cell) -> CellId {
        let id = CellId(self.0.len() as u32);
        self.0.push(Cell { parent: slot, ..cell });
        self.set(slot, Link { code: Link::ENTERED, env: id });
        id
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Link {
        self[slot.cell()].children[slot.side()]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, link: Link) {
        self[slot.cell()].children[slot.side()] = link;
    }

    #[inline(always)]
    pub fn hang(&mut self, slot: Slot, id: CellId) {
        self.set(slot, Link { code: Link::ENTERED, env: id });
        self[id].parent = slot;
    }

    /// The scope of a binder inside the environment `rest`.
    #[inline(always)]
    pub fn inside(&self, rest: CellId) -> Scope {
        let near = self[rest].scope;
        let far = self[near.skip].scope;
        if near.leap == far.leap {
            Scope { rest, skip: far.skip, leap: near.leap + 1 }
        } else {
            Scope { rest, skip: rest, leap: 1 }
        }
    }

    /// The binder at `index` of `env`.
    #[inline(always)]
    pub fn binder(&self, mut env: CellId, mut index: u32) -> CellId {
        while index > 0 {
            let Scope { rest, skip, leap } = self[env].scope;
            let distance = (1 << leap) - 1;
            (env, index) =
                if distance <= index { (skip, index - distance) } else { (rest, index - 1) };
        }
        env
    }
}
