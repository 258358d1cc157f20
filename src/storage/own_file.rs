//! A file that we have read or written, and may replace for as long as nobody else changes it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use super::atomic_write::{is_replaceable, stream_atomically, write_atomically};
use super::same_form::in_form_of;

/// A hash of a file's bytes. Dates would miss a quick change, and see one in a mere `touch`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// The digest of `bytes`.
    pub fn of(bytes: &[u8]) -> Digest {
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        Digest(hasher.finish())
    }

    /// The digest as a file has it.
    pub fn to_hex(self) -> String {
        format!("{:016x}", self.0)
    }

    /// The digest written `text`. A garbled one stands for bytes that no file has.
    pub fn from_hex(text: &str) -> Digest {
        Digest(u64::from_str_radix(text, 16).unwrap_or_default())
    }
}

/// A path, with what the file there held when we last saw it.
#[derive(Clone)]
pub(crate) struct OwnFile {
    pub path: PathBuf,
    pub digest: Digest,
}

impl OwnFile {
    /// Replaces the file at `path` with `text`, whatever it holds.
    pub fn write(path: &Path, text: &str) -> io::Result<OwnFile> {
        write_atomically(path, text)?;
        Ok(OwnFile { path: path.to_owned(), digest: Digest::of(text.as_bytes()) })
    }

    /// Gives the file these `lines`, and leaves all its other bytes as they are.
    pub fn rewrite(&self, lines: &[String]) -> io::Result<OwnFile> {
        let old = match std::fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            old => old?,
        };
        let bytes = in_form_of(&old, lines);
        stream_atomically(&self.path, |out| out.write_all(&bytes))?;
        Ok(OwnFile { path: self.path.clone(), digest: Digest::of(&bytes) })
    }

    /// Whether `path` names this file.
    pub fn is_at(&self, path: &Path) -> bool {
        path.is_file() && same_file::is_same_file(&self.path, path).unwrap_or(false)
    }

    /// Whether writing would destroy something that we have not seen.
    pub fn has_changed(&self) -> bool {
        is_replaceable(&self.path)
            && match std::fs::read(&self.path) {
                Ok(bytes) => Digest::of(&bytes) != self.digest,
                Err(error) => error.kind() != io::ErrorKind::NotFound,
            }
    }
}
