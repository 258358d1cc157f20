//! Hearing that a file may have changed, without ever polling it.

use std::path::{Component, Path, PathBuf};

use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher, WatcherKind};

/// A path that goes through more links than this is taken for a circle.
const MAX_LINKS: usize = 40;

/// Watches a file until it is dropped.
pub(crate) struct FileWatch {
    _watcher: RecommendedWatcher,
}

impl FileWatch {
    /// Calls `touched` whenever the file at `path` is written, or it or a folder or link on the way to it is
    /// replaced. The way may then be another, so a new watch must follow. The system may have no watch to spare.
    pub fn start(path: &Path, touched: impl Fn() + Send + 'static) -> Option<FileWatch> {
        let mut entries = entries_on_the_way(&std::path::absolute(path).ok()?);
        // Other systems report all that happens below a folder, which is too much near the root.
        if RecommendedWatcher::kind() != WatcherKind::Inotify {
            let last_two = entries.split_off(entries.len().saturating_sub(2));
            entries.retain(|entry| entry.is_symlink());
            entries.extend(last_two);
        }
        let watched = entries.clone();
        let heard = move |event: notify::Result<Event>| {
            let Ok(Event { kind, paths, .. }) = event else { return };
            let is_reading =
                kind.is_access() && kind != EventKind::Access(AccessKind::Close(AccessMode::Write));
            if !is_reading && paths.iter().any(|path| watched.contains(path)) {
                touched();
            }
        };
        // An entry that is replaced takes its own watch with it, so it is its folder that is watched.
        let mut watcher = notify::recommended_watcher(heard).ok()?;
        for folder in entries.iter().filter_map(|entry| entry.parent()) {
            watcher.watch(folder, RecursiveMode::NonRecursive).ok();
        }
        Some(FileWatch { _watcher: watcher })
    }
}

/// The folders, links and file that the absolute `path` goes through, up to the first that is missing.
fn entries_on_the_way(path: &Path) -> Vec<PathBuf> {
    let (mut entries, mut reached, mut rest) = (Vec::new(), PathBuf::new(), path.to_owned());
    let mut links = 0;
    loop {
        let mut components = rest.components();
        let Some(next) = components.next() else { return entries };
        let mut after = components.as_path().to_owned();
        match next {
            Component::CurDir => {}
            Component::ParentDir => _ = reached.pop(),
            Component::Prefix(_) | Component::RootDir => reached.push(next),
            Component::Normal(name) => {
                let entry = reached.join(name);
                entries.push(entry.clone());
                match entry.read_link() {
                    Ok(target) if links < MAX_LINKS => {
                        (after, links) = (target.join(after), links + 1)
                    }
                    Err(_) if entry.exists() => reached = entry,
                    _ => return entries,
                }
            }
        }
        rest = after;
    }
}
