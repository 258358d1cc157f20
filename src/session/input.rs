//! From a file, a stream or typed text to what it holds: terms, a written sequence or a session.

use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Digest, Session, SessionError, Unreplayed, samples};
use crate::machine::Memory;
use crate::rewrite::Strategy;
use crate::syntax::text::{harmless, near_miss, quoted};
use crate::syntax::{
    Definitions, Document, Lets, MAX_INPUT_BYTES, Names, Reader, SyntaxError, decode,
};
use crate::term::require;

/// A session spells out its first term beside its source, so it may be larger than a term file.
const MAX_SESSION_BYTES: u64 = 1 << 30;
const CHUNK_BYTES: u64 = 1 << 20;
/// How often a text is in memory while it is decoded, read and kept.
const TEXT_COPIES: u64 = 5;
/// A first line that makes a text read as it was printed: as words, and without the prelude.
pub(super) const VERBATIM: &str = "-- lambdar: verbatim";

/// Why an input cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum InputError {
    #[error("cannot read {}: {cause}{hint}", harmless(name))]
    Unreadable { name: String, cause: io::Error, hint: String },
    #[error("{} is larger than the limit of 16 MiB", harmless(.0))]
    TooLarge(String),
    #[error("there is no sample {}; {}", quoted(.0), .1)]
    NoSample(String, String),
    #[error("{} holds no term", harmless(.0))]
    NoTerm(String),
    #[error(
        "{} holds no term, only {}; add one below, or give one beside it: --load FILE -e TERM",
        harmless(name),
        definitions
    )]
    OnlyDefinitions { name: String, definitions: String },
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error("{}: {}", harmless(.0), .1)]
    Session(String, SessionError),
}

/// A text, and what to call it.
#[derive(Clone)]
pub(crate) struct Input {
    pub name: String,
    pub text: String,
    /// The strategy that a sample is meant for.
    pub strategy: Option<Strategy>,
    pub is_sample: bool,
    /// Of the bytes that it was read from, to tell later whether its file has changed.
    pub digest: Digest,
}

/// How texts are read.
#[derive(Clone)]
pub(crate) struct Reading {
    pub names: Names,
    pub lets: Lets,
    pub prelude: bool,
    /// Texts whose definitions are in scope.
    pub loaded: Vec<Input>,
    /// Whether the text is to be checked as a sequence.
    pub expects_steps: bool,
}

impl Default for Reading {
    fn default() -> Reading {
        let (names, lets, loaded) = Default::default();
        Reading { names, lets, prelude: true, loaded, expects_steps: false }
    }
}

/// The source as typed and how it was read. A session keeps it for people; replay never reads it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    pub name: String,
    /// The lines.
    pub text: Vec<String>,
    /// Which of its terms this is, from 0.
    pub index: usize,
    pub names: Names,
    /// What `names` came to for this term: words or letters.
    pub read_as: Names,
    /// Since version 2.
    #[serde(rename = "let", default, skip_serializing_if = "Lets::is_auto")]
    pub lets: Lets,
    pub prelude: bool,
    /// The lines of each text whose definitions were in scope.
    pub loaded: Vec<Vec<String>>,
}

impl Source {
    /// The name without its folders.
    pub fn title(&self) -> String {
        let name = Path::new(&self.name)
            .file_name()
            .map_or(self.name.as_str().into(), |name| name.to_string_lossy());
        harmless(&name).into_owned()
    }

    /// How it was read.
    pub fn reading(&self) -> Reading {
        let loaded = self.loaded.iter().map(|lines| Input::typed("definitions", &lines.join("\n")));
        Reading {
            names: self.names,
            lets: self.lets,
            prelude: self.prelude,
            loaded: loaded.collect(),
            expects_steps: false,
        }
    }
}

/// The terms of a text.
pub(crate) struct Terms {
    pub input: Input,
    pub document: Document,
    pub definitions: Definitions,
    pub reading: Reading,
}

impl Terms {
    /// Whether they are joined by arrows.
    pub fn is_sequence(&self) -> bool {
        self.document.terms.iter().any(|written| written.arrow.is_some())
    }

    /// The error for a text with no term.
    pub fn lacks_a_term(&self) -> InputError {
        let (name, names) = (self.input.name.clone(), self.definitions.own().map(|(name, _)| name));
        match names.collect::<Vec<_>>()[..] {
            [] => InputError::NoTerm(name),
            [only] => InputError::OnlyDefinitions {
                name,
                definitions: format!("a definition of {}", quoted(only)),
            },
            _ => InputError::OnlyDefinitions { name, definitions: "definitions".into() },
        }
    }

    /// A session at the term with this index.
    pub fn session(&self, index: usize, strategy: Strategy, memory: Memory) -> Session {
        let lines =
            |text: &str| text.trim_end_matches('\n').split('\n').map(str::to_owned).collect();
        let written = &self.document.terms[index];
        let source = Source {
            name: self.input.name.clone(),
            text: lines(&self.document.text),
            index,
            names: self.reading.names,
            read_as: if written.letters { Names::Letters } else { Names::Words },
            lets: self.reading.lets,
            prelude: self.reading.prelude,
            loaded: self.reading.loaded.iter().map(|input| lines(&input.text)).collect(),
        };
        Session::new(source, self.definitions.clone(), &written.term, strategy, memory)
    }
}

/// What an input holds.
pub(crate) enum Opened {
    Terms(Box<Terms>),
    Session(Box<Unreplayed>),
}

impl Input {
    /// Text from the command line or the editor.
    pub fn typed(name: &str, text: &str) -> Input {
        Input {
            name: name.into(),
            text: text.into(),
            strategy: None,
            is_sample: false,
            digest: Digest::default(),
        }
    }

    /// The file at `path`.
    pub fn file(path: &Path) -> Result<Input, InputError> {
        let name = path.to_string_lossy();
        let file = std::fs::File::open(path).map_err(|cause| {
            let hint = if cause.kind() != io::ErrorKind::NotFound {
                String::new()
            } else if samples::find(&name).is_some() {
                format!("; for the sample, write --sample {}", harmless(&name))
            } else if name.contains(['λ', '\\', '(', '[', ' '])
                || Definitions::new(true).get(&name).is_some()
            {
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
        let text = match std::str::from_utf8(&bytes) {
            // In JSON, characters that end lines elsewhere may be part of a note.
            Ok(text) if is_json(text) && !text.contains('\0') => text.to_owned(),
            // A session cut off in the middle of a character is truncated, not badly encoded.
            Err(error) if error.error_len().is_none() && bytes.starts_with(b"{\n") => {
                String::from_utf8_lossy(&bytes).into_owned()
            }
            _ => decode(name, &bytes)?,
        };
        Ok(Input { text, digest: Digest::of(&bytes), ..Input::typed(name, "") })
    }

    /// The sample called `name`.
    pub fn sample(name: &str) -> Result<Input, InputError> {
        samples::find(name).ok_or_else(|| {
            let hint = match near_miss(name, samples::ALL.iter().map(|sample| sample.name)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`lambdar samples` lists them".into(),
            };
            InputError::NoSample(name.into(), hint)
        })
    }

    /// Reads the text as terms.
    pub fn terms(&self, reading: &Reading) -> Result<Terms, InputError> {
        if self.text.len() > 2 * MAX_INPUT_BYTES {
            return Err(InputError::TooLarge(self.name.clone()));
        }
        let mut reading = reading.clone();
        let is_verbatim = self.text.lines().next() == Some(VERBATIM);
        let mut reader = if is_verbatim {
            (reading.names, reading.prelude) = (Names::Words, false);
            Reader::exact(Definitions::new(false))
        } else {
            Reader::new(reading.names, Definitions::new(reading.prelude))
        };
        reader.lets = reading.lets;
        let mut notes = Vec::new();
        for Input { name, text, .. } in &reading.loaded {
            notes.extend(
                reader
                    .read(name, text)?
                    .notes
                    .into_iter()
                    .map(|note| format!("{}: {note}", harmless(name))),
            );
        }
        reader.expects_steps = reading.expects_steps;
        let mut document = reader.read(&self.name, &self.text)?;
        document.notes.extend(notes);
        Ok(Terms { input: self.clone(), document, definitions: reader.definitions, reading })
    }

    /// Reads the text as a session if it is JSON, and as terms otherwise.
    pub fn open(&self, reading: &Reading, memory: Memory) -> Result<Opened, InputError> {
        if !is_json(&self.text) {
            return self.terms(reading).map(|terms| Opened::Terms(Box::new(terms)));
        }
        Unreplayed::read(self, memory)
            .map(|session| Opened::Session(Box::new(session)))
            .map_err(|error| InputError::Session(self.name.clone(), error))
    }
}

/// Whether `text` starts as a JSON object does: with a brace, and then a key or nothing.
fn is_json(text: &str) -> bool {
    let inside = text.trim_start_matches('\u{feff}').trim_start().strip_prefix('{');
    inside
        .is_some_and(|rest| rest.trim_start().chars().next().is_none_or(|c| matches!(c, '"' | '}')))
}
