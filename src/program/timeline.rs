//! Finding any step of a run again, from the checkpoints that earlier searches have left.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock};

use super::tracer::Trace;
use super::{Course, Listing, Tracer};
use crate::budget::{Budget, Evictable, Memory};
use crate::lock::locked;
use crate::machine::{Control, StopReason};
use crate::syntax::Definitions;
use crate::term::Term;

/// Checkpoints are at least this many steps apart, and one step for each of this many of their bytes.
const LEAST_SPACING: u64 = 1 << 14;
const BYTES_PER_STEP: u64 = 8;
/// A search leaves a checkpoint this many steps before its goal, so that going back from there is quick.
const UNDO_STEPS: u64 = 2_000;
/// The checkpoints that are kept for being evenly spread, and those kept for being the latest.
const SPREAD: usize = 24;
const LATEST: usize = 4;

struct Checkpoint {
    step: u64,
    course: Course,
    tracer: Evictable<Arc<Tracer>>,
}

/// The runs of one term.
pub(crate) struct Timeline {
    pub term: Term,
    pub definitions: Definitions,
    listing: OnceLock<Arc<Listing>>,
    /// The oldest first.
    checkpoints: Mutex<Vec<Checkpoint>>,
    /// The budget that checkpoints are charged to. With none, none are kept.
    keeps_within: OnceLock<Budget>,
}

impl Timeline {
    /// The timeline of `term`, whose origins are those of `definitions`. Making it does no work.
    pub fn new(term: &Term, definitions: &Definitions) -> Timeline {
        let (listing, checkpoints, keeps_within) = Default::default();
        Timeline {
            term: term.clone(),
            definitions: definitions.clone(),
            listing,
            checkpoints,
            keeps_within,
        }
    }

    /// Keeps checkpoints from now on, for as long as `budget` has room for them.
    pub fn keep_checkpoints(&self, budget: &Budget) {
        self.keeps_within.get_or_init(|| budget.clone());
    }

    pub fn listing(&self) -> &Arc<Listing> {
        self.listing.get_or_init(|| Listing::with_lines(&self.term, &self.definitions))
    }

    /// The last checkpoint on `course` at or before step number `step`.
    fn checkpoint(&self, course: &Course, step: u64) -> Option<Arc<Tracer>> {
        let checkpoints = locked(&self.checkpoints);
        let usable = checkpoints
            .iter()
            .filter(|kept| kept.step <= step && kept.course.agrees_with(course, kept.step));
        usable.filter_map(|kept| kept.tracer.map(Arc::clone)).max_by_key(|tracer| tracer.step)
    }

    /// The work of [`at`](Self::at), roughly, in nodes touched.
    pub fn cost(&self, course: &Course, step: u64) -> u64 {
        const BYTES_PER_NODE: u64 = 256;
        match self.checkpoint(course, step) {
            Some(tracer) => step - tracer.step + tracer.memory().0 / BYTES_PER_NODE,
            None => step.saturating_add(4 * u64::from(self.term.size())),
        }
    }

    /// A tracer that stands at step number `step` of `course`.
    pub fn at(
        &self,
        course: &Course,
        step: u64,
        budget: &Budget,
        control: &Control,
    ) -> Result<Tracer, StopReason> {
        let mut tracer = match self.checkpoint(course, step) {
            Some(kept) => kept.copy(course, budget)?,
            None if Memory::for_size(self.term.size().into()) > budget.allowance() => {
                return Err(StopReason::Memory);
            }
            None => Tracer::new(self.listing(), course, |function| !function.is_hidden, budget),
        };
        if step - tracer.step > 2 * UNDO_STEPS {
            _ = self
                .advance(&mut tracer, step - UNDO_STEPS, control, |_| ControlFlow::Continue(()))?;
            self.keep(&tracer);
        }
        tracer.skip_to(step, control)?;
        self.keep(&tracer);
        Ok(tracer)
    }

    /// [`Tracer::run_to`], leaving checkpoints on the way. `tracer` must have come from [`at`](Self::at).
    pub(super) fn advance(
        &self,
        tracer: &mut Tracer,
        last: u64,
        control: &Control,
        mut after_step: impl FnMut(&mut Trace) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, StopReason> {
        while tracer.step < last {
            let spacing = (tracer.memory().0 / BYTES_PER_STEP)
                .max(tracer.step / SPREAD as u64)
                .max(LEAST_SPACING);
            let round = (tracer.step + 1).next_multiple_of(spacing.next_power_of_two());
            if tracer.run_to(round.min(last), control, &mut after_step)?.is_break() {
                return Ok(ControlFlow::Break(()));
            } else if tracer.step == round {
                self.keep(tracer);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn keep(&self, tracer: &Tracer) {
        let (step, course, memory) = (tracer.step, tracer.course.clone(), tracer.memory());
        // The session's own checkpoints come first, so these take no more than a part of their room.
        let Some(budget) =
            self.keeps_within.get().filter(|budget| memory.0 <= budget.checkpoint_room().0 / 8)
        else {
            return;
        };
        if self.checkpoint(&course, step).is_some_and(|kept| kept.step == step) {
            return;
        }
        let Ok(copy) = tracer.copy(&course, budget) else { return };
        let tracer = budget.keep(Arc::new(copy), 0, memory);
        let mut checkpoints = locked(&self.checkpoints);
        checkpoints.push(Checkpoint { step, course, tracer });
        checkpoints.retain(|kept| kept.tracer.map(|_| ()).is_some());
        let held = |checkpoints: &[Checkpoint]| {
            checkpoints
                .iter()
                .filter_map(|kept| kept.tracer.map(|tracer| tracer.memory().0))
                .sum::<u64>()
        };
        while checkpoints.len() > SPREAD + LATEST
            || held(&checkpoints) > budget.checkpoint_room().0 / 3
        {
            // Dropping the least round step numbers thins the checkpoints evenly.
            let older = 0..checkpoints.len().saturating_sub(LATEST);
            let least = older.min_by_key(|&index| checkpoints[index].step.trailing_zeros());
            checkpoints.remove(least.unwrap_or(0));
        }
    }
}
