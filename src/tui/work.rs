//! Keeping slow work off the drawing thread.
//!
//! Costs are rough counts of nodes touched. Cheap work is done on the spot, so small terms never
//! flicker. A *task* is work that the user waits for; a [`Late`] value is a panel that fills in.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use super::app::{App, Event};
use crate::machine::Control;

/// The most that a task may cost and still be done between two frames.
const INLINE_TASK: u64 = 400_000;
/// The most that a panel may cost and still be filled before the frame.
const INLINE_PANEL: u64 = 20_000;

/// A late panel waits this long first. While a key is held down, its work would be thrown away,
/// and would only slow the frames.
const SETTLING: Duration = Duration::from_millis(50);

/// Work that the user waits for, and can interrupt. Keys pressed meanwhile wait too.
pub(super) struct Task {
    pub control: Arc<Control>,
    pub label: &'static str,
    pub started: Instant,
}

impl App {
    /// Does `work`, on another thread if it costs much, and then `finish` with its result.
    pub fn work<T: Send + 'static>(
        &mut self,
        label: &'static str,
        cost: u64,
        work: impl FnOnce(&Control) -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        if cost <= INLINE_TASK {
            return finish(self, work(&Control::default()));
        }
        let (control, events) = (Arc::new(Control::default()), self.events.clone());
        self.task = Some(Task { control: Arc::clone(&control), label, started: Instant::now() });
        thread::spawn(move || {
            let result = work(&control);
            events.send(Event::Finished(Box::new(move |app| finish(app, result)))).ok();
        });
    }
}

type Job = Box<dyn FnOnce() + Send>;

/// The thread that fills panels, one after another.
#[derive(Clone)]
pub(super) struct Worker {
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

    fn fill_after(&self, wait: Duration, fill: impl FnOnce() -> bool + Send + 'static) {
        let (due, events) = (Instant::now() + wait, self.events.clone());
        self.queue(move || {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            if fill() {
                events.send(Event::Filled).ok();
            }
        });
    }

    /// Drops `value` there, since freeing a large term takes a while.
    pub fn discard(&self, value: impl Send + 'static) {
        self.queue(move || drop(value));
    }
}

struct Slot<T> {
    control: Control,
    value: OnceLock<T>,
}

/// A value for one key at a time, which may not be ready yet.
pub(super) struct Late<K, T>(Option<(K, Arc<Slot<T>>)>);

impl<K, T> Default for Late<K, T> {
    fn default() -> Self {
        Late(None)
    }
}

impl<K: PartialEq + 'static, T: Send + Sync + 'static> Late<K, T> {
    /// Asks for the value for `key`. If that is a new key, `plan` gives the cost and the work.
    pub fn want<W>(&mut self, key: K, worker: &Worker, plan: impl FnOnce() -> (u64, W))
    where
        W: FnOnce(&Control) -> Option<T> + Send + 'static,
    {
        if self.is_for(&key) {
            return;
        }
        let (cost, work) = plan();
        let fill = self.filler(key, worker, work);
        if cost <= INLINE_PANEL { _ = fill() } else { worker.fill_after(SETTLING, fill) }
    }

    /// Starts `work` on the worker with no wait, since it is meant for while keys are held.
    pub fn want_now(
        &mut self,
        key: K,
        worker: &Worker,
        work: impl FnOnce(&Control) -> Option<T> + Send + 'static,
    ) {
        worker.fill_after(Duration::ZERO, self.filler(key, worker, work));
    }

    /// Switches to `key`, and gives the job that fills in its value and tells whether it did.
    fn filler<W>(
        &mut self,
        key: K,
        worker: &Worker,
        work: W,
    ) -> impl FnOnce() -> bool + Send + 'static + use<K, T, W>
    where
        W: FnOnce(&Control) -> Option<T> + Send + 'static,
    {
        let slot = Arc::new(Slot { control: Control::default(), value: OnceLock::new() });
        if let Some((_, stale)) = self.0.replace((key, Arc::clone(&slot))) {
            stale.control.stop();
            worker.discard(stale);
        }
        move || {
            !slot.control.is_stopped()
                && work(&slot.control).is_some_and(|value| slot.value.set(value).is_ok())
        }
    }

    /// Whether `key` is the one last asked for.
    pub fn is_for(&self, key: &K) -> bool {
        self.0.as_ref().is_some_and(|(current, _)| current == key)
    }

    pub fn get(&self) -> Option<&T> {
        self.0.as_ref()?.1.value.get()
    }

    /// Makes the value now if it is not ready, for a key press that cannot do without it.
    pub fn hurry(&self, make: impl FnOnce() -> T) {
        if let Some((_, slot)) = &self.0 {
            slot.value.get_or_init(make);
        }
    }
}

impl<K, T> Drop for Late<K, T> {
    fn drop(&mut self) {
        self.0.iter().for_each(|(_, slot)| slot.control.stop());
    }
}
