//! From a file, a stream or typed text to what it holds: terms, a written sequence or a session.

use std::io::{self, Read};
use std::path::Path;

use super::{Digest, samples};
use crate::budget::{Budget, require};
use crate::rewrite::Strategy;
use crate::session::{SessionError, Unreplayed, is_json};
use crate::syntax::{
    Definitions, MAX_INPUT_BYTES, ParseOptions, Program, SyntaxError, decode, packed_binary,
};
use crate::text::{harmless, near_miss, quoted};

/// A session spells out its first term beside its source, so it may be larger than a term file.
const MAX_SESSION_BYTES: u64 = 1 << 30;
const CHUNK_BYTES: u64 = 1 << 20;
/// How often a text is in memory while it is decoded, read and kept.
const TEXT_COPIES: u64 = 5;

/// Why an input cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum InputError {
    #[error("cannot read {}: {cause}{hint}", harmless(name))]
    Unreadable { name: String, cause: io::Error, hint: String },
    #[error("{} is larger than the limit of 16 MiB", harmless(.0))]
    TooLarge(String),
    #[error("{} is written in {}, which lambdar does not read; it reads LaTeX and Markdown", harmless(.0), .1)]
    OtherFormat(String, &'static str),
    #[error("there is no sample {}; {}", quoted(.0), .1)]
    NoSample(String, String),
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error(transparent)]
    Session(#[from] SessionError),
}

/// A text, and what to call it.
#[derive(Clone, Default)]
pub(crate) struct Input {
    pub name: String,
    pub text: String,
    /// The strategy that a sample is meant for.
    pub strategy: Option<Strategy>,
    pub is_sample: bool,
    /// The digest of the bytes that the text was read from, to tell later whether its file has changed.
    pub digest: Digest,
    /// The line at which Elsa would not read those bytes as we do, and why.
    unfit_for_elsa: Option<(usize, &'static str)>,
}

/// What an input holds.
pub(crate) enum Opened {
    Program(Box<Program>),
    Session(Box<Unreplayed>),
}

/// The line at which Elsa would not read a file of these `bytes` as we do, and why.
fn unfit_for_elsa(bytes: &[u8]) -> Option<(usize, &'static str)> {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) if !text.starts_with('\u{feff}') && !text.contains('\0') => text,
        _ => return Some((1, "the file must be UTF-8 without a byte-order mark")),
    };
    // A carriage return is a space to Elsa, so only a comment can tell the difference.
    let has_other_end = |line: &str| {
        line.contains(['\u{85}', '\u{2028}', '\u{2029}'])
            || line.split_once("--").is_some_and(|(_, rest)| rest.trim_end().contains('\r'))
    };
    Some((text.lines().position(has_other_end)? + 1, "a line must end in a line feed"))
}

/// Whether `path`, where there is no file, looks more like a term. Spaces and backslashes occur in both.
fn is_likelier_a_term(path: &Path) -> bool {
    const ENDINGS: [&str; 8] = ["lam", "json", "lc", "blc", "tex", "md", "txt", "toml"];
    let name = path.to_string_lossy();
    let has_ending = path
        .extension()
        .is_some_and(|own| ENDINGS.iter().any(|ending| own.eq_ignore_ascii_case(ending)));
    !has_ending && name.contains(['λ', '\\', '(', '[', ' '])
        || Definitions::new(true).get(&name).is_some()
}

impl Input {
    /// Text from the command line or the editor.
    pub fn typed(name: &str, text: &str) -> Input {
        let unfit_for_elsa = unfit_for_elsa(text.as_bytes());
        Input { name: name.into(), text: text.into(), unfit_for_elsa, ..Input::default() }
    }

    /// The file at `path`.
    pub fn file(path: &Path) -> Result<Input, InputError> {
        let name = path.to_string_lossy();
        let file = std::fs::File::open(path).map_err(|cause| {
            let hint = if cause.kind() == io::ErrorKind::InvalidFilename && name.contains('*') {
                r#"; no file fits this pattern, or its `*` is not outside the quotes, as in "my work"\*.lam"#.into()
            } else if cause.kind() != io::ErrorKind::NotFound {
                String::new()
            } else if samples::find(&name).is_some() {
                format!("; for the sample, write --sample {}", harmless(&name))
            } else if is_likelier_a_term(path) {
                "; to give a term itself, write -e before it".into()
            } else {
                String::new()
            };
            InputError::Unreadable { name: name.to_string(), cause, hint }
        })?;
        Input::stream(&name, file)
    }

    /// All that `stream` gives, up to the limit.
    pub fn stream(name: &str, mut stream: impl Read) -> Result<Input, InputError> {
        let mut bytes = Vec::new();
        // Whether the stream ends before it has given more than `limit` bytes.
        let mut read = |bytes: &mut Vec<u8>, limit: u64| {
            let failed =
                |cause| InputError::Unreadable { name: name.into(), cause, hint: String::new() };
            while bytes.len() as u64 <= limit {
                if stream.by_ref().take(CHUNK_BYTES).read_to_end(bytes).map_err(failed)? == 0 {
                    return Ok::<bool, InputError>(true);
                }
                require(TEXT_COPIES * bytes.len() as u64);
            }
            Ok(false)
        };
        let whole = read(&mut bytes, MAX_INPUT_BYTES as u64)?
            || (is_json(&String::from_utf8_lossy(&bytes[..64]))
                && read(&mut bytes, MAX_SESSION_BYTES)?);
        if !whole {
            return Err(InputError::TooLarge(name.into()));
        }
        packed_binary(name, &bytes).map_or(Ok(()), Err)?;
        let text = match std::str::from_utf8(&bytes) {
            // In JSON, characters that end lines elsewhere may be part of a note.
            Ok(text) if is_json(text) && !text.contains('\0') => text.to_owned(),
            // A session cut off in the middle of a character is truncated, not badly encoded.
            Err(error) if error.error_len().is_none() && bytes.starts_with(b"{\n") => {
                String::from_utf8_lossy(&bytes).into_owned()
            }
            // The prose of older LaTeX is often in Latin-1, and is passed over anyway.
            _ => decode(name, &bytes).or_else(|error| {
                let text = String::from_utf8_lossy(&bytes);
                let is_latex =
                    ["\\documentclass", "\\section"].iter().any(|command| text.contains(command));
                if is_latex && !text.contains('\0') { Ok(text.into_owned()) } else { Err(error) }
            })?,
        };
        let (digest, unfit_for_elsa) = (Digest::of(&bytes), unfit_for_elsa(&bytes));
        Ok(Input { text, digest, unfit_for_elsa, ..Input::typed(name, "") })
    }

    /// The sample called `name`.
    pub fn sample(name: &str) -> Result<Input, InputError> {
        let found = samples::find(name).map(|(sample, text)| Input {
            strategy: sample.strategy,
            is_sample: true,
            ..Input::typed(name, &text)
        });
        found.ok_or_else(|| {
            let hint = match near_miss(name, samples::ALL.iter().map(|sample| sample.name)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`lambdar samples` lists them".into(),
            };
            InputError::NoSample(name.into(), hint)
        })
    }

    /// Reads the text as a session if it is JSON, and as a program otherwise.
    pub fn open(
        &self,
        parse_options: &ParseOptions,
        budget: &Budget,
    ) -> Result<Opened, InputError> {
        Ok(if is_json(&self.text) {
            Opened::Session(Box::new(Unreplayed::read(&self.name, &self.text, budget)?))
        } else if self.text.len() > 2 * MAX_INPUT_BYTES {
            return Err(InputError::TooLarge(self.name.clone()));
        } else {
            let mut program = Program::read(&self.name, &self.text, parse_options)?;
            self.unfit_for_elsa.inspect(|&(line, reason)| program.refuse_for_elsa(line, reason));
            Opened::Program(Box::new(program))
        })
    }
}
