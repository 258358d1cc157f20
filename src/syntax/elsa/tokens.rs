//! The tokens of Elsa. Layout means nothing there, so every token has the same gap.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{anychar, one_of};
use nom::combinator::value;
use nom::{IResult, Parser};

use crate::budget::push_claimed;
use crate::syntax::comments::after_comment;
use crate::syntax::token::{Gap, Tag, Token, is_invisible, word_with_sharps};

/// An arrow between two terms, known or not, such as `=b>`, `<n*=` or `=*:w>`.
fn step(input: &str) -> IResult<&str, Tag> {
    let label = || take_while_m_n(1, 5, |c: char| c.is_ascii_lowercase() || "*~:".contains(c));
    value(Tag::Step, alt(((tag("="), label(), tag(">")), (tag("<"), label(), tag("=")))))
        .parse(input)
}

fn token(input: &str) -> IResult<&str, Tag> {
    alt((
        word_with_sharps,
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

/// The tokens of `text`, ending in [`Tag::End`]. The colon of a block is a stray character.
pub(super) fn tokens(text: &str) -> Vec<Token> {
    let (mut list, mut rest, mut end) = (Vec::new(), text, 0);
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || is_invisible(c));
        if let Some(after) = after_comment(rest) {
            rest = after;
            continue;
        }
        let Ok((after, tag)) = token(rest) else { break };
        let start = (text.len() - rest.len()) as u32;
        (rest, end) = (after, (text.len() - after.len()) as u32);
        push_claimed(&mut list, Token { tag, gap: Gap::Space, is_whole: true, start, end });
    }
    list.push(Token { tag: Tag::End, gap: Gap::UnindentedLine, is_whole: false, start: end, end });
    list
}
