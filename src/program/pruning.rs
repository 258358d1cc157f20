//! Keeping a long run small: forgetting what it will never use again.
//!
//! A frame has all its variables and its callers, also those that no code refers to any more. Keeping their
//! values would keep every cell of a stream that has been walked along. So of those, pruning keeps only some near
//! the current call. The others are [recalled](super::recall) when someone looks at them.

use std::collections::VecDeque;

use super::heap::{Cell, CellId, Closure, Place, State};
use super::trace::{Context, Trace};
use crate::machine::{CodeId, Op, Uses};
use crate::term::Node;

/// Code refers to the variable, or more than one alias does.
const USED: u8 = 1;
/// An alias refers to the variable.
const ALIASED: u8 = 2;
/// The run is evaluating the argument, and will not come back to it.
const WAITING: u8 = 4;
/// The argument is kept only to be looked at.
const SHOWN: u8 = 8;
/// The cell is kept with its scope and its call.
const KEPT: u8 = 16;
/// The cell is kept at least as a stub.
const NAMED: u8 = 32;
/// The cell is used with all the rest of its environment, or of its scope.
const ALL_OF_ENV: u8 = 64;
const ALL_OF_SCOPE: u8 = 128;

/// What pruning keeps beyond what the run needs.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The values of variables near the current call.
    pub values: usize,
    /// The scopes of callers, beyond the nearest of each call that the run can come back to.
    pub callers: usize,
}

impl Allowance {
    pub const USUAL: Allowance = Allowance { values: 2_000, callers: 4_000 };
}

/// The contexts whose variables count as near the current call.
const NEAR_CONTEXTS: usize = 8;

/// Aliases of one kind in a row can be folded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Alias {
    /// A variable of the source that stands for another.
    Written,
    /// A maximal free expression that is only a variable.
    Shared,
}

struct Pruning<'t> {
    trace: &'t mut Trace,
    marks: Vec<u8>,
    pending: Vec<CellId>,
    /// The scopes where the functions of the kept cells were named, nearest first.
    namings: VecDeque<CellId>,
}

impl Trace {
    /// Forgets what only frames refer to, as far as that is more than `allowance`, and drops the cells for it.
    #[cold]
    pub(super) fn prune(&mut self, allowance: Allowance) {
        let marks = vec![0; self.heap.cells.len()];
        let mut pruning =
            Pruning { trace: self, marks, pending: Vec::new(), namings: VecDeque::new() };
        pruning.marks[0] = u8::MAX;
        pruning.mark_what_is_used();
        pruning.fold_aliases();
        pruning.mark_what_is_near(allowance.values);
        pruning.keep_scopes(allowance.callers);
        let marks = pruning.marks;
        self.with_roots(|heap, roots| {
            heap.keep_pruned(marks[1..].iter().map(|mark| mark & (KEPT | NAMED) != 0), roots)
        });
    }

    /// What the source of `code` uses of its scope. A function that has some of its arguments is shown with all of those.
    fn source_uses(&self, code: CodeId) -> Uses {
        let at = self.code.node(code).source;
        let given = self.listing.leading_lambda(at).map_or(0, |(_, before)| before);
        self.code.uses(CodeId(at.0)).and(Uses::first(given))
    }

    /// The cell that `cell` stands for, if its steps can be taken without its closure.
    #[inline(always)]
    fn alias(&self, cell: &Cell) -> Option<(CellId, Alias)> {
        let Closure { code, env, scope } = cell.argument;
        match cell.state {
            _ if cell.is_forgotten => return None,
            State::Renamings if cell.step == 0 => return Some((env, Alias::Shared)),
            State::Renamings => return Some((env, Alias::Written)),
            State::Pending | State::Neutral | State::Shared => {}
            State::Value | State::Distributor | State::Frozen | State::Stub => return None,
        }
        let node = self.code.node(code);
        let Op::Bound(index) = node.op else { return None };
        let target = self.heap.variable(env, index);
        // Only maximal free expressions and the cuts of the start term are there before any step.
        if cell.step == 0 {
            return (cell.state == State::Shared).then_some((target, Alias::Shared));
        }
        let Node::Bound(written) = self.listing.flat.term(node.source).node() else { return None };
        let is_same = (scope, written) == (env, index)
            || (0..written).fold(scope, |scope, _| self.heap[scope].outer) == target;
        let is_plain =
            !self.listing.lines.is_entry(node.source) && self.listing.names(node.source).is_none();
        (is_same && is_plain).then_some((target, Alias::Written))
    }
}

impl Pruning<'_> {
    #[inline(always)]
    fn has(&self, id: CellId, marks: u8) -> bool {
        self.marks[id.0 as usize] & marks != 0
    }

    /// Adds `mark`, and tells whether it is new.
    #[inline(always)]
    fn add(&mut self, id: CellId, mark: u8) -> bool {
        let is_new = !self.has(id, mark);
        self.marks[id.0 as usize] |= mark;
        is_new
    }

    /// Marks what later steps can use, and all that is needed to read the value of that.
    fn mark_what_is_used(&mut self) {
        let trace = &*self.trace;
        let spared =
            Vec::from_iter(trace.spared.iter().filter_map(|&birth| trace.heap.find(birth)));
        // Whoever has asked for a value may need an argument that is being evaluated.
        let keeps_waiting = !spared.is_empty() || !trace.pinned.is_empty();
        let (pinned, variable) = (trace.pinned.clone(), trace.variable);
        for index in 0..self.trace.contexts.len() {
            match self.trace.contexts[index] {
                Context::NeededBy(id, _)
                    if keeps_waiting || self.trace.heap[id].state == State::Renamings =>
                {
                    self.pending.push(id)
                }
                Context::NeededBy(id, _) => _ = self.add(id, WAITING),
                Context::AppliedTo(_) | Context::Argument => {}
            }
        }
        self.pending.extend(spared.into_iter().chain(variable));
        for call in pinned {
            let body = CodeId(self.trace.heap[call].binder.left().0);
            let given = self.trace.call_of(call).map_or(0, |call| call.given);
            self.use_all(call, self.trace.code.uses(body).and(Uses::first(given)), ALL_OF_SCOPE);
        }
        self.use_closure(self.trace.focus);
        for index in 0..self.trace.contexts.len() {
            if let Context::AppliedTo(argument) = self.trace.contexts[index] {
                self.use_closure(argument);
            }
        }
        while let Some(id) = self.pending.pop() {
            self.use_variable(id);
        }
    }

    #[inline(always)]
    fn use_closure(&mut self, Closure { code, env, scope }: Closure) {
        let source_uses = self.trace.source_uses(code);
        // Until a value is split, all code has one environment.
        if self.trace.has_split {
            self.use_all(env, self.trace.code.uses(code), ALL_OF_ENV);
        }
        self.use_all(scope, source_uses, ALL_OF_SCOPE);
    }

    /// Notes the variables of `uses` as pending, in an environment or in a scope, which the mark `all` tells apart.
    #[inline(always)]
    fn use_all(&mut self, mut id: CellId, mut uses: Uses, all: u8) {
        while !uses.is_empty() && !self.has(id, all) {
            if uses.is_all() {
                self.add(id, all);
            }
            if uses.has_first() && !self.has(id, USED) {
                self.pending.push(id);
            }
            let cell = &self.trace.heap[id];
            (id, uses) =
                (if all == ALL_OF_ENV { cell.rest } else { cell.outer }, uses.outside_binder());
        }
    }

    #[inline(always)]
    fn use_variable(&mut self, mut id: CellId) {
        let mut how = USED;
        while !self.has(id, USED | ALIASED | WAITING) {
            self.add(id, how);
            let cell = &self.trace.heap[id];
            match self.trace.alias(cell) {
                Some((target, _)) => (id, how) = (target, ALIASED),
                None if cell.has_closure() => return self.use_closure(cell.argument),
                None => return,
            }
        }
        self.add(id, USED);
    }

    /// Puts one cell in the place of the aliases in a row that only another alias refers to.
    fn fold_aliases(&mut self) {
        let mut links = Vec::new();
        for head in (1..self.marks.len() as u32).map(CellId) {
            if !self.has(head, USED) || self.has(head, WAITING) {
                continue;
            }
            let Some((mut end, kind)) = self.trace.alias(&self.trace.heap[head]) else { continue };
            let mut count = 0u32;
            links.clear();
            while !self.has(end, USED | WAITING)
                && let cell = &self.trace.heap[end]
                && let Some((next, _)) = self.trace.alias(cell).filter(|&(_, own)| own == kind)
                && let Some(sum) = count.checked_add(if cell.state == State::Renamings {
                    cell.argument.code.0
                } else {
                    1
                })
            {
                links.push(end);
                (end, count) = (next, sum);
            }
            if let [chain, dropped @ ..] = &links[..]
                && !dropped.is_empty()
            {
                let cell = &mut self.trace.heap[*chain];
                (cell.state, cell.argument) = (
                    State::Renamings,
                    Closure { code: CodeId(count), env: end, scope: CellId::EMPTY },
                );
                dropped.iter().for_each(|link| self.marks[link.0 as usize] &= !ALIASED);
            }
        }
    }

    /// The scopes that the run is in, or has just been in, the nearest first.
    fn near_scopes(&self) -> Vec<CellId> {
        let trace = &*self.trace;
        let contexts =
            trace.contexts.iter().rev().take(NEAR_CONTEXTS).filter_map(|context| context.closure());
        let places = trace.focus_named.iter().chain(&trace.visits).map(|place| place.scope);
        let scopes = [trace.focus].into_iter().chain(contexts).map(|closure| closure.scope);
        scopes
            .chain(places)
            .chain(trace.pinned.iter().copied())
            .chain(trace.recent_calls())
            .collect()
    }

    /// Marks up to `most` variables of the nearest frames, and those that their values refer to.
    fn mark_what_is_near(&mut self, most: usize) {
        let mut queue = VecDeque::from(self.near_scopes());
        for _ in 0..most {
            let Some(id) = std::iter::from_fn(|| queue.pop_front()).find(|&id| self.add(id, SHOWN))
            else {
                return;
            };
            let cell = &self.trace.heap[id];
            queue.extend([cell.outer, cell.named.scope]);
            queue.extend(cell.has_closure().then_some(cell.argument.scope));
            queue.extend((cell.state == State::Renamings).then_some(cell.argument.env));
        }
    }

    /// Keeps all that is marked, each with its scope and its call, and up to `most` scopes of further callers.
    fn keep_scopes(&mut self, most: usize) {
        self.pending = self.near_scopes();
        self.pending.reverse();
        self.keep_pending();
        let mut roots = Vec::new();
        self.trace.with_roots(|_, all| all(&mut |root| roots.push(*root)));
        self.pending = roots;
        self.keep_pending();
        for id in (1..self.marks.len() as u32).rev().map(CellId) {
            if self.has(id, USED | ALIASED | SHOWN) {
                self.pending.push(id);
                self.keep_pending();
            }
        }
        // A call of hidden code is shown where that was named, so the first of these are not optional.
        for _ in 0..self.namings.len() + most {
            let Some(id) = self.namings.pop_front() else { break };
            self.pending.push(id);
            self.keep_pending();
        }
        while let Some(id) = self.namings.pop_front() {
            if !self.has(id, KEPT) && self.add(id, NAMED) {
                let cell = &mut self.trace.heap[id];
                let Cell { makes_call, binder, call, step, depth, .. } = *cell;
                let named = Place { scope: id, ..cell.named };
                *cell = Cell {
                    state: State::Stub,
                    is_forgotten: true,
                    makes_call,
                    binder,
                    call,
                    step,
                    depth,
                    outer: id,
                    named,
                    ..Cell::default()
                };
                self.namings.push_back(call);
            }
        }
    }

    fn keep_pending(&mut self) {
        while let Some(id) = self.pending.pop() {
            if !self.add(id, KEPT) {
                continue;
            }
            let (is_waiting, is_wanted) = (self.has(id, WAITING), self.has(id, USED | ALIASED));
            let is_shown = self.has(id, SHOWN);
            let (step, mut cell) = (self.trace.step - 1, self.trace.heap[id]);
            let is_dead = is_waiting || !is_wanted;
            if is_dead && !is_shown && (cell.has_closure() || cell.state == State::Renamings) {
                if cell.has_closure()
                    && !is_waiting
                    && self.trace.source_uses(cell.argument.code).is_empty()
                {
                    (cell.argument, cell.argument_named) =
                        (Closure { code: cell.argument.code, ..Closure::default() }, None);
                } else {
                    cell.forget(step, if is_waiting { cell.argument.scope } else { CellId::EMPTY });
                }
                self.trace.heap[id] = cell;
            }
            let needed = [cell.argument.env, cell.argument.scope, cell.rest, cell.outer, cell.call];
            let namings =
                [cell.named].into_iter().chain(cell.argument_named).map(|place| place.scope);
            let is_new = |id: &CellId| self.marks[id.0 as usize] & KEPT == 0;
            self.pending.extend(needed.into_iter().filter(is_new));
            self.namings.extend(namings.filter(is_new));
        }
    }
}
