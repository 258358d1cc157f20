//! Listing the calls of a run, each with its arguments and its result.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use super::functions::Function;
use super::repeats::Comparer;
use super::side_evaluator::Thunk;
use super::trace::Trace;
use super::{CallText, Course, Effort, Listing, Timeline, TracedRun, Tracer, Untraceable, Value};
use crate::budget::{Budget, claim};
use crate::machine::{Control, CostsByOrigin, Driver, Keeps, StopReason, break_if};
use crate::measure::outside_u;
use crate::rewrite::{Rule, Strategy};
use crate::term::Position;

/// A call keeps alive all that it can reach. So calls are read once this many wait, or once the first has waited this many steps.
const BATCH: usize = 1_000;
const BATCH_STEPS: u64 = 1 << 18;

/// Which calls count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Filter {
    /// Only the calls of functions with this name.
    pub only: Option<String>,
    /// Whether the prelude, constructors and fixed-point combinators count too.
    pub hidden: bool,
    /// Only the calls that have fewer callers than this, among those that count.
    pub depth: Option<u32>,
}

impl Filter {
    pub(super) fn shows(&self, function: &Function) -> bool {
        self.only
            .as_ref()
            .map_or(self.hidden || !function.is_hidden, |name| *function.name == **name)
    }
}

/// A call with what it was given and what it gave.
#[derive(Clone, Debug)]
pub(crate) struct CallRecord {
    pub call: CallText,
    pub result: Value,
    pub step: u64,
    /// The steps of its caller, and of the caller that it repeats.
    pub caller: Option<u64>,
    pub repeats: Option<u64>,
    /// Whether more fuel might show more of its values.
    pub has_starved: bool,
}

/// The first calls of a run.
pub(crate) struct CallList {
    /// In the order that they are made.
    pub calls: Vec<CallRecord>,
    /// The number of calls that count, listed or not.
    pub total: u64,
    pub steps: u64,
    pub stop_reason: StopReason,
}

impl CallList {
    /// The index of the call that was made at `step`.
    pub fn index_of(&self, step: u64) -> Option<usize> {
        self.calls.binary_search_by_key(&step, |record| record.step).ok()
    }
}

/// Reads the calls that `tracer` has pinned, and lets go of them. `effort` is left with what was not used.
fn read_pinned(
    tracer: &mut Tracer,
    effort: &mut Effort,
    control: &Control,
    mut found: impl FnMut(CallRecord),
) {
    let (mut inspector, mut comparer) = (tracer.inspector(*effort, control), Comparer::default());
    for call in tracer.pinned.iter().filter_map(|&cell| tracer.call_of(cell)) {
        inspector.evaluator.make_room();
        inspector.evaluator.has_starved = false;
        let text = tracer.call_text(&call, &mut inspector);
        let repeats = comparer.repeated_by(tracer, &call, &mut inspector);
        // A call that repeats its caller has the same result, which is then often none. It is not worth much fuel.
        let reserve = inspector.effort.reserve;
        inspector.effort.reserve = if repeats.is_some() { 0 } else { reserve };
        inspector.evaluator.make_room();
        let result = inspector.value(Thunk::Code(call.body(&tracer.listing)));
        inspector.effort.reserve =
            if repeats.is_some() { reserve } else { inspector.effort.reserve };
        if control.is_stopped() {
            break;
        }
        let caller = tracer.caller(&call).and_then(|caller| caller.step);
        found(CallRecord {
            call: text,
            result,
            step: call.step.unwrap_or_default(),
            caller,
            repeats,
            has_starved: inspector.has_starved(),
        });
    }
    *effort = inspector.effort;
    tracer.pinned.clear();
}

impl TracedRun {
    /// Reads the calls that are made at `steps`, which are in order, and hands each to `found` when it is ready.
    pub fn read_calls(
        &self,
        mut steps: &[u64],
        mut effort: Effort,
        control: &Control,
        mut found: impl FnMut(CallRecord),
    ) -> Result<(), StopReason> {
        while let Some(&first) = steps.first() {
            let (batch, later) =
                steps.split_at(steps.partition_point(|&step| step - first <= BATCH_STEPS));
            let mut tracer = self.at(first - 1, control)?;
            _ = tracer.run_to(batch[batch.len() - 1], control, |trace| {
                let made = trace.bound.filter(|_| batch.binary_search(&trace.step).is_ok());
                trace.pinned.extend(made.map(|(cell, _)| cell));
                ControlFlow::Continue(())
            })?;
            read_pinned(&mut tracer, &mut effort, control, &mut found);
            steps = later;
        }
        Ok(())
    }
}

/// Lists the first `limit` calls that pass `filter`, among those of the first `max_steps` of `strategy`.
pub(crate) fn list_calls(
    timeline: &Timeline,
    (strategy, max_steps): (Strategy, u64),
    (filter, limit): (&Filter, u64),
    budget: &Budget,
    control: &Control,
) -> Result<CallList, Untraceable> {
    let (listing, course) = (timeline.listing(), Course::new(&[], strategy)?);
    let mut list =
        CallList { calls: Vec::new(), total: 0, steps: 0, stop_reason: StopReason::Stuck };
    if strategy.is_restricted() && outside_u(&listing.flat).is_some() {
        return Ok(list);
    }
    let mut trace = Trace::new(listing, &course, budget, |function| filter.shows(function));
    // Each call is compared with its callers, however old they are.
    trace.heap.schedule.may_prune = false;
    let Ok(mut tracer) = Tracer::new(trace) else {
        return Ok(CallList { stop_reason: StopReason::Memory, ..list });
    };
    let (mut effort, counter) = (Effort::PATIENT, OnceCell::new());
    let can_count = || counter.get_or_init(|| call_counter(listing, filter)).is_some();
    let ended = loop {
        let last = max_steps.min(tracer.step.saturating_add(BATCH_STEPS));
        let ended = tracer.run_to(last, control, |trace| {
            let depth = filter.depth.unwrap_or(u32::MAX);
            let Some(cell) = trace.call_made().filter(|&cell| trace.heap[cell].depth <= depth)
            else {
                return ControlFlow::Continue(());
            };
            list.total += 1;
            if list.total <= limit {
                trace.pinned.push(cell);
            }
            break_if(trace.pinned.len() == BATCH || list.total == limit)
        });
        read_pinned(&mut tracer, &mut effort, control, |record| {
            claim(size_of::<CallRecord>() as u64 * 8);
            list.calls.push(record)
        });
        match ended {
            Err(stop_reason) => break Some(stop_reason),
            Ok(_) if tracer.step == max_steps => {
                let further = tracer.skip_to(max_steps.saturating_add(1), control);
                break Some(further.err().unwrap_or(StopReason::Steps));
            }
            Ok(_) if list.total >= limit && can_count() => break None,
            Ok(_) => {}
        }
    };
    (list.steps, list.stop_reason) =
        (tracer.step.min(max_steps), ended.unwrap_or(StopReason::Steps));
    drop(tracer);
    // The other calls are only counted, which the machine that keeps no scopes does faster, and in less memory.
    if let Some(mut counter) = counter.into_inner().flatten().filter(|_| ended.is_none()) {
        let mut driver =
            Driver::of(&timeline.term, strategy, max_steps, budget).keeping(Keeps::Counts);
        (list.stop_reason, list.steps) = (driver.run(control, &mut counter), driver.step);
        let calls = counter.charged().find(|&(account, _)| account == 1);
        list.total = calls.map_or(0, |(_, calls)| calls.counts.of(Rule::DB)).max(list.total);
    }
    Ok(list)
}

/// An observer whose second account has a `dB` step for each call that passes `filter`, if origins can tell those.
fn call_counter(listing: &Listing, filter: &Filter) -> Option<CostsByOrigin> {
    let makes_a_call = |at: Position| {
        listing.parameter(at).is_some_and(|(id, index)| {
            index + 1 == listing.function(id).arity && filter.shows(listing.function(id))
        })
    };
    let (flat, mut account_of) = (&listing.flat, vec![0; listing.sources().sites().count()]);
    flat.positions()
        .filter(|&at| makes_a_call(at))
        .for_each(|at| account_of[flat.origin(at).index()] = 1);
    let is_exact = flat
        .positions()
        .all(|at| account_of.get(flat.origin(at).index()) != Some(&1) || makes_a_call(at));
    (is_exact && filter.depth.is_none()).then(|| CostsByOrigin::new(account_of.into(), 2))
}
