//! Finding any step of a run again, and leaving checkpoints on the way.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::trace::Trace;
use super::{Course, Emphasis, Timeline, Tracer, Untraceable};
use crate::budget::{Budget, Keeping, Memory, checkpoint_spacing};
use crate::machine::{Control, StopReason};
use crate::rewrite::{Move, Strategy};

/// About the time that a step takes, and that packing a cell takes.
const NANOS_PER_STEP: u64 = 100;
const NANOS_PER_CELL: u64 = 160;
/// The steps between two looks at whether to take a checkpoint.
const STRIDE: u64 = 4_096;
/// A search leaves a checkpoint this many steps before its goal, so that going back from there is quick.
const UNDO_STEPS: u64 = 2_000;

/// A by-need run, with all that is needed to follow it in the terms of its source.
#[derive(Clone)]
pub(crate) struct TracedRun {
    pub timeline: Arc<Timeline>,
    pub course: Course,
    /// The step that questions about the run start from.
    pub start: u64,
    pub emphasis: Emphasis,
    pub budget: Budget,
}

fn steps_between_checkpoints(tracer: &Tracer) -> u64 {
    let so_far = Duration::from_nanos(tracer.step.saturating_mul(NANOS_PER_STEP));
    let cost = Duration::from_nanos(tracer.heap.cells.len() as u64 * NANOS_PER_CELL);
    checkpoint_spacing(so_far, Keeping::Packed, cost).as_nanos() as u64 / NANOS_PER_STEP
}

impl TracedRun {
    /// The run that follows `strategy` after `moves`, and starts where those end.
    pub fn new(
        timeline: &Arc<Timeline>,
        moves: &[Move],
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<TracedRun, Untraceable> {
        Ok(TracedRun {
            timeline: Arc::clone(timeline),
            course: Course::new(moves, strategy)?,
            start: Move::total(moves),
            emphasis: Emphasis::default(),
            budget: budget.clone(),
        })
    }

    /// Makes the run give way to work that the user waits for.
    pub fn for_panes(self) -> TracedRun {
        TracedRun { budget: self.budget.for_panes(), ..self }
    }

    /// The work of [`at`](Self::at), roughly, in nodes touched.
    pub fn cost(&self, step: u64) -> u64 {
        self.timeline.cost(&self.course, step)
    }

    /// A tracer that stands at step number `step`. The steps just around it are then quick to reach.
    pub fn at(&self, step: u64, control: &Control) -> Result<Tracer, StopReason> {
        // Copying a checkpoint near the goal may cost much too, but another one would not mend that.
        let is_far = self.cost(step) > 2 * UNDO_STEPS
            && !self.timeline.has_goal_near(&self.course, step, 2 * UNDO_STEPS);
        let first = if is_far { step.saturating_sub(UNDO_STEPS) } else { step };
        let mut tracer = self.resume(None, first, control)?;
        if is_far {
            // Every key near the goal would have to make that collection again.
            tracer.heap.put_off_collecting();
            self.timeline.keep(&mut tracer, true);
        }
        tracer.skip_to(step, control).map(|()| tracer)
    }

    /// A tracer that stands at step number `step`. It is the `earlier` one, unless a checkpoint is nearer.
    pub(super) fn resume(
        &self,
        earlier: Option<Tracer>,
        step: u64,
        control: &Control,
    ) -> Result<Tracer, StopReason> {
        let earlier = earlier.filter(|earlier| step - earlier.step <= self.cost(step));
        let mut tracer = earlier.map_or_else(|| self.tracer_before(step), Ok)?;
        self.advance(&mut tracer, step, control, |_| ControlFlow::Continue(())).map(|_| tracer)
    }

    /// A tracer from which step number `step` is quickest to reach.
    fn tracer_before(&self, step: u64) -> Result<Tracer, StopReason> {
        let TracedRun { timeline, course, emphasis, budget, .. } = self;
        let mut trace = match timeline.trace_before(course, step) {
            Some(trace) => trace,
            None if Memory::for_size(timeline.term.size().into()) > budget.allowance() => {
                return Err(StopReason::Memory);
            }
            None => Trace::new(timeline.listing(), course, budget, |function| !function.is_hidden),
        };
        (trace.course, trace.memories) = (course.clone(), Arc::clone(&timeline.memories));
        (trace.emphasis, trace.budget) = (emphasis.clone(), budget.clone());
        trace.follow_course();
        Tracer::new(trace)
    }

    /// [`Tracer::run_to`], leaving checkpoints on the way. `tracer` must have come from [`at`](Self::at).
    pub(super) fn advance(
        &self,
        tracer: &mut Tracer,
        last: u64,
        control: &Control,
        mut after_step: impl FnMut(&mut Trace) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, StopReason> {
        let mut previous = self.timeline.last_packed(&self.course, tracer.step);
        while tracer.step < last {
            let round = (tracer.step + 1).next_multiple_of(STRIDE);
            if tracer.run_to(round.min(last), control, &mut after_step)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            let spacing = steps_between_checkpoints(tracer);
            let is_due =
                round - previous >= if tracer.heap.is_lean() { spacing } else { 2 * spacing };
            if tracer.step == round && is_due {
                // Another search may have come this way already.
                previous = self.timeline.last_packed(&self.course, round);
                if round - previous >= spacing {
                    self.timeline.keep(tracer, false);
                    previous = round;
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Runs on until it is stopped or ends, only to leave checkpoints.
    pub fn follow(&self, control: &Control) {
        if let Ok(mut tracer) = self.resume(None, self.start, control) {
            _ = self.advance(&mut tracer, u64::MAX, control, |_| ControlFlow::Continue(()));
        }
    }
}
