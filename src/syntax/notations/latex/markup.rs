//! Looking at a piece of LaTeX without transcribing it: groups, labels, remarks and prose.

use super::commands::{Command, control_word};
use crate::syntax::numerals::is_numeral;

/// The length of the group in braces that `text` starts with.
pub(super) fn group_length(text: &str) -> Option<usize> {
    let (mut depth, mut bytes) = (0usize, text.bytes().enumerate());
    loop {
        match bytes.next()? {
            (_, b'\\') if depth > 0 => _ = bytes.next(),
            (_, b'{') => depth += 1,
            (at, b'}') if depth == 1 => return Some(at + 1),
            (_, b'}') if depth > 1 => depth -= 1,
            _ if depth == 0 => return None,
            _ => {}
        }
    }
}

/// The text of a label or a script, without its markup.
pub(super) fn label_text(markup: &str) -> String {
    let mut parts = markup.split('\\');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let word = control_word(part);
        match Command::named(word) {
            Some(Command::Letter(letter)) => text.push(letter),
            Some(Command::Plain(plain)) => text += plain,
            Some(Command::Arrow(_) | Command::DoubleArrow) => text.push('→'),
            Some(Command::Equals | Command::Defines) => text.push('='),
            Some(Command::Font | Command::Ignored(0) | Command::Space | Command::Indent) => {}
            _ => text += word,
        }
        text += part[word.len()..].trim_start_matches([',', ';', ':', '!']);
    }
    text.retain(|c| !c.is_whitespace() && !"{}$".contains(c));
    text
}

/// `markup` up to the script that starts with `mark`, and that script, which is empty if there is none.
pub(super) fn split_script(markup: &str, mark: char) -> (&str, &str) {
    markup.split_once(mark).unwrap_or((markup, ""))
}

/// What follows the label of a plain arrow, for one with the superscript `markup`. The arrow's own
/// shape may give it the mark `many`.
pub(super) fn above_an_arrow(markup: &str, many: &str) -> String {
    let text = label_text(markup);
    let name = text.trim_matches(['*', '∗', '+']);
    let mark = match text.replace(name, "").as_str() {
        "" => many,
        "+" => "+",
        _ => "*",
    };
    let variable = name.replace('_', "");
    let has_font = control_words(markup).any(|word| Command::named(word) == Some(Command::Font));
    let is_plain = !has_font
        && variable.starts_with(char::is_alphabetic)
        && variable.chars().all(|c| c.is_alphanumeric() || c == '\'');
    match name {
        "" => mark.into(),
        _ if is_numeral(name) || is_plain => format!("{mark}^{variable}"),
        _ => format!("{mark}^{{{name}}}"),
    }
}

/// The length of the remark that `text` starts with, such as `\text{by definition}` or `(1)`.
/// It follows a wide space, or if it is in a `column` of its own, `&&`.
pub(super) fn remark_length(text: &str, column: bool) -> Option<usize> {
    const LONGEST: usize = 300;
    let ends_row = |&(at, _): &(usize, char)| {
        ["\\\\", "\\end", "\\]", "\n"].iter().any(|end| text[at..].starts_with(end))
    };
    let end = text.char_indices().take(LONGEST).find(ends_row).map(|(at, _)| at);
    let row = &text[..end.or((text.len() < LONGEST).then_some(text.len()))?];
    // An odd dollar closes the formula itself.
    let row = if row.matches('$').count() % 2 == 1 { &row[..row.rfind('$')?] } else { row };
    let remark = row.trim();
    let words = ["\\text", "\\mbox"].iter().find_map(|command| remark.strip_prefix(command));
    let is_number = |inside: &str| inside.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_remark = match words.and_then(|group| group.get(..group_length(group)?)) {
        Some(words) => column || words.contains([' ', '(']),
        None if remark.starts_with('(')
            && remark.ends_with(')')
            && is_number(&remark[1..remark.len() - 1]) =>
        {
            true
        }
        None if column && is_bracketed(remark) => true,
        None => !goes_on_with_a_sequence(remark) && (column || is_side_condition(remark)),
    };
    is_remark.then_some(row.len())
}

/// The control words of `markup`.
fn control_words(markup: &str) -> impl Iterator<Item = &str> {
    markup.split('\\').skip(1).map(control_word)
}

/// Whether `markup` has the command for the arrow of a step.
pub(in crate::syntax) fn has_arrow(markup: &str) -> bool {
    control_words(markup).any(|word| Command::named(word).is_some_and(Command::is_arrow))
}

/// Whether `markup` is all in brackets, as `(by β)` and `[x := a]` are.
fn is_bracketed(markup: &str) -> bool {
    let markup = markup.trim_start_matches("\\left").trim_start_matches('\\');
    markup.starts_with(['(', '[', '{'])
        && markup.ends_with([')', ']', '}'])
        && !markup.contains('&')
}

/// Whether skipping `markup` could hide a step: it has another column or the arrow of a step, or starts with `=`.
fn goes_on_with_a_sequence(markup: &str) -> bool {
    let is_arrow = |word| word != "mapsto" && Command::named(word).is_some_and(Command::is_arrow);
    let first = markup.strip_prefix('\\').and_then(|rest| Command::named(control_word(rest)));
    markup.contains(['&', '→', '↠', '>'])
        || control_words(markup).any(is_arrow)
        || markup.starts_with(['=', '≡'])
        || matches!(
            first,
            Some(
                Command::Equals
                    | Command::Defines
                    | Command::Stacked
                    | Command::Arrow(_)
                    | Command::DoubleArrow
            )
        )
}

/// Whether `markup` has a relation that no term has, as `x \notin FV(a)` does.
fn is_side_condition(markup: &str) -> bool {
    control_words(markup).any(|word| ["in", "notin", "neq", "ne"].contains(&word))
}

/// The word at the offset `at` of `source`, outside any formula, if it is a sentence's: one beside
/// a whole formula, and not a name that is being defined.
pub(super) fn prose_word(source: &str, at: usize) -> Option<&str> {
    const NEAR: usize = 200;
    let (before, word) = (&source[..at], control_word(&source[at..]));
    let on_line = |c: &char| *c != '\n';
    let earlier: String = before.chars().rev().take(NEAR).take_while(on_line).collect();
    let later: String = source[at..].chars().take(NEAR).take_while(on_line).collect();
    let is_beside = match later.split_once('$') {
        Some((between, _)) => between.ends_with(' ') && !between.contains(['=', '(', '.']),
        None => earlier.starts_with(" $") || earlier.starts_with(" ,$"),
    };
    let starts_word = earlier.is_empty() || earlier.starts_with(' ');
    (is_beside && starts_word && word.len() > 1).then_some(word)
}
