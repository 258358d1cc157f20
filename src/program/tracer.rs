//! The by-need machine that knows where in the source it is, and in which call.
//!
//! It takes the same steps as the machines that keep the term, but has no names and no order of cuts.
//! Between steps it always stands at the next redex.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::functions::{Function, FunctionId};
use super::heap::{Cell, CellId, Closure, Heap, Place, State};
use super::{Course, Listing};
use crate::budget::{Budget, Charge, LargeVec, Memory};
use crate::machine::{CodeId, Control, Op, SourcedCode, StopReason};
use crate::rewrite::{NextRule, Reach, Rule, Sharing};
use crate::term::{Kind, Origin, Position};

/// The steps between two looks at the memory in use, and at whether to stop.
const STRIDE: u64 = 4_096;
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

/// A [`Tracer`], without its charge on the memory budget.
#[derive(Clone)]
pub(crate) struct Trace {
    pub(super) listing: Arc<Listing>,
    code: Arc<SourcedCode>,
    /// For each function, whether its calls count as calls.
    shown: Arc<[bool]>,
    pub(super) course: Course,
    sharing: Sharing,
    reach: Reach,
    pub(super) heap: Heap,
    pub(super) contexts: LargeVec<Context>,
    /// The λ of the next redex, or the occurrence that a value is about to be copied to.
    pub(super) focus: Closure,
    focus_named: Option<Place>,
    /// If the focus is such an occurrence, the cell of its variable.
    pub(super) ready: Option<CellId>,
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
}

/// A run that is followed in the terms of its source.
pub(crate) struct Tracer {
    run: Trace,
    pub(super) budget: Budget,
    charge: Charge,
}

impl std::ops::Deref for Tracer {
    type Target = Trace;

    fn deref(&self) -> &Trace {
        &self.run
    }
}

impl Tracer {
    /// Stands at step 0 of `course`. Only the calls of functions that are `is_shown` have callers and callees.
    pub(super) fn new(
        listing: &Arc<Listing>,
        course: &Course,
        is_shown: impl Fn(&Function) -> bool,
        budget: &Budget,
    ) -> Tracer {
        let (sharing, reach, _) = course.after(0);
        let mut run = Trace {
            listing: Arc::clone(listing),
            code: Arc::new(SourcedCode::compile(&listing.flat)),
            shown: listing.functions().iter().map(is_shown).collect(),
            course: course.clone(),
            sharing,
            reach,
            heap: Heap::default(),
            contexts: LargeVec::default(),
            focus: Closure::default(),
            focus_named: None,
            ready: None,
            next: NextRule::Unknown,
            step: 0,
            bound: None,
            recent_calls: [CellId::EMPTY; RECENT_CALLS],
            call_count: 0,
            visits: Vec::new(),
            lowest_value: usize::MAX,
            pinned: Vec::new(),
        };
        run.enter(Closure::default());
        run.next = run.seek();
        Tracer { charge: budget.charge_in_use(run.memory()), budget: budget.clone(), run }
    }

    /// A copy that goes on along `course` and is charged to `budget`, if that has room for one.
    pub(super) fn copy(&self, course: &Course, budget: &Budget) -> Result<Tracer, StopReason> {
        let mut charge = budget.charge();
        charge.resize(self.memory()).map_err(|_| StopReason::Memory)?;
        let mut run = Trace { course: course.clone(), ..self.run.clone() };
        run.follow_course();
        Ok(Tracer { run, budget: budget.clone(), charge })
    }

    /// Takes steps up to number `last`, unless `after_step` breaks off sooner.
    #[inline(always)]
    pub fn run_to(
        &mut self,
        last: u64,
        control: &Control,
        mut after_step: impl FnMut(&mut Trace) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, StopReason> {
        while self.step < last {
            self.take_stock(control)?;
            let run = &mut self.run;
            let (.., leg_end) = run.course.after(run.step);
            for _ in run.step..last.min(leg_end).min(run.step + STRIDE) {
                run.take_step()?;
                if run.step == leg_end {
                    run.follow_course();
                }
                if after_step(run).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Goes on to step number `last`, with nobody looking.
    pub(super) fn skip_to(&mut self, last: u64, control: &Control) -> Result<(), StopReason> {
        self.run_to(last, control, |_| ControlFlow::Continue(())).map(drop)
    }

    /// Goes on to the step that makes the next call that is shown.
    pub(super) fn skip_to_call(&mut self, control: &Control) -> Result<(), StopReason> {
        let at_call = |trace: &mut Trace| {
            trace.call_made().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        };
        self.run_to(u64::MAX, control, at_call).map(drop)
    }

    /// Lets go of the cells that have been pinned.
    pub(super) fn unpin(&mut self) {
        self.run.pinned.clear();
    }

    #[cold]
    fn take_stock(&mut self, control: &Control) -> Result<(), StopReason> {
        control.publish_steps(self.step);
        let memory = self.memory();
        if control.is_stopped() {
            Err(StopReason::Interrupted)
        } else if memory > self.budget.allowance() || self.charge.resize(memory).is_err() {
            Err(StopReason::Memory)
        } else {
            Ok(())
        }
    }
}

impl Trace {
    pub(super) fn memory(&self) -> Memory {
        self.heap.memory() + Memory::of(&self.contexts) + self.code.memory()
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
    fn follow_course(&mut self) {
        (self.sharing, self.reach, _) = self.course.after(self.step);
        self.next = self.seek();
    }

    #[inline(always)]
    fn take_step(&mut self) -> Result<(), StopReason> {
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
        if self.heap.is_full() {
            self.collect();
        }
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
            ..Cell::default()
        }
    }

    /// Moves to the next redex. At a redex, it stays there.
    #[inline(always)]
    fn seek(&mut self) -> NextRule {
        self.ready = None;
        loop {
            let (focus, node) = (self.focus, self.code.node(self.focus.code));
            match node.op {
                Op::App(function, argument) => {
                    self.contexts.push(Context::AppliedTo(Closure { code: argument, ..focus }));
                    self.enter(Closure { code: function, ..focus });
                    continue;
                }
                Op::Bound(index) => {
                    let id = self.heap.variable(focus.env, index);
                    let Cell { state, argument, argument_named, .. } = self.heap[id];
                    match state {
                        State::Pending => self.enter(argument),
                        State::Shared => self.focus = Closure { scope: focus.scope, ..argument },
                        State::Value if self.sharing != Sharing::Plain => {
                            (self.focus, self.focus_named) = (argument, argument_named)
                        }
                        State::Distributor if !self.code.node(argument.code).is_pure => {
                            return NextRule::Stuck;
                        }
                        State::Value | State::Distributor => {
                            self.ready = Some(id);
                            return NextRule::Step(self.sharing.later_use());
                        }
                        State::Neutral | State::Frozen => match self.finish() {
                            Some(()) => continue,
                            None => return NextRule::Normal,
                        },
                    }
                    self.contexts.push(Context::NeededBy(id, focus));
                    continue;
                }
                Op::Abs(_, body) => {
                    self.lowest_value = self.lowest_value.min(self.contexts.len());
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
                    self.bind(
                        focus.code.body_of_cut(),
                        self.cell(state, Closure { code: argument, ..focus }),
                    );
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
            self.lowest_value = self.lowest_value.min(self.contexts.len());
            match context? {
                Context::Argument => {}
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
        if let Some(cell) = self.ready {
            return self.copy_value(cell, self.focus);
        }
        match (self.contexts.pop(), self.code.node(self.focus.code).op) {
            (Some(Context::AppliedTo(argument)), Op::Abs(_, body)) => {
                self.distant_beta(body, argument)
            }
            (Some(Context::NeededBy(id, occurrence)), _) if self.sharing == Sharing::Plain => {
                self.heap.settle(id, State::Value, self.focus, self.focus_named);
                self.copy_value(id, occurrence);
            }
            (Some(Context::NeededBy(id, occurrence)), _) => {
                let skeleton = self.split(self.focus);
                self.heap.settle(id, State::Distributor, skeleton, self.focus_named);
                (self.focus, self.focus_named) = (occurrence, None);
            }
            _ => unreachable!("the search has stopped at a redex"),
        }
    }

    #[inline(always)]
    fn distant_beta(&mut self, body: CodeId, argument: Closure) {
        let (id, mut cell) = (self.heap.next_id(), self.cell(State::Pending, argument));
        if let Some((function, index)) = self.listing.parameter(cell.binder) {
            cell.named = self.where_named(function, index, cell.outer, self.focus_named);
            if index + 1 == self.listing.function(function).arity {
                let naming = &self.heap[cell.named.scope];
                (cell.step, cell.call, cell.depth) = (self.step, naming.call, naming.depth);
                if self.shown[function.0 as usize] {
                    (cell.call, cell.depth) = (id, cell.depth.saturating_add(1));
                    self.recent_calls[self.call_count % RECENT_CALLS] = id;
                    self.call_count += 1;
                }
            }
        }
        self.bound = Some((id, self.contexts.len()));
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
        self.ready.map_or(self.focus_named, |cell| self.heap[cell].argument_named)
    }

    /// Puts the value of `cell` in the focus, in the place of `occurrence`.
    #[inline(always)]
    fn copy_value(&mut self, cell: CellId, occurrence: Closure) {
        let (Place { at, scope }, cell) = (self.place_of(occurrence), &self.heap[cell]);
        (self.focus, self.focus_named) = (cell.argument, cell.argument_named);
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
        let known = self.code.known_split(value.code, self.sharing);
        let split =
            known.unwrap_or_else(|| Arc::make_mut(&mut self.code).split(value.code, self.sharing));
        let mut env = if self.sharing == Sharing::Skeletal { value.env } else { CellId::EMPTY };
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

    #[cold]
    fn collect(&mut self) {
        let Trace {
            heap, contexts, focus, focus_named, ready, visits, pinned, recent_calls, ..
        } = self;
        heap.collect(|visit| {
            focus.references(visit);
            let places = focus_named.iter_mut().chain(&mut *visits).map(|place| &mut place.scope);
            places
                .chain(&mut *ready)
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
