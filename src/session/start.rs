//! What a session starts from: the source as typed, its definitions and its term.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::saved_terms::SavedTerms;
use crate::program::Timeline;
use crate::syntax::{Definitions, Lets, NamedText, Names, ParseOptions, Program, SyntaxError};
use crate::term::{Flat, Position, Term};
use crate::text::harmless;

/// The source as typed and how it was read. A session keeps it for people and for origins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the source, as an object with its name and text")]
pub(crate) struct Source {
    pub name: String,
    /// The lines.
    pub text: Vec<String>,
    /// Which of its terms this is, from 0.
    pub index: usize,
    pub names: Names,
    /// What `names` came to for this term: words or letters.
    pub read_as: Names,
    /// How a `let` was read. Files have this since version 2.
    #[serde(rename = "let", default, skip_serializing_if = "Lets::is_auto")]
    pub lets: Lets,
    pub prelude: bool,
    /// The lines of each text whose definitions were in scope.
    pub loaded: Vec<Vec<String>>,
}

impl Source {
    /// What a loaded text is called if its own name is not known.
    pub const LOADED: &str = "definitions";

    /// The source of the term of `program` that has this index.
    pub fn of(program: &Program, index: usize) -> Source {
        let (parse_options, letters) =
            (&program.parse_options, program.parsed.terms[index].letters);
        Source {
            name: program.name.clone(),
            text: Source::lines(&program.parsed.text),
            index,
            names: parse_options.names,
            read_as: if letters { Names::Letters } else { Names::Words },
            lets: parse_options.lets,
            prelude: parse_options.prelude,
            loaded: parse_options.loaded.iter().map(|loaded| Source::lines(&loaded.text)).collect(),
        }
    }

    /// The lines that a source keeps of `text`.
    pub fn lines(text: &str) -> Vec<String> {
        text.trim_end_matches('\n').split('\n').map(str::to_owned).collect()
    }

    /// Reads the source again.
    pub fn program(&self) -> Result<Program, SyntaxError> {
        Program::read(&self.name, &self.text.join("\n"), &self.parse_options())
    }

    /// The name without its folders.
    pub fn title(&self) -> String {
        let name = Path::new(&self.name)
            .file_name()
            .map_or(self.name.as_str().into(), |name| name.to_string_lossy());
        harmless(&name).into_owned()
    }

    /// The options that the source was read with.
    pub fn parse_options(&self) -> ParseOptions {
        let loaded =
            self.loaded.iter().map(|lines| NamedText::new(Source::LOADED, &lines.join("\n")));
        ParseOptions {
            names: self.names,
            lets: self.lets,
            prelude: self.prelude,
            loaded: loaded.collect(),
            ..ParseOptions::default()
        }
    }
}

/// What a session starts from. It never changes.
pub(crate) struct Start {
    pub source: Source,
    pub definitions: Definitions,
    pub term: Term,
    pub timeline: Arc<Timeline>,
    saved: OnceLock<SavedTerms>,
}

impl Start {
    /// The start at `term`.
    pub fn new(source: Source, definitions: Definitions, term: &Term) -> Start {
        // The file holds the term as printed, so those must be its names from the start.
        let term = Flat::readable(term).extract(Position::ROOT);
        let definitions = definitions.with_lets_of(&term);
        let timeline = Arc::new(Timeline::new(&term, &definitions));
        Start { source, definitions, term, timeline, saved: OnceLock::new() }
    }

    /// The start at the term of `program` that has this index.
    pub fn of(program: &Program, index: usize) -> Start {
        let term = &program.parsed.terms[index].term;
        Start::new(Source::of(program, index), program.definitions.clone(), term)
    }

    /// The first term as the file has it.
    pub fn printed(&self) -> &str {
        &self.saved().term
    }

    /// The terms as the file has them. They are written once, however often the session is saved.
    pub(super) fn saved(&self) -> &SavedTerms {
        self.saved.get_or_init(|| {
            let lines = self.source.loaded.iter().flatten().chain(&self.source.text);
            SavedTerms::of(&self.term, &self.definitions, lines.map(|line| line.len() as u64).sum())
        })
    }
}
