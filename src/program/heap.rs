//! The cells of a tracer, and dropping those that nothing can reach.
//!
//! Most cells die young, and most of the others live long. So a collection looks only at the cells
//! that are new since the last one, until the old ones have doubled.

use std::ops::{Index, IndexMut};

use crate::budget::{LargeVec, Memory};
use crate::machine::CodeId;
use crate::term::Position;

/// The new cells between two collections. So few stay in the processor's cache.
const NEW_CELLS: usize = 1 << 13;

/// A binder, and the environment that has its variable at index 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CellId(pub(super) u32);

impl CellId {
    /// The empty environment. As a call, it stands for none.
    pub const EMPTY: CellId = CellId(0);
}

/// Code with its variables. Full laziness takes code apart, so it has two environments.
#[derive(Clone, Copy, Default)]
pub(super) struct Closure {
    pub code: CodeId,
    /// The environment that the indices of the code refer to.
    pub env: CellId,
    /// The environment of the code's source.
    pub scope: CellId,
}

/// A node of the start term, with a cell for each binder around it.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub at: Position,
    pub scope: CellId,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    Pending,
    /// A maximal free expression. It gets the scope of the occurrence that first needs it.
    Shared,
    /// A substitution that holds a value.
    Value,
    Distributor,
    /// A substitution whose argument is neutral, and finished.
    Neutral,
    /// The variable of a λ that the search has gone under. It has no argument.
    #[default]
    Frozen,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub state: State,
    pub argument: Closure,
    /// Where the argument was named, if it is a function that has come by its name.
    pub argument_named: Option<Place>,
    /// The rest of the environment, as an `env` and as a `scope`.
    pub rest: CellId,
    pub outer: CellId,
    /// The λ or the cut of the start term that binds the variable.
    pub binder: Position,
    /// The call that code in this scope belongs to, among those that are shown.
    pub call: CellId,
    /// For a parameter of a function, where that function was named.
    pub named: Place,
    /// For the last parameter of a function, the step that made the call. Otherwise it is 0.
    pub step: u64,
    /// The number of shown calls in the chain from `call` up.
    pub depth: u32,
}

#[derive(Clone)]
pub(super) struct Heap {
    cells: LargeVec<Cell>,
    collect_at: usize,
    /// The cells before this one have survived a collection.
    first_new: usize,
    /// The old cells that have been given a value since then, and so may refer to new ones.
    changed: Vec<CellId>,
    /// The number of old cells at which they are looked at too.
    collect_all_at: usize,
}

impl Index<CellId> for Heap {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id.0 as usize]
    }
}

impl IndexMut<CellId> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self.cells[id.0 as usize]
    }
}

impl Closure {
    /// Calls `visit` on each reference to a cell.
    pub fn references(&mut self, visit: &mut (impl FnMut(&mut CellId) + ?Sized)) {
        visit(&mut self.env);
        visit(&mut self.scope);
    }
}

impl Cell {
    #[inline(always)]
    fn references(&mut self, mut visit: impl FnMut(&mut CellId)) {
        self.argument.references(&mut visit);
        if let Some(named) = &mut self.argument_named {
            visit(&mut named.scope);
        }
        for id in [&mut self.rest, &mut self.outer, &mut self.call, &mut self.named.scope] {
            visit(id);
        }
    }
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            cells: vec![Cell::default()].into(),
            collect_at: NEW_CELLS,
            first_new: 1,
            changed: Vec::new(),
            collect_all_at: NEW_CELLS,
        }
    }
}

impl Heap {
    /// The cell that [`add`](Self::add) will give next.
    #[inline(always)]
    pub fn next_id(&self) -> CellId {
        CellId(self.cells.len() as u32)
    }

    #[inline(always)]
    pub fn add(&mut self, cell: Cell) -> CellId {
        let id = self.next_id();
        self.cells.push(cell);
        id
    }

    /// Gives the cell `id` its `value`, which was `named` there if it has come by its name.
    #[inline(always)]
    pub fn settle(&mut self, id: CellId, state: State, value: Closure, named: Option<Place>) {
        let cell = &mut self[id];
        (cell.state, cell.argument, cell.argument_named) = (state, value, named);
        if (id.0 as usize) < self.first_new {
            self.changed.push(id);
        }
    }

    /// The cell of the variable with this index in `env`.
    #[inline(always)]
    pub fn variable(&self, env: CellId, index: u32) -> CellId {
        (0..index).fold(env, |env, _| self[env].rest)
    }

    /// The memory of the cells, and of collecting them.
    pub fn memory(&self) -> Memory {
        Memory((self.cells.len() * (size_of::<Cell>() + 2 * size_of::<CellId>())) as u64)
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.cells.len() >= self.collect_at
    }

    /// Keeps the cells that can be reached. `roots` must call its argument on every reference from outside.
    #[cold]
    pub fn collect(&mut self, mut roots: impl FnMut(&mut dyn FnMut(&mut CellId))) {
        const REACHED: CellId = CellId(u32::MAX);
        let (is_whole, mut changed) =
            (self.first_new >= self.collect_all_at, std::mem::take(&mut self.changed));
        let first = if is_whole { 1 } else { self.first_new };
        changed.retain(|_| !is_whole);
        changed.sort_unstable_by_key(|id| id.0);
        changed.dedup();
        let (mut moved, mut pending, mut root_count) =
            (vec![CellId::EMPTY; self.cells.len() - first], changed.clone(), 0);
        let mut reach = |id: CellId, pending: &mut Vec<CellId>| {
            let place = (id.0 as usize).checked_sub(first).map(|index| &mut moved[index]);
            if place.is_some_and(|place| std::mem::replace(place, REACHED) != REACHED) {
                pending.push(id);
            }
        };
        roots(&mut |root| {
            root_count += 1;
            reach(*root, &mut pending);
        });
        while let Some(id) = pending.pop() {
            self[id].references(|id| reach(*id, &mut pending));
        }
        let mut kept = first;
        for place in moved.iter_mut().filter(|place| **place == REACHED) {
            (*place, kept) = (CellId(kept as u32), kept + 1);
        }
        let mut follow = |id: &mut CellId| {
            *id = (id.0 as usize).checked_sub(first).map_or(*id, |index| moved[index])
        };
        for (index, &place) in
            moved.iter().enumerate().filter(|(_, place)| **place != CellId::EMPTY)
        {
            let mut cell = self.cells[first + index];
            cell.references(&mut follow);
            self[place] = cell;
        }
        changed.into_iter().for_each(|id| self[id].references(&mut follow));
        roots(&mut follow);
        self.cells.truncate(kept);
        (self.first_new, self.collect_at) = (kept, kept + NEW_CELLS.max(root_count));
        if is_whole {
            self.collect_all_at = NEW_CELLS.max(2 * kept);
        }
    }
}
