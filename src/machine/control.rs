//! Following a run from another thread, and stopping it.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex};

use crate::budget::{GivenUp, guarded_until};
use crate::lock::locked;
use crate::rewrite::{Counts, Waiting};
use crate::term::Origin;

/// What a run has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub steps: u64,
    pub counts: Counts,
    /// The nodes written at occurrences by substitution.
    pub copied: u64,
    pub size: u64,
    pub peak_size: u64,
}

impl Tally {
    /// The tally of a run that has taken no step, from a term of this `size`.
    pub(super) fn at_size(size: u64) -> Tally {
        Tally { size, peak_size: size, ..Tally::default() }
    }
}

/// A step that a run has passed, with what a saved session needs to check it by.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SavePoint {
    pub steps: u64,
    pub size: u64,
    /// The fingerprint of the term there, if that is small.
    pub fingerprint: Option<u64>,
}

/// Where in its program a run is.
#[derive(Clone, Default)]
pub(crate) struct ProgramPosition {
    /// What the next step is charged to.
    pub charged: Origin,
    /// The height of the stack, and its first rows: innermost first, one for a run of renamings.
    pub height: usize,
    pub stack: Vec<Waiting>,
}

impl ProgramPosition {
    /// A position with at most `rows` rows of a stack of this `height`, whose cuts `waiting` gives.
    pub fn new(
        charged: Origin,
        height: usize,
        rows: usize,
        waiting: impl Fn(usize) -> Option<Waiting>,
    ) -> ProgramPosition {
        let mut below = height;
        let row = || {
            let row = waiting(below.checked_sub(1)?)?;
            below -= (row.renamings as usize).max(1);
            Some(row)
        };
        ProgramPosition { charged, height, stack: std::iter::from_fn(row).take(rows).collect() }
    }

    /// The cuts of the stack that its rows leave out.
    pub fn left_out(&self) -> usize {
        self.height - self.stack.iter().map(|row| (row.renamings as usize).max(1)).sum::<usize>()
    }
}

const STOP: u8 = 1;
/// Someone has read the tally, and will want a newer one.
const REPORT: u8 = 2;

/// Lets another thread follow a run and stop it.
#[derive(Default)]
pub(crate) struct Control {
    requests: Arc<AtomicU8>,
    tally: Mutex<Tally>,
    program_position: Mutex<ProgramPosition>,
    save_point: Mutex<SavePoint>,
}

impl Control {
    /// A control that stops with this one, for side work that must not show in its tally.
    pub fn untallied(&self) -> Control {
        Control { requests: Arc::clone(&self.requests), ..Control::default() }
    }

    /// Asks the work to stop after the current step.
    pub fn stop(&self) {
        self.requests.fetch_or(STOP, Ordering::Relaxed);
    }

    /// Whether [`stop`](Self::stop) was called.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.requests.load(Ordering::Relaxed) & STOP != 0
    }

    /// A tally of the run: at worst from one step after the last call, however slow its steps are.
    pub fn tally(&self) -> Tally {
        self.requests.fetch_or(REPORT, Ordering::Relaxed);
        *locked(&self.tally)
    }

    /// Where the run was at about the time of its tally.
    pub fn program_position(&self) -> ProgramPosition {
        locked(&self.program_position).clone()
    }

    /// The step that the run was at when it last answered a call of this or of [`tally`](Self::tally).
    pub fn save_point(&self) -> SavePoint {
        self.requests.fetch_or(REPORT, Ordering::Relaxed);
        *locked(&self.save_point)
    }

    /// Does `work`, unless it is stopped or reaches the ceiling on memory.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, GivenUp> {
        let control = self.untallied();
        guarded_until(move || control.is_stopped(), work)
    }

    /// Answers a request for news.
    pub(super) fn report(&self, program_position: ProgramPosition, save_point: SavePoint) {
        self.requests.fetch_and(!REPORT, Ordering::Relaxed);
        *locked(&self.program_position) = program_position;
        *locked(&self.save_point) = save_point;
    }

    /// Whether the run should stop or report.
    #[inline]
    pub(super) fn wants_attention(&self) -> bool {
        self.requests.load(Ordering::Relaxed) != 0
    }

    /// Publishes the progress of work that counts only its steps.
    pub fn publish_steps(&self, steps: u64) {
        locked(&self.tally).steps = steps;
    }

    pub(super) fn publish(&self, tally: &Tally) {
        *locked(&self.tally) = *tally;
    }
}
