//! Comments: `-- …` and `# …` to the end of the line, and `{- … -}`, which may hold others.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till};
use nom::combinator::{recognize, value};
use nom::{IResult, Parser};

fn line_comment(input: &str) -> IResult<&str, &str> {
    recognize((alt((tag("--"), tag("#"))), take_till(|c| c == '\n'))).parse(input)
}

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

/// The input after the comment that it starts with, if it starts with a whole one.
pub(super) fn after_comment(input: &str) -> Option<&str> {
    if input.starts_with("{-") {
        return after_block_comment(input);
    }
    line_comment(input).ok().map(|(rest, _)| rest)
}
