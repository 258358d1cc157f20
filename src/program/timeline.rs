//! Finding any step of a run again, from the checkpoints that earlier searches have left.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock};

use super::memories::Memories;
use super::packed::Packed;
use super::trace::Trace;
use super::{Course, Listing, Tracer};
use crate::budget::{Budget, Charge, Evictable, Memory, worth_of_checkpoint};
use crate::lock::locked;
use crate::machine::{Control, StopReason};
use crate::syntax::Definitions;
use crate::term::Term;

/// Checkpoints are at least this many steps apart at the start of a run, and later this many.
const LEAST_SPACING: u64 = 1 << 14;
const USUAL_SPACING: u64 = 400_000;
/// Checkpoints are also this many steps apart for each cell that they hold.
const STEPS_PER_CELL: u64 = 8;
/// A long run waits at least one part in this many of its steps so far.
const CHECKPOINTS_PER_DOUBLING: u64 = 256;
/// The steps between two looks at whether to take a checkpoint.
const STRIDE: u64 = 4_096;
/// A search leaves a checkpoint this many steps before its goal, so that going back from there is quick.
const UNDO_STEPS: u64 = 2_000;
/// So many of the checkpoints near goals are kept.
const NEAR_GOALS: usize = 2;

/// A tracer that is kept.
enum Kept {
    /// One along the run, of which there can be many.
    Packed(Packed),
    /// One near the goal of a search, which is quick to copy.
    Frozen(Trace),
}

struct Checkpoint {
    step: u64,
    course: Course,
    is_near_goal: bool,
    /// The work of going on from it, roughly, in nodes touched.
    cost: u64,
    kept: Evictable<Arc<(Kept, Charge)>>,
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
    memories: Arc<Memories>,
}

impl Timeline {
    /// The timeline of `term`, whose origins are those of `definitions`. Making it does no work.
    pub fn new(term: &Term, definitions: &Definitions) -> Timeline {
        let (listing, checkpoints, keeps_within, memories) = Default::default();
        Timeline {
            term: term.clone(),
            definitions: definitions.clone(),
            listing,
            checkpoints,
            keeps_within,
            memories,
        }
    }

    /// Keeps checkpoints from now on, for as long as `budget` has room for them.
    pub fn keep_checkpoints(&self, budget: &Budget) {
        self.keeps_within.get_or_init(|| budget.clone());
    }

    pub fn listing(&self) -> &Arc<Listing> {
        self.listing.get_or_init(|| Listing::with_lines(&self.term, &self.definitions))
    }

    /// What `look` says of the checkpoint on `course` from which step number `step` is quickest to reach.
    fn checkpoint<T>(
        &self,
        course: &Course,
        step: u64,
        look: impl FnOnce(&Checkpoint) -> Option<T>,
    ) -> Option<T> {
        let checkpoints = locked(&self.checkpoints);
        let usable = checkpoints.iter().filter(|own| {
            own.step <= step
                && own.course.agrees_with(course, own.step)
                && own.kept.map(|_| ()).is_some()
        });
        look(usable.min_by_key(|own| step - own.step + own.cost)?)
    }

    /// The work of [`at`](Self::at), roughly, in nodes touched.
    pub fn cost(&self, course: &Course, step: u64) -> u64 {
        self.checkpoint(course, step, |own| Some(step - own.step + own.cost))
            .unwrap_or_else(|| step.saturating_add(4 * u64::from(self.term.size())))
    }

    /// A tracer that stands at step number `step` of `course`. The steps just around it are then quick to reach.
    pub fn at(
        &self,
        course: &Course,
        step: u64,
        budget: &Budget,
        control: &Control,
    ) -> Result<Tracer, StopReason> {
        // Copying a checkpoint near the goal may cost much too, but another one would not mend that.
        let is_near = |own: &Checkpoint| {
            (own.is_near_goal && step - own.step <= 2 * UNDO_STEPS).then_some(())
        };
        let is_far = self.cost(course, step) > 2 * UNDO_STEPS
            && self.checkpoint(course, step, is_near).is_none();
        let mut tracer = self.resume(
            None,
            (course, if is_far { step.saturating_sub(UNDO_STEPS) } else { step }),
            budget,
            control,
        )?;
        if is_far {
            // Every key near the goal would have to make that collection again.
            tracer.heap.put_off_collecting();
            self.keep(&mut tracer, true);
        }
        tracer.skip_to(step, control).map(|()| tracer)
    }

    /// A tracer that stands at step number `step` of `course`. It is the `earlier` one, unless a checkpoint is nearer.
    pub(super) fn resume(
        &self,
        earlier: Option<Tracer>,
        (course, step): (&Course, u64),
        budget: &Budget,
        control: &Control,
    ) -> Result<Tracer, StopReason> {
        let earlier = earlier.filter(|earlier| step - earlier.step <= self.cost(course, step));
        let mut tracer = earlier
            .map_or_else(|| Tracer::new(self.trace_before(course, step, budget)?, budget), Ok)?;
        self.advance(&mut tracer, step, control, |_| ControlFlow::Continue(())).map(|_| tracer)
    }

    /// A trace on `course` from which step number `step` is quickest to reach.
    fn trace_before(
        &self,
        course: &Course,
        step: u64,
        budget: &Budget,
    ) -> Result<Trace, StopReason> {
        let mut trace =
            match self.checkpoint(course, step, |own| own.kept.map(Arc::clone)).as_deref() {
                Some((Kept::Packed(packed), _)) => packed.unpacked(),
                Some((Kept::Frozen(trace), _)) => trace.clone(),
                None if Memory::for_size(self.term.size().into()) > budget.allowance() => {
                    return Err(StopReason::Memory);
                }
                None => Trace::new(self.listing(), course, |function| !function.is_hidden),
            };
        (trace.course, trace.memories) = (course.clone(), Arc::clone(&self.memories));
        trace.follow_course();
        Ok(trace)
    }

    /// [`Tracer::run_to`], leaving checkpoints on the way. `tracer` must have come from [`at`](Self::at).
    pub(super) fn advance(
        &self,
        tracer: &mut Tracer,
        last: u64,
        control: &Control,
        mut after_step: impl FnMut(&mut Trace) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, StopReason> {
        let mut previous = self.last_packed(&tracer.course, tracer.step);
        while tracer.step < last {
            let round = (tracer.step + 1).next_multiple_of(STRIDE);
            if tracer.run_to(round.min(last), control, &mut after_step)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            let spacing = (tracer.heap.cells.len() as u64 * STEPS_PER_CELL)
                .max(tracer.step / CHECKPOINTS_PER_DOUBLING)
                .max((tracer.step / 4).clamp(LEAST_SPACING, USUAL_SPACING));
            let is_due =
                round - previous >= if tracer.heap.is_lean() { spacing } else { 2 * spacing };
            if tracer.step == round && is_due {
                // Another search may have come this way already.
                previous = self.last_packed(&tracer.course, round);
                if round - previous >= spacing {
                    self.keep(tracer, false);
                    previous = round;
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Runs along `course` until it is stopped or ends, only to leave checkpoints.
    pub fn follow(&self, course: &Course, step: u64, budget: &Budget, control: &Control) {
        if let Ok(mut tracer) = self.resume(None, (course, step), budget, control) {
            _ = self.advance(&mut tracer, u64::MAX, control, |_| ControlFlow::Continue(()));
        }
    }

    /// The step of the last checkpoint along `course` up to step number `step`, or else 0.
    fn last_packed(&self, course: &Course, step: u64) -> u64 {
        let checkpoints = locked(&self.checkpoints);
        let usable = checkpoints.iter().filter(|own| {
            !own.is_near_goal && own.step <= step && own.course.agrees_with(course, own.step)
        });
        usable.map(|own| own.step).max().unwrap_or(0)
    }

    fn keep(&self, tracer: &mut Tracer, is_near_goal: bool) {
        const BYTES_PER_NODE: u64 = 256;
        let (step, course, footprint) = (tracer.step, tracer.course.clone(), tracer.footprint());
        // The session's own checkpoints come first, so none of these takes more than a part of their room.
        let Some(budget) = self
            .keeps_within
            .get()
            .filter(|budget| footprint.whole().0 <= budget.checkpoint_room().0 / 8)
        else {
            return;
        };
        let (kept, memory, cost, worth) = if is_near_goal {
            tracer.freeze(budget);
            let own = tracer.footprint().own();
            (Kept::Frozen(Trace::clone(tracer)), own, own.0 / BYTES_PER_NODE, u32::MAX)
        } else {
            let packed = Packed::of(tracer);
            let (memory, cost) = (packed.memory(), packed.len());
            (
                Kept::Packed(packed),
                memory,
                cost,
                worth_of_checkpoint(self.last_packed(&course, step), step),
            )
        };
        let kept = budget.keep(Arc::new((kept, budget.charge_in_use(memory))), worth, memory);
        let mut checkpoints = locked(&self.checkpoints);
        checkpoints.push(Checkpoint { step, course, is_near_goal, cost, kept });
        let mut near_goals = checkpoints.iter().filter(|own| own.is_near_goal).count();
        checkpoints.retain(|own| {
            let is_too_old = own.is_near_goal && near_goals > NEAR_GOALS;
            if own.is_near_goal {
                near_goals -= 1;
            }
            !is_too_old && own.kept.map(|_| ()).is_some()
        });
    }
}
