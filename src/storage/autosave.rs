//! The folder of autosaved sessions: one file for each piece of work, never shared by two instances.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::atomic_write::TEMPORARY_PREFIX;
use super::write_atomically;
use crate::session::{Record, Source};
use crate::text::{clipped, harmless, joined};

/// Autosaves older than this are removed.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// Only this many of the newest are kept.
const MAX_FILES: usize = 100;
/// A larger file is listed without being read.
const MAX_PEEK_BYTES: u64 = 256 << 10;
/// How the name of a file ends that has the text of an editor which was still open at the end.
const TYPED_ENDING: &str = ".editor.lam";

/// An autosaved session, as the start screen lists it.
#[derive(Clone)]
pub(crate) struct Recent {
    pub path: PathBuf,
    pub age: Duration,
    /// What it was opened from, and the start of its term.
    pub title: String,
    pub steps: Option<u64>,
    /// What the sessions of one source have in common.
    pub source: String,
}

/// A text that was in the editor when a debugger had to end.
pub(crate) struct LeftInEditor {
    pub path: PathBuf,
    pub age: Duration,
    pub title: String,
    pub text: String,
    /// The autosave whose source the text is an edit of.
    pub session: Option<PathBuf>,
}

impl Recent {
    /// The entry for a session that is in memory, and belongs at `path`.
    pub fn of(path: PathBuf, record: &Record) -> Recent {
        let (start, steps) = (&record.start, Some(record.history.total_steps()));
        let (title, source) = (title(&start.source, start.printed()), identity(&start.source));
        Recent { path, age: Duration::ZERO, title, steps, source }
    }
}

/// What was typed; of a file, its name and last line. `term` serves where that would mislead.
fn title(source: &Source, term: &str) -> String {
    let lines = source.text.iter().map(|line| line.trim());
    let mut code = lines.filter(|line| !line.is_empty() && !line.starts_with("--"));
    let title = match (source.index, source.name.starts_with('<')) {
        (0, true) => joined(code.take(20), "; "),
        (0, false) => format!(
            "{}: {}",
            source.title(),
            code.next_back().map_or(term, |last| last.trim_start_matches("in ").trim())
        ),
        _ => format!("{}: {term}", source.title()),
    };
    harmless(&clipped(&title, 200)).into_owned()
}

/// The name of a file and which of its terms this is, or else the text that was typed.
fn identity(source: &Source) -> String {
    let name = if source.name.starts_with('<') { &source.text.join("\n") } else { &source.name };
    format!("{} {name}", source.index)
}

/// The autosave folder.
#[derive(Clone)]
pub(crate) struct Autosaves(pub Option<PathBuf>);

/// Whether `name` is one that [`Autosaves::new_path`] gives, but with this `ending`.
fn is_own_name(name: &str, ending: &str) -> bool {
    let is_number = |part: &str| part.parse::<u128>().is_ok();
    let parts = name.strip_suffix(ending).and_then(|stem| stem.split_once('-'));
    parts.is_some_and(|(time, process)| time.len() >= 16 && is_number(time) && is_number(process))
}

fn holds_session(path: &Path) -> bool {
    let mut start = Vec::new();
    fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && Record::starts(&start)
}

/// Writes `text` to a new file among the system's temporary ones, whose name has this `ending`.
fn write_temporary(ending: &str, text: &str) -> io::Result<PathBuf> {
    let mut file = tempfile::Builder::new().prefix("lambdar-").suffix(ending).tempfile()?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file.keep()?.1)
}

impl Autosaves {
    /// A path that no other session has, in this process or another.
    pub fn new_path(&self) -> PathBuf {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let name = format!("{}-{}.json", now.as_micros(), std::process::id());
        self.0.clone().unwrap_or_default().join(name)
    }

    /// Whether the file at `path` is in the folder.
    pub fn holds(&self, path: &Path) -> bool {
        let folders = self.0.as_ref().zip(path.parent());
        folders.is_some_and(|(own, other)| same_file::is_same_file(own, other).unwrap_or(false))
    }

    /// Writes `record` to `path`, a path in the folder. The error names the cause and the place.
    pub fn save(&self, path: &Path, record: &Record) -> Result<(), String> {
        let folder = self.0.as_ref().ok_or("there is no data folder; set LAMBDAR_DATA_DIR")?;
        fs::create_dir_all(folder)
            .and_then(|()| write_atomically(path, &record.to_json()))
            .map_err(|error| format!("cannot write to {}: {error}", folder.display()))
    }

    /// As a last resort, writes `record` to a new file among the system's temporary ones.
    pub fn rescue(record: &Record) -> io::Result<PathBuf> {
        write_temporary(".json", &record.to_json())
    }

    /// Writes `text`, which was left in the editor, to a new file in the folder, or else to a temporary one.
    /// If it is an edit of the source of a `session`, that is saved beside it.
    pub fn keep_typed(&self, text: &str, session: Option<&Record>) -> io::Result<PathBuf> {
        let own = self.new_path();
        // Without its session, the text is still listed.
        session.inspect(|record| _ = self.save(&own, record));
        let (path, text) = (own.with_extension(&TYPED_ENDING[1..]), format!("{text}\n"));
        let write =
            |folder| fs::create_dir_all(folder).and_then(|()| write_atomically(&path, &text));
        match self.0.as_ref().map(write) {
            Some(Ok(())) => Ok(path),
            _ => write_temporary(".lam", &text),
        }
    }

    /// The texts that were left in the editor, newest first.
    pub fn typed(&self) -> Vec<LeftInEditor> {
        let read = |(age, path): (Duration, PathBuf)| {
            let text = fs::read_to_string(&path).ok()?.trim_end_matches('\n').to_owned();
            let session = path.with_extension("").with_extension("json");
            let source =
                fs::read_to_string(&session).ok().and_then(|own| Some(Record::summary(&own)?.0));
            let name = source.as_ref().map(Source::title).filter(|name| !name.starts_with('<'));
            let title = name.map_or(String::new(), |name| name + ": ")
                + &joined(text.lines().take(20), "; ");
            let title = harmless(&clipped(&title, 200)).into_owned();
            Some(LeftInEditor { path, age, title, text, session: source.map(|_| session) })
        };
        self.files(|name| is_own_name(name, TYPED_ENDING)).into_iter().filter_map(read).collect()
    }

    /// The plain files whose names pass `wanted`, with their ages, newest first.
    fn files(&self, wanted: impl Fn(&str) -> bool) -> Vec<(Duration, PathBuf)> {
        let now = SystemTime::now();
        let aged = |entry: fs::DirEntry| {
            entry.file_name().to_str().filter(|name| wanted(name))?;
            let modified = entry.metadata().ok().filter(fs::Metadata::is_file)?.modified().ok()?;
            Some((now.duration_since(modified).unwrap_or_default(), entry.path()))
        };
        let entries = self.0.iter().flat_map(fs::read_dir).flatten().flatten();
        let mut files: Vec<_> = entries.filter_map(aged).collect();
        files.sort();
        files
    }

    /// The sessions, newest first.
    pub fn recent(&self) -> Vec<Recent> {
        let describe = |(age, path): (Duration, PathBuf)| {
            if fs::metadata(&path).ok()?.len() > MAX_PEEK_BYTES {
                let (title, source) = ("a large term".into(), String::new());
                return holds_session(&path).then_some(Recent {
                    path,
                    age,
                    title,
                    steps: None,
                    source,
                });
            }
            let (source, term, steps) = Record::summary(&fs::read_to_string(&path).ok()?)?;
            let (title, source) = (title(&source, &term), identity(&source));
            Some(Recent { path, age, title, steps: Some(steps), source })
        };
        let files = self.files(|name| name.ends_with(".json"));
        files.into_iter().filter_map(describe).take(MAX_FILES).collect()
    }

    /// Removes old autosaves, old texts of the editor, and drafts that a crash left behind. A session is ours
    /// only if both its name and its text say so. A file that cannot be removed does no harm.
    pub fn prune(&self) {
        let own = self
            .files(|name| is_own_name(name, ".json"))
            .into_iter()
            .filter(|(_, path)| holds_session(path));
        let old = own.enumerate().filter(|(index, (age, _))| *index >= MAX_FILES || *age > MAX_AGE);
        let drafts = self.files(|name| name.starts_with(TEMPORARY_PREFIX)).into_iter();
        let drafts = drafts.filter(|(age, path)| *age > MAX_AGE && holds_session(path));
        let typed = self.files(|name| is_own_name(name, TYPED_ENDING)).into_iter();
        let typed = typed.filter(|(age, _)| *age > MAX_AGE);
        for (_, path) in old.map(|(_, file)| file).chain(drafts).chain(typed) {
            fs::remove_file(path).ok();
        }
    }
}
