//! The parts of an Elsa file: its definitions, and its blocks with their terms and arrows.

use std::ops::Range;

use super::arrow::{ARROWS, arrow};
use super::extras;
use super::tokens::{Comments, Tokens, tokens};
use crate::syntax::arrow::Arrow;
use crate::syntax::diagnostic::Fault;
use crate::syntax::parser::Parser;
use crate::syntax::token::{Gap, Tag, Token, stray, unclosed_comment};
use crate::syntax::tree::Item;
use crate::text::quoted;

/// A definition or a term, with the tokens that it refers to.
pub(super) struct Parsed {
    pub tokens: Vec<Token>,
    pub item: Item,
}

pub(super) struct ParsedBlock {
    pub keyword: Token,
    pub name: Token,
    pub first: Parsed,
    pub steps: Vec<(Arrow, Parsed)>,
}

#[derive(Default)]
pub(super) struct Outline {
    pub definitions: Vec<Parsed>,
    pub blocks: Vec<ParsedBlock>,
    /// What is a syntax error only to Elsa.
    pub refused: Vec<Fault>,
}

/// Whether the first of `tokens` start a block, as `eval name :` does.
pub(super) fn starts_block(text: &str, tokens: &[Token]) -> bool {
    let [keyword, name, colon, ..] = tokens else { return false };
    ["eval", "conf"].contains(&&text[keyword.span()])
        && name.tag == Tag::Word
        && &text[colon.span()] == ":"
        && !text[colon.end as usize..].starts_with('=')
}

impl Outline {
    /// The outline of `text`. Its comments nest only if it cannot be read otherwise.
    pub fn of(text: &str) -> Result<Outline, Fault> {
        let read = |comments| Outline::of_tokens(text, tokens(text, comments));
        read(Comments::Flat).or_else(|flat| {
            let further = |nested: Fault| std::cmp::max_by_key(flat, nested, |own| own.span.start);
            read(Comments::Nested).map_err(further)
        })
    }

    /// Splits the tokens at each `let`, block and arrow, and parses what is between.
    fn of_tokens(text: &str, Tokens { list, refused }: Tokens) -> Result<Outline, Fault> {
        let tokens = &list[..];
        let is_boundary = |&at: &usize| {
            matches!(tokens[at].tag, Tag::Let | Tag::Step | Tag::End)
                || starts_block(text, &tokens[at..])
        };
        let end_of = |start: usize| (start..).find(is_boundary).unwrap_or(start);
        let (mut outline, mut at) = (Outline { refused, ..Outline::default() }, 0);
        while tokens[at].tag != Tag::End {
            if tokens[at].tag == Tag::Let {
                let end = end_of(at + 1);
                let definition = outline.parse(text, tokens, at..end)?;
                outline.definitions.push(definition);
                at = end;
            } else if starts_block(text, &tokens[at..]) {
                let (keyword, name, mut end) = (tokens[at], tokens[at + 1], end_of(at + 3));
                let (first, mut steps) = (outline.parse(text, tokens, at + 3..end)?, Vec::new());
                outline.refused.extend(extras::in_name(text, name));
                while tokens[end].tag == Tag::Step {
                    (at, end) = (end, end_of(end + 1));
                    steps.push((
                        arrow(text, tokens[at])?,
                        outline.parse(text, tokens, at + 1..end)?,
                    ));
                }
                outline.blocks.push(ParsedBlock { keyword, name, first, steps });
                at = end;
            } else {
                let message = format!(
                    "expected `let`, `eval` or `conf`, found {}",
                    quoted(&text[tokens[at].span()])
                );
                return Err(Fault::new(tokens[at].span(), message).help(PARTS));
            }
        }
        Ok(outline)
    }

    /// The definition or term that the tokens in `range` make.
    fn parse(&mut self, text: &str, all: &[Token], range: Range<usize>) -> Result<Parsed, Fault> {
        let next = all[range.end];
        let mut tokens = all[range].to_vec();
        tokens.push(Token { tag: Tag::End, gap: Gap::UnindentedLine, ..next });
        if let Some(fault) = (0..tokens.len()).find_map(|at| not_of_elsa(text, &tokens, at)) {
            return Err(fault);
        }
        self.refused.extend(extras::among(text, &tokens));
        let tokens = without_empty_lambdas(tokens);
        let item = Parser::new(text, &tokens, false).item(&|_| false)?;
        let item = item.ok_or_else(|| Fault::new(next.span(), "expected a term before this"))?;
        Ok(Parsed { tokens, item })
    }
}

const PARTS: &str = "an Elsa file has `let name = t`, `eval name : t …` and `conf name : t …`";

/// `tokens` without each λ that has no variable, since Elsa reads `\ -> t` as `t`.
fn without_empty_lambdas(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept: Vec<Token> = Vec::new();
    for token in tokens {
        if kept.pop_if(|last| (last.tag, token.tag) == (Tag::Lambda, Tag::Arrow)).is_none() {
            kept.push(token);
        }
    }
    kept
}

/// The fault at the token `at` of one definition or term, if neither Elsa nor lambdar reads that in such a file.
fn not_of_elsa(text: &str, tokens: &[Token], at: usize) -> Option<Fault> {
    let (token, spelling) = (tokens[at], &text[tokens[at].span()]);
    let after_names = |from: usize| {
        from + tokens[from..].iter().take_while(|token| token.tag == Tag::Word).count()
    };
    let fault = |message: String, help: &str| Some(Fault::new(token.span(), message).help(help));
    match token.tag {
        Tag::Stray if spelling == "{" && text[token.end as usize..].starts_with('-') => {
            Some(unclosed_comment(token.start as usize))
        }
        Tag::Stray if spelling == ":" => fault("this `:` starts no block".into(), PARTS),
        Tag::Stray => Some(
            stray(text, token).help("a term of Elsa has only names, `\\x y -> t` and brackets"),
        ),
        Tag::Word if spelling.starts_with(|c: char| c.is_ascii_digit()) => fault(
            format!("Elsa has no numerals, and {} is no name", quoted(spelling)),
            "define one, as in `let two = \\f x -> f (f x)`",
        ),
        Tag::Lambda if tokens[after_names(at + 1)].tag != Tag::Arrow => fault(
            "the variables of this λ have no `->` after them".into(),
            "a function is `\\x y -> t`",
        ),
        Tag::Equals if tokens[0].tag != Tag::Let || at != after_names(1) => {
            fault("this `=` is no arrow, and no `let` comes before it".into(), ARROWS)
        }
        _ => None,
    }
}
