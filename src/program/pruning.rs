//! Keeping a long run small: forgetting what it will never use again.
//!
//! A frame has all its variables and its callers, also those that no code refers to any more. Keeping their
//! values would keep every cell of a stream that has been walked along. So of those, pruning keeps only some near
//! the current call. The others are [recalled](super::recall) when someone looks at them.

use std::collections::VecDeque;
use std::num::NonZeroU32;

use super::heap::{ArgumentNote, Cell, CellId, Closure, Place, State};
use super::trace::{Context, Trace};
use crate::machine::{CodeId, Op, Uses};
use crate::term::{Kind, Node};

/// Code that can still run refers to the variable, or more than one alias does.
const USED: u16 = 1;
/// An alias refers to the variable.
const ALIASED: u16 = 1 << 1;
/// Only the source of such code refers to the variable, since full laziness has taken it out of the code.
const READ: u16 = 1 << 2;
/// The run is evaluating the argument, and will not come back to it.
const WAITING: u16 = 1 << 3;
/// The argument is kept because it is near the current call.
const SHOWN: u16 = 1 << 4;
/// The cell is on the way to a variable that is used.
const PASSED: u16 = 1 << 5;
/// The cell is kept with its scope and its call.
const KEPT: u16 = 1 << 6;
/// The cell is kept at least as a stub.
const NAMED: u16 = 1 << 7;
/// The cell is used with all the rest of its environment, or is read with all the rest of its scope.
const ALL_USED: u16 = 1 << 8;
const ALL_READ: u16 = 1 << 9;

/// What pruning keeps beyond what the run needs.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The values of variables near the current call.
    pub values: usize,
    /// The scopes of callers, beyond the nearest of each call that the run can come back to.
    pub callers: usize,
    /// The innermost contexts, and the cuts that wait in a row further out, that are not worth folding.
    pub waiting: usize,
}

impl Allowance {
    pub const USUAL: Allowance = Allowance { values: 2_000, callers: 4_000, waiting: 64 };
}

/// The contexts whose variables count as near the current call.
const NEAR_CONTEXTS: usize = 8;

/// A cell whose steps can be taken without its closure. Aliases of one kind in a row can be folded.
#[derive(Clone, Copy)]
struct Alias {
    target: CellId,
    /// The number of cuts that it stands for.
    links: NonZeroU32,
    /// Whether the cell is a maximal free expression that is only a variable, and so no variable of the source.
    is_shared: bool,
}

struct Pruning<'t> {
    trace: &'t mut Trace,
    marks: Vec<u16>,
    /// What each cell is an alias for. Looking that up in order is far quicker than along the chains.
    aliases: Vec<Option<Alias>>,
    pending: Vec<CellId>,
    /// The variables that the source of some code refers to.
    to_read: Vec<CellId>,
    /// The scopes where the functions of the kept cells were named, nearest first.
    namings: VecDeque<CellId>,
}

impl Trace {
    /// Forgets what only frames refer to, as far as that is more than `allowance`, and drops the cells for it.
    #[cold]
    pub(super) fn prune(&mut self, allowance: Allowance) {
        let callers =
            if self.keeps_callers_since.is_some() { usize::MAX } else { allowance.callers };
        let marks = vec![0; self.heap.cells.len()];
        let aliases = self.heap.cells.iter().map(|cell| self.alias(cell)).collect();
        let (pending, to_read, namings) = Default::default();
        let mut pruning = Pruning { trace: self, marks, aliases, pending, to_read, namings };
        pruning.marks[0] = u16::MAX;
        pruning.mark_what_is_used();
        pruning.fold_aliases();
        pruning.fold_contexts(allowance.waiting);
        pruning.mark_what_is_near(allowance.values);
        pruning.keep_scopes(callers);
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

    /// `cell` as an alias, if it is one.
    #[inline(always)]
    fn alias(&self, cell: &Cell) -> Option<Alias> {
        let Closure { code, env, scope } = cell.argument;
        // Only maximal free expressions and the cuts of the start term are there before any step.
        let is_shared = cell.step == 0;
        match cell.state {
            _ if cell.is_forgotten() => return None,
            State::Renamings => {
                let links = NonZeroU32::new(cell.links() as u32)?;
                return Some(Alias { target: env, links, is_shared });
            }
            State::Pending | State::Neutral | State::Shared => {}
            State::Value | State::Distributor | State::Frozen | State::Stub => return None,
        }
        let node = self.code.node(code);
        let Op::Bound(index) = node.op else { return None };
        let target = self.heap.variable(env, index);
        let alias = Alias { target, links: NonZeroU32::MIN, is_shared };
        if is_shared {
            return (cell.state == State::Shared).then_some(alias);
        }
        let Node::Bound(written) = self.listing.flat.term(node.source).node() else { return None };
        let is_same = (scope, written) == (env, index)
            || (0..written).fold(scope, |scope, _| self.heap[scope].outer) == target;
        let is_plain =
            !self.listing.lines.is_entry(node.source) && self.listing.names(node.source).is_none();
        (is_same && is_plain).then_some(alias)
    }
}

impl Pruning<'_> {
    #[inline(always)]
    fn has(&self, id: CellId, marks: u16) -> bool {
        self.marks[id.0 as usize] & marks != 0
    }

    /// Adds `mark`, and tells whether it is new.
    #[inline(always)]
    fn add(&mut self, id: CellId, mark: u16) -> bool {
        let is_new = !self.has(id, mark);
        self.marks[id.0 as usize] |= mark;
        is_new
    }

    /// Marks what later steps can use, and all that is needed to read the value of that.
    #[inline(never)]
    fn mark_what_is_used(&mut self) {
        let trace = &*self.trace;
        self.to_read.extend(trace.spared.iter().filter_map(|&identity| trace.heap.find(identity)));
        self.pending.extend(trace.variable);
        for call in trace.pinned.clone() {
            let body = CodeId(self.trace.heap[call].binder.left().0);
            let given = self.trace.call_of(call).map_or(0, |call| call.given);
            self.read_all(call, self.trace.code.uses(body).and(Uses::first(given)));
        }
        self.read_pending();
        for index in 0..self.trace.contexts.len() {
            match self.trace.contexts[index] {
                Context::AppliedTo(argument) => self.use_closure(argument),
                Context::NeededBy(id, _) if self.trace.heap[id].state == State::Renamings => {
                    self.pending.push(id)
                }
                // Whoever has asked for a value may need an argument that is being evaluated.
                Context::NeededBy(id, _) if self.has(id, READ) => _ = self.add(id, WAITING | SHOWN),
                Context::NeededBy(id, _) => _ = self.add(id, WAITING),
                Context::Argument => {}
            }
        }
        self.use_closure(self.trace.focus);
        while let Some(id) = self.pending.pop() {
            self.use_variable(id);
        }
        self.read_pending();
    }

    fn read_pending(&mut self) {
        while let Some(id) = self.to_read.pop() {
            self.read_variable(id);
        }
    }

    #[inline(always)]
    fn use_closure(&mut self, Closure { code, mut env, scope }: Closure) {
        let mut uses = self.trace.code.uses(code);
        // Until a value is split, all code has one environment.
        match self.trace.has_split {
            true => self.read_all(scope, self.trace.source_uses(code)),
            false => uses = self.trace.source_uses(code),
        }
        while !uses.is_empty() && !self.has(env, ALL_USED) {
            self.add(env, if uses.is_all() { PASSED | ALL_USED } else { PASSED });
            if uses.has_first() && !self.has(env, USED) {
                self.pending.push(env);
            }
            (env, uses) = (self.trace.heap[env].rest, uses.outside_binder());
        }
    }

    #[inline(always)]
    fn use_variable(&mut self, mut id: CellId) {
        let mut how = USED;
        while !self.has(id, USED | ALIASED | WAITING) {
            self.add(id, how);
            match self.aliases[id.0 as usize] {
                Some(Alias { target, .. }) => (id, how) = (target, ALIASED),
                None if self.trace.heap[id].has_closure() => {
                    return self.use_closure(self.trace.heap[id].argument);
                }
                None => return,
            }
        }
        self.add(id, USED);
    }

    /// Notes that the variables of `uses` in `scope` are to be read.
    #[inline(always)]
    fn read_all(&mut self, mut scope: CellId, mut uses: Uses) {
        while !uses.is_empty() && !self.has(scope, ALL_READ) {
            if uses.is_all() {
                self.add(scope, ALL_READ);
            }
            if uses.has_first() && !self.has(scope, USED) {
                self.to_read.push(scope);
            }
            (scope, uses) = (self.trace.heap[scope].outer, uses.outside_binder());
        }
    }

    #[inline(always)]
    fn read_variable(&mut self, id: CellId) {
        let is_known = self.has(id, USED | ALIASED | READ | WAITING);
        // An alias that is read must stay, and so is not folded away.
        self.add(id, if self.has(id, ALIASED) { USED | READ } else { READ });
        match self.trace.heap[id] {
            _ if is_known => {}
            Cell { state: State::Renamings, argument, .. } => self.to_read.push(argument.env),
            cell if cell.has_closure() => {
                self.read_all(cell.argument.scope, self.trace.source_uses(cell.argument.code))
            }
            _ => {}
        }
    }

    /// Puts one cell in the place of the aliases in a row that only another alias refers to.
    #[inline(never)]
    fn fold_aliases(&mut self) {
        let mut links = Vec::new();
        for head in (1..self.marks.len() as u32).map(CellId) {
            if !self.has(head, USED) || self.has(head, WAITING) {
                continue;
            }
            let Some(Alias { target: mut end, is_shared, .. }) = self.aliases[head.0 as usize]
            else {
                continue;
            };
            let mut count = 0u32;
            links.clear();
            while !self.has(end, USED | READ | WAITING)
                && let Some(link) =
                    self.aliases[end.0 as usize].filter(|link| link.is_shared == is_shared)
                && let Some(sum) = count.checked_add(link.links.get())
            {
                links.push(end);
                (end, count) = (link.target, sum);
            }
            if let [chain, dropped @ ..] = &links[..]
                && !dropped.is_empty()
            {
                self.trace.heap[*chain].fold(count, end);
                dropped.iter().for_each(|link| self.marks[link.0 as usize] &= !ALIASED);
            }
        }
    }

    /// The number of cuts that `context` stands for, if they only hand a value on and nothing else refers to them.
    fn foldable_links(&self, context: &Context) -> Option<u32> {
        let (&Context::NeededBy(id, occurrence), trace) = (context, &*self.trace) else {
            return None;
        };
        let (cell, at) = (&trace.heap[id], trace.place_of(occurrence).at);
        let is_folded = cell.state == State::Renamings && cell.argument.env == CellId::EMPTY;
        // Copying a value to a name or to a λ that was taken out tells it where it was named.
        let is_plain =
            trace.listing.names(at).is_none() && trace.listing.flat.kind(at) != Kind::Abs;
        (is_plain && (is_folded || !self.has(id, USED | READ))).then(|| cell.links() as u32)
    }

    /// Puts one context in the place of more than `most` such ones in a row. A loop can leave one each time round.
    fn fold_contexts(&mut self, most: usize) {
        let mut contexts = std::mem::take(&mut self.trace.contexts);
        let (end, mut kept, mut next) = (contexts.len().saturating_sub(most + 1), 0, 0);
        while next < contexts.len() {
            let (mut count, first) = (0u32, next);
            while next < end
                && let Some(sum) =
                    self.foldable_links(&contexts[next]).and_then(|more| count.checked_add(more))
            {
                (count, next) = (sum, next + 1);
            }
            if next - first > most.max(1)
                && let Some(occurrence) = contexts[first].closure()
            {
                let mut chain = Cell::default();
                chain.fold(count, CellId::EMPTY);
                let chain = self.trace.heap.add(chain);
                self.marks.push(USED);
                self.trace.folded += next - first - 1;
                (contexts[kept], kept) = (Context::NeededBy(chain, occurrence), kept + 1);
            } else {
                next = next.max(first + 1);
                contexts.copy_within(first..next, kept);
                kept += next - first;
            }
        }
        contexts.truncate(kept);
        self.trace.contexts = contexts;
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
    #[inline(never)]
    fn keep_scopes(&mut self, most: usize) {
        self.pending = self.near_scopes();
        self.pending.reverse();
        self.keep_pending();
        let mut roots = Vec::new();
        self.trace.with_roots(|_, all| all(&mut |root| roots.push(*root)));
        self.pending = roots;
        self.keep_pending();
        for id in (1..self.marks.len() as u32).rev().map(CellId) {
            if self.has(id, USED | ALIASED | READ | SHOWN | PASSED) && !self.has(id, KEPT) {
                self.pending.push(id);
                self.keep_pending();
            }
        }
        // A call of hidden code is shown where that was named, so the first of these are not optional.
        for _ in 0..self.namings.len().saturating_add(most) {
            let Some(id) = self.namings.pop_front() else { break };
            self.pending.push(id);
            self.keep_pending();
        }
        while let Some(id) = self.namings.pop_front() {
            if !self.has(id, KEPT) && self.add(id, NAMED) {
                let (now, cell) = (self.trace.step - 1, &mut self.trace.heap[id]);
                let last_known = if cell.state == State::Stub { cell.last_known() } else { now };
                let Cell { makes_call, binder, call, step, depth, .. } = *cell;
                let named = Place { scope: id, ..cell.named };
                *cell = Cell {
                    state: State::Stub,
                    makes_call,
                    binder,
                    call,
                    step,
                    depth,
                    outer: id,
                    named,
                    ..Cell::default()
                };
                cell.forget(last_known, CellId::EMPTY);
                self.namings.push_back(call);
            }
        }
    }

    fn keep_pending(&mut self) {
        while let Some(id) = self.pending.pop() {
            if !self.add(id, KEPT) {
                continue;
            }
            let (is_waiting, is_wanted) =
                (self.has(id, WAITING), self.has(id, USED | ALIASED | READ));
            let is_shown = self.has(id, SHOWN);
            let (step, mut cell) = (self.trace.step - 1, self.trace.heap[id]);
            let is_dead = is_waiting || !is_wanted;
            if is_dead && !is_shown && (cell.has_closure() || cell.state == State::Renamings) {
                if cell.has_closure()
                    && !is_waiting
                    && self.trace.source_uses(cell.argument.code).is_empty()
                {
                    cell.argument = Closure { code: cell.argument.code, ..Closure::default() };
                    cell.note = ArgumentNote::None;
                } else {
                    cell.forget(step, if is_waiting { cell.argument.scope } else { CellId::EMPTY });
                }
                self.trace.heap[id] = cell;
            }
            if self.trace.has_split
                && !is_waiting
                && self.has(id, USED | ALIASED)
                && cell.has_closure()
                && let Op::Bound(index) = self.trace.code.node(cell.argument.code).op
            {
                let way = std::iter::successors(Some(cell.argument.env), |&env| {
                    Some(self.trace.heap[env].rest)
                });
                self.pending.extend(way.take(index as usize + 1));
            }
            let next = if cell.state == State::Renamings {
                cell.argument.env
            } else {
                cell.argument.scope
            };
            let needed = [next, cell.outer, cell.call];
            let namings =
                [cell.named].into_iter().chain(cell.argument_named()).map(|place| place.scope);
            let is_new = |id: &CellId| self.marks[id.0 as usize] & KEPT == 0;
            self.pending.extend(needed.into_iter().filter(is_new));
            self.namings.extend(namings.filter(is_new));
        }
    }
}
