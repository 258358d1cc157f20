//! The one reader behind files, standard input, `-e`, the editor and pasted text.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::arrow::Arrow;
use super::build::{Numerals, Recorder};
use super::decode::unix_lines;
use super::definitions::Definitions;
use super::diagnostic::{Fault, SyntaxError};
use super::foreign;
use super::latex::{is_latex, transcribe};
use super::letters::{Evidence, Names, is_letter, split};
use super::notes::{Note, NoteKind, Notes};
use super::parser::{Head, Item, Parser, TokenId};
use super::recursion::Lets;
use super::resolve::{Doubt, Resolved, resolve};
use super::source_map::{SourceMap, TextId};
use super::token::{Gap, Tag, Token, Tokens, canonical, stray, tokens};
use super::transcript::Transcript;
use crate::term::{Kind, Name, Term};
use crate::text::quoted;

/// A term of a text.
pub(crate) struct Written {
    pub term: Term,
    /// The line that the term starts on.
    pub line: usize,
    /// Whether the term was read as letters.
    pub letters: bool,
    /// In a reduction sequence, the arrow before it.
    pub arrow: Option<Arrow>,
}

/// The terms of a text.
pub(crate) struct Document {
    /// The text, with `\n` for every line ending.
    pub text: String,
    pub terms: Vec<Written>,
    /// Remarks on how it was read, a line each.
    pub notes: Vec<Note>,
}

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

/// A text with its transcript.
struct Text<'t> {
    source: &'t str,
    transcript: Transcript<'t>,
    id: Option<TextId>,
    /// Where each line of the source starts.
    line_starts: Vec<usize>,
}

impl Text<'_> {
    fn source_of(&self, span: Range<usize>) -> Range<usize> {
        self.transcript.source_of(span, self.source)
    }

    /// The line of the source behind this offset of the transcript.
    fn line(&self, offset: usize) -> usize {
        let offset = self.source_of(offset..offset).start;
        self.line_starts.partition_point(|&start| start <= offset)
    }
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
        let items = self.items(&text, &mut sources);
        self.definitions.sources = Arc::new(sources);
        let (terms, notes) = items.map_err(|fault| {
            Fault { span: text.source_of(fault.span.clone()), ..fault }.locate(origin, &source)
        })?;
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

    fn is_defined(&self, word: &str) -> bool {
        self.definitions.get(&canonical(word)).is_some()
    }

    fn items(
        &mut self,
        whole: &Text<'_>,
        sources: &mut SourceMap,
    ) -> Result<(Vec<Written>, Notes), Fault> {
        let text = &*whole.transcript.text;
        let Tokens { list: tokens, arrow_comment } = tokens(&whole.transcript, self.expects_steps)?;
        let other_notation = || foreign::recognise(text, &tokens, &|word| self.is_defined(word));
        let stray =
            || tokens.iter().find(|token| token.tag == Tag::Stray).map(|&token| stray(text, token));
        if let Some(fault) = (!self.is_exact).then(other_notation).flatten().or_else(stray) {
            return Err(fault);
        }
        let (mut parser, mut terms, mut notes) =
            (Parser::new(text, &tokens), Vec::new(), Notes::default());
        if let Some(at) = arrow_comment {
            let note = "`-->` starts a comment here; a step is written `->`, or starts a line";
            notes.add_at(whole.line(at), NoteKind::Warning, note.into());
        }
        while let Some(item) = parser.item(&|word| self.is_defined(word))? {
            let line = whole.line(tokens[item.tokens.start].start as usize);
            notes.line = line;
            let previous: Option<&Written> =
                terms.last().filter(|_| matches!(item.head, Head::Arrow(_)));
            // The lines of a sequence are one term, so `yz` must not turn back into a word.
            let names =
                if previous.is_some_and(|last| last.letters) { Names::Letters } else { self.names };
            let (resolved, split) =
                self.resolve(whole, &tokens, &item, names, &mut notes, sources)?;
            let own_tokens = split.as_deref().unwrap_or(&tokens);
            if !self.is_exact
                && let Some(note) = foreign::suspicion(text, &tokens, &item, &resolved)
            {
                notes.add(note);
            }
            for &(token, doubt) in &resolved.doubts {
                // After a step, a cut that binds nothing is only what the rules have left.
                let is_expected = matches!(doubt, Doubt::CutBackwards(..))
                    && (previous.is_some() || self.is_exact);
                if !is_expected && !notes.is_full(NoteKind::Warning) {
                    notes.doubt(whole.line(own_tokens[token as usize].start as usize), doubt);
                }
            }
            notes.names(&resolved, &self.definitions, |token| {
                whole.line(own_tokens[token as usize].start as usize)
            });
            let (term, letters) = (resolved.term, split.is_some());
            match item.head {
                Head::Nothing => terms.push(Written { term, line, letters, arrow: None }),
                Head::Arrow(token) => {
                    let first = previous.filter(|previous| previous.arrow.is_none());
                    if let Some(fault) = first.and_then(|first| missing_lambda(&first.term, token))
                    {
                        return Err(fault);
                    }
                    let arrow =
                        Some(Arrow::new(&text[token.span()], whole.source_of(token.span())));
                    terms.push(Written { term, line, letters, arrow })
                }
                Head::Definition(binding) => {
                    let name = canonical(&text[tokens[binding.name as usize].span()]).into_owned();
                    let is_noted = binding.is_rec
                        || !self.lets.is_auto()
                        || self.definitions.get(&name).is_some();
                    notes.definition(Name::new(&name), resolved.recursive && !is_noted);
                    self.note_equation(text, &tokens, binding.name, &mut notes);
                    self.definitions.define(name, term);
                }
            }
        }
        Ok((terms, notes))
    }

    /// Remarks on a definition like `ADD 1 2 = 3`, which was most likely meant as an equation.
    fn note_equation(&self, text: &str, tokens: &[Token], name: TokenId, notes: &mut Notes) {
        let words = tokens[name as usize..].iter().take_while(|token| token.tag == Tag::Word);
        let mut words = words.map(|token| &text[token.span()]);
        let is_known =
            |word: &str| self.is_defined(word) || word.bytes().all(|byte| byte.is_ascii_digit());
        let is_constant = |word: &str| {
            self.definitions.is_prelude(word) || word.bytes().all(|byte| byte.is_ascii_digit())
        };
        if let Some(name) = words.next().filter(|&name| is_known(name))
            && words.any(is_constant)
        {
            notes.add(format!(
                "this defines {} anew; to compare terms, write `t ->* u` for `lambdar check`",
                quoted(name)
            ));
        }
    }

    /// Resolves `item` as words or as letters. As letters, it also gives the tokens that it made.
    fn resolve(
        &mut self,
        whole: &Text<'_>,
        tokens: &[Token],
        item: &Item,
        names: Names,
        notes: &mut Notes,
        sources: &mut SourceMap,
    ) -> Result<(Resolved, Option<Vec<Token>>), Fault> {
        let (text, extent, source_of) =
            (&*whole.transcript.text, sources.extent(), &|span| whole.source_of(span));
        let recorder =
            &mut Recorder { sources, text: whole.id, source_of, numerals: &mut self.numerals };
        if names != Names::Letters {
            let words = resolve(text, tokens, item, &self.definitions, recorder, self.lets)?;
            match (&words.evidence, names) {
                (Evidence::Letters(word, binders), Names::Auto) => {
                    let shown = binders.iter().chain([word]).find(|name| !is_letter(**name));
                    let shown = quoted(&shown.unwrap_or(word).to_string());
                    notes.add_at(
                        notes.line,
                        NoteKind::Reading,
                        format!("read {shown} as single letters (--names words keeps it whole)"),
                    );
                }
                (Evidence::Doubtful(word), Names::Auto) => {
                    let shown = quoted(&word.to_string());
                    notes.add_at(
                        notes.line,
                        NoteKind::Reading,
                        format!(
                            "read names as words, so {shown} is one variable (see --names letters)"
                        ),
                    );
                    return Ok((words, None));
                }
                _ => return Ok((words, None)),
            }
        }
        recorder.sources.truncate(extent);
        let letters = Reader::as_letters(&self.definitions, text, tokens, item);
        let item =
            Parser::new(text, &letters).item(&|_| false)?.expect("splitting words leaves an item");
        let resolved = resolve(text, &letters, &item, &self.definitions, recorder, self.lets)?;
        Ok((resolved, Some(letters)))
    }

    /// The tokens of `item` with every word split, except the names that it defines.
    fn as_letters(
        definitions: &Definitions,
        text: &str,
        tokens: &[Token],
        item: &Item,
    ) -> Vec<Token> {
        let defined =
            if let Head::Definition(binding) = item.head { Some(binding.name) } else { None };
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
            whole.contains(&canonical(word)) || definitions.get(&canonical(word)).is_some()
        };
        let mut letters = Vec::new();
        for &token in own {
            if token.tag != Tag::Word || token.is_whole {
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

/// The error for `x y -> t` on one line. With only variables before it, the arrow can be no step.
fn missing_lambda(before: &Term, arrow: Token) -> Option<Fault> {
    let has_binder =
        || before.subterms(|_| true).any(|term| !matches!(term.kind(), Kind::Var | Kind::App));
    (arrow.tag == Tag::Step && arrow.gap <= Gap::Space && !has_binder()).then(|| {
        Fault::new(arrow.span(), "this arrow follows only variables, so it is no step")
            .help("a function starts with a λ: `\\x -> t` or `λx.t`")
    })
}
