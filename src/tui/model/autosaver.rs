//! Autosaving, on a thread of its own. What cannot be written is kept, and tried again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::Event;
use crate::session::Record;
use crate::storage::Autosaves;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

enum Order {
    Save(PathBuf, Box<Record>),
    /// The work is safe in a file of the user's, so a failure to autosave it no longer matters.
    Release(PathBuf),
    /// Answer once all earlier orders have been tried.
    Flush(Sender<()>),
}

/// The work that is in memory only.
#[derive(Clone, Default)]
pub(crate) struct Unsaved {
    /// By the path that each belongs at.
    pub records: BTreeMap<PathBuf, Record>,
    /// Why the last attempt failed.
    pub cause: String,
}

pub(crate) struct Autosaver {
    pub folder: Autosaves,
    orders: Sender<Order>,
    unsaved: Arc<Mutex<Unsaved>>,
}

fn locked(unsaved: &Mutex<Unsaved>) -> MutexGuard<'_, Unsaved> {
    unsaved.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Autosaver {
    pub fn start(folder: Autosaves, events: Sender<Event>) -> Autosaver {
        let ((orders, queue), unsaved) = (mpsc::channel(), Arc::default());
        let autosaver = Autosaver { folder: folder.clone(), orders, unsaved: Arc::clone(&unsaved) };
        thread::spawn(move || serve(&folder, &queue, &unsaved, &events));
        autosaver
    }

    pub fn save(&self, path: PathBuf, record: Record) {
        self.orders.send(Order::Save(path, Box::new(record))).ok();
    }

    /// Stops keeping the work for `path`, should it be unsaved.
    pub fn release(&self, path: &Path) {
        self.orders.send(Order::Release(path.to_owned())).ok();
    }

    /// Waits until everything sent so far has been tried, and gives what is still not written.
    pub fn flush(&self) -> Unsaved {
        let (done, wait) = mpsc::channel();
        self.orders.send(Order::Flush(done)).ok();
        wait.recv().ok();
        locked(&self.unsaved).clone()
    }

    /// Whether some work is in memory only.
    pub fn is_failing(&self) -> bool {
        !locked(&self.unsaved).records.is_empty()
    }
}

fn serve(
    folder: &Autosaves,
    queue: &Receiver<Order>,
    unsaved: &Mutex<Unsaved>,
    events: &Sender<Event>,
) {
    folder.prune();
    let mut pending = Unsaved::default();
    loop {
        let was_failing = !pending.records.is_empty();
        let first =
            match queue.recv_timeout(if was_failing { RETRY_INTERVAL } else { Duration::MAX }) {
                Err(RecvTimeoutError::Disconnected) => return,
                first => first.ok(),
            };
        let (mut waiting, mut released) = (Vec::new(), Vec::new());
        for order in first.into_iter().chain(queue.try_iter()) {
            match order {
                Order::Save(path, record) => {
                    released.retain(|other| *other != path);
                    pending.records.insert(path, *record);
                }
                Order::Release(path) => released.push(path),
                Order::Flush(done) => waiting.push(done),
            }
        }
        pending.records.retain(|path, record| match folder.save(path, record) {
            Ok(()) => false,
            Err(cause) => {
                pending.cause = cause;
                !released.contains(path)
            }
        });
        locked(unsaved).clone_from(&pending);
        match (was_failing, !pending.records.is_empty()) {
            (false, true) => _ = events.send(Event::AutosaveFailed(pending.cause.clone())),
            (true, false) => _ = events.send(Event::Redraw),
            _ => {}
        }
        for done in waiting {
            done.send(()).ok();
        }
    }
}
