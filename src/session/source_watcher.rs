//! Testing the conditions that only a tracer can: visits to lines, and the terms after `if`.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::Condition;
use crate::machine::{Control, StopReason};
use crate::program::{Question, TracedRun, Tracer, Truth};
use crate::term::Origin;

/// The most steps that the tracer goes ahead of the run.
const LEAD: u64 = 1 << 16;

/// A condition that the run will meet.
pub(super) struct Foreseen {
    /// The steps from the start of the run.
    steps: u64,
    pub index: usize,
    /// Why the run stops although the term after `if` is not known to be true.
    pub doubt: Option<String>,
}

/// A tracer that goes ahead of a run, to the next step that meets one of its conditions.
pub(super) struct SourceWatcher {
    tracer: Tracer,
    /// For each condition, its `if` as that was last read.
    questions: Vec<Option<Question>>,
    foreseen: Option<Foreseen>,
}

impl Condition {
    /// Whether a tracer tests this, where there can be one.
    pub(super) fn needs_tracer(&self) -> bool {
        matches!(self, Condition::Line(_) | Condition::If(..))
    }
}

impl SourceWatcher {
    /// A watcher at the start of `run`, for so many `conditions`.
    pub fn new(
        run: &TracedRun,
        conditions: usize,
        control: &Control,
    ) -> Result<SourceWatcher, StopReason> {
        let tracer = run.at(run.start, &control.untallied())?;
        let questions = (0..conditions).map(|_| None).collect();
        Ok(SourceWatcher { tracer, questions, foreseen: None })
    }

    /// The condition that the run meets after `steps`, if it meets one there.
    pub fn take_foreseen(&mut self, steps: u64) -> Option<Foreseen> {
        self.foreseen.take_if(|foreseen| foreseen.steps == steps)
    }

    /// The steps that `run` may take, after the `taken` ones, before it must ask again. It has `left` more at most.
    pub fn clear_steps(
        &mut self,
        run: &TracedRun,
        (taken, left): (u64, u64),
        (conditions, origins): (&[Condition], &[FxHashSet<Origin>]),
        control: &Control,
    ) -> Result<u64, StopReason> {
        let (now, control) = (run.start + taken, &control.untallied());
        let SourceWatcher { tracer, questions, foreseen } = self;
        if tracer.step > now {
            return Ok(tracer.step - now);
        }
        let ended = tracer.run_to(now + left.min(LEAD), control, |trace| {
            for (index, condition) in
                conditions.iter().enumerate().filter(|(_, condition)| condition.needs_tracer())
            {
                let is_there = match condition.line() {
                    Some(line) => trace.has_visited(line),
                    None => trace.has_fired(|lambda| origins[index].contains(&lambda)),
                };
                let truth = match condition {
                    _ if !is_there => continue,
                    Condition::If(_, test) => run.asking(trace, control, |trace| {
                        trace.test(test, &mut questions[index], condition.line(), control)
                    }),
                    _ => Ok(Truth::True),
                };
                let doubt = match truth {
                    Ok(Truth::False) => continue,
                    Ok(Truth::True) => None,
                    Ok(Truth::Neither(value)) => {
                        Some(format!("is {}, which is neither true nor false", value.fitted(60)))
                    }
                    Err(error) => Some(format!("does not read: {}", error.message())),
                };
                let doubt = doubt.map(|doubt| format!("its condition {doubt}"));
                *foreseen = Some(Foreseen { steps: trace.step - run.start, index, doubt });
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        match ended {
            // A test that was interrupted has no verdict.
            _ if control.is_stopped() => Err(StopReason::Interrupted),
            Err(StopReason::Memory) if tracer.step == now => Err(StopReason::Memory),
            _ => Ok(tracer.step.saturating_sub(now).max(1)),
        }
    }
}
