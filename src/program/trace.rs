//! The by-need machine that knows where in the source it is, and in which call.
//!
//! It takes the same steps as the machine that keeps the term, but has no names and no order of cuts.
//! Between steps it always stands at the next redex.

use std::sync::Arc;

use super::functions::{Function, FunctionId};
use super::heap::{ArgumentNote, Cell, CellId, Closure, Heap, Place, Roots, State, VariableId};
use super::memories::{Memories, MissingValues};
use super::{Course, Emphasis, Listing};
use crate::budget::{Budget, LargeVec, Memory};
use crate::machine::{CodeId, Footprint, Op, SourcedCode, StopReason};
use crate::rewrite::{NextRule, Reach, Rule, Sharing};
use crate::term::{Kind, Origin, Position};

/// So many of the last calls are remembered, for the History pane.
const RECENT_CALLS: usize = 32;

/// What the search is in.
#[derive(Clone, Copy)]
pub(super) enum Context {
    /// The function of an application with this argument.
    AppliedTo(Closure),
    /// The argument of this cut, for this occurrence of its variable.
    NeededBy(CellId, Closure),
    /// An argument of a neutral term.
    Argument,
}

impl Context {
    /// The argument, or the occurrence.
    pub fn closure(&self) -> Option<Closure> {
        match *self {
            Context::AppliedTo(closure) | Context::NeededBy(_, closure) => Some(closure),
            Context::Argument => None,
        }
    }
}

/// A [`Tracer`](super::Tracer), without its charge on the memory budget.
#[derive(Clone)]
pub(crate) struct Trace {
    pub(super) listing: Arc<Listing>,
    pub(super) code: Arc<SourcedCode>,
    /// Whether any value has been split.
    pub(super) has_split: bool,
    /// For each function, whether its calls count as calls.
    shown: Arc<[bool]>,
    pub(super) course: Course,
    pub(super) emphasis: Emphasis,
    pub(super) budget: Budget,
    sharing: Sharing,
    reach: Reach,
    pub(super) heap: Heap,
    pub(super) contexts: LargeVec<Context>,
    /// The cuts that wait as part of a chain of renamings, and so have no context of their own.
    pub(super) folded: usize,
    /// The λ of the next redex, or the occurrence that a value is about to be copied to.
    pub(super) focus: Closure,
    pub(super) focus_named: Option<Place>,
    /// If the focus is a variable, the cell that the search has followed it to.
    pub(super) variable: Option<CellId>,
    pub(super) next: NextRule,
    /// The number of the step last taken.
    pub step: u64,
    /// The cell that the last step has bound, if it was a `dB`, and the number of contexts that it left.
    pub(super) bound: Option<(CellId, usize)>,
    /// The cells of the last calls that are shown, as a ring: the next one goes in at `call_count`.
    recent_calls: [CellId; RECENT_CALLS],
    call_count: usize,
    /// The entries of lines that the search has come to since the last step.
    pub(super) visits: Vec<Place>,
    /// The fewest contexts that a value has had around it since the last step.
    pub(super) lowest_value: usize,
    /// Cells that are kept for whoever follows the run.
    pub(super) pinned: Vec<CellId>,
    /// The variables whose values are not to be forgotten.
    pub(super) spared: Vec<VariableId>,
    /// The step from which no caller is cut off, if all are wanted.
    pub(super) keeps_callers_since: Option<u64>,
    /// The values that have been recalled for forgotten variables, and those that a reader has missed.
    pub(super) memories: Arc<Memories>,
    pub(super) missing: MissingValues,
}

impl Trace {
    /// Stands at step 0 of `course`. Only the calls of functions that are `is_shown` have callers and callees.
    pub(super) fn new(
        listing: &Arc<Listing>,
        course: &Course,
        budget: &Budget,
        is_shown: impl Fn(&Function) -> bool,
    ) -> Trace {
        let (sharing, reach, _) = course.after(0);
        let mut run = Trace {
            listing: Arc::clone(listing),
            code: Arc::new(SourcedCode::compile(&listing.flat)),
            shown: listing.functions().iter().map(is_shown).collect(),
            course: course.clone(),
            emphasis: Emphasis::default(),
            budget: budget.clone(),
            sharing,
            reach,
            heap: Heap::default(),
            contexts: LargeVec::default(),
            focus: Closure::default(),
            focus_named: None,
            variable: None,
            has_split: false,
            folded: 0,
            next: NextRule::Unknown,
            step: 0,
            bound: None,
            recent_calls: [CellId::EMPTY; RECENT_CALLS],
            call_count: 0,
            visits: Vec::new(),
            lowest_value: usize::MAX,
            pinned: Vec::new(),
            spared: Vec::new(),
            keeps_callers_since: None,
            memories: Arc::default(),
            missing: MissingValues::default(),
        };
        run.enter(Closure::default());
        run.next = run.seek();
        run
    }

    pub(super) fn footprint(&self) -> Footprint {
        let own = Memory::of(&self.contexts) + self.code.memory();
        let heap = self.heap.footprint();
        Footprint { tables: heap.tables + own, ..heap }
    }

    /// The number of contexts, as it would be if no cuts were folded.
    #[inline(always)]
    fn height(&self) -> usize {
        self.contexts.len() + self.folded
    }

    /// The cell whose value the next step copies to the focus, if it does that.
    pub(super) fn ready(&self) -> Option<CellId> {
        self.variable.filter(|_| matches!(self.next, NextRule::Step(_)))
    }

    /// The node of the start term that `closure` stands for, with its scope.
    #[inline(always)]
    pub(super) fn place_of(&self, closure: Closure) -> Place {
        Place { at: self.code.node(closure.code).source, scope: closure.scope }
    }

    /// The call that the last step has made, if it is one that is shown.
    #[inline(always)]
    pub(super) fn call_made(&self) -> Option<CellId> {
        self.bound.map(|(cell, _)| cell).filter(|&cell| self.recent_calls().next() == Some(cell))
    }

    /// The cells of the last calls that are shown, the latest first.
    #[inline(always)]
    pub(super) fn recent_calls(&self) -> impl Iterator<Item = CellId> {
        (0..self.call_count)
            .rev()
            .take(RECENT_CALLS)
            .map(|index| self.recent_calls[index % RECENT_CALLS])
    }

    /// The step of the last shown call that was made before step number `step`, which is no earlier than this one.
    pub fn call_before(&self, step: u64) -> Option<u64> {
        self.recent_calls().map(|cell| self.heap[cell].step).find(|&call| call < step)
    }

    /// Whether the last step has fired a λ that is one of `lambdas`.
    pub fn has_fired(&self, lambdas: impl Fn(Origin) -> bool) -> bool {
        self.bound
            .is_some_and(|(cell, _)| lambdas(self.listing.flat.origin(self.heap[cell].binder)))
    }

    /// Changes to the strategy that the course has for the next step.
    #[cold]
    pub(super) fn follow_course(&mut self) {
        (self.sharing, self.reach, _) = self.course.after(self.step);
        self.next = self.seek();
    }

    #[inline(always)]
    pub(super) fn take_step(
        &mut self,
        mut collect: impl FnMut(&mut Trace),
    ) -> Result<(), StopReason> {
        match self.next {
            NextRule::Step(_) => {}
            NextRule::Normal => return Err(StopReason::Normal),
            NextRule::Stuck | NextRule::Unknown => return Err(StopReason::Stuck),
        }
        // No run can stop at step 0, so what is visited before the first step counts for that step.
        if self.step > 0 {
            self.visits.clear();
        }
        (self.step, self.bound, self.lowest_value) = (self.step + 1, None, usize::MAX);
        collect(self);
        self.fire();
        self.next = self.seek();
        Ok(())
    }

    /// Starts on the evaluation of `closure`.
    #[inline(always)]
    fn enter(&mut self, closure: Closure) {
        let place = self.place_of(closure);
        if self.listing.lines.is_entry(place.at) {
            self.visits.push(place);
        }
        (self.focus, self.focus_named) = (closure, None);
    }

    /// Binds the variable of the λ or the cut in the focus, and starts on its `body`.
    #[inline(always)]
    fn bind(&mut self, body: CodeId, cell: Cell) {
        let id = self.heap.add(cell);
        self.enter(Closure { code: body, env: id, scope: id });
    }

    /// A cell for the variable of the λ or the cut in the focus.
    #[inline(always)]
    fn cell(&self, state: State, argument: Closure) -> Cell {
        let Place { at: binder, scope: outer } = self.place_of(self.focus);
        let Cell { call, depth, .. } = self.heap[outer];
        Cell {
            state,
            argument,
            rest: self.focus.env,
            outer,
            binder,
            call,
            depth,
            step: self.step,
            ..Cell::default()
        }
    }

    /// Moves to the next redex. At a redex, it stays there.
    #[inline(always)]
    fn seek(&mut self) -> NextRule {
        loop {
            let (focus, node) = (self.focus, self.code.node(self.focus.code));
            match node.op {
                Op::App(function, argument) => {
                    self.contexts.push(Context::AppliedTo(Closure { code: argument, ..focus }));
                    self.enter(Closure { code: function, ..focus });
                    continue;
                }
                Op::Bound(index) => {
                    let id = self
                        .variable
                        .take()
                        .unwrap_or_else(|| self.heap.variable(focus.env, index));
                    let Cell { state, argument, .. } = self.heap[id];
                    match state {
                        State::Pending => self.enter(argument),
                        State::Shared => self.focus = Closure { scope: focus.scope, ..argument },
                        State::Value if self.sharing.splits() => {
                            (self.focus, self.focus_named) =
                                (argument, self.heap[id].argument_named())
                        }
                        State::Renamings => {
                            self.variable = Some(argument.env);
                            self.folded += self.heap[id].links() - 1;
                        }
                        State::Distributor if !self.code.node(argument.code).is_pure => {
                            self.variable = Some(id);
                            return NextRule::Stuck;
                        }
                        State::Value | State::Distributor => {
                            self.variable = Some(id);
                            return NextRule::Step(self.sharing.later_use());
                        }
                        State::Neutral | State::Frozen | State::Stub => match self.finish() {
                            Some(()) => continue,
                            None => {
                                self.variable = Some(id);
                                return NextRule::Normal;
                            }
                        },
                    }
                    self.contexts.push(Context::NeededBy(id, focus));
                    continue;
                }
                Op::Abs(_, body) => {
                    self.lowest_value = self.lowest_value.min(self.height());
                    match self.contexts.last() {
                        Some(Context::AppliedTo(_)) => return NextRule::Step(Rule::DB),
                        Some(Context::NeededBy(..)) if node.is_pure => {
                            return NextRule::Step(self.sharing.first_use());
                        }
                        Some(Context::NeededBy(..)) => return NextRule::Stuck,
                        _ if self.reach == Reach::Weak || node.is_finished => {}
                        Some(Context::Argument) | None => {
                            self.bind(body, self.cell(State::Frozen, Closure::default()));
                            continue;
                        }
                    }
                }
                Op::Cut(kind, _, argument) => {
                    let state = if kind == Kind::Sub { State::Pending } else { State::Distributor };
                    let cell = self.cell(state, Closure { code: argument, ..focus });
                    self.bind(focus.code.body_of_cut(), cell);
                    continue;
                }
                Op::Free(_) => {}
            }
            if self.finish().is_none() {
                return NextRule::Normal;
            }
        }
    }

    /// Goes from a focus that is neutral or normal to the next argument, if the strategy goes on to one.
    #[inline(never)]
    fn finish(&mut self) -> Option<()> {
        if self.reach == Reach::Weak {
            return None;
        }
        loop {
            let context = self.contexts.pop();
            if let Some(Context::NeededBy(cell, _)) = context {
                self.folded -= self.heap[cell].links() - 1;
            }
            self.lowest_value = self.lowest_value.min(self.height());
            match context? {
                Context::Argument => {}
                Context::NeededBy(cell, _) if self.heap[cell].state == State::Renamings => {}
                Context::NeededBy(cell, _) => self.heap[cell].state = State::Neutral,
                Context::AppliedTo(argument) => {
                    if !matches!(self.contexts.last(), Some(Context::Argument) | None) {
                        self.contexts.push(Context::Argument);
                    }
                    self.enter(argument);
                    return Some(());
                }
            }
        }
    }

    #[inline(always)]
    fn fire(&mut self) {
        if let Some(cell) = self.variable.take() {
            return self.copy_value(cell, self.focus);
        }
        match (self.contexts.pop(), self.code.node(self.focus.code).op) {
            (Some(Context::AppliedTo(argument)), Op::Abs(_, body)) => {
                self.distant_beta(body, argument)
            }
            (Some(Context::NeededBy(id, occurrence)), _) if !self.sharing.splits() => {
                let id = self.innermost_link(id, occurrence);
                self.heap.settle(id, State::Value, self.focus, self.focus_named);
                self.copy_value(id, occurrence);
            }
            (Some(Context::NeededBy(id, occurrence)), _) => {
                let (id, skeleton) = (self.innermost_link(id, occurrence), self.split(self.focus));
                self.heap.settle(id, State::Distributor, skeleton, self.focus_named);
                (self.focus, self.focus_named, self.variable) = (occurrence, None, Some(id));
            }
            _ => unreachable!("the search has stopped at a redex"),
        }
    }

    /// The cut that gets its value now, where `id` was needed by `occurrence`. The others of a chain go on waiting.
    #[inline(always)]
    fn innermost_link(&mut self, id: CellId, occurrence: Closure) -> CellId {
        let ArgumentNote::Links(count @ 2..) = &mut self.heap[id].note else { return id };
        (*count, self.folded) = (*count - 1, self.folded - 1);
        self.contexts.push(Context::NeededBy(id, occurrence));
        self.heap.add(Cell { state: State::Shared, ..Cell::default() })
    }

    #[inline(always)]
    fn distant_beta(&mut self, body: CodeId, argument: Closure) {
        let (id, mut cell) = (self.heap.next_id(), self.cell(State::Pending, argument));
        if let Some((function, index)) = self.listing.parameter(cell.binder) {
            cell.named = self.where_named(function, index, cell.outer, self.focus_named);
            if index + 1 == self.listing.function(function).arity {
                let naming = &self.heap[cell.named.scope];
                (cell.makes_call, cell.call, cell.depth) = (true, naming.call, naming.depth);
                if self.shown[function.0 as usize] {
                    (cell.call, cell.depth) = (id, cell.depth.saturating_add(1));
                    self.recent_calls[self.call_count % RECENT_CALLS] = id;
                    self.call_count += 1;
                }
            }
        }
        self.bound = Some((id, self.height()));
        self.bind(body, cell);
    }

    /// Where `function` was named, given the λ of its parameter `index` with this `scope`. That λ
    /// has come straight from the place `named`, if there is one.
    #[inline(always)]
    pub(super) fn where_named(
        &self,
        function: FunctionId,
        index: u32,
        scope: CellId,
        named: Option<Place>,
    ) -> Place {
        let Function { root, first, .. } = *self.listing.function(function);
        match named {
            Some(named) => named,
            None if index > 0 => self.heap[scope].named,
            None if root == first => Place { at: root, scope },
            // A recursive function is under the λ of its own name.
            None => Place { at: root, scope: self.heap[scope].outer },
        }
    }

    /// Where the λ that the next step is about has come from by name, if it has.
    pub(super) fn value_named(&self) -> Option<Place> {
        self.ready().map_or(self.focus_named, |cell| self.heap[cell].argument_named())
    }

    /// Puts the value of `cell` in the focus, in the place of `occurrence`.
    #[inline(always)]
    fn copy_value(&mut self, cell: CellId, occurrence: Closure) {
        let (Place { at, scope }, cell) = (self.place_of(occurrence), &self.heap[cell]);
        (self.focus, self.focus_named) = (cell.argument, cell.argument_named());
        // A hole that stands for a λ gives each call of the skeleton that λ as its own.
        if self.code.node(self.focus.code).source == at {
            (self.focus.scope, self.focus_named) = (scope, None);
        }
        if let Some(name) = self.listing.names(at) {
            self.focus_named = Some(Place { at: name, scope });
        }
    }

    /// The skeleton of `value`, with a cell for each of its maximal free expressions.
    fn split(&mut self, value: Closure) -> Closure {
        self.has_split = true;
        let known = self.code.known_split(value.code, self.sharing);
        let split =
            known.unwrap_or_else(|| Arc::make_mut(&mut self.code).split(value.code, self.sharing));
        let mut env = if self.sharing.keeps_variables() { value.env } else { CellId::EMPTY };
        for hole in (0..split.count).rev() {
            let argument =
                Closure { code: self.code.mfe(split, hole), env: value.env, scope: CellId::EMPTY };
            env = self.heap.add(Cell {
                state: State::Shared,
                argument,
                rest: env,
                binder: Position::ROOT,
                ..Cell::default()
            });
        }
        Closure { code: split.skeleton, env, ..value }
    }

    /// Does `work` on the heap, with all the references to its cells from outside.
    pub(super) fn with_roots(&mut self, work: impl FnOnce(&mut Heap, &mut Roots<'_>)) {
        let Trace {
            heap,
            contexts,
            focus,
            focus_named,
            variable,
            visits,
            pinned,
            recent_calls,
            ..
        } = self;
        work(heap, &mut |visit| {
            focus.references(visit);
            let places = focus_named.iter_mut().chain(&mut *visits).map(|place| &mut place.scope);
            places
                .chain(&mut *variable)
                .chain(&mut *pinned)
                .chain(&mut *recent_calls)
                .for_each(&mut *visit);
            for context in contexts.iter_mut() {
                match context {
                    Context::AppliedTo(argument) => argument.references(visit),
                    Context::NeededBy(cell, occurrence) => {
                        visit(cell);
                        occurrence.references(visit);
                    }
                    Context::Argument => {}
                }
            }
        });
    }
}
