//! The files of Elsa, with which courses mark homework: definitions and named blocks, in any order.

mod arrow;
mod extras;
mod meaning;
mod outline;
mod tokens;

pub(crate) use meaning::{ElsaArrow, Form, Operator, Order};

use rustc_hash::{FxHashMap, FxHashSet};

use self::outline::{Outline, Parsed, ParsedBlock, starts_block};
use self::tokens::{Comments, tokens};
use crate::syntax::build::Recorder;
use crate::syntax::definitions::Definitions;
use crate::syntax::diagnostic::Fault;
use crate::syntax::notes::NoteKind;
use crate::syntax::parsed_text::{Block, Refusal, Written};
use crate::syntax::pass::{Contents, Pass};
use crate::syntax::recursion::Lets;
use crate::syntax::resolve::{Resolved, resolve};
use crate::syntax::source_map::SourceMap;
use crate::syntax::token::Token;
use crate::term::{Name, deep};
use crate::text::quoted;

/// Whether `text` has a block of Elsa, which no other text can have.
pub(in crate::syntax) fn has_block(text: &str) -> bool {
    if !text.contains(':') || !(text.contains("eval") || text.contains("conf")) {
        return false;
    }
    let tokens = tokens(text, Comments::Nested).list;
    // After a `%`, the words may be a comment of LaTeX.
    let mut places = (0..tokens.len()).take_while(|&at| &text[tokens[at].span()] != "%");
    places.any(|at| starts_block(text, &tokens[at..]))
}

/// Whether `text` could be only definitions of Elsa: nothing but a `let` or a comment starts a line.
pub(in crate::syntax) fn has_only_lets(text: &str) -> bool {
    let starts_line =
        |token: &&Token| text[..token.start as usize].chars().next_back().is_none_or(|c| c == '\n');
    let tokens = tokens(text, Comments::Nested).list;
    let mut first_words = tokens.iter().filter(starts_line).map(|token| &text[token.span()]);
    first_words.next() == Some("let") && first_words.all(|word| word == "let" || word.is_empty())
}

/// Reads the whole text of `pass` as Elsa. Each block gives one term, which holds the rest.
pub(in crate::syntax) fn read(mut pass: Pass<'_>) -> Result<Contents, Fault> {
    let text = pass.whole.source;
    let Outline { definitions, blocks, mut refused } = Outline::of(text)?;
    let prelude = pass.contents.definitions.replace_prelude(None);
    let mut definer = Definer::new(&mut pass, &definitions, &mut refused)?;
    (0..definitions.len()).try_for_each(|index| definer.define(index))?;
    refused.extend(extras::second_spellings(text, &tokens(text, Comments::Flat).list));
    let mut names = FxHashSet::default();
    for &ParsedBlock { name, .. } in &blocks {
        if !names.insert(&text[name.span()]) {
            let message = format!("another block is called {} too", quoted(&text[name.span()]));
            refused.push(Fault::new(name.span(), message));
        }
    }
    let (mut refusals, count) = (one_a_line(&pass, refused).into_iter().peekable(), blocks.len());
    for (index, ParsedBlock { keyword, name, first, steps }) in blocks.into_iter().enumerate() {
        let last = steps.last().map_or(&first, |(_, last)| last);
        let end = last.tokens[last.item.tokens.end].start as usize;
        let is_own = |refusal: &Refusal| refusal.span.start < end || index + 1 == count;
        let first = term(&mut pass, &first)?;
        let rest = steps
            .into_iter()
            .map(|(arrow, parsed)| Ok(Written { arrow: Some(arrow), ..term(&mut pass, &parsed)? }));
        let block = Block {
            name: text[name.span()].to_owned(),
            must_end_normal: &text[keyword.span()] == "eval",
            rest: rest.collect::<Result<_, _>>()?,
            refusals: std::iter::from_fn(|| refusals.next_if(is_own)).collect(),
        };
        pass.contents.terms.push(Written { block: Some(Box::new(block)), ..first });
    }
    pass.contents.definitions.replace_prelude(prelude);
    Ok(pass.contents)
}

/// The first of the `faults` on each line, in order.
fn one_a_line(pass: &Pass<'_>, mut faults: Vec<Fault>) -> Vec<Refusal> {
    faults.sort_by_key(|fault| fault.span.start);
    let placed = |Fault { span, message, .. }| Refusal {
        line: pass.whole.line_at(span.start),
        span,
        reason: message,
    };
    let mut refusals: Vec<_> = faults.into_iter().map(placed).collect();
    refusals.dedup_by_key(|refusal| refusal.line);
    refusals
}

fn term(pass: &mut Pass<'_>, parsed: &Parsed) -> Result<Written, Fault> {
    pass.take(&parsed.tokens, &parsed.item)?;
    let written = pass.contents.terms.pop().expect("an item with no `=` is a term");
    Ok(Written { unexpanded: Some(without_definitions(pass, parsed)?.term), ..written })
}

/// `parsed`, with a free variable for each name that it does not bind.
fn without_definitions(pass: &Pass<'_>, parsed: &Parsed) -> Result<Resolved, Fault> {
    let (sources, numerals) = (&mut SourceMap::default(), &mut Default::default());
    let recorder = &mut Recorder { sources, text: None, source_of: &|span| span, numerals };
    let (Parsed { tokens, item }, none) = (parsed, &Definitions::default());
    resolve(pass.whole.source, tokens, item, none, recorder, Lets::Plain)
}

/// How far a definition has been taken in.
#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    /// The definitions that this one uses are being taken in first.
    Started,
    Done,
}

/// Takes in each definition after those that it uses, wherever they stand.
struct Definer<'d, 'p> {
    pass: &'d mut Pass<'p>,
    definitions: &'d [Parsed],
    by_name: FxHashMap<Name, usize>,
    progress: Vec<Progress>,
    /// What Elsa would refuse.
    refused: &'d mut Vec<Fault>,
}

impl<'d, 'p> Definer<'d, 'p> {
    fn new(
        pass: &'d mut Pass<'p>,
        definitions: &'d [Parsed],
        refused: &'d mut Vec<Fault>,
    ) -> Result<Definer<'d, 'p>, Fault> {
        let mut by_name = FxHashMap::default();
        for (index, definition) in definitions.iter().enumerate() {
            let name = pass.whole.name(definition.tokens[1]);
            if let Some(earlier) = by_name.insert(Name::new(&name), index) {
                let line = pass.whole.line(definitions[earlier].tokens[1]);
                let message = format!("{} is defined already, on line {line}", quoted(&name));
                return Err(Fault::new(definition.tokens[1].span(), message));
            }
        }
        Ok(Definer {
            pass,
            definitions,
            by_name,
            refused,
            progress: vec![Progress::Waiting; definitions.len()],
        })
    }

    fn define(&mut self, index: usize) -> Result<(), Fault> {
        let Progress::Waiting = self.progress[index] else { return Ok(()) };
        self.progress[index] = Progress::Started;
        let (parsed @ Parsed { tokens, item }, whole) = (&self.definitions[index], self.pass.whole);
        let uses = without_definitions(self.pass, parsed)?.free;
        let mut unknown = None;
        for (name, token) in uses {
            let (token, word) = (tokens[token as usize], name.to_string());
            match self.by_name.get(&name).map(|&used| (used, self.progress[used])) {
                Some((_, Progress::Started)) => {
                    let message = format!(
                        "{} refers to itself here, and Elsa has no recursion",
                        quoted(&word)
                    );
                    return Err(
                        Fault::new(token.span(), message).help("use a fixed-point combinator")
                    );
                }
                Some((used, _)) if used < index => deep(|| self.define(used))?,
                Some((used, _)) => {
                    let message = format!("{} is used before its definition", quoted(&word));
                    self.refused.push(Fault::new(token.span(), message));
                    deep(|| self.define(used))?
                }
                None if self.pass.given.is_own(&word) => {}
                None => unknown = unknown.or(Some((token, word))),
            }
        }
        if let Some((token, word)) = unknown {
            let word = quoted(&word);
            let note = format!("{word} is not defined, so it is a free variable");
            self.pass.contents.notes.add_at(whole.line(token), NoteKind::Warning, note);
            let message = format!("{word} is not defined, and a definition must be closed");
            self.refused.push(Fault::new(token.span(), message));
        }
        self.progress[index] = Progress::Done;
        self.pass.take(tokens, item)
    }
}
