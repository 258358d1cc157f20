//! The file of `--save`. A run writes it again and again while it goes on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::failure::Failure;
use super::monitor::SaveProgress;
use super::output::{cannot_write, note};
use crate::lock::locked;
use crate::rewrite::Strategy;
use crate::session::Record;
use crate::storage::{Autosaves, Contents, Digest, OwnFile, is_replaceable, keep_beside};

#[derive(Clone)]
pub(super) struct SaveTarget {
    path: PathBuf,
    /// The file, once we have read or written it.
    seen: Arc<Mutex<Option<OwnFile>>>,
}

impl SaveTarget {
    /// A file for a new session. Unless that holds nothing, or a session and `keeps_a_session` is
    /// false, a copy of it is kept beside it.
    pub fn new(path: &Path, keeps_a_session: bool) -> Result<SaveTarget, Failure> {
        let contents = Contents::at(path);
        if contents == Contents::Other || contents == Contents::Session && keeps_a_session {
            let copy = keep_beside(path).map_err(|error| {
                Failure::Usage(format!(
                    "cannot keep a copy of {}, so it is left as it is: {error}",
                    path.display()
                ))
            })?;
            note(&format!("what {} held before is kept in {}", path.display(), copy.display()));
        }
        Ok(SaveTarget { path: path.to_owned(), seen: Arc::default() })
    }

    /// The file at `path`, if it holds the very session that was read. That may be saved over itself,
    /// since it only gains steps.
    pub fn of_same_session(path: &Path, digest: Digest) -> Option<SaveTarget> {
        let own = OwnFile { path: path.to_owned(), digest };
        let is_same = path.is_file() && is_replaceable(path) && !own.has_changed();
        is_same.then(|| SaveTarget { path: path.to_owned(), seen: Arc::new(Mutex::new(Some(own))) })
    }

    fn write(&self, record: &Record) -> std::io::Result<()> {
        let mut seen = locked(&self.seen);
        if seen.as_ref().is_some_and(OwnFile::has_changed) {
            return Err(std::io::Error::other("something else has changed it meanwhile"));
        }
        *seen = Some(OwnFile::write(&self.path, &record.to_json())?);
        Ok(())
    }

    /// Saves a run from `start` as it goes, unless the target is a stream. A failure here is left
    /// for the last save to report.
    pub fn progress(&self, start: Record, strategy: Strategy) -> Option<SaveProgress> {
        let target = is_replaceable(&self.path).then(|| self.clone())?;
        Some(Box::new(move |reached| _ = target.write(&start.clone().after_run(strategy, reached))))
    }

    /// Saves for the last time; if that fails, among the temporary files.
    pub fn save(&self, record: &Record) -> Result<(), Failure> {
        self.write(record).map_err(|error| {
            let failure = cannot_write(&self.path, error);
            match Autosaves::rescue(record) {
                Ok(path) => {
                    Failure::Usage(format!("{failure}; the run is saved in {}", path.display()))
                }
                Err(_) => failure,
            }
        })
    }
}
