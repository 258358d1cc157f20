//! The files that have been read as input, and so must not be written over.

use std::fs;
use std::path::{Path, PathBuf};

use same_file::{Handle, is_same_file};

use super::{Digest, Input, is_replaceable};

/// The inputs so far.
#[derive(Clone, Default)]
pub(crate) struct InputsRead {
    files: Vec<PathBuf>,
    /// Whether standard input is among them.
    has_standard_input: bool,
    /// What came through pipes. The file behind a pipe is unknown, so it is recognised by its bytes.
    piped: Vec<Digest>,
}

impl InputsRead {
    /// Adds the file at `path`.
    pub fn add_file(&mut self, path: &Path) {
        self.files.push(path.to_owned());
    }

    /// The file that the input called `name` was read from.
    pub fn file_named(&self, name: &str) -> Option<&Path> {
        self.files.iter().map(PathBuf::as_path).find(|path| path.to_string_lossy() == name)
    }

    /// Adds `input`, which was read from `path`; `-` is standard input.
    pub fn add(&mut self, path: &Path, input: &Input) {
        let is_file = if path.as_os_str() == "-" {
            self.has_standard_input = true;
            Handle::stdin()
                .and_then(|stdin| stdin.as_file().metadata())
                .is_ok_and(|file| file.is_file())
        } else {
            self.add_file(path);
            path.is_file()
        };
        self.piped.extend((!is_file && !input.text.is_empty()).then_some(input.digest));
    }

    /// Why `output` may not be written, if it is one of the inputs.
    pub fn check(&self, output: &Path) -> Result<(), String> {
        let is_named =
            |file: &PathBuf| file.is_file() && is_same_file(file, output).unwrap_or(false);
        let is_redirected = || matches!((Handle::stdin(), Handle::from_path(output)), (Ok(stdin), Ok(file)) if stdin == file);
        let is_piped = || {
            is_replaceable(output)
                && fs::read(output).is_ok_and(|bytes| self.piped.contains(&Digest::of(&bytes)))
        };
        let is_input = output.is_file()
            && (self.files.iter().any(is_named)
                || self.has_standard_input && is_redirected()
                || !self.piped.is_empty() && is_piped());
        if is_input {
            return Err(format!(
                "{} is the input, and writing there would destroy it",
                output.display()
            ));
        }
        Ok(())
    }
}
