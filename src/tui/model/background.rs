//! Values that are made behind the screen, for panels that fill in.
//!
//! Costs are rough counts of nodes touched. Cheap work is done on the spot, so small terms never
//! flicker.

use std::thread;
use std::time::{Duration, Instant};

use crate::jobs::{Job, Pool, Schedule};
use crate::machine::{Control, Tally};

/// The most that a panel may cost and still be filled before the frame.
pub(crate) const QUICK: u64 = 20_000;
/// Other work waits this long first. While a key is held down, it would be thrown away, and would
/// only slow the frames.
const SETTLING: Duration = Duration::from_millis(50);

/// The cost of work that may go on for many seconds. It gets a thread of its own.
pub(crate) const UNBOUNDED: u64 = u64::MAX;

/// A value for one key at a time, which may not be ready yet. Its job gives `None` if the value does not
/// fit the memory limit. A job that was cancelled is not asked, since it has been forgotten.
pub(crate) struct Background<K, T>(Option<(K, Job<Option<T>>)>);

impl<K, T> Default for Background<K, T> {
    fn default() -> Self {
        Background(None)
    }
}

impl<K: PartialEq, T: Send + 'static> Background<K, T> {
    /// Asks for the value for `key`. If that is a new key, `plan` gives the cost and the work.
    pub fn want<W>(&mut self, key: K, pool: &Pool, plan: impl FnOnce() -> (u64, W))
    where
        W: FnOnce(&Control) -> Option<T> + Send + 'static,
    {
        if self.is_for(&key) {
            return;
        }
        self.forget(pool);
        let (cost, work) = plan();
        let (schedule, due) = match cost {
            ..=QUICK => (Schedule::Inline, Instant::now()),
            UNBOUNDED => (Schedule::Parallel, Instant::now() + SETTLING),
            _ => (Schedule::Queued, Instant::now() + SETTLING),
        };
        let job = pool.start(schedule, move |control| {
            if !control.is_stopped() {
                thread::sleep(due.saturating_duration_since(Instant::now()));
            }
            if control.is_stopped() { None } else { control.guard(|| work(control)).ok()? }
        });
        self.0 = Some((key, job));
    }

    /// Drops the value, or stops making it.
    pub fn forget(&mut self, pool: &Pool) {
        if let Some((_, job)) = self.0.take().filter(|(_, job)| job.result().is_some()) {
            pool.discard(job);
        }
    }

    /// Takes `value`, which has been made elsewhere, as the one for `key`.
    pub fn set(&mut self, key: K, value: T, pool: &Pool) {
        self.forget(pool);
        self.want(key, pool, || (0, |_: &Control| Some(value)));
    }

    /// Whether `key` is the one last asked for.
    pub fn is_for(&self, key: &K) -> bool {
        self.0.as_ref().is_some_and(|(current, _)| current == key)
    }

    pub fn get(&self) -> Option<&T> {
        self.0.as_ref()?.1.result()?.as_ref().ok()?.as_ref()
    }

    /// How far the work has got, while it goes on.
    pub fn progress(&self) -> Option<Tally> {
        let (_, job) = self.0.as_ref()?;
        job.result().is_none().then(|| job.control.tally())
    }

    /// Whether the value will never come, because of the memory limit.
    pub fn is_too_large(&self) -> bool {
        self.0.as_ref().is_some_and(|(_, job)| matches!(job.result(), Some(Ok(None) | Err(_))))
    }

    /// What to show while there is no value.
    pub fn placeholder(&self) -> &'static str {
        if self.is_too_large() { "over the memory limit" } else { "working…" }
    }
}
