//! Values that are made behind the screen, for panels that fill in.
//!
//! Costs are rough counts of nodes touched. Cheap work is done on the spot, so small terms never
//! flicker.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use super::Event;
use crate::budget::GivenUp;
use crate::machine::{Control, Tally};

/// The most that a panel may cost and still be filled before the frame.
const INLINE_PANEL: u64 = 20_000;
/// Other work waits this long first. While a key is held down, it would be thrown away, and would
/// only slow the frames.
const SETTLING: Duration = Duration::from_millis(50);

type Job = Box<dyn FnOnce() + Send>;

/// The thread that makes them, one after another.
#[derive(Clone)]
pub(crate) struct Worker {
    jobs: Sender<Job>,
    events: Sender<Event>,
}

impl Worker {
    pub fn start(events: Sender<Event>) -> Worker {
        let (jobs, queue) = mpsc::channel::<Job>();
        thread::spawn(move || queue.into_iter().for_each(|job| job()));
        Worker { jobs, events }
    }

    pub fn queue(&self, job: impl FnOnce() + Send + 'static) {
        self.jobs.send(Box::new(job)).ok();
    }

    /// Waits until all that has been queued so far is done.
    pub fn wait(&self) {
        let (done, wait) = mpsc::channel();
        self.queue(move || _ = done.send(()));
        wait.recv().ok();
    }

    /// Drops `value` there, since freeing a large term takes a while.
    pub fn discard(&self, value: impl Send + 'static) {
        self.queue(move || drop(value));
    }
}

struct Slot<T> {
    control: Control,
    /// `None` inside if the value cannot be made within the memory limit.
    value: OnceLock<Option<T>>,
}

/// A value for one key at a time, which may not be ready yet.
pub(crate) struct Background<K, T>(Option<(K, Arc<Slot<T>>)>);

impl<K, T> Default for Background<K, T> {
    fn default() -> Self {
        Background(None)
    }
}

impl<K: PartialEq, T: Send + Sync + 'static> Background<K, T> {
    /// Asks for the value for `key`. If that is a new key, `plan` gives the cost and the work.
    pub fn want<W>(&mut self, key: K, worker: &Worker, plan: impl FnOnce() -> (u64, W))
    where
        W: FnOnce(&Control) -> Option<T> + Send + 'static,
    {
        if self.is_for(&key) {
            return;
        }
        self.forget(worker);
        let slot = Arc::new(Slot { control: Control::default(), value: OnceLock::new() });
        self.0 = Some((key, Arc::clone(&slot)));
        let ((cost, work), due, events) =
            (plan(), Instant::now() + SETTLING, worker.events.clone());
        let fill = move |slot: &Slot<T>| match slot.control.guard(|| work(&slot.control)) {
            Ok(value) => _ = slot.value.set(value),
            Err(GivenUp::OutOfMemory) => _ = slot.value.set(None),
            Err(GivenUp::Cancelled) => {}
        };
        if cost <= INLINE_PANEL {
            return fill(&slot);
        }
        worker.queue(move || {
            if !slot.control.is_stopped() {
                thread::sleep(due.saturating_duration_since(Instant::now()));
            }
            if !slot.control.is_stopped() {
                fill(&slot);
                events.send(Event::Redraw).ok();
            }
        });
    }

    /// Drops the value, or stops making it.
    pub fn forget(&mut self, worker: &Worker) {
        if let Some((_, stale)) = self.0.take() {
            stale.control.stop();
            worker.discard(stale);
        }
    }

    /// Takes `value`, which has been made elsewhere, as the one for `key`.
    pub fn set(&mut self, key: K, value: T, worker: &Worker) {
        self.forget(worker);
        self.want(key, worker, || (0, |_: &Control| Some(value)));
    }

    /// Whether `key` is the one last asked for.
    pub fn is_for(&self, key: &K) -> bool {
        self.0.as_ref().is_some_and(|(current, _)| current == key)
    }

    pub fn get(&self) -> Option<&T> {
        self.0.as_ref()?.1.value.get()?.as_ref()
    }

    /// How far the work has got, while it goes on.
    pub fn progress(&self) -> Option<Tally> {
        let (_, slot) = self.0.as_ref()?;
        slot.value.get().is_none().then(|| slot.control.tally())
    }

    /// Whether the value will never come, because of the memory limit.
    pub fn is_too_large(&self) -> bool {
        self.0.as_ref().is_some_and(|(_, slot)| matches!(slot.value.get(), Some(None)))
    }

    /// What to show while there is no value.
    pub fn placeholder(&self) -> &'static str {
        if self.is_too_large() { "over the memory limit" } else { "working…" }
    }
}

impl<K, T> Drop for Background<K, T> {
    fn drop(&mut self) {
        if let Some((_, slot)) = &self.0 {
            slot.control.stop();
        }
    }
}
