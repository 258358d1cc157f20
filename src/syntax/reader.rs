//! The one reader behind files, standard input, `-e`, the editor and pasted text.

use std::sync::Arc;

use super::build::Numerals;
use super::decode::unix_lines;
use super::definitions::Definitions;
use super::diagnostic::{Fault, SyntaxError};
use super::document::Document;
use super::latex::{is_latex, transcribe};
use super::letters::Names;
use super::pass::{Contents, Pass, Rules, Text};
use super::recursion::Lets;
use super::source_map::SourceMap;
use super::transcript::Transcript;
use crate::term::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Author {
    User,
    Prelude,
}

/// Reads texts, and keeps their definitions for the next one.
pub(crate) struct Reader {
    pub definitions: Definitions,
    pub lets: Lets,
    /// Whether the text is to be checked, so that nothing that looks like an arrow is a comment.
    pub expects_steps: bool,
    /// Whose texts these are. With none, nodes get no origins.
    pub author: Option<Author>,
    names: Names,
    /// Whether the text is one that lambdar printed, so that there is nothing to guess.
    is_exact: bool,
    numerals: Numerals,
}

impl Reader {
    /// A reader that starts from `definitions`.
    pub fn new(names: Names, definitions: Definitions) -> Reader {
        let (lets, numerals) = Default::default();
        Reader {
            definitions,
            lets,
            expects_steps: false,
            author: Some(Author::User),
            names,
            is_exact: false,
            numerals,
        }
    }

    /// A reader for what lambdar has printed: words, and no other notation.
    pub fn exact(definitions: Definitions) -> Reader {
        Reader { is_exact: true, ..Reader::new(Names::Words, definitions) }
    }

    /// Reads `text`; `origin` names it in errors.
    pub fn read(&mut self, origin: &str, text: &str) -> Result<Document, SyntaxError> {
        let source = unix_lines(text);
        let transcript = match self.is_exact {
            true => Transcript::exact(&source),
            false if is_latex(&source) => {
                transcribe(&source).map_err(|fault| fault.locate(origin, &source))?
            }
            false => Transcript::of_plain_text(&source),
        };
        let line_starts = [0].into_iter().chain(source.match_indices('\n').map(|(at, _)| at + 1));
        let mut sources = Arc::unwrap_or_clone(std::mem::take(&mut self.definitions.sources));
        let id = self.author.map(|author| sources.add_text(&source, author == Author::Prelude));
        let text = Text { source: &source, transcript, id, line_starts: line_starts.collect() };
        let contents = self.pass(&text, self.names, &mut sources);
        self.definitions.sources = Arc::new(sources);
        let Contents { mut definitions, terms, notes } = contents.map_err(|fault| {
            Fault { span: text.source_of(fault.span.clone()), ..fault }.locate(origin, &source)
        })?;
        definitions.sources = std::mem::take(&mut self.definitions.sources);
        self.definitions = definitions;
        Ok(Document { notes: notes.finish(source.trim().contains('\n')), text: source, terms })
    }

    /// Reads a text that holds exactly one term.
    pub fn term(&mut self, origin: &str, text: &str) -> Result<Term, SyntaxError> {
        let mut terms = self.read(origin, text)?.terms;
        let message = format!("expected one term, found {}", terms.len());
        let only = terms.pop().filter(|_| terms.is_empty());
        only.map(|written| written.term)
            .ok_or_else(|| Fault::new(0..0, message).locate(origin, text))
    }

    fn pass(
        &mut self,
        whole: &Text<'_>,
        names: Names,
        sources: &mut SourceMap,
    ) -> Result<Contents, Fault> {
        let rules = Rules {
            names,
            lets: self.lets,
            expects_steps: self.expects_steps,
            is_exact: self.is_exact,
        };
        let contents = Contents { definitions: self.definitions.clone(), ..Contents::default() };
        Pass { whole, rules, sources, numerals: &mut self.numerals, contents }.read()
    }
}
