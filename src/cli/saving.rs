//! The file of `run --save`, which is written again and again while the run goes on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::failure::Failure;
use super::monitor::SaveProgress;
use super::output::cannot_write;
use crate::rewrite::Strategy;
use crate::session::Record;
use crate::storage::{Autosaves, Digest, OwnFile, is_replaceable};

#[derive(Clone)]
pub(super) struct SaveTarget {
    path: PathBuf,
    /// The file, once we have read or written it.
    seen: Arc<Mutex<Option<OwnFile>>>,
}

impl SaveTarget {
    /// `read` is the file that the session came from.
    pub fn new(path: &Path, read: Option<(&Path, Digest)>) -> SaveTarget {
        let read = read.map(|(file, digest)| OwnFile { path: file.to_owned(), digest });
        let seen = Arc::new(Mutex::new(read.filter(|file| file.is_at(path))));
        SaveTarget { path: path.to_owned(), seen }
    }

    fn write(&self, record: &Record) -> std::io::Result<()> {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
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
