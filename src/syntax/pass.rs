//! One pass over the definitions and terms of a text, with its names read in one way.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::arrow::Arrow;
use super::brackets::{Brackets, Singles};
use super::build::{Numerals, Recorder};
use super::definitions::Definitions;
use super::diagnostic::Fault;
use super::letters::{Evidence, Names, is_letter, split};
use super::line_starts::LineStarts;
use super::notations::foreign;
use super::notes::{NoteKind, Notes};
use super::numerals::{is_numeral, is_other_numeral, numeral};
use super::parsed_text::{Redefinition, Written};
use super::parser::Parser;
use super::recursion::Lets;
use super::resolve::{Doubt, Resolved, resolve};
use super::source_map::{SourceMap, TextId};
use super::token::{Gap, Tag, Token, Tokens, canonical, stray, tokens};
use super::transcript::Transcript;
use super::tree::{Binding, Head, Item};
use crate::term::{Kind, Name, Term};
use crate::text::quoted;

/// A text with its transcript.
pub(super) struct Text<'t> {
    pub source: &'t str,
    pub transcript: Transcript<'t>,
    pub is_latex: bool,
    pub id: Option<TextId>,
    /// Where each line of the source starts.
    pub line_starts: LineStarts,
}

impl Text<'_> {
    pub fn source_of(&self, span: Range<usize>) -> Range<usize> {
        self.transcript.source_of(span, self.source)
    }

    /// The line of the source that `token` starts on.
    pub fn line(&self, token: Token) -> usize {
        self.line_at(token.start as usize)
    }

    /// The line of the source that has the byte `offset` of the transcript.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.line_of(self.source_of(offset..offset).start)
    }

    /// The name that `token` spells.
    pub fn name(&self, token: Token) -> String {
        canonical(&self.transcript.text[token.span()]).into_owned()
    }
}

/// How a pass reads.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub names: Names,
    pub lets: Lets,
    /// Whether the text is to be checked, so that nothing that looks like an arrow is a comment.
    pub expects_steps: bool,
    /// Whether the text is one that lambdar printed, so that there is nothing to guess.
    pub is_exact: bool,
    /// How square brackets around one term are read, unless that is left to the text.
    pub brackets: Option<Brackets>,
}

impl Rules {
    /// The rules for a notation that leaves nothing to guess.
    pub const EXACT: Rules = Rules {
        names: Names::Words,
        lets: Lets::Plain,
        expects_steps: false,
        is_exact: true,
        brackets: None,
    };
}

/// What a pass has found.
#[derive(Default)]
pub(super) struct Contents {
    /// The definitions in scope, the earlier ones included.
    pub definitions: Definitions,
    pub terms: Vec<Written>,
    pub notes: Notes,
    pub redefinitions: Vec<Redefinition>,

    /// The first name that had to be read as letters, with its line.
    pub letters: Option<(usize, Name)>,
    /// The first name that had to be read as a word, with its line.
    pub word: Option<(usize, Name)>,
    /// Whether some term was read as words.
    pub has_words: bool,
    /// Whether a term that is written as in print could be meant as letters.
    pub leans_to_letters: bool,
    /// How square brackets around one term were read, if the text has some that are in doubt.
    pub brackets: Option<Brackets>,
    /// The error for an arrow that can be no step, which may go away if names are letters.
    pub no_step: Option<Fault>,
}

pub(super) struct Pass<'p> {
    pub whole: &'p Text<'p>,
    pub rules: Rules,
    /// The definitions from before the text.
    pub given: &'p Definitions,

    pub sources: &'p mut SourceMap,
    pub numerals: &'p mut Numerals,
    pub contents: Contents,
}

impl Pass<'_> {
    fn is_defined(&self, word: &str) -> bool {
        self.contents.definitions.get(&canonical(word)).is_some()
    }

    /// Reads the whole text.
    pub fn read(mut self) -> Result<Contents, Fault> {
        let (whole, Rules { expects_steps, is_exact, .. }) = (self.whole, self.rules);
        let text = &*whole.transcript.text;
        let Tokens { list: mut tokens, arrow_comment } =
            tokens(&whole.transcript, expects_steps, &|word| self.is_defined(word))?;
        if !is_exact {
            self.settle_brackets(&mut tokens);
        }
        let other_notation = || foreign::recognise(text, &tokens, &|word| self.is_defined(word));
        let stray =
            || tokens.iter().find(|token| token.tag == Tag::Stray).map(|&token| stray(text, token));
        if let Some(fault) = (!is_exact).then(other_notation).flatten().or_else(stray) {
            return Err(fault);
        }
        if let Some(at) = arrow_comment {
            let note = "`-->` starts a comment here; a step is written `->`, or starts a line";
            self.contents.notes.add_at(whole.line_at(at), NoteKind::Warning, note.into());
        }
        let mut parser = Parser::new(text, &tokens, expects_steps);
        while let Some(item) = parser.item(&|word| self.is_defined(word))? {
            self.take(&tokens, &item)?;
        }
        Ok(self.contents)
    }

    /// Decides whether square brackets around one term make a list or only group it, and says so.
    fn settle_brackets(&mut self, tokens: &mut [Token]) {
        let (singles, whole) = (Singles::among(tokens), self.whole);
        let is_sequence = tokens.iter().any(|token| token.tag == Tag::Step);
        let Some(likely) = singles.likely(tokens, whole.is_latex, is_sequence) else { return };
        let brackets = *self.contents.brackets.insert(self.rules.brackets.unwrap_or(likely));
        if let Some((open, close)) = singles.to_note(tokens, brackets) {
            let span = tokens[open].start as usize..tokens[close].end as usize;
            let shown = quoted(&whole.transcript.text[span]);
            let note = match brackets {
                Brackets::Lists => {
                    format!("read {shown} as a list of one item; to group, write `( )`")
                }
                Brackets::Groups => {
                    format!("read the brackets of {shown} as `( )`, and not as a list")
                }
            };
            self.contents.notes.add_at(whole.line(tokens[open]), NoteKind::Reading, note);
        }
        if brackets == Brackets::Groups {
            singles.make_round(tokens);
        }
    }

    /// Takes in one definition or term.
    pub fn take(&mut self, tokens: &[Token], item: &Item) -> Result<(), Fault> {
        let (whole, line) = (self.whole, self.whole.line(tokens[item.tokens.start]));
        self.contents.notes.line = line;
        let previous = self.contents.terms.last().filter(|_| matches!(item.head, Head::Arrow(_)));
        if let (Head::Arrow(arrow), Some(first @ Written { arrow: None, .. })) =
            (&item.head, previous)
        {
            self.contents.no_step =
                self.contents.no_step.take().or(missing_lambda(&first.term, *arrow));
        }
        // The lines of a sequence are one term, so `yz` must not turn back into a word.
        let names = if previous.is_some_and(|last| last.letters) {
            Names::Letters
        } else {
            self.rules.names
        };
        let (resolved, split) = self.resolve(tokens, item, names)?;
        self.note_doubts(tokens, split.as_deref().unwrap_or(tokens), item, &resolved);
        let (letters, stands_apart) = (split.is_some(), item.stands_apart);
        let (term, (arrow, block, unexpanded)) = (resolved.term, Default::default());
        let written = Written { term, line, letters, arrow, stands_apart, block, unexpanded };
        match item.head {
            Head::Nothing => self.contents.terms.push(written),
            Head::Arrow(token) => {
                let arrow =
                    Arrow::new(&whole.transcript.text[token.span()], whole.source_of(token.span()));
                self.contents.terms.push(Written { arrow: Some(arrow), ..written })
            }
            Head::Definition(binding) => {
                self.define(tokens, binding, written.term.clone(), resolved.recursive);
                self.contents.terms.extend(item.names_a_sequence.then_some(written));
            }
        }
        Ok(())
    }

    /// Notes what may not be meant in `item`, which was `resolved` from the tokens `split`.
    fn note_doubts(&mut self, tokens: &[Token], split: &[Token], item: &Item, resolved: &Resolved) {
        let (Contents { notes, definitions, .. }, whole) = (&mut self.contents, self.whole);
        if !self.rules.is_exact
            && let Some(note) = foreign::suspicion(&whole.transcript.text, tokens, item, resolved)
        {
            notes.add(note);
        }
        for &(token, doubt) in &resolved.doubts {
            // After a step, a cut that binds nothing is only what the rules have left.
            let is_expected = matches!(doubt, Doubt::CutBackwards(..))
                && (matches!(item.head, Head::Arrow(_)) || self.rules.is_exact);
            if !is_expected && !notes.is_full(NoteKind::Warning) {
                notes.doubt(whole.line(split[token as usize]), doubt);
            }
        }
        notes.names(resolved, definitions, |token| whole.line(split[token as usize]));
    }

    fn define(&mut self, tokens: &[Token], binding: Binding, term: Term, is_recursive: bool) {
        let head = &tokens[binding.name as usize..];
        let name = self.whole.name(head[0]);
        let is_noted = binding.is_rec || !self.rules.lets.is_auto() || self.is_defined(&name);
        self.contents.notes.definition(Name::new(&name), is_recursive && !is_noted);
        if self.looks_like_an_equation(head, &term) {
            self.contents.notes.add(format!(
                "this defines {} anew; to compare terms, write `t ->* u` for `lambdar check`",
                quoted(&name)
            ));
        }
        let earlier = self.contents.definitions.get(&name);
        if earlier.map_or_else(|| is_other_numeral(&name, &term), |earlier| *earlier != term) {
            self.contents.redefinitions.push(Redefinition {
                line: self.contents.notes.line,
                name: name.clone(),
                is_given: self.given.is_own(&name) || is_numeral(&name),
                has_parameters: head[1].tag == Tag::Word,
            });
        }
        self.contents.definitions.define(name, term);
    }

    /// Whether the definition of `term` that starts with `head` is hardly meant as one: it is like
    /// `ADD 1 2 = 3` or `3 = 2`, or it takes a known name and has its `=` on the next line.
    fn looks_like_an_equation(&self, head: &[Token], term: &Term) -> bool {
        let names = head.iter().take_while(|token| token.tag == Tag::Word).count();
        let (name, parameters) = (self.whole.name(head[0]), &head[1..names]);
        let is_constant =
            |word: String| self.contents.definitions.is_prelude(&word) || is_numeral(&word);
        (self.is_defined(&name) || is_numeral(&name))
            && (head[names].gap >= Gap::IndentedLine
                || parameters.iter().any(|&token| is_constant(self.whole.name(token)))
                || numeral(term).is_some() && is_other_numeral(&name, term))
    }

    /// Resolves `item` as words or as letters. As letters, it also gives the tokens that it made.
    fn resolve(
        &mut self,
        tokens: &[Token],
        item: &Item,
        names: Names,
    ) -> Result<(Resolved, Option<Vec<Token>>), Fault> {
        let Pass { whole, rules, sources, numerals, contents, .. } = self;
        let (text, extent, source_of) =
            (&*whole.transcript.text, sources.extent(), &|span| whole.source_of(span));
        let recorder = &mut Recorder { sources, text: whole.id, source_of, numerals };
        let Contents {
            definitions,
            notes,
            letters,
            word: certain_word,
            has_words,
            leans_to_letters,
            ..
        } = contents;
        if names != Names::Letters {
            let words = resolve(text, tokens, item, definitions, recorder, rules.lets)?;
            match (&words.evidence, names) {
                (Evidence::Letters(word, binders), Names::Auto) => {
                    let shown = *binders.iter().find(|name| !is_letter(**name)).unwrap_or(word);
                    letters.get_or_insert((notes.line, shown));
                }
                (evidence, _) => {
                    if let (Evidence::Doubtful(word), Names::Auto) = (evidence, names) {
                        *leans_to_letters |= words.is_as_in_print;
                        let shown = quoted(&word.to_string());
                        let note = format!(
                            "read names as words, so {shown} is one variable (see --names letters)"
                        );
                        notes.add_at(notes.line, NoteKind::Reading, note);
                    }
                    *certain_word =
                        certain_word.or(words.certain_word.map(|word| (notes.line, word)));
                    *has_words = true;
                    return Ok((words, None));
                }
            }
        }
        recorder.sources.truncate(extent);
        let letters = as_letters(definitions, text, tokens, item);
        let item = Parser::new(text, &letters, false)
            .item(&|_| false)?
            .expect("splitting words leaves an item");
        let resolved = resolve(text, &letters, &item, definitions, recorder, rules.lets)?;
        Ok((resolved, Some(letters)))
    }
}

/// The tokens of `item` with every word split, except the names that it defines.
fn as_letters(definitions: &Definitions, text: &str, tokens: &[Token], item: &Item) -> Vec<Token> {
    let defined = if let Head::Definition(binding) = item.head { Some(binding.name) } else { None };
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

/// The error for `x y -> t` on one line. With only variables before it, the arrow can be no step.
fn missing_lambda(before: &Term, arrow: Token) -> Option<Fault> {
    let has_binder =
        || before.subterms(|_| true).any(|term| !matches!(term.kind(), Kind::Var | Kind::App));
    (arrow.tag == Tag::Step && arrow.gap <= Gap::Space && !has_binder()).then(|| {
        Fault::new(arrow.span(), "this arrow follows only variables, so it is no step")
            .help("a function starts with a λ: `\\x -> t` or `λx.t`")
    })
}
