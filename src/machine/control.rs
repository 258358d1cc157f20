//! Following a run from another thread, and stopping it.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::rewrite::Counts;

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

const STOP: u8 = 1;
/// Someone has read the tally, and will want a newer one.
const REPORT: u8 = 2;

/// Lets another thread follow a run and stop it.
#[derive(Default)]
pub(crate) struct Control {
    requests: Arc<AtomicU8>,
    tally: Mutex<Tally>,
}

impl Control {
    /// A control that stops with this one, for side work that must not show in its tally.
    pub fn untallied(&self) -> Control {
        Control { requests: Arc::clone(&self.requests), tally: Mutex::default() }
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
        *self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the run should stop or report.
    #[inline]
    pub(super) fn wants_attention(&self) -> bool {
        self.requests.load(Ordering::Relaxed) != 0
    }

    pub(super) fn publish(&self, tally: &Tally) {
        self.requests.fetch_and(!REPORT, Ordering::Relaxed);
        *self.tally.lock().unwrap_or_else(PoisonError::into_inner) = *tally;
    }
}
