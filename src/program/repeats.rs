//! Calls that repeat: one of their callers has the same function and the same arguments, each known in full.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::frames::Call;
use super::trace::Trace;
use super::{CallText, Effort, Inspector, TracedRun, Value};
use crate::machine::Control;
use crate::syntax::SourceMap;
use crate::text::{grouped, harmless};

/// A call is compared with this many of its callers, the nearest first.
const MAX_CALLERS: usize = 1_000;
/// A run is first looked at after this many steps, and then each time that they have doubled.
const FIRST_LOOK: u64 = 256;

/// The steps that are searched for a call that repeats, where the search cannot take as long as it likes.
pub(crate) const SEARCHED_STEPS: u64 = 1 << 24;

/// A call that repeats.
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub call: CallText,
    pub step: u64,
    /// The step of the caller that it repeats.
    pub earlier: u64,
}

impl Repeat {
    /// What to say of it, as a sentence without its full stop.
    pub fn describe(&self, sources: &SourceMap) -> String {
        let (step, earlier, line) =
            (grouped(self.step), grouped(self.earlier), sources.line_label(self.call.site));
        format!(
            "`{}` repeats: the call at step {earlier} makes the same call at step {step}, on {line}",
            harmless(&self.call.fitted(60))
        )
    }
}

/// Compares the calls of one tracer, and reads each only once.
#[derive(Default)]
pub(super) struct Comparer {
    /// By the step of a call, the values that it depends on, unless one is not known in full.
    inputs: FxHashMap<u64, Option<Vec<Value>>>,
}

impl Comparer {
    /// Reads the arguments of `call`, and for a local function the variables that it takes from around it.
    fn learn(&mut self, trace: &Trace, call: &Call, inspector: &mut Inspector<'_>) -> Option<u64> {
        let inputs = self.inputs.entry(call.step?).or_insert_with(|| {
            let listing = &trace.listing;
            let function = Some(listing.function(call.function));
            let locals = listing.locals(function, call.body(listing), &inspector.evaluator);
            // A parameter that a later one hides is no local, but is still an argument.
            let parameters: Vec<_> = (0..call.given)
                .map(|index| inspector.evaluator.variable(call.scope, index))
                .collect();
            let others =
                locals.into_iter().map(|(_, cell)| cell).filter(|cell| !parameters.contains(cell));
            let cells = parameters.iter().copied().chain(others);
            cells.map(|cell| Some(inspector.variable(cell)).filter(Value::is_complete)).collect()
        });
        inputs.as_ref().and(call.step)
    }

    /// The step of the nearest caller that `call` repeats.
    pub fn repeated_by(
        &mut self,
        trace: &Trace,
        call: &Call,
        inspector: &mut Inspector<'_>,
    ) -> Option<u64> {
        let function =
            |call: &Call| trace.listing.flat.origin(trace.listing.function(call.function).first);
        let callers = std::iter::successors(trace.caller(call), |call| trace.caller(call));
        for caller in callers.take(MAX_CALLERS).filter(|caller| function(caller) == function(call))
        {
            let own = self.learn(trace, call, inspector)?;
            if self
                .learn(trace, &caller, inspector)
                .is_some_and(|earlier| self.inputs[&earlier] == self.inputs[&own])
            {
                return caller.step;
            }
        }
        None
    }
}

impl TracedRun {
    /// A call that repeats within the first `last` steps, if one is found.
    ///
    /// A run that goes round in a circle has ever deeper calls. So this looks, now and then, at the
    /// deepest call since the last look and at its callers, and gives the first of them that repeats.
    pub fn first_repeat(&self, last: u64, control: &Control) -> Option<Repeat> {
        let timeline = &self.timeline;
        // A large term with no definitions is not worth laying out, to look for a `fix` in it.
        let may_have_functions =
            timeline.definitions.sources.has_own_definitions() || timeline.term.size() < 10_000;
        if !may_have_functions
            || timeline.listing().functions().iter().all(|function| function.is_hidden)
        {
            return None;
        }
        let (mut tracer, mut effort) =
            (self.at(0, control).ok()?, Effort { least: 2_000, ..Effort::BRIEF });
        loop {
            let (goal, mut deepest) = ((2 * tracer.step).max(FIRST_LOOK).min(last), 0);
            let ended = tracer.run_to(goal, control, |trace| {
                if let Some(cell) =
                    trace.call_made().filter(|&cell| trace.heap[cell].depth >= deepest)
                {
                    deepest = trace.heap[cell].depth;
                    trace.pinned.clear();
                    trace.pinned.push(cell);
                }
                ControlFlow::Continue(())
            });
            let (mut inspector, mut comparer) =
                (tracer.inspector(effort, control), Comparer::default());
            let innermost = tracer.pinned.first().and_then(|&cell| tracer.call_of(cell));
            let chain: Vec<Call> = std::iter::successors(innermost, |call| tracer.caller(call))
                .take(MAX_CALLERS / 4)
                .collect();
            let repeat = chain.iter().rev().find_map(|call| {
                let (step, earlier) =
                    (call.step?, comparer.repeated_by(&tracer, call, &mut inspector)?);
                Some(Repeat { call: tracer.call_text(call, &mut inspector), step, earlier })
            });
            if repeat.is_some() || ended.is_err() || goal == last {
                return repeat;
            }
            effort.reserve = inspector.effort.reserve + goal / 4;
        }
    }
}
