//! A run that is followed in the terms of its source, within a budget.

use std::ops::ControlFlow;

use super::heap::{Collection, VariableId};
use super::pruning::Allowance;
use super::trace::Trace;
use crate::budget::{Budget, Charge};
use crate::machine::{Control, StopReason, break_if};

/// The steps between two looks at the memory in use, and at whether to stop.
const STRIDE: u64 = 4_096;
/// Only so many of the variables that were asked for last are spared.
const MAX_SPARED: usize = 64;

/// A run that is followed in the terms of its source.
pub(crate) struct Tracer {
    run: Trace,
    charge: Charge,
}

impl std::ops::Deref for Tracer {
    type Target = Trace;

    fn deref(&self) -> &Trace {
        &self.run
    }
}

impl std::ops::DerefMut for Tracer {
    fn deref_mut(&mut self) -> &mut Trace {
        &mut self.run
    }
}

impl Tracer {
    /// Takes charge of `run`, unless its budget has no room for it.
    pub(super) fn new(run: Trace) -> Result<Tracer, StopReason> {
        let mut tracer = Tracer { charge: run.budget.charge(), run };
        tracer.take_stock(&Control::default()).map(|()| tracer)
    }

    /// Makes ready to be cloned, and charges `budget` for what the clones will share.
    pub(super) fn freeze(&mut self, budget: &Budget) {
        self.run.heap.freeze(budget);
        self.charge.set(self.footprint().own());
    }

    /// Keeps the values of `variables` from now on, even once the run has no more use for them.
    pub(super) fn spare(&mut self, variables: impl Iterator<Item = VariableId>) {
        let spared = &mut self.run.spared;
        spared.extend(variables);
        spared.drain(..spared.len().saturating_sub(MAX_SPARED));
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
                run.take_step(|run| {
                    if let Some(collection) = run.heap.due() {
                        run.collect(collection)
                    }
                })?;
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
        self.run_to(u64::MAX, control, |trace| break_if(trace.call_made().is_some())).map(drop)
    }

    #[cold]
    fn take_stock(&mut self, control: &Control) -> Result<(), StopReason> {
        control.publish_steps(self.step);
        let footprint = self.footprint();
        if control.is_stopped() {
            Err(StopReason::Interrupted)
        } else if footprint.whole() > self.budget.allowance()
            || self.charge.resize(footprint.own()).is_err()
        {
            Err(StopReason::Memory)
        } else {
            Ok(())
        }
    }
}

impl Trace {
    #[cold]
    fn collect(&mut self, collection: Collection) {
        match collection {
            Collection::Pruning => self.prune(Allowance::USUAL),
            _ => self
                .with_roots(|heap, roots| heap.collect(collection == Collection::AllCells, roots)),
        }
    }
}
