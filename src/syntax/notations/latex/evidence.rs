//! Whether a text is LaTeX. A backslash is also a λ, so `\to\from.to` must stay a program.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::commands::{Command, control_word, ends_binders};
use super::macros::{Macros, is_definer};
use crate::syntax::comments::after_comment;

/// As much of a text as is searched for the end of a λ's variables.
const LOOKAHEAD: usize = 200;

/// Whether the `$` at the offset `at` of `text` stands between two terms, as Haskell's does.
pub(super) fn is_operator(text: &str, at: usize) -> bool {
    let (before, after) = (&text[..at], &text[at + 1..]);
    let operand = before.trim_end_matches([' ', '\t']);
    // A formula that opens after a word has a space before its first dollar, and none just inside the two.
    let closes_tightly = after.split_once('$').is_some_and(|(formula, _)| !formula.ends_with(' '));
    let opens_formula =
        operand.len() < before.len() && !after.starts_with(char::is_whitespace) && closes_tightly;
    operand.ends_with(|c: char| c.is_alphanumeric() || ")]'?".contains(c)) && !opens_formula
}

/// Whether `before` ends in the bracket and the variable of a cut, after which no λ can come.
fn is_after_cut_variable(before: &str) -> bool {
    let variable = before.trim_end_matches(' ');
    let bracket = variable.trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
    let body = bracket.strip_suffix('[').filter(|_| bracket.len() < variable.len());
    body.is_some_and(|body| body.ends_with(|c: char| c.is_alphanumeric() || ")]'".contains(c)))
}

/// The first word with a backslash in the plain `text` that stands between two terms, as an operator of LaTeX
/// would, and occurs nowhere else. LaTeX has more of those than any list. The offset is that of the backslash.
pub(in crate::syntax) fn operator_lookalike(text: &str) -> Option<(usize, &str)> {
    let plain_words = LazyCell::new(|| {
        let pieces = text.split(|c: char| !c.is_ascii_alphabetic() && c != '\\');
        FxHashSet::from_iter(pieces.map(control_word))
    });
    text.match_indices('\\').find_map(|(at, _)| {
        let (before, word) = (&text[..at], control_word(&text[at + 1..]));
        let after = text[at + 1 + word.len()..].strip_prefix(' ').filter(|_| word.len() > 1)?;
        let operand = before.strip_suffix(' ').unwrap_or_default();
        let ahead = operand.trim_end_matches(char::is_alphanumeric);
        let follows_term = operand.ends_with([')', ']'])
            || ahead.len() < operand.len() && !ahead.ends_with(['\\', 'λ']);
        let end = (LOOKAHEAD.min(after.len())..).find(|&end| after.is_char_boundary(end))?;
        let is_between = follows_term && !after.starts_with('\\') && !ends_binders(&after[..end])
            || is_after_cut_variable(before);
        let is_comment = || {
            let line = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
            line.contains("--") || line.contains('#')
        };
        (is_between && !plain_words.contains(word) && !is_comment()).then_some((at, word))
    })
}

/// Whether `text` defines a macro, or calls one of `macros`. A letter that a dot follows is still the variable of a λ.
pub(in crate::syntax) fn uses_macros(text: &str, macros: &Macros) -> bool {
    text.match_indices('\\').any(|(at, _)| {
        let word = control_word(&text[at + 1..]);
        let after = text[at + 1 + word.len()..].trim_start_matches([' ', '*']);
        let is_variable = word.len() == 1 && [".", "->"].iter().any(|end| after.starts_with(end));
        let is_comment = || {
            let before = text[..at].chars().rev().take(LOOKAHEAD).take_while(|&c| c != '\n');
            let line: String = before.collect();
            line.contains("--") || line.trim_end().ends_with('#')
        };
        // In `\def\x.x`, both are λs.
        let name = after.strip_prefix('\\').map(|name| &name[control_word(name).len()..]);
        let defines = is_definer(word)
            && (after.starts_with('{')
                || name
                    .is_some_and(|rest| rest.trim_start().starts_with(['{', '#', '[', '=', '\\'])));
        (defines || macros.has(word) && !is_variable) && !is_comment()
    })
}

/// Whether something outside the comments of `text` makes sense only as LaTeX.
pub(in crate::syntax) fn is_latex(text: &str) -> bool {
    let (mut rest, mut suspects) = (text, FxHashSet::default());
    while let Some(at) = rest.find(['\\', '$', '_', '^', '-', '#', '{']) {
        rest = &rest[at..];
        if let Some(after) = after_comment(rest).filter(|_| !rest.starts_with("-->")) {
            rest = after;
            continue;
        }
        let (first, after) = rest.split_at(1);
        rest = after;
        let word = if first == "\\" { control_word(after) } else { "" };
        let beyond = &after[word.len()..];
        let opens_group = beyond.starts_with('{') && !beyond.starts_with("{-");
        match (first, word) {
            ("$", _) if after.contains('$') && !is_operator(text, text.len() - after.len() - 1) => {
                return true;
            }
            ("_" | "^", _) if opens_group => return true,
            ("\\", "")
                if after.starts_with([',', ';', ':', '!', '(', '['])
                    && text.contains(|c: char| c.is_alphabetic()) =>
            {
                return true;
            }
            (_, "") => {}
            (_, _) if opens_group => return true,
            (_, "lambda") if !beyond.starts_with(|c: char| c == '.' || c.is_numeric()) => {
                return true;
            }
            (_, _) => {
                let end = (LOOKAHEAD.min(beyond.len())..).find(|&end| beyond.is_char_boundary(end));
                let is_part = beyond.starts_with(|c: char| c.is_alphanumeric() || c == '\'');
                if word.len() > 1
                    && !is_part
                    && (!ends_binders(&beyond[..end.unwrap_or(0)])
                        || is_after_cut_variable(&text[..text.len() - after.len() - 1]))
                    && Command::named(word).is_some()
                {
                    suspects.insert(word);
                }
            }
        }
    }
    // With no dot it could still be a λ, but hardly one whose variable never occurs.
    let is_plain_word = |word: &str, at: usize| {
        !text[..at].ends_with(|c: char| c == '\\' || c.is_ascii_alphabetic())
            && control_word(&text[at..]) == word
    };
    suspects
        .into_iter()
        .any(|word| !text.match_indices(word).any(|(at, _)| is_plain_word(word, at)))
}
