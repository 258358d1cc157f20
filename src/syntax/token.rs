//! The lexical grammar, in nom: every spelling of every token, comments and layout.

use std::borrow::Cow;
use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{one_of, satisfy};
use nom::combinator::{cond, opt, recognize, value};
use nom::{IResult, Parser};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::diagnostic::Fault;
use super::text::{is_control, quoted};
use crate::term::{claim, push_large};

/// What a token is, whatever its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Word,
    Lambda,
    Dot,
    Arrow,
    Comma,
    /// `·`, an application written out.
    Apply,
    Open,
    Close,
    OpenCut,
    CloseCut,
    Slash,
    DoubleSlash,
    Equals,
    Semicolon,
    Star,
    Let,
    In,
    End,
}

/// What separates a token from the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    IndentedLine,
    UnindentedLine,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub tag: Tag,
    pub gap: Gap,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

const LAMBDAS: &str = "λ\\𝜆𝛌𝝀𝝺𝞴";
const PRIMES: &str = "'′’″‴";

pub(super) fn is_prime_or_digit(c: char) -> bool {
    c.is_numeric() || PRIMES.contains(c) || is_combining_mark(c)
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (c.is_alphanumeric() && !LAMBDAS.contains(c))
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}')
}

fn word(input: &str) -> IResult<&str, Tag> {
    let letters =
        recognize((satisfy(is_letter), take_while(|c| is_letter(c) || is_prime_or_digit(c))));
    let keyword = |word| match word {
        "let" => Tag::Let,
        "in" => Tag::In,
        _ => Tag::Word,
    };
    letters.map(keyword).parse(input)
}

fn symbol(input: &str) -> IResult<&str, Tag> {
    alt((
        value(Tag::Open, tag("(")),
        value(Tag::Close, tag(")")),
        value(Tag::Dot, tag(".")),
        value(Tag::Lambda, one_of(LAMBDAS)),
        value(Tag::OpenCut, tag("[")),
        value(Tag::CloseCut, tag("]")),
        value(Tag::DoubleSlash, alt((tag("//"), tag("⫽")))),
        value(Tag::Slash, alt((tag("/"), tag("←"), tag("<-")))),
        value(
            Tag::Arrow,
            alt((tag("-->"), tag("->"), tag("=>"), tag("→"), tag("⇒"), tag("↦"), tag("⟶"))),
        ),
        value(Tag::Equals, alt((tag("="), tag(":="), tag("≔")))),
        value(Tag::Comma, tag(",")),
        value(Tag::Semicolon, tag(";")),
        value(Tag::Apply, one_of("·⋅")),
        value(Tag::Star, tag("*")),
    ))
    .parse(input)
}

fn blank(input: &str) -> IResult<&str, &str> {
    let comment = recognize((alt((tag("--"), tag("#"))), take_till(|c| c == '\n')));
    alt((take_while1(|c: char| c.is_whitespace() || is_invisible(c)), comment)).parse(input)
}

/// The input after a `{- … -}` comment, which may hold others.
fn after_block_comment(mut input: &str) -> Option<&str> {
    let mut depth = 0usize;
    loop {
        let marker: IResult<&str, bool> =
            alt((value(true, tag("{-")), value(false, tag("-}")))).parse(input);
        match marker {
            Ok((rest, true)) => (input, depth) = (rest, depth + 1),
            Ok((rest, false)) if depth == 1 => return Some(rest),
            Ok((rest, false)) => (input, depth) = (rest, depth - 1),
            Err(_) => input = &input[input.chars().next()?.len_utf8()..],
        }
    }
}

/// The tokens of `text`, ending in [`Tag::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, Fault> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut indents: Vec<(usize, usize)> = Vec::new();
    let (mut rest, mut previous_end) = (text, 0);
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        // At the start of a line, `-->` is an arrow: as a comment it would hide a step from `check`.
        let long_arrow = rest.starts_with("-->")
            && !tokens.is_empty()
            && text[previous_end..start].trim_end_matches([' ', '\t']).ends_with('\n');
        if let (false, Ok((after, _))) = (long_arrow, blank(rest)) {
            rest = after;
        } else if rest.starts_with("{-") {
            let unclosed = || {
                Fault::new(start..start + 2, "this comment is never closed")
                    .help("end it with `-}`")
            };
            rest = after_block_comment(rest).ok_or_else(unclosed)?;
        } else {
            // The label of an arrow that starts a line may have a hyphen, as in `->pi-abs`.
            let labels = indents.last().is_some_and(|&(first, _)| {
                first + 1 == tokens.len() && tokens[first].tag == Tag::Arrow
            });
            let hyphenated = value(Tag::Word, (tag("pi-"), word));
            let label =
                cond(labels && start == previous_end, opt(hyphenated)).map_opt(Option::flatten);
            let (after, tag) =
                alt((label, word, symbol)).parse(rest).map_err(|_| stray(first, start))?;
            let between = &text[previous_end..start];
            let line = between.rfind('\n').map(|newline| &between[newline + 1..]);
            if let Some(line) = line.or(tokens.is_empty().then_some(between)) {
                let indent =
                    line.chars().filter(|&c| !is_invisible(c)).take_while(|c| c.is_whitespace());
                indents.push((tokens.len(), indent.count()));
            }
            (rest, previous_end) = (after, text.len() - after.len());
            let gap = if between.is_empty() { Gap::None } else { Gap::Space };
            claim(size_of::<Token>() as u64);
            push_large(
                &mut tokens,
                Token { tag, gap, start: start as u32, end: previous_end as u32 },
            );
        }
    }
    // Text that is indented as a whole reads as if it were not.
    let margin = indents.iter().map(|&(_, indent)| indent).min();
    for (token, indent) in indents {
        tokens[token].gap =
            if Some(indent) == margin { Gap::UnindentedLine } else { Gap::IndentedLine };
    }
    let end = previous_end as u32;
    tokens.push(Token { tag: Tag::End, gap: Gap::UnindentedLine, start: end, end });
    spell_out_lambdas(text, &mut tokens);
    Ok(tokens)
}

/// Turns `fun`, `lambda` and `\lambda` into λ where binders follow. Elsewhere they are names.
fn spell_out_lambdas(text: &str, tokens: &mut Vec<Token>) {
    let mut redundant = vec![false; tokens.len()];
    let mut binders_follow = false;
    for at in (0..tokens.len() - 1).rev() {
        let (token, next) = (tokens[at], tokens[at + 1]);
        match token.tag {
            // An arrow that starts a line belongs to a reduction sequence.
            Tag::Dot | Tag::Arrow => {
                binders_follow = token.tag == Tag::Dot || token.gap <= Gap::Space
            }
            Tag::Word if next.tag == Tag::Word => {
                let before = at.checked_sub(1).map(|before| tokens[before]);
                let spelling = &text[token.span()];
                if before.is_some_and(|before| before.tag == Tag::Lambda) {
                    redundant[at] = spelling == "lambda"
                        && token.gap == Gap::None
                        && before.is_some_and(|before| &text[before.span()] == "\\");
                } else if binders_follow && matches!(spelling, "fun" | "lambda") {
                    tokens[at].tag = Tag::Lambda;
                    binders_follow = false;
                }
            }
            Tag::Word | Tag::Comma => {}
            _ => binders_follow = false,
        }
    }
    let mut redundant = redundant.into_iter();
    tokens.retain(|_| redundant.next() == Some(false));
}

fn stray(c: char, start: usize) -> Fault {
    let shown = if is_control(c) { format!("U+{:04X}", c as u32) } else { quoted(&c.to_string()) };
    let fault = Fault::new(start..start + c.len_utf8(), format!("unexpected character {shown}"));
    match c {
        '{' | '}' => fault.help("group with `( )`; a cut is written `t[x/u]`"),
        '+' | '-' => fault
            .help("there are no operators: the prelude has ADD, SUB and MUL; names may use `_`"),
        ':' => fault.help("terms are untyped: write `λx.t`"),
        '?' | '\u{fffd}' => fault.help("a `λ` lost in saving? Save as UTF-8, or write `\\`"),
        '»' => fault.help("`Î»` is a `λ` decoded with the wrong code page; write `λ` or `\\`"),
        '–' | '—' => fault.help("a comment starts with two hyphens, `--`, or with `#`"),
        _ => fault,
    }
}

/// The one spelling of a name: `x₁` is `x1`, `x′` is `x'`, and a mathematical italic `𝑥` is `x`.
pub(super) fn canonical(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        return Cow::Borrowed(word);
    }
    let mut plain = String::new();
    for c in word.chars() {
        match c {
            '₀'..='₉' | 'ℎ' | '\u{1d400}'..='\u{1d6a3}' | '″' | '‴' => {
                plain.extend(c.nfkc())
            }
            _ => plain.push(c),
        }
    }
    Cow::Owned(plain.replace(['′', '’'], "'").nfc().collect())
}

/// The one spelling of `text`, if that is a single name.
pub(crate) fn canonical_name(text: &str) -> Option<String> {
    matches!(word(text), Ok(("", Tag::Word))).then(|| canonical(text).into_owned())
}
