//! Comments: `-- …` and `# …` to the end of the line, `{- … -}`, which may hold others, and a line that
//! starts with `;`.

use std::borrow::Cow;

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

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "_'?!".contains(c)
}

/// Whether `rest`, which follows a `;`, could go on with a `let`: by another binding, or by its `in`.
fn goes_on_with_a_let(rest: &str) -> bool {
    let line = rest.trim_start_matches([' ', '\t']);
    let after_names = line.trim_start_matches(|c: char| is_in_word(c) || " \t-".contains(c));
    let is_empty = line.is_empty() || line.starts_with('\n') || after_comment(line).is_some();
    is_empty
        || line.split(|c| !is_in_word(c)).next() == Some("in")
        || after_names.trim_start().trim_start_matches(':').starts_with(['=', '≔', '≡', '≜', '≝'])
}

/// `text` with a `#` for each `;` that starts a comment, which one does at the start of a line. Only
/// between a `let` and its `in` may such a `;` separate two bindings.
pub(super) fn with_semicolon_comments(text: &str) -> Cow<'_, str> {
    if !text.lines().any(|line| line.trim_start().starts_with(';')) {
        return Cow::Borrowed(text);
    }
    // For each `let` that has no `in` yet, the semicolons that are comments if it never gets one.
    let (mut open_lets, mut comments) = (Vec::<Vec<usize>>::new(), Vec::new());
    let (mut rest, mut starts_line) = (text, true);
    while let Some(first) = rest.chars().next() {
        let (at, word) = (text.len() - rest.len(), rest.split(|c| !is_in_word(c)).next());
        let mut length = word.map_or(0, str::len).max(first.len_utf8());
        match (word, open_lets.last_mut()) {
            (Some("let"), _) => open_lets.push(Vec::new()),
            (Some("in"), _) => _ = open_lets.pop(),
            (_, open) if first == ';' && starts_line => {
                match open.filter(|_| goes_on_with_a_let(&rest[1..])) {
                    Some(undecided) => undecided.push(at),
                    None => {
                        comments.push(at);
                        length = rest.find('\n').unwrap_or(rest.len());
                    }
                }
            }
            _ if rest.starts_with("-->") => length = "-->".len(),
            _ => length = after_comment(rest).map_or(length, |after| rest.len() - after.len()),
        }
        starts_line = first == '\n' || starts_line && first.is_whitespace();
        rest = &rest[length..];
    }
    let mut text = text.to_owned();
    for at in comments.into_iter().chain(open_lets.into_iter().flatten()) {
        text.replace_range(at..=at, "#");
    }
    Cow::Owned(text)
}
