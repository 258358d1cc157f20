//! Finding again what pruning has forgotten, by going back to a step where it was known.

use super::heap::VariableId;
use super::memories::MissingValue;
use super::side_evaluator::Thunk;
use super::trace::Trace;
use super::{CallText, Effort, Emphasis, Scope, TracedRun, Tracer, Value, WantedScope};
use crate::machine::{Control, StopReason};

impl MissingValue {
    /// The latest step where the variable exists, and the part that it lacks is known to be there.
    fn step(&self) -> u64 {
        self.last_known.max(self.variable.step)
    }
}

impl TracedRun {
    /// [`at`](Self::at), with the first `count` frames even if pruning has cut the callers short.
    pub fn with_frames(
        &self,
        step: u64,
        count: usize,
        control: &Control,
    ) -> Result<Tracer, StopReason> {
        let (mut tracer, mut back) = (self.at(step, control)?, 0);
        loop {
            let innermost = tracer.innermost_frame(&mut tracer.evaluator(control));
            let Some(known) = tracer
                .more_frames_at(count, innermost)
                .filter(|&known| known < tracer.keeps_callers_since.unwrap_or(u64::MAX))
            else {
                return Ok(tracer);
            };
            // A loop loses a few callers at each pruning, so each try goes back twice as far.
            back = (step - known).max(2 * back).min(step);
            tracer.keeps_callers_since = Some(step - back);
            tracer = self.again(&tracer, step - back, [], control)?;
        }
    }

    /// A tracer that has run from step number `from` to where `trace` stands. It has kept all that `trace` was told to, and these `variables`.
    fn again(
        &self,
        trace: &Trace,
        from: u64,
        variables: impl IntoIterator<Item = VariableId>,
        control: &Control,
    ) -> Result<Tracer, StopReason> {
        let from = from.min(trace.keeps_callers_since.unwrap_or(from));
        let mut tracer = self.resume(None, from, control)?;
        tracer.spare(trace.spared.iter().copied().chain(variables));
        tracer.keeps_callers_since = trace.keeps_callers_since;
        tracer.skip_to(trace.step, control).map(|()| tracer)
    }

    /// The frames and the locals at step number `step`. Callers and values that the run has forgotten by then are recalled.
    pub fn whole_scope(&self, step: u64, wanted: WantedScope, control: &Control) -> Option<Scope> {
        let control = &control.untallied();
        let tracer = self.with_frames(step, wanted.frames + 1, control).ok()?;
        Some(self.recalling(&tracer, Effort::PATIENT, control, |trace| {
            trace.scope(wanted, Effort::PATIENT, control)
        }))
    }

    /// What `read` makes of `tracer`, with the values of forgotten variables as they were before that.
    pub fn recalling<T>(
        &self,
        tracer: &Tracer,
        effort: Effort,
        control: &Control,
        read: impl Fn(&Trace) -> T,
    ) -> T {
        let first = read(tracer);
        let missing = tracer.missing.take();
        if missing.is_empty() || self.recall(tracer, missing, effort, control).is_err() {
            first
        } else {
            read(tracer)
        }
    }

    /// Adds the values for the `missing` variables of `asker` to its memories.
    fn recall(
        &self,
        asker: &Tracer,
        mut missing: Vec<MissingValue>,
        mut effort: Effort,
        control: &Control,
    ) -> Result<(), StopReason> {
        // A value can lack a part that was forgotten earlier still. Each round goes further back, at most to the step that bound it.
        while !missing.is_empty() {
            missing.sort_by_key(MissingValue::step);
            let mut tracer = None;
            for batch in std::mem::take(&mut missing).chunk_by(|a, b| a.step() == b.step()) {
                let step = batch[0].step();
                let then = self.resume(tracer.take(), step, control)?;
                let then = tracer.insert(then);
                let mut inspector = then.inspector(effort, control);
                for &MissingValue { variable, .. } in batch {
                    let cell = then.heap.find(variable).map(Thunk::Variable);
                    let value = cell.map_or(Value::More, |cell| inspector.value(cell));
                    let last_known = inspector.evaluator.last_known.take();
                    match last_known.map(|last_known| MissingValue { variable, last_known }) {
                        _ if control.is_stopped() => return Err(StopReason::Interrupted),
                        Some(earlier) if earlier.step() < step => missing.push(earlier),
                        _ => asker.memories.add(&self.course, variable, value),
                    }
                }
                effort = inspector.effort;
            }
        }
        Ok(())
    }

    /// What `ask` makes of `trace`, where that puts a question to several variables at once. If some are forgotten,
    /// `trace` is replaced by one that has run up to the same step again, and has spared them.
    pub fn asking<T>(
        &self,
        trace: &mut Trace,
        control: &Control,
        mut ask: impl FnMut(&Trace) -> T,
    ) -> T {
        let mut from = u64::MAX;
        loop {
            let (answer, missing) = (ask(trace), trace.missing.take());
            match missing.iter().map(|value| value.last_known).min() {
                Some(last_known) if last_known < from => from = last_known,
                _ => return answer,
            }
            let variables = missing.iter().map(|value| value.variable);
            let Ok(mut tracer) = self.again(trace, from, variables, control) else {
                return answer;
            };
            std::mem::swap(trace, &mut tracer);
        }
    }

    /// The call of the frame with this `index` at the start, and its result.
    pub fn result_of(
        &self,
        index: usize,
        control: &Control,
    ) -> Result<Option<(CallText, Value)>, StopReason> {
        let tracer = self.with_frames(self.start, index + 1, control)?;
        let found = tracer.result_of(index, control);
        let Some(made) =
            found.as_ref().and_then(|(call, _)| call.step).filter(|_| !tracer.missing.is_empty())
        else {
            return Ok(found);
        };
        // Nothing that a call needs is forgotten when it is made.
        let mut then = self.at(made, control)?;
        then.emphasis = Emphasis::default();
        Ok(then.result_of(0, control))
    }
}
