//! A whole text as it is read: its definitions and its terms, under the user's settings.

use super::brackets::Brackets;
use super::notations::elsa;
use super::notes::{Note, NoteKind};
use super::{
    Abbreviations, Definitions, Lets, Names, ParsedText, Printer, Reader, Refusal, SyntaxError,
};
use crate::term::{Flat, Position};
use crate::text::{harmless, quoted};

/// After `--` or LaTeX's `%` on a first line, this makes a text read as it was printed: as words,
/// and without the prelude.
pub(crate) const VERBATIM: &str = " lambdar: verbatim";

/// A text, and what messages call it.
#[derive(Clone)]
pub(crate) struct NamedText {
    pub name: String,
    pub text: String,
}

impl NamedText {
    /// `text`, called `name`.
    pub fn new(name: &str, text: &str) -> NamedText {
        NamedText { name: name.into(), text: text.into() }
    }
}

/// The parser's options.
#[derive(Clone)]
pub(crate) struct ParseOptions {
    pub names: Names,
    pub lets: Lets,
    pub prelude: bool,
    /// Texts whose definitions are in scope.
    pub loaded: Vec<NamedText>,
    /// How the names of the loaded texts are read, if not as those of the text itself.
    pub loaded_names: Option<Names>,
    /// Whether the text is to be checked as a sequence.
    pub expects_steps: bool,
    /// How square brackets around one term are read, unless that is left to the text.
    pub brackets: Option<Brackets>,
}

impl Default for ParseOptions {
    fn default() -> ParseOptions {
        let (names, lets, loaded) = Default::default();
        ParseOptions {
            names,
            lets,
            prelude: true,
            loaded,
            loaded_names: None,
            expects_steps: false,
            brackets: None,
        }
    }
}

/// The definitions and terms of a text.
///
/// ```
/// use lambdar::Program;
///
/// let program = Program::parse("twice.lam", "twice f x = f (f x)\ntwice g a\ntwice")?;
/// assert_eq!(program.terms().count(), 2);
/// assert_eq!(program.definition("twice"), Some(&"2".parse()?));
/// assert_eq!(program.term("twice I")?, "2 I".parse()?);
/// # Ok::<(), lambdar::SyntaxError>(())
/// ```
pub struct Program {
    pub(crate) name: String,
    pub(crate) parsed: ParsedText,
    pub(crate) definitions: Definitions,
    pub(crate) parse_options: ParseOptions,
}

impl Program {
    /// Reads `text`; `name` is for messages.
    pub(crate) fn read(
        name: &str,
        text: &str,
        parse_options: &ParseOptions,
    ) -> Result<Program, SyntaxError> {
        let mut parse_options = parse_options.clone();
        let verbatim = text.lines().next().and_then(|line| line.strip_suffix(VERBATIM));
        if matches!(verbatim, Some("--" | "%")) || elsa::has_block(text) {
            (parse_options.names, parse_options.prelude) = (Names::Words, false);
        }
        let definitions = Definitions::new(parse_options.prelude);
        let mut reader = match verbatim {
            Some("--") => Reader::exact(definitions),
            _ => Reader::new(parse_options.names, definitions),
        };
        reader.lets = parse_options.lets;
        reader.names = parse_options.loaded_names.unwrap_or(parse_options.names);
        let mut notes = Vec::new();
        for NamedText { name, text } in &parse_options.loaded {
            let own = reader.read(name, text)?.notes;
            notes.extend(
                own.into_iter().map(|note| Note {
                    text: format!("{}: {}", harmless(name), note.text),
                    ..note
                }),
            );
        }
        (reader.names, reader.expects_steps) = (parse_options.names, parse_options.expects_steps);
        reader.brackets = parse_options.brackets;
        let mut parsed = reader.read(name, text)?;
        parsed.notes.extend(notes);
        parsed.notes.sort_by_key(|note| note.kind);
        Ok(Program { name: name.into(), parsed, definitions: reader.definitions, parse_options })
    }

    /// The program with its names read as letters, if that was left open and gives other terms.
    pub(crate) fn as_letters(&self) -> Option<Program> {
        let (terms, mut parse_options) = (&self.parsed.terms, self.parse_options.clone());
        if parse_options.names != Names::Auto || terms.iter().all(|written| written.letters) {
            return None;
        }
        (parse_options.names, parse_options.loaded_names) = (Names::Letters, Some(Names::Auto));
        let mut other = Program::read(&self.name, &self.parsed.text, &parse_options).ok()?;
        let text =
            "read names as single letters, as in print (--names words keeps them whole)".into();
        other.parsed.notes.push(Note { kind: NoteKind::Reading, text });
        let others = other.parsed.terms.iter().map(|written| &written.term);
        (!others.eq(terms.iter().map(|written| &written.term))).then_some(other)
    }

    /// The program with its square brackets read in the other way, if some are in doubt and it reads so.
    pub(crate) fn with_other_brackets(&self) -> Option<Program> {
        let brackets = Some(self.parsed.brackets?.other());
        let parse_options = ParseOptions { brackets, ..self.parse_options.clone() };
        Program::read(&self.name, &self.parsed.text, &parse_options).ok()
    }

    /// The subterm of `flat` at `position`, with the abbreviations that the text itself uses.
    pub(crate) fn in_own_words(&self, flat: &Flat, position: Position) -> String {
        let names = Abbreviations::of(flat, &self.definitions);
        let is_used = |name: &&str| self.parsed.text.contains(name);
        Printer::new(flat, position).labelled(|at| names.get(at).filter(is_used)).text()
    }

    /// Whether the program is a file of Elsa, so that each of its terms starts a block.
    pub(crate) fn has_blocks(&self) -> bool {
        self.parsed.terms.first().is_some_and(|written| written.block.is_some())
    }

    /// Notes that Elsa cannot read this `line` as it is stored, for this `reason`.
    pub(crate) fn refuse_for_elsa(&mut self, line: usize, reason: &str) {
        let start = self.parsed.start_of_line(line);
        if let Some(block) = self.parsed.terms.first_mut().and_then(|first| first.block.as_mut()) {
            block.refusals.insert(0, Refusal { line, span: start..start, reason: reason.into() });
        }
    }

    /// The first thing for which Elsa would refuse the whole file.
    pub(crate) fn refusal_by_elsa(&self) -> Option<SyntaxError> {
        let blocks = self.parsed.terms.iter().filter_map(|written| written.block.as_ref());
        let Refusal { span, reason, .. } = blocks.flat_map(|block| &block.refusals).next()?;
        let message = format!("Elsa refuses this file: {reason}");
        Some(SyntaxError::at(&self.name, &self.parsed.text, span.clone(), message))
    }

    /// How many sequences there are to check one by one: the blocks, or else all the terms as one.
    pub(crate) fn sequences(&self) -> usize {
        if self.has_blocks() { self.parsed.terms.len() } else { 1 }
    }

    /// Whether its terms are joined by arrows.
    pub(crate) fn is_sequence(&self) -> bool {
        self.parsed.terms.iter().any(|written| written.arrow.is_some())
    }

    /// What to say of a text with no term.
    pub(crate) fn lacks_a_term(&self) -> String {
        let (name, defined) = (harmless(&self.name), self.definitions.own().map(|(name, _)| name));
        let only = match defined.collect::<Vec<_>>()[..] {
            [] => return format!("{name} holds no term"),
            [only] => format!("a definition of {}", quoted(only)),
            _ => "definitions".into(),
        };
        format!(
            "{name} holds no term, only {only}; add one below, or give one beside it: --load FILE -e TERM"
        )
    }
}
