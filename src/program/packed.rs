//! A tracer in a few bytes for each cell, so that a long run can have many checkpoints.

use super::heap::{ArgumentNote, Cell, CellId, Closure, Place, RoughStep, State};
use super::trace::{Context, Trace};
use crate::budget::Memory;
use crate::machine::CodeId;
use crate::machine::records::{self, Records};
use crate::term::Position;

const STATES: [State; 8] = [
    State::Pending,
    State::Shared,
    State::Value,
    State::Distributor,
    State::Neutral,
    State::Frozen,
    State::Renamings,
    State::Stub,
];

impl CellId {
    /// The reference to `other` from this cell.
    fn relative(self, other: CellId) -> u32 {
        records::relative(self.0, other.0)
    }

    /// The cell that has this [`relative`](Self::relative) reference from this one.
    fn absolute(self, word: u32) -> CellId {
        CellId(records::absolute(self.0, word))
    }
}

impl Cell {
    /// The words of the cell `id`. Those that differ most often come first.
    fn words(&self, id: CellId) -> [u32; 15] {
        let state = STATES.iter().position(|&state| state == self.state).unwrap_or(0) as u32;
        let (note_kind, note, named_scope) = match self.note {
            ArgumentNote::None => (0, 0, 0),
            ArgumentNote::Named(named) => (1, named.at.0, id.relative(named.scope)),
            ArgumentNote::Forgotten(RoughStep(step)) => (2, step, 0),
            ArgumentNote::Links(count) => (3, count, 0),
        };
        let flags = state << 3 | note_kind << 1 | u32::from(self.makes_call);
        // An environment is mostly the same as its scope.
        let unless_same = |own, other| if own == other { 0 } else { id.relative(own) + 1 };
        [
            self.binder.0,
            self.step as u32,
            id.relative(self.call),
            id.relative(self.outer),
            id.relative(self.argument.scope),
            self.argument.code.0,
            id.relative(self.named.scope),
            self.depth,
            flags,
            unless_same(self.argument.env, self.argument.scope),
            unless_same(self.rest, self.outer),
            self.named.at.0,
            named_scope,
            note,
            (self.step >> u32::BITS) as u32,
        ]
    }

    fn from_words(id: CellId, words: [u32; 15]) -> Cell {
        let [
            binder,
            low,
            call,
            outer,
            scope,
            code,
            named,
            depth,
            flags,
            env,
            rest,
            at,
            value_scope,
            note,
            high,
        ] = words;
        let (scope, outer) = (id.absolute(scope), id.absolute(outer));
        let or_same =
            |word: u32, other| word.checked_sub(1).map_or(other, |word| id.absolute(word));
        Cell {
            state: STATES[flags as usize >> 3],
            makes_call: flags & 1 != 0,
            argument: Closure { code: CodeId(code), env: or_same(env, scope), scope },
            note: match flags >> 1 & 3 {
                0 => ArgumentNote::None,
                1 => ArgumentNote::Named(Place {
                    at: Position(note),
                    scope: id.absolute(value_scope),
                }),
                2 => ArgumentNote::Forgotten(RoughStep(note)),
                _ => ArgumentNote::Links(note),
            },
            rest: or_same(rest, outer),
            outer,
            binder: Position(binder),
            call: id.absolute(call),
            named: Place { at: Position(at), scope: id.absolute(named) },
            step: u64::from(high) << u32::BITS | u64::from(low),
            depth,
        }
    }
}

impl Context {
    fn words(&self) -> [u32; 5] {
        let (kind, cell) = match *self {
            Context::AppliedTo(_) => (0, CellId::EMPTY),
            Context::NeededBy(cell, _) => (1, cell),
            Context::Argument => (2, CellId::EMPTY),
        };
        let Closure { code, env, scope } = self.closure().unwrap_or_default();
        [code.0, kind, cell.0, env.0, scope.0]
    }

    fn from_words([code, kind, cell, env, scope]: [u32; 5]) -> Context {
        let closure = Closure { code: CodeId(code), env: CellId(env), scope: CellId(scope) };
        match kind {
            0 => Context::AppliedTo(closure),
            1 => Context::NeededBy(CellId(cell), closure),
            _ => Context::Argument,
        }
    }
}

/// A [`Trace`] that must be unpacked before it can go on.
pub(super) struct Packed {
    /// The trace with no cells and no contexts.
    rest: Trace,
    cells: Records<15>,
    contexts: Records<5>,
}

impl Packed {
    /// Packs `trace`, which is only borrowed from for a moment.
    pub fn of(trace: &mut Trace) -> Packed {
        let (cells, contexts) =
            (std::mem::take(&mut trace.heap.cells), std::mem::take(&mut trace.contexts));
        let packed = Packed {
            rest: trace.clone(),
            cells: Records::new(cells.iter().zip(0..).map(|(cell, id)| cell.words(CellId(id)))),
            contexts: Records::new(contexts.iter().map(Context::words)),
        };
        (trace.heap.cells, trace.contexts) = (cells, contexts);
        packed
    }

    pub fn unpacked(&self) -> Trace {
        let mut trace = self.rest.clone();
        // The heap will soon be as large again as it was before its last collection.
        trace.heap.cells.reserve(trace.heap.schedule.collect_all_at + 1);
        for (words, id) in self.cells.iter().zip(0..) {
            trace.heap.add(Cell::from_words(CellId(id), words));
        }
        trace.contexts.extend(self.contexts.iter().map(Context::from_words));
        trace
    }

    pub fn memory(&self) -> Memory {
        self.cells.memory() + self.contexts.memory() + Memory(size_of::<Packed>() as u64)
    }

    /// The number of cells and contexts that unpacking has to make.
    pub fn len(&self) -> u64 {
        (self.cells.len() + self.contexts.len()) as u64
    }
}
