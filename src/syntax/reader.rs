//! The one reader behind files, standard input, `-e`, the editor and pasted text.

use std::sync::Arc;

use super::brackets::Brackets;
use super::build::Numerals;
use super::comments::with_semicolon_comments;
use super::decode::unix_lines;
use super::definitions::Definitions;
use super::diagnostic::{Fault, SyntaxError};
use super::letters::Names;
use super::line_starts::LineStarts;
use super::notations::latex::{Macros, is_latex, operator_lookalike, transcribe, uses_macros};
use super::notations::{binary, elsa};
use super::notes::{NoteKind, shown};
use super::parsed_text::ParsedText;
use super::pass::{Contents, Pass, Rules, Text};
use super::recursion::Lets;
use super::source_map::SourceMap;
use super::transcript::Transcript;
use crate::term::Term;
use crate::text::{counted, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Author {
    User,
    Prelude,
}

/// What a text is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Notation {
    /// lambdar's own notation, in plain text or in LaTeX.
    Own,
    /// That notation as lambdar prints it.
    Printed,
    Elsa,
    Binary,
}

/// Reads texts, and keeps their definitions for the next one.
pub(crate) struct Reader {
    pub definitions: Definitions,
    /// The macros of LaTeX that the texts have defined.
    pub macros: Macros,
    pub lets: Lets,
    /// Whether the text is to be checked, so that nothing that looks like an arrow is a comment.
    pub expects_steps: bool,
    /// Whose texts these are. With none, nodes get no origins.
    pub author: Option<Author>,
    pub names: Names,
    /// How square brackets around one term are read, unless that is left to the text.
    pub brackets: Option<Brackets>,
    /// Whether the text is one that lambdar printed, so that there is nothing to guess.
    is_exact: bool,
    numerals: Numerals,
}

impl Reader {
    /// A reader that starts from `definitions`.
    pub fn new(names: Names, definitions: Definitions) -> Reader {
        let (macros, lets, numerals) = Default::default();
        Reader {
            definitions,
            macros,
            lets,
            expects_steps: false,
            author: Some(Author::User),
            names,
            brackets: None,
            is_exact: false,
            numerals,
        }
    }

    /// A reader for what lambdar has printed: words, and no other notation.
    pub fn exact(definitions: Definitions) -> Reader {
        Reader { is_exact: true, ..Reader::new(Names::Words, definitions) }
    }

    /// Reads `text`; `origin` names it in errors.
    pub fn read(&mut self, origin: &str, text: &str) -> Result<ParsedText, SyntaxError> {
        let source = unix_lines(text);
        let notation = match self.is_exact {
            true => Notation::Printed,
            false if binary::is_binary(origin, &source) => Notation::Binary,
            false if elsa::has_block(&source) => Notation::Elsa,
            false => Notation::Own,
        };
        let contents = self.read_as(&source, notation).or_else(|fault| {
            // Definitions of Elsa with no block mostly read as ours, but not with its names and layout.
            let may_be_elsa = notation == Notation::Own && elsa::has_only_lets(&source);
            may_be_elsa.then(|| self.read_as(&source, Notation::Elsa).ok()).flatten().ok_or(fault)
        });
        let Contents {
            definitions,
            terms,
            notes,
            redefinitions,
            leans_to_letters,
            word,
            brackets,
            ..
        } = contents.map_err(|fault| fault.locate(origin, &source))?;
        self.definitions = definitions;
        let uses_macros = notation == Notation::Own && uses_macros(&source, &self.macros);
        let notes = notes.finish(source.trim().contains('\n'));
        Ok(ParsedText {
            notes,
            text: source,
            terms,
            redefinitions,
            leans_to_letters: leans_to_letters && word.is_none(),
            has_a_word: word.is_some(),
            uses_macros,
            brackets,
        })
    }

    /// Reads `source`, and leaves the definitions as they are. A fault has its place in the source.
    fn read_as(&mut self, source: &str, notation: Notation) -> Result<Contents, Fault> {
        let commented = with_semicolon_comments(source);
        let is_latex = notation == Notation::Own
            && (is_latex(&commented) || uses_macros(&commented, &self.macros));
        let (transcript, unread) = match notation {
            Notation::Printed | Notation::Elsa => (Transcript::exact(source), None),
            Notation::Binary => binary::transcribe(source)?,
            Notation::Own if is_latex => (transcribe(&commented, &mut self.macros)?, None),
            Notation::Own => (Transcript::of_plain_text(&commented), None),
        };
        let mut sources = SourceMap::clone(&self.definitions.sources);
        let id = self.author.map(|author| sources.add_text(source, author == Author::Prelude));
        let text = Text { source, transcript, is_latex, id, line_starts: LineStarts::of(source) };
        let contents = match notation {
            Notation::Elsa => elsa::read(self.pass(&text, Rules::EXACT, &mut sources)),
            Notation::Binary => self.pass(&text, Rules::EXACT, &mut sources).read(),
            Notation::Own | Notation::Printed => self
                .contents(&text, &mut sources)
                .and_then(|mut contents| contents.no_step.take().map_or(Ok(contents), Err)),
        };
        let mut contents = contents
            .map_err(|fault| Fault { span: text.source_of(fault.span.clone()), ..fault })?;
        if let Some(at) = unread {
            let unread: String = source[at..].split_whitespace().collect();
            let unit = if unread.chars().all(|c| "01".contains(c)) { "bit" } else { "character" };
            let rest = counted(unread.chars().count(), unit);
            let note = format!("the term ends {rest} before the file does; any input is left out");
            contents.notes.add_at(text.line_starts.line_of(at), NoteKind::Warning, note);
        }
        let is_plain = notation == Notation::Own && !is_latex;
        if let Some((at, word)) = is_plain.then(|| operator_lookalike(&commented)).flatten()
            && contents.definitions.get(word).is_none()
        {
            let command = quoted(&format!("\\{word}"));
            let note =
                format!("{command} is not read as LaTeX: {} is a variable here", quoted(word));
            contents.notes.add_at(text.line_starts.line_of(at), NoteKind::Warning, note);
        }
        contents.definitions.sources = Arc::new(sources);
        Ok(contents)
    }

    /// Reads a text that holds exactly one term.
    pub fn term(&mut self, origin: &str, text: &str) -> Result<Term, SyntaxError> {
        let mut terms = self.read(origin, text)?.terms;
        let message = format!("expected one term, found {}", terms.len());
        let only = terms.pop().filter(|_| terms.is_empty());
        only.map(|written| written.term)
            .ok_or_else(|| Fault::new(0..0, message).locate(origin, text))
    }

    /// Reads `whole` as words or as letters, and in one way throughout wherever that makes sense.
    fn contents(&mut self, whole: &Text<'_>, sources: &mut SourceMap) -> Result<Contents, Fault> {
        const KEEPS: &str = "(--names words keeps it whole)";
        let extent = sources.extent();
        let rules = Rules {
            names: self.names,
            lets: self.lets,
            expects_steps: self.expects_steps,
            is_exact: self.is_exact,
            brackets: self.brackets,
        };
        let mut contents = self.pass(whole, rules, sources).read()?;

        let (line, note, reads_again) = match (contents.letters, contents.word) {
            (Some((line, letters)), Some((other, word))) => {
                let note = format!(
                    "read {} as single letters, although {} on line {other} can only be a word; put spaces between the letters",
                    shown(letters),
                    shown(word)
                );
                contents.notes.add_at(line, NoteKind::Warning, note);
                return Ok(contents);
            }
            (Some((line, letters)), None) => {
                let rest = if contents.has_words { ", and so all other names" } else { "" };
                (
                    line,
                    format!("read {} as single letters{rest} {KEEPS}", shown(letters)),
                    contents.has_words,
                )
            }
            (None, _) => match contents
                .terms
                .first()
                .filter(|_| contents.no_step.is_some() && self.names == Names::Auto)
            {
                Some(first) => (
                    first.line,
                    "read names as single letters, since as words the sequence has no redex".into(),
                    true,
                ),
                None => return Ok(contents),
            },
        };
        if reads_again {
            sources.truncate(extent);
            contents =
                self.pass(whole, Rules { names: Names::Letters, ..rules }, sources).read()?;
        }
        contents.notes.add_at(line, NoteKind::Reading, note);
        Ok(contents)
    }

    fn pass<'p>(
        &'p mut self,
        whole: &'p Text<'p>,
        rules: Rules,
        sources: &'p mut SourceMap,
    ) -> Pass<'p> {
        let contents = Contents { definitions: self.definitions.clone(), ..Contents::default() };
        Pass {
            whole,
            rules,
            given: &self.definitions,
            sources,
            numerals: &mut self.numerals,
            contents,
        }
    }
}
