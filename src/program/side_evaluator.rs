//! Evaluating on the side: plain call-by-need on the source, with fuel, over a run that it never changes.

use rustc_hash::FxHashMap;

use super::Listing;
use super::heap::{Cell, CellId, Place, State};
use super::trace::Trace;
use crate::budget::LargeVec;
use crate::machine::Control;
use crate::term::{Name, Node, Position};

/// The fuel between two looks at whether to stop.
const STRIDE: u64 = 1 << 14;

/// Something that has a value.
#[derive(Clone, Copy)]
pub(super) enum Thunk {
    Code(Place),
    /// The variable of a cell.
    Variable(CellId),
}

/// A binder in a scope, whether the run has made it or this evaluation.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    /// A variable that has no value, or a forgotten one, is its own argument.
    pub argument: Thunk,
    pub outer: CellId,
    pub binder: Position,
}

/// A term that is evaluated as far as its head.
pub(super) enum Head {
    Lambda(Place),
    /// A variable with no value, and its arguments.
    Neutral(Unknown, Vec<Thunk>),
}

/// A variable with no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknown {
    Free(Name),
    Frozen(CellId),
}

#[derive(Clone, Copy)]
enum Context {
    AppliedTo(Thunk),
    NeededBy(CellId),
}

/// Evaluates parts of a run for their values, and leaves the run as it is.
pub(super) struct SideEvaluator<'a> {
    pub listing: &'a Listing,
    pub trace: Option<&'a Trace>,
    /// A term that the user has typed, with the values of its free variables. Its positions come after those of `listing`.
    typed: Option<(&'a Listing, Vec<(Name, CellId)>)>,
    /// Own cells are numbered from here, after those of the run.
    first_own: u32,
    cells: LargeVec<Binding>,
    /// The values that have been found for cells of the run.
    values: FxHashMap<CellId, Place>,
    contexts: LargeVec<Context>,
    /// The β-steps and the uses of variables that may still be made.
    pub fuel: u64,
    /// The most cells and contexts that there is memory for.
    pub capacity: usize,
    /// Whether an evaluation has been given up.
    pub has_starved: bool,
    /// If it was for an argument that the run has forgotten, a step after which that was still known.
    pub last_known: Option<u64>,
    pub control: &'a Control,
}

impl<'a> SideEvaluator<'a> {
    /// The bytes that each unit of [`capacity`](Self::capacity) may take.
    pub const CELL_BYTES: u64 = size_of::<Binding>() as u64;

    pub fn new(
        listing: &'a Listing,
        trace: Option<&'a Trace>,
        control: &'a Control,
    ) -> SideEvaluator<'a> {
        let first_own = trace.map_or(1, |trace| trace.heap.next_id().0);
        let (cells, values, contexts) = Default::default();
        SideEvaluator {
            listing,
            trace,
            typed: None,
            first_own,
            cells,
            values,
            contexts,
            fuel: 0,
            capacity: 0,
            has_starved: false,
            last_known: None,
            control,
        }
    }

    /// Takes in the term of `typed`, whose free variables are those of `variables`, and gives it.
    pub fn take_in(&mut self, typed: &'a Listing, variables: Vec<(Name, CellId)>) -> Thunk {
        self.typed = Some((typed, variables));
        Thunk::Code(Place { at: Position(self.listing.flat.len() as u32), scope: CellId::EMPTY })
    }

    /// The listing that has the node numbered `at`, and the node's position in that.
    #[inline(always)]
    pub fn locate(&self, at: Position) -> (&'a Listing, Position) {
        match (at.0.checked_sub(self.listing.flat.len() as u32), &self.typed) {
            (Some(beyond), Some((typed, _))) => (typed, Position(beyond)),
            _ => (self.listing, at),
        }
    }

    /// The argument of the application or the cut numbered `at`.
    #[inline(always)]
    pub fn right(&self, at: Position) -> Position {
        let (listing, own) = self.locate(at);
        Position(at.0 + 1 + listing.flat.size(own.left()))
    }

    /// The cell that the free variable numbered `at` stands for, if it is one of a typed term that has a value.
    pub fn given(&self, at: Position, name: Name) -> Option<CellId> {
        let (_, variables) =
            self.typed.as_ref().filter(|_| at.index() >= self.listing.flat.len())?;
        Some(variables.iter().find(|variable| variable.0 == name)?.1)
    }

    #[inline(always)]
    pub fn binding(&self, id: CellId) -> Binding {
        match (id.0.checked_sub(self.first_own), self.trace) {
            (None, Some(trace)) => {
                let cell = &trace.heap[id];
                let argument = match cell.state {
                    State::Frozen => Thunk::Variable(id),
                    _ if cell.is_forgotten() => Thunk::Variable(id),
                    State::Renamings => Thunk::Variable(cell.argument.env),
                    _ => {
                        let found = self.values.get(&id).copied();
                        Thunk::Code(found.unwrap_or_else(|| trace.place_of(cell.argument)))
                    }
                };
                Binding { argument, outer: cell.outer, binder: cell.binder }
            }
            (own, _) => self.cells[own.unwrap_or(0) as usize],
        }
    }

    /// The cell `id`, if the run has made it.
    pub fn cell_of_run(&self, id: CellId) -> Option<&'a Cell> {
        self.trace.filter(|_| id.0 < self.first_own).map(|trace| &trace.heap[id])
    }

    #[inline(always)]
    fn outer(&self, id: CellId) -> CellId {
        match (id.0.checked_sub(self.first_own), self.trace) {
            (None, Some(trace)) => trace.heap[id].outer,
            (own, _) => self.cells[own.unwrap_or(0) as usize].outer,
        }
    }

    /// The cell of the variable with this index in `scope`.
    #[inline(always)]
    pub fn variable(&self, scope: CellId, index: u32) -> CellId {
        (0..index).fold(scope, |scope, _| self.outer(scope))
    }

    /// The scope inside the binder at `place`, with `argument` for its variable.
    #[inline(always)]
    pub fn bind(&mut self, place: Place, argument: Thunk) -> CellId {
        // No chain of renamings grows, since each stands for the end of the one before.
        let argument = match argument {
            Thunk::Variable(id) => match self.binding(id).argument {
                Thunk::Variable(further) => Thunk::Variable(further),
                Thunk::Code(_) => argument,
            },
            Thunk::Code(_) => argument,
        };
        let id = CellId(self.first_own + self.cells.len() as u32);
        self.cells.push(Binding { argument, outer: place.scope, binder: place.at });
        id
    }

    /// A new variable with no value, named after the λ numbered `binder`.
    pub fn unknown(&mut self, binder: Position) -> CellId {
        let id = CellId(self.first_own + self.cells.len() as u32);
        self.cells.push(Binding { argument: Thunk::Variable(id), outer: CellId::EMPTY, binder });
        id
    }

    /// The code at `place` as a thunk.
    #[inline(always)]
    pub fn delay(&self, place: Place) -> Thunk {
        let (listing, own) = self.locate(place.at);
        match listing.flat.term(own).node() {
            Node::Bound(index) => Thunk::Variable(self.variable(place.scope, index)),
            _ => Thunk::Code(place),
        }
    }

    /// Forgets all that it has found, if that takes much of its room. No cell of its own may be in use.
    pub fn make_room(&mut self) {
        if self.cells.len() + self.values.len() > self.capacity / 4 {
            self.cells.clear();
            self.values.clear();
        }
    }

    /// Evaluates `thunk` applied to `arguments` as far as its head, unless the fuel runs out.
    pub fn head(&mut self, thunk: Thunk, arguments: &[CellId]) -> Option<Head> {
        self.contexts.clear();
        self.contexts
            .extend(arguments.iter().rev().map(|&id| Context::AppliedTo(Thunk::Variable(id))));
        let head = self.evaluate(thunk);
        self.has_starved |= head.is_none();
        head
    }

    #[inline(always)]
    fn burn(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        if self.fuel.is_multiple_of(STRIDE)
            && (self.control.is_stopped()
                || self.cells.len() + self.contexts.len() + self.values.len() > self.capacity)
        {
            self.fuel = 0;
        }
        Some(())
    }

    fn evaluate(&mut self, mut focus: Thunk) -> Option<Head> {
        let unknown = loop {
            let place = match focus {
                Thunk::Code(place) => place,
                Thunk::Variable(id) => {
                    self.burn()?;
                    focus = self.binding(id).argument;
                    match focus {
                        Thunk::Variable(own) if own == id => {
                            let forgotten = self.cell_of_run(id).filter(|cell| cell.is_forgotten());
                            let Some(cell) = forgotten else { break Unknown::Frozen(id) };
                            let so_far = self.last_known.unwrap_or(u64::MAX);
                            self.last_known = Some(so_far.min(cell.last_known()));
                            return None;
                        }
                        Thunk::Variable(_) => {}
                        Thunk::Code(_) => self.contexts.push(Context::NeededBy(id)),
                    }
                    continue;
                }
            };
            let (listing, own) = self.locate(place.at);
            let inside = |scope| Thunk::Code(Place { at: place.at.left(), scope });
            focus = match listing.flat.term(own).node() {
                Node::Bound(index) => Thunk::Variable(self.variable(place.scope, index)),
                Node::Free(name) => match self.given(place.at, name) {
                    Some(id) => Thunk::Variable(id),
                    None => break Unknown::Free(name),
                },
                Node::App(..) => {
                    let argument = self.delay(Place { at: self.right(place.at), ..place });
                    self.contexts.push(Context::AppliedTo(argument));
                    inside(place.scope)
                }
                Node::Cut(..) => inside(
                    self.bind(place, self.delay(Place { at: self.right(place.at), ..place })),
                ),
                Node::Abs(..) => match self.contexts.pop() {
                    None => return Some(Head::Lambda(place)),
                    Some(Context::AppliedTo(argument)) => {
                        self.burn()?;
                        inside(self.bind(place, argument))
                    }
                    Some(Context::NeededBy(id)) => {
                        match id.0.checked_sub(self.first_own) {
                            Some(own) => self.cells[own as usize].argument = focus,
                            None => _ = self.values.insert(id, place),
                        }
                        focus
                    }
                },
            };
        };
        let arguments = self.contexts.iter().rev().filter_map(|context| match *context {
            Context::AppliedTo(argument) => Some(argument),
            Context::NeededBy(_) => None,
        });
        Some(Head::Neutral(unknown, arguments.collect()))
    }
}
