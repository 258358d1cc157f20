//! Hearing that a file may have changed, without ever polling it.

use std::path::Path;

use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// Watches a file until it is dropped.
pub(crate) struct FileWatch {
    _watcher: RecommendedWatcher,
}

impl FileWatch {
    /// Calls `touched` whenever the file at `path` is written or replaced. The system may have no watch to spare.
    pub fn start(path: &Path, touched: impl Fn() + Send + 'static) -> Option<FileWatch> {
        let path = path.canonicalize().ok()?;
        let name = path.file_name()?.to_owned();
        let heard = move |event: notify::Result<Event>| {
            let Ok(Event { kind, paths, .. }) = event else { return };
            let is_reading =
                kind.is_access() && kind != EventKind::Access(AccessKind::Close(AccessMode::Write));
            if !is_reading && paths.iter().any(|path| path.file_name() == Some(&name)) {
                touched();
            }
        };
        // Many editors put a new file in the place of the old one, so it is the folder that is watched.
        let mut watcher = notify::recommended_watcher(heard).ok()?;
        watcher.watch(path.parent()?, RecursiveMode::NonRecursive).ok()?;
        Some(FileWatch { _watcher: watcher })
    }
}
