//! The runs of one term, and the checkpoints that searches along them have left.

use std::sync::{Arc, Mutex, OnceLock};

use super::memories::Memories;
use super::packed::Packed;
use super::trace::Trace;
use super::{Course, Listing, Tracer};
use crate::budget::{Budget, Charge, Evictable, worth_of_checkpoint};
use crate::lock::locked;
use crate::syntax::Definitions;
use crate::term::Term;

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
    pub(super) memories: Arc<Memories>,
}

impl Timeline {
    /// The timeline of `term`, whose origins are those of `definitions`. Making it does no work.
    pub fn new(term: &Term, definitions: &Definitions) -> Timeline {
        let (listing, checkpoints, keeps_within, memories) = Default::default();
        let (term, definitions) = (term.clone(), definitions.clone());
        Timeline { term, definitions, listing, checkpoints, keeps_within, memories }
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

    /// The work of reaching step number `step` of `course`, roughly, in nodes touched.
    pub(super) fn cost(&self, course: &Course, step: u64) -> u64 {
        self.checkpoint(course, step, |own| Some(step - own.step + own.cost))
            .unwrap_or_else(|| step.saturating_add(4 * u64::from(self.term.size())))
    }

    /// Whether the checkpoint for step number `step` was left near a goal, and is at most `distance` steps back.
    pub(super) fn has_goal_near(&self, course: &Course, step: u64, distance: u64) -> bool {
        self.checkpoint(course, step, |own| Some(own.is_near_goal && step - own.step <= distance))
            == Some(true)
    }

    /// A copy of the checkpoint on `course` from which step number `step` is quickest to reach.
    pub(super) fn trace_before(&self, course: &Course, step: u64) -> Option<Trace> {
        Some(match &self.checkpoint(course, step, |own| own.kept.map(Arc::clone))?.0 {
            Kept::Packed(packed) => packed.unpacked(),
            Kept::Frozen(trace) => trace.clone(),
        })
    }

    /// The step of the last checkpoint along `course` up to step number `step`, or else 0.
    pub(super) fn last_packed(&self, course: &Course, step: u64) -> u64 {
        let checkpoints = locked(&self.checkpoints);
        let usable = checkpoints.iter().filter(|own| {
            !own.is_near_goal && own.step <= step && own.course.agrees_with(course, own.step)
        });
        usable.map(|own| own.step).max().unwrap_or(0)
    }

    /// Keeps a copy of `tracer`, if there is room for it.
    pub(super) fn keep(&self, tracer: &mut Tracer, is_near_goal: bool) {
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
            let worth = worth_of_checkpoint(self.last_packed(&course, step), step);
            (Kept::Packed(packed), memory, cost, worth)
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
