//! The files that belong to an open session: its own, its autosave, and those of its texts.

use std::path::PathBuf;

use crate::storage::OwnFile;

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
    /// The names of the texts whose definitions were loaded, in order. A session file does not have them.
    pub loaded: Vec<String>,
}

impl SessionFiles {
    /// The name of the session's file, which is the title of a lesson.
    pub fn lesson_name(&self) -> Option<String> {
        Some(self.file.as_ref()?.path.file_stem()?.to_string_lossy().into_owned())
    }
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
}
