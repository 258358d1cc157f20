//! Autosaving, behind the screen. What cannot be written is kept, and tried again.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::Event;
use crate::budget::unguarded;
use crate::jobs::{Pool, Schedule};
use crate::lock::locked;
use crate::session::Record;
use crate::storage::Autosaves;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// The work that is in memory only.
#[derive(Clone, Default)]
pub(crate) struct Unsaved {
    /// The sessions, by the path that each belongs at.
    pub records: BTreeMap<PathBuf, Record>,
    /// Why the last attempt failed.
    pub cause: String,
}

pub(crate) struct Autosaver {
    pub folder: Autosaves,
    pool: Pool,
    shared: Arc<Shared>,
    last_try: Instant,
}

/// What the jobs that write share with the screen.
struct Shared {
    /// The sessions that have not been tried yet, each with whether a file of the user's has it too.
    waiting: Mutex<BTreeMap<PathBuf, (Record, bool)>>,
    unsaved: Mutex<Unsaved>,
    /// Is held while writing, so that an older session never replaces a newer one.
    turn: Mutex<()>,
    events: Sender<Event>,
}

impl Autosaver {
    /// An autosaver for `folder`, from which it removes old autosaves.
    pub fn new(folder: Autosaves, pool: Pool, events: Sender<Event>) -> Autosaver {
        let (pruned, (waiting, unsaved, turn)) = (folder.clone(), Default::default());
        let shared = Arc::new(Shared { waiting, unsaved, turn, events });
        let own = Arc::clone(&shared);
        pool.start(Schedule::Parallel, move |_| {
            let _turn = locked(&own.turn);
            pruned.prune()
        });
        Autosaver { folder, pool, shared, last_try: Instant::now() }
    }

    /// Has `record` written to `path`. If it `is_saved_elsewhere`, a failure does not matter.
    pub fn save(&mut self, path: PathBuf, record: Record, is_saved_elsewhere: bool) {
        locked(&self.shared.waiting).insert(path, (record, is_saved_elsewhere));
        self.write_soon();
    }

    /// Starts a job that tries all that is not written yet.
    pub fn write_soon(&mut self) {
        let (shared, folder) = (Arc::clone(&self.shared), self.folder.clone());
        self.pool.start(Schedule::Parallel, move |_| shared.write(&folder));
        self.last_try = Instant::now();
    }

    /// Tries all that is not written yet, and gives what still is not.
    pub fn flush(&self) -> Unsaved {
        self.shared.write(&self.folder);
        locked(&self.shared.unsaved).clone()
    }

    /// Whether some work is in memory only.
    pub fn is_failing(&self) -> bool {
        !locked(&self.shared.unsaved).records.is_empty()
    }

    /// When to try again, if something could not be written.
    pub fn retry_due(&self) -> Option<Instant> {
        self.is_failing().then(|| self.last_try + RETRY_INTERVAL)
    }
}

impl Shared {
    fn write(&self, folder: &Autosaves) {
        let _turn = locked(&self.turn);
        let Unsaved { records, mut cause } = locked(&self.unsaved).clone();
        let was_failing = !records.is_empty();
        let mut due: BTreeMap<_, _> =
            records.into_iter().map(|(path, record)| (path, (record, false))).collect();
        due.append(&mut locked(&self.waiting));
        let mut records = BTreeMap::new();
        for (path, (record, is_saved_elsewhere)) in due {
            let written = unguarded(|| folder.save(&path, &record));
            if let (Err(failure), false) = (written, is_saved_elsewhere) {
                cause = failure;
                records.insert(path, record);
            }
        }
        let is_failing = !records.is_empty();
        *locked(&self.unsaved) = Unsaved { records, cause: cause.clone() };
        if is_failing != was_failing {
            let event = if is_failing { Event::AutosaveFailed(cause) } else { Event::Redraw };
            self.events.send(event).ok();
        }
    }
}
