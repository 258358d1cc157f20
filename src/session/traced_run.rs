//! A run, with all that is needed to follow it in the terms of its source.

use std::sync::Arc;

use crate::budget::Budget;
use crate::machine::Control;
use crate::program::{Course, Effort, Emphasis, Scope, Timeline, Tracer, Untraceable, WantedScope};

/// The steps of a course from one of them on.
#[derive(Clone)]
pub(crate) struct TracedRun {
    pub timeline: Arc<Timeline>,
    pub course: Result<Course, Untraceable>,
    /// The step of the course where the run starts.
    pub start: u64,
    pub budget: Budget,
}

impl TracedRun {
    /// A tracer that stands `steps` after the start, unless the run cannot be followed that far.
    pub fn after(&self, steps: u64, control: &Control) -> Option<Tracer> {
        self.timeline
            .at(self.course.as_ref().ok()?, self.start + steps, &self.budget, &control.untallied())
            .ok()
    }

    /// The frames and the locals `steps` after the start. Callers and values that the run has forgotten by then are recalled.
    pub fn whole_scope_after(
        &self,
        steps: u64,
        wanted: WantedScope,
        emphasis: &Emphasis,
        control: &Control,
    ) -> Option<Scope> {
        let (place, effort) = ((self.course.as_ref().ok()?, self.start + steps), Effort::PATIENT);
        let tracer = self
            .timeline
            .with_frames(place, (wanted.frames + 1, emphasis), &self.budget, &control.untallied())
            .ok()?;
        Some(self.timeline.recalling(&tracer, effort, &control.untallied(), |trace| {
            trace.scope(wanted, emphasis, effort, &self.budget, control)
        }))
    }
}
