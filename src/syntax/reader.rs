//! The one reader behind files, standard input, `-e`, the editor and pasted text.

use std::ops::Range;
use std::str::FromStr;

use rustc_hash::{FxHashMap, FxHashSet};

use super::decode::unix_lines;
use super::diagnostic::Fault;
use super::letters::{Evidence, is_letter, split};
use super::parser::{Head, Item, Parser};
use super::resolve::{Numerals, Resolved, resolve};
use super::text::{near_miss, quoted};
use super::token::{Gap, Tag, Token, canonical, tokens};
use super::{Definitions, Names, SyntaxError};
use crate::term::{Name, Term};

/// The largest text that is read as terms.
pub(crate) const MAX_INPUT_BYTES: usize = 16 << 20;
/// The most nodes that a term may have when it is read.
pub(crate) const MAX_NODES: u32 = 10_000_000;
/// Past this many, notes would bury the result.
const MAX_NOTES: usize = 20;

/// A term of a text.
pub(crate) struct Written {
    pub term: Term,
    /// The line that it starts on.
    pub line: usize,
    /// Whether it was read as letters.
    pub letters: bool,
    /// In a reduction sequence, the bytes of the label on the arrow before it.
    pub arrow: Option<Range<usize>>,
}

/// The terms of a text.
pub(crate) struct Document {
    /// The text, with `\n` for every line ending.
    pub text: String,
    pub terms: Vec<Written>,
    /// Remarks on how it was read, a line each.
    pub notes: Vec<String>,
}

/// Reads texts, and keeps their definitions for the next one.
pub(crate) struct Reader {
    pub definitions: Definitions,
    names: Names,
    numerals: Numerals,
}

impl Reader {
    /// A reader that starts from `definitions`.
    pub fn new(names: Names, definitions: Definitions) -> Reader {
        Reader { definitions, names, numerals: Numerals::default() }
    }

    /// Reads `text`; `origin` names it in errors.
    pub fn read(&mut self, origin: &str, text: &str) -> Result<Document, SyntaxError> {
        let text = unix_lines(text);
        match self.items(&text) {
            Ok((terms, notes)) => Ok(Document { text, terms, notes }),
            Err(fault) => Err(fault.locate(origin, &text)),
        }
    }

    /// Reads a text that holds exactly one term.
    pub fn term(&mut self, origin: &str, text: &str) -> Result<Term, SyntaxError> {
        let mut terms = self.read(origin, text)?.terms;
        let message = format!("expected one term, found {}", terms.len());
        let only = terms.pop().filter(|_| terms.is_empty());
        only.map(|written| written.term)
            .ok_or_else(|| Fault::new(0..0, message).locate(origin, text))
    }

    fn items(&mut self, text: &str) -> Result<(Vec<Written>, Vec<String>), Fault> {
        let tokens = tokens(text)?;
        let mut parser = Parser::new(text, &tokens);
        let (mut terms, mut notes) = (Vec::new(), Notes::default());
        let (mut line, mut counted) = (1, 0);
        while let Some(item) = parser.item()? {
            let start = tokens[item.tokens.start].start as usize;
            line += text[counted..start].matches('\n').count();
            counted = start;
            notes.line = line;
            // The lines of a sequence are one term, so `yz` must not turn back into a word.
            let goes_on = matches!(item.head, Head::Arrow(_))
                && terms.last().is_some_and(|last: &Written| last.letters);
            let names = if goes_on { Names::Letters } else { self.names };
            let (resolved, letters) = self.resolve(text, &tokens, &item, names, &mut notes)?;
            notes.free_names(&resolved, &self.definitions);
            let term = resolved.term;
            match item.head {
                Head::Nothing => terms.push(Written { term, line, letters, arrow: None }),
                Head::Arrow(label) => {
                    terms.push(Written { term, line, letters, arrow: Some(label) })
                }
                Head::Definition(name) => {
                    let name = canonical(&text[tokens[name as usize].span()]).into_owned();
                    notes.definition(&name, resolved.recursive);
                    self.definitions.define(name, term);
                }
            }
        }
        let several = text.trim().contains('\n');
        let placed = |(line, note)| if several { format!("line {line}: {note}") } else { note };
        Ok((terms, notes.lines.into_iter().map(placed).collect()))
    }

    /// Resolves `item` as words or as letters, and tells whether it was letters.
    fn resolve(
        &mut self,
        text: &str,
        tokens: &[Token],
        item: &Item,
        names: Names,
        notes: &mut Notes,
    ) -> Result<(Resolved, bool), Fault> {
        if names != Names::Letters {
            let words = resolve(text, tokens, item, &self.definitions, &mut self.numerals)?;
            match (&words.evidence, names) {
                (Evidence::Letters(word, binders), Names::Auto) => {
                    let shown = binders.iter().chain([word]).find(|name| !is_letter(**name));
                    let shown = quoted(&shown.unwrap_or(word).to_string());
                    notes.add(format!(
                        "read {shown} as single letters (--names words keeps it whole)"
                    ));
                }
                (Evidence::Doubtful(word), Names::Auto) => {
                    let shown = quoted(&word.to_string());
                    notes.add(format!(
                        "read names as words, so {shown} is one variable (see --names letters)"
                    ));
                    return Ok((words, false));
                }
                _ => return Ok((words, false)),
            }
        }
        let letters = self.as_letters(text, tokens, item);
        let item = Parser::new(text, &letters).item()?.expect("splitting words leaves an item");
        Ok((resolve(text, &letters, &item, &self.definitions, &mut self.numerals)?, true))
    }

    /// The tokens of `item` with every word split, except the names that it defines.
    fn as_letters(&self, text: &str, tokens: &[Token], item: &Item) -> Vec<Token> {
        let defined = if let Head::Definition(name) = item.head { Some(name) } else { None };
        let mut whole: FxHashSet<_> = item
            .let_names()
            .chain(defined)
            .map(|name| canonical(&text[tokens[name as usize].span()]))
            .collect();
        let own = &tokens[item.tokens.clone()];
        if own.windows(2).any(|pair| pair[0].tag == Tag::Let && &text[pair[1].span()] == "rec") {
            whole.insert("rec".into());
        }
        let is_defined = |word: &str| {
            let word = canonical(word);
            whole.contains(&word) || self.definitions.get(&word).is_some()
        };
        let mut letters = Vec::new();
        for &token in own {
            if token.tag != Tag::Word {
                letters.push(token);
                continue;
            }
            let mut next = token;
            for piece in split(&text[token.span()], &is_defined) {
                next.end = next.start + piece.len() as u32;
                letters.push(next);
                next = Token { gap: Gap::None, start: next.end, ..next };
            }
        }
        letters.push(Token { tag: Tag::End, gap: Gap::UnindentedLine, ..tokens[item.tokens.end] });
        letters
    }
}

/// The remarks on a text, as it is read.
#[derive(Default)]
struct Notes {
    line: usize,
    lines: Vec<(usize, String)>,
    /// The free names so far, with the line of the first use of each.
    free: FxHashMap<Name, usize>,
}

impl Notes {
    fn add(&mut self, note: String) {
        if self.lines.len() < MAX_NOTES {
            self.lines.push((self.line, note));
        }
    }

    fn free_names(&mut self, resolved: &Resolved, definitions: &Definitions) {
        for &name in &resolved.free {
            if self.free.contains_key(&name) {
                continue;
            }
            self.free.insert(name, self.line);
            // Short names are near everything, and a text with hundreds of free names means them.
            if name.stem().chars().count() < 3 || self.free.len() > 200 {
                continue;
            }
            let word = name.to_string();
            let lets = resolved.let_names.iter().map(String::as_str).filter(|&other| other != word);
            if let Some(meant) = near_miss(&word, definitions.names().chain(lets)) {
                self.add(format!(
                    "{} is a free variable; did you mean {}?",
                    quoted(&word),
                    quoted(meant)
                ));
            }
        }
    }

    fn definition(&mut self, name: &str, recursive: bool) {
        if recursive {
            self.add(format!("{} refers to itself, so it is defined through Y", quoted(name)));
        } else if let Some(used) = self.free.remove(&Name::new(name)) {
            self.add(format!(
                "{} is defined only here, so it is a free variable on line {used}",
                quoted(name)
            ));
        }
    }
}

impl FromStr for Term {
    type Err = SyntaxError;

    /// Reads one term, with the prelude and any definitions before it in scope.
    fn from_str(text: &str) -> Result<Term, SyntaxError> {
        Reader::new(Names::Auto, Definitions::new(true)).term("<text>", text)
    }
}
