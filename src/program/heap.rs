//! The cells of a tracer, and dropping those that nothing can reach.
//!
//! Most cells die young, and most of the others live long. So a collection looks only at the cells
//! that are new since the last one, until the old ones have doubled. Once those are many, what
//! can only be looked at, and never used again, is [pruned](super::pruning) first.

use std::ops::{Index, IndexMut};

use crate::budget::Budget;
use crate::machine::{CodeId, Footprint, Table};
use crate::term::Position;

/// The new cells between two collections. So few stay in the processor's cache.
const NEW_CELLS: usize = 1 << 13;

/// A heap is pruned once it has this many old cells.
const PRUNED_FROM: usize = 40_000;

/// A heap of at most this many cells is kept quick to reach.
const LIGHT_CELLS: usize = 1 << 17;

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
    /// The cell stands for aliases in a row that nothing else refers to. The environment of its argument is
    /// the cell at their end. Cuts that wait already have no end.
    Renamings,
    /// Only its call and its depth are left, and it is its own scope. The callers end here.
    Stub,
}

/// Tells a variable of a run from all others, however its cell moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct VariableId {
    pub step: u64,
    binder: Position,
}

/// A step number, rounded down so that it fits into 32 bits.
#[derive(Clone, Copy, Default)]
pub(super) struct RoughStep(pub u32);

impl RoughStep {
    /// The bits that are rounded away.
    const BITS: u32 = 12;

    pub fn before(step: u64) -> RoughStep {
        RoughStep((step >> RoughStep::BITS).try_into().unwrap_or(u32::MAX))
    }

    pub fn step(self) -> u64 {
        u64::from(self.0) << RoughStep::BITS
    }
}

/// What a cell knows of its argument, beside the closure.
#[derive(Clone, Copy, Default)]
pub(super) enum ArgumentNote {
    #[default]
    None,
    /// The argument is a function that has come by its name, which stands at this place.
    Named(Place),
    /// Pruning has left only the scope of the argument. It was still whole after this step.
    Forgotten(RoughStep),
    /// The number of cuts that a cell of [`State::Renamings`] stands for.
    Links(u32),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub state: State,
    /// Whether this is the last parameter of a function.
    pub makes_call: bool,
    pub argument: Closure,
    pub note: ArgumentNote,
    /// The rest of the environment, as an `env` and as a `scope`.
    pub rest: CellId,
    pub outer: CellId,
    /// The λ or the cut of the start term that binds the variable.
    pub binder: Position,
    /// The call that code in this scope belongs to, among those that are shown.
    pub call: CellId,
    /// For a parameter of a function, where that function was named.
    pub named: Place,
    /// The step that bound the variable.
    pub step: u64,
    /// The number of shown calls in the chain from `call` up.
    pub depth: u32,
}

/// How much a collection looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Collection {
    NewCells,
    AllCells,
    Pruning,
}

/// When the next collections come.
#[derive(Clone)]
pub(super) struct Schedule {
    collect_at: usize,
    /// The cells before this one have survived a collection.
    first_new: usize,
    /// The old cells that have been given a value since then, and so may refer to new ones.
    changed: Vec<CellId>,
    /// The number of cells at which the old ones are looked at too.
    pub collect_all_at: usize,
    /// The number of cells that the last such collection kept.
    kept: usize,
    pub may_prune: bool,
}

#[derive(Clone)]
pub(super) struct Heap {
    pub cells: Table<Cell>,
    pub schedule: Schedule,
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
    pub fn identity(&self) -> VariableId {
        VariableId { step: self.step, binder: self.binder }
    }

    /// The number of cuts that the cell stands for.
    #[inline(always)]
    pub fn links(&self) -> usize {
        if let ArgumentNote::Links(count) = self.note { count as usize } else { 1 }
    }

    /// Where the argument was named, if it is a function that has come by its name.
    #[inline(always)]
    pub fn argument_named(&self) -> Option<Place> {
        if let ArgumentNote::Named(place) = self.note { Some(place) } else { None }
    }

    /// Whether pruning has taken the argument away.
    #[inline(always)]
    pub fn is_forgotten(&self) -> bool {
        matches!(self.note, ArgumentNote::Forgotten(_))
    }

    /// Makes the cell stand for `count` aliases in a row, which lead to `end`.
    pub fn fold(&mut self, count: u32, end: CellId) {
        (self.state, self.note) = (State::Renamings, ArgumentNote::Links(count));
        self.argument = Closure { env: end, ..Closure::default() };
    }

    /// Whether the argument is a closure.
    #[inline(always)]
    pub fn has_closure(&self) -> bool {
        !self.is_forgotten()
            && !matches!(self.state, State::Frozen | State::Renamings | State::Stub)
    }

    /// Takes the argument away, but for this `scope`. It was still there after step number `step`.
    pub fn forget(&mut self, step: u64, scope: CellId) {
        self.note = ArgumentNote::Forgotten(RoughStep::before(step));
        self.argument = Closure { scope, ..Closure::default() };
        if self.state == State::Renamings {
            self.state = State::Pending;
        }
    }

    /// A step after which the forgotten argument, or all of a stub, was still known if it had been made by then.
    pub fn last_known(&self) -> u64 {
        if let ArgumentNote::Forgotten(rough) = self.note { rough.step() } else { 0 }
    }

    #[inline(always)]
    fn references(&mut self, mut visit: impl FnMut(&mut CellId)) {
        self.argument.references(&mut visit);
        if let ArgumentNote::Named(named) = &mut self.note {
            visit(&mut named.scope);
        }
        for id in [&mut self.rest, &mut self.outer, &mut self.call, &mut self.named.scope] {
            visit(id);
        }
    }
}

impl Default for Heap {
    fn default() -> Heap {
        let (mut cells, changed) = (Table::default(), Vec::new());
        cells.push(Cell::default());
        let schedule = Schedule {
            collect_at: NEW_CELLS,
            first_new: 1,
            changed,
            collect_all_at: 2 * NEW_CELLS,
            kept: 1,
            may_prune: true,
        };
        Heap { cells, schedule }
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
        (cell.state, cell.argument) = (state, value);
        cell.note = named.map_or(ArgumentNote::None, ArgumentNote::Named);
        if (id.0 as usize) < self.schedule.first_new {
            self.schedule.changed.push(id);
        }
    }

    /// The cell of the variable with this index in `env`.
    #[inline(always)]
    pub fn variable(&self, env: CellId, index: u32) -> CellId {
        (0..index).fold(env, |env, _| self[env].rest)
    }

    /// The cell of the variable that has this `identity`, if it is still here.
    pub fn find(&self, identity: VariableId) -> Option<CellId> {
        let mut cells = self.cells.iter().zip(0..).skip(1);
        cells
            .find(|(cell, _)| cell.identity() == identity && cell.state != State::Shared)
            .map(|(_, id)| CellId(id))
    }

    pub fn footprint(&self) -> Footprint {
        self.cells.footprint()
    }

    /// Makes ready to be cloned. What the clones will share is charged to `budget`.
    pub fn freeze(&mut self, budget: &Budget) {
        self.cells.freeze_at_once(budget);
    }

    /// Whether few cells have been added since all were looked at, or it has few in any case.
    pub fn is_lean(&self) -> bool {
        self.cells.len() <= self.schedule.kept + 2 * NEW_CELLS
    }

    /// Has no collection for the next few thousand cells.
    pub fn put_off_collecting(&mut self) {
        self.schedule.collect_at = self.schedule.collect_at.max(self.cells.len() + NEW_CELLS);
    }

    /// The collection that is due, if one is.
    #[inline(always)]
    pub fn due(&self) -> Option<Collection> {
        let (len, schedule) = (self.cells.len(), &self.schedule);
        (len >= schedule.collect_at).then_some(match len {
            _ if len < schedule.collect_all_at => Collection::NewCells,
            PRUNED_FROM.. if schedule.may_prune => Collection::Pruning,
            _ => Collection::AllCells,
        })
    }

    /// Keeps the cells that can be reached, of the new ones or of all if it `is_whole`.
    #[cold]
    pub fn collect(&mut self, is_whole: bool, roots: &mut Roots<'_>) {
        let first = if is_whole { 1 } else { self.schedule.first_new };
        let changed = &mut self.schedule.changed;
        changed.retain(|_| !is_whole);
        changed.sort_unstable_by_key(|id| id.0);
        changed.dedup();
        let (mut is_reached, mut pending) =
            (vec![false; self.cells.len() - first], changed.clone());
        let mut reach = |id: CellId, pending: &mut Vec<CellId>| {
            let mark = (id.0 as usize).checked_sub(first).map(|index| &mut is_reached[index]);
            if mark.is_some_and(|mark| !std::mem::replace(mark, true)) {
                pending.push(id);
            }
        };
        roots(&mut |root| reach(*root, &mut pending));
        while let Some(id) = pending.pop() {
            let mut cell = self[id];
            cell.references(|id| reach(*id, &mut pending));
        }
        let root_count = self.keep_only(first, is_reached.iter().copied(), roots);
        let (kept, schedule) = (self.cells.len(), &mut self.schedule);
        if is_whole {
            (schedule.kept, schedule.collect_all_at) = (kept, 2 * kept.max(NEW_CELLS));
        }
        schedule.collect_at = kept + NEW_CELLS.max(root_count);
        // Where most new cells live on, looking at them alone is wasted.
        if !is_whole && 2 * (kept - first) > is_reached.len() {
            schedule.collect_at = schedule.collect_at.max(schedule.collect_all_at);
        }
    }

    /// Keeps just the cells that pruning has left in reach, which are those that `is_kept` has after the first.
    pub fn keep_pruned(&mut self, is_kept: impl Iterator<Item = bool>, roots: &mut Roots<'_>) {
        self.schedule.changed.clear();
        let root_count = self.keep_only(1, is_kept, roots);
        let (kept, schedule) = (self.cells.len(), &mut self.schedule);
        (schedule.kept, schedule.collect_all_at) =
            (kept, kept + (3 * kept).clamp(PRUNED_FROM, LIGHT_CELLS).max(kept));
        schedule.collect_at = kept + NEW_CELLS.max(root_count);
    }

    /// Drops the cells from index `first` on that are not kept, and gives the number of roots.
    #[inline(never)]
    fn keep_only(
        &mut self,
        first: usize,
        is_kept: impl Iterator<Item = bool>,
        roots: &mut Roots<'_>,
    ) -> usize {
        let (mut kept, mut root_count) = (first as u32, 0);
        let place = |is_kept: bool| match is_kept {
            true => {
                kept += 1;
                CellId(kept - 1)
            }
            false => CellId::EMPTY,
        };
        let moved = Vec::from_iter(is_kept.map(place));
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
        for id in std::mem::take(&mut self.schedule.changed) {
            self[id].references(&mut follow);
        }
        roots(&mut |root| {
            root_count += 1;
            follow(root)
        });
        self.cells.truncate(kept as usize);
        self.cells.unchunk_if_at_most(LIGHT_CELLS);
        self.schedule.first_new = kept as usize;
        root_count
    }
}

/// Calls its argument on every reference to a cell from outside the heap.
pub(super) type Roots<'r> = dyn FnMut(&mut dyn FnMut(&mut CellId)) + 'r;
