//! The folder of autosaved sessions: one file for each piece of work, never shared by two instances.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::{Session, write_atomically};
use crate::syntax::text::{clipped, harmless};

/// Autosaves older than this are removed.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// Only this many of the newest are kept.
const MAX_FILES: usize = 100;
/// A larger file is listed without being read.
const MAX_PEEK_BYTES: u64 = 256 << 10;

/// An autosaved session, as the start screen lists it.
#[derive(Clone)]
pub(crate) struct Recent {
    pub path: PathBuf,
    pub age: Duration,
    /// What it was opened from, and the start of its term.
    pub title: String,
    pub steps: Option<u64>,
}

/// The autosave folder.
#[derive(Clone)]
pub(crate) struct Autosaves(pub PathBuf);

impl Autosaves {
    /// A path that no other session has, in this process or another.
    pub fn new_path(&self) -> PathBuf {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        self.0.join(format!("{}-{}.json", now.as_micros(), std::process::id()))
    }

    /// Writes `session` to `path`, a path in the folder.
    pub fn save(&self, path: &Path, session: &Session) -> io::Result<()> {
        fs::create_dir_all(&self.0)?;
        write_atomically(path, &session.to_json())
    }

    /// The files with their ages, newest first.
    fn files(&self) -> Vec<(Duration, PathBuf)> {
        let now = SystemTime::now();
        let aged = |entry: fs::DirEntry| {
            Some((
                now.duration_since(entry.metadata().ok()?.modified().ok()?).unwrap_or_default(),
                entry.path(),
            ))
        };
        let mut files: Vec<_> =
            fs::read_dir(&self.0).into_iter().flatten().flatten().filter_map(aged).collect();
        files.sort();
        files
    }

    /// The sessions, newest first.
    pub fn recent(&self) -> Vec<Recent> {
        let describe = |(age, path): (Duration, PathBuf)| {
            path.extension().filter(|&extension| extension == "json")?;
            if fs::metadata(&path).ok()?.len() > MAX_PEEK_BYTES {
                return Some(Recent { path, age, title: "a large term".into(), steps: None });
            }
            let (source, term, steps) = Session::summary(&fs::read_to_string(&path).ok()?)?;
            let title =
                harmless(&format!("{}: {}", source.title(), clipped(&term, 200))).into_owned();
            Some(Recent { path, age, title, steps: Some(steps) })
        };
        self.files().into_iter().filter_map(describe).take(MAX_FILES).collect()
    }

    /// Removes the old ones. A file that cannot be removed does no harm.
    pub fn prune(&self) {
        for (index, (age, path)) in self.files().into_iter().enumerate() {
            if index >= MAX_FILES || age > MAX_AGE {
                fs::remove_file(path).ok();
            }
        }
    }
}
