//! The files that belong to an open session: its own, its autosave, and those of its texts.

use std::path::{Path, PathBuf};

use super::OpenClaim;
use crate::session::{SavedFiles, SavedSourceFile, Source};
use crate::storage::{Digest, Input, InputsRead, OwnFile, is_stream};

/// The files of a session.
#[derive(Default)]
pub(crate) struct SessionFiles {
    /// The session file that saving may replace without asking.
    pub file: Option<OwnFile>,
    /// Whether the session file has all the work.
    pub is_saved: bool,
    /// Where the session is autosaved, from the moment that there is work to lose.
    pub autosave: Option<PathBuf>,
    /// The file that the program was read from.
    pub source: Option<SourceFile>,
    /// The claim of a document that the session was opened on.
    pub claim: Option<OpenClaim>,
    /// The names of the texts whose definitions were loaded, in order.
    pub loaded: Vec<String>,
}

impl SessionFiles {
    /// The name of the session's file, which is the title of a lesson.
    pub fn lesson_name(&self) -> Option<String> {
        Some(self.file.as_ref()?.path.file_stem()?.to_string_lossy().into_owned())
    }

    /// The files of the texts as an autosave has them, if there are any. The loaded ones are among the `inputs`.
    pub fn saved(&self, inputs: &InputsRead) -> Option<SavedFiles> {
        let source = self.source.as_ref().and_then(|SourceFile { file, is_mended, .. }| {
            let (path, digest) = (absolute(&file.path)?, file.digest.to_hex());
            Some(SavedSourceFile { path, digest, edited: *is_mended })
        });
        let loaded =
            Vec::from_iter(self.loaded.iter().map(|name| absolute(inputs.file_named(name)?)));
        (source.is_some() || loaded.iter().any(Option::is_some))
            .then_some(SavedFiles { source, loaded })
    }

    /// Takes up the files that an autosave of `source` has `saved`, and adds them to the `inputs`.
    pub fn resume(&mut self, saved: &SavedFiles, source: &Source, inputs: &mut InputsRead) {
        self.source = saved.source.as_ref().map(|saved| SourceFile::resumed(saved, source));
        let loaded = Vec::from_iter(saved.loaded.iter().map(|path| path.as_deref().map(shortened)));
        let own = self.source.iter().map(|source| &source.file.path);
        own.chain(loaded.iter().flatten()).for_each(|path| inputs.add_file(path));
        let name = |path: &Option<PathBuf>| {
            path.as_ref().map_or(Source::LOADED.into(), |path| path.display().to_string())
        };
        self.loaded = loaded.iter().map(name).collect();
    }
}

/// `path` in a form that holds in any folder, unless JSON cannot spell it.
fn absolute(path: &Path) -> Option<String> {
    std::path::absolute(path).ok()?.into_os_string().into_string().ok()
}

/// The absolute `path`, without the current folder if it starts with that.
fn shortened(path: &str) -> PathBuf {
    let (path, here) = (Path::new(path), std::env::current_dir().unwrap_or_default());
    path.strip_prefix(here).unwrap_or(path).into()
}

/// The file of a program, and how the session's source stands to it.
#[derive(Clone)]
pub(crate) struct SourceFile {
    pub file: OwnFile,
    /// Whether the source has been edited here, and not yet written.
    pub is_mended: bool,
    /// Whether the file has changed since it was read.
    pub has_changed: bool,
}

impl SourceFile {
    /// `file`, as it has just been read or written.
    pub fn of(file: OwnFile) -> SourceFile {
        SourceFile { file, is_mended: false, has_changed: false }
    }

    /// The file of an autosaved `source`. It may have been written or changed since.
    fn resumed(saved: &SavedSourceFile, source: &Source) -> SourceFile {
        let path = shortened(&saved.path);
        let now = (!is_stream(&path)).then(|| Input::file(&path).ok()).flatten();
        if let Some(now) = now.filter(|now| Source::lines(&now.text) == source.text) {
            return SourceFile::of(OwnFile { path, digest: now.digest });
        }
        let file = OwnFile { path, digest: Digest::from_hex(&saved.digest) };
        SourceFile { is_mended: saved.edited, has_changed: file.has_changed(), file }
    }
}
