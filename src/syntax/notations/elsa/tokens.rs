//! The tokens of Elsa. Layout means nothing there, so every token has the same gap.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{anychar, one_of};
use nom::combinator::value;
use nom::{IResult, Parser};

use crate::budget::push_claimed;
use crate::syntax::comments::after_comment;
use crate::syntax::diagnostic::Fault;
use crate::syntax::token::{Gap, Tag, Token, is_invisible, word_with_sharps};
use crate::text::quoted;

/// An arrow between two terms, known or not, such as `=b>`, `<n*=` or `=*:w>`.
fn step(input: &str) -> IResult<&str, Tag> {
    let label = || take_while_m_n(1, 5, |c: char| c.is_ascii_lowercase() || "*~:".contains(c));
    value(Tag::Step, alt(((tag("="), label(), tag(">")), (tag("<"), label(), tag("=")))))
        .parse(input)
}

fn token(input: &str) -> IResult<&str, Tag> {
    alt((
        word_with_sharps.map(|tag| if tag == Tag::In { Tag::Word } else { tag }),
        step,
        value(Tag::Open, tag("(")),
        value(Tag::Close, tag(")")),
        value(Tag::Lambda, one_of("\\λ")),
        value(Tag::Arrow, alt((tag("->"), tag("→"), tag(".")))),
        value(Tag::Equals, tag("=")),
        value(Tag::Stray, anychar),
    ))
    .parse(input)
}

/// Whether a `{-` inside a comment opens another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    /// As in Elsa, the first `-}` ends the comment.
    Flat,
    Nested,
}

/// The tokens of a text.
pub(super) struct Tokens {
    /// The tokens, ending in [`Tag::End`]. The colon of a block is a stray character.
    pub list: Vec<Token>,
    /// What was skipped between the tokens, although Elsa would not skip it.
    pub refused: Vec<Fault>,
}

/// The length of the comment or invisible character at the offset `at`, and what Elsa has against it.
fn skipped(text: &str, at: usize, comments: Comments) -> Option<(usize, Option<String>)> {
    let (rest, first) = (&text[at..], text[at..].chars().next()?);
    let starts_line = || text[..at].trim_end_matches([' ', '\t']).ends_with('\n') || at == 0;
    let own_length = || Some(rest.len() - after_comment(rest)?.len());
    if let Some(inside) = rest.strip_prefix("{-") {
        let flat = inside.find("-}")? + "{--}".len();
        let length = if comments == Comments::Flat { flat } else { own_length()? };
        Some((length, (length != flat).then(|| "`{- -}` comments do not nest".into())))
    } else if first == '#' || first == ';' && starts_line() {
        let refusal = format!("a comment starts with `--`, not {}", quoted(&rest[..1]));
        Some((rest.find('\n').unwrap_or(rest.len()), Some(refusal)))
    } else if is_invisible(first) {
        let refusal = format!("there is an invisible character, U+{:04X}", first as u32);
        Some((first.len_utf8(), Some(refusal)))
    } else {
        Some((own_length()?, None))
    }
}

pub(super) fn tokens(text: &str, comments: Comments) -> Tokens {
    let (mut list, mut refused, mut rest, mut end) = (Vec::new(), Vec::new(), text, 0);
    loop {
        rest = rest.trim_start();
        let start = text.len() - rest.len();
        if let Some((length, refusal)) = skipped(text, start, comments) {
            if let Some(refusal) = refusal {
                push_claimed(&mut refused, Fault::new(start..start + length, refusal));
            }
            rest = &rest[length..];
            continue;
        }
        let Ok((after, tag)) = token(rest) else { break };
        (rest, end) = (after, (text.len() - after.len()) as u32);
        let start = start as u32;
        push_claimed(&mut list, Token { tag, gap: Gap::Space, is_whole: true, start, end });
    }
    list.push(Token { tag: Tag::End, gap: Gap::UnindentedLine, is_whole: false, start: end, end });
    Tokens { list, refused }
}
