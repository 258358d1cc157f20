//! Keeping slow work off the drawing thread.
//!
//! Costs are rough counts of nodes touched. Cheap work is done on the spot, so small terms never
//! flicker. A *task* is work that the user waits for; a [`Late`] value is a panel that fills in.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::app::{App, Event};
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::term::{OutOfMemory, guarded};

/// The most that a task may cost and still be done between two frames.
const INLINE_TASK: u64 = 400_000;
/// The most that a panel may cost and still be filled before the frame.
const INLINE_PANEL: u64 = 20_000;

/// A late panel waits this long first. While a key is held down, its work would be thrown away,
/// and would only slow the frames.
const SETTLING: Duration = Duration::from_millis(50);

/// What a task does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TaskKind {
    /// Takes new steps from the current term.
    Run(Strategy),
    /// Writes a file, which must not be left half way.
    Write,
    Other(&'static str),
}

impl From<&'static str> for TaskKind {
    fn from(label: &'static str) -> TaskKind {
        TaskKind::Other(label)
    }
}

/// Work that the user waits for, and can interrupt. Keys pressed meanwhile wait too.
pub(super) struct Task {
    pub control: Arc<Control>,
    pub kind: TaskKind,
    pub started: Instant,
    thread: JoinHandle<()>,
}

impl Task {
    pub fn label(&self) -> &'static str {
        match self.kind {
            TaskKind::Run(_) if self.control.is_stopped() => "stopped; reading the term back",
            _ if self.control.is_stopped() => "stopping",
            TaskKind::Run(_) => "running",
            TaskKind::Write => "writing",
            TaskKind::Other(label) => label,
        }
    }

    /// Asks the work to stop, and waits until it has.
    pub fn finish(self) {
        self.control.stop();
        self.thread.join().ok();
    }
}

impl App {
    /// Does `work`, on another thread if it costs much, and then `finish` with its result.
    pub fn work<T: Send + 'static>(
        &mut self,
        kind: impl Into<TaskKind>,
        cost: u64,
        work: impl FnOnce(&Control) -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        if cost <= INLINE_TASK {
            return finish(self, work(&Control::default()));
        }
        let (control, events) = (Arc::new(Control::default()), self.events.clone());
        let shared = Arc::clone(&control);
        let thread = thread::spawn(move || {
            let result = guarded(|| work(&shared));
            let finish = move |app: &mut App| match result {
                Ok(result) => finish(app, result),
                Err(OutOfMemory) => app.out_of_memory(),
            };
            events.send(Event::Finished(Box::new(finish))).ok();
        });
        self.task = Some(Task { control, kind: kind.into(), started: Instant::now(), thread });
    }
}

type Job = Box<dyn FnOnce() + Send>;

/// A thread that does jobs one after another.
fn lane() -> Sender<Job> {
    let (jobs, queue) = mpsc::channel::<Job>();
    thread::spawn(move || queue.into_iter().for_each(|job| job()));
    jobs
}

/// Where late values are made.
#[derive(Clone)]
pub(super) struct Worker {
    jobs: Sender<Job>,
    wait: Duration,
    eager_jobs: Sender<Job>,
    events: Sender<Event>,
}

impl Worker {
    pub fn start(events: Sender<Event>) -> Worker {
        Worker { jobs: lane(), wait: SETTLING, eager_jobs: lane(), events }
    }

    /// A second thread, which starts work at once: for what the next key will need.
    pub fn eager(&self) -> Worker {
        Worker { jobs: self.eager_jobs.clone(), wait: Duration::ZERO, ..self.clone() }
    }

    pub fn queue(&self, job: impl FnOnce() + Send + 'static) {
        self.jobs.send(Box::new(job)).ok();
    }

    /// Drops `value` there, since freeing a large term takes a while.
    pub fn discard(&self, value: impl Send + 'static) {
        self.queue(move || drop(value));
    }
}

struct Slot<T> {
    control: Control,
    value: OnceLock<T>,
    /// Set if the value cannot be made within the memory limit.
    is_too_large: AtomicBool,
    /// Held while the value is being made.
    making: Mutex<()>,
}

/// A value for one key at a time, which may not be ready yet.
pub(super) struct Late<K, T>(Option<(K, Arc<Slot<T>>)>);

impl<K, T> Default for Late<K, T> {
    fn default() -> Self {
        Late(None)
    }
}

impl<K: PartialEq, T: Send + Sync + 'static> Late<K, T> {
    /// Asks for the value for `key`. If that is a new key, `plan` gives the cost and the work.
    pub fn want<W>(&mut self, key: K, worker: &Worker, plan: impl FnOnce() -> (u64, W))
    where
        W: FnOnce(&Control) -> Option<T> + Send + 'static,
    {
        if self.is_for(&key) {
            return;
        }
        let slot = Arc::new(Slot {
            control: Control::default(),
            value: OnceLock::new(),
            is_too_large: AtomicBool::new(false),
            making: Mutex::new(()),
        });
        if let Some((_, stale)) = self.0.replace((key, Arc::clone(&slot))) {
            stale.control.stop();
            worker.discard(stale);
        }
        let ((cost, work), due, events) =
            (plan(), Instant::now() + worker.wait, worker.events.clone());
        let fill = move || {
            let _making = slot.making.lock();
            let make = || (!slot.control.is_stopped()).then(|| work(&slot.control))?;
            match guarded(make).ok().flatten() {
                Some(value) => _ = slot.value.set(value),
                // Stopping aside, only the limit keeps recorded steps from being replayed.
                None => slot.is_too_large.store(!slot.control.is_stopped(), Ordering::Relaxed),
            }
            !slot.control.is_stopped()
        };
        if cost <= INLINE_PANEL {
            fill();
            return;
        }
        worker.queue(move || {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            if fill() {
                events.send(Event::Filled).ok();
            }
        });
    }

    /// Whether `key` is the one last asked for.
    pub fn is_for(&self, key: &K) -> bool {
        self.0.as_ref().is_some_and(|(current, _)| current == key)
    }

    pub fn get(&self) -> Option<&T> {
        self.0.as_ref()?.1.value.get()
    }

    /// Whether the value will never come, because of the memory limit.
    pub fn is_too_large(&self) -> bool {
        self.0.as_ref().is_some_and(|(_, slot)| slot.is_too_large.load(Ordering::Relaxed))
    }

    /// What to show while there is no value.
    pub fn placeholder(&self) -> &'static str {
        if self.is_too_large() { "over the memory limit" } else { "…" }
    }

    /// The value for `key`. If it is being made, waiting is quicker than starting again.
    pub fn wait_for(&self, key: &K) -> Option<&T> {
        let (_, slot) = self.0.as_ref().filter(|_| self.is_for(key))?;
        drop(slot.making.lock());
        slot.value.get()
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
