//! What stands between two terms of a written sequence.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::notations::elsa::ElsaArrow;
use super::numerals::is_numeral;
use super::token::{SUPERSCRIPTS, canonical, is_prime_or_digit};

/// How many steps an arrow allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Times {
    /// The terms are the same, up to α and definitions.
    Zero,
    One,
    /// A count other than one.
    Exactly(u64),
    AtLeastOne,
    Any,
    /// As many as it takes to reach the normal form.
    ToNormalForm,
}

/// What stands above an arrow, other than a number, a `*` or a `+`.
#[derive(Clone, Debug)]
pub(crate) struct Superscript {
    pub text: String,
    /// Whether it is one letter in no special font. Only such a letter is a count or a focus.
    pub is_letter: bool,
}

impl Superscript {
    /// Whether this is one of the letters that stand for some number of steps.
    pub fn may_count(&self) -> bool {
        self.is_letter && ["i", "j", "k", "m", "n"].contains(&self.text.as_str())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    /// The rule or strategy that it names, if any.
    pub label: String,
    pub superscript: Option<Superscript>,
    pub times: Times,
    /// Whether it says in so many words that it only renames.
    pub is_renaming: bool,
    /// Whether the term after it reduces to the term before.
    pub is_backwards: bool,
    /// In a file of Elsa, what the arrow means there.
    pub elsa: Option<ElsaArrow>,
    /// The bytes of the arrow in the source.
    pub span: Range<usize>,
}

impl Arrow {
    /// The arrow that is `written` so, and stands at `span`.
    pub(super) fn new(written: &str, span: Range<usize>) -> Arrow {
        let (written, raised) = without_superscript(written);
        let (count, superscript) = match raised.as_str() {
            "" => (None, None),
            digits if is_numeral(digits) => (Some(digits.parse().unwrap_or(u64::MAX)), None),
            other => (None, Some(superscript(other))),
        };
        let label = written.trim_matches(|c: char| !c.is_alphanumeric());
        let is_equals =
            written.starts_with(['=', '≡', ':', '≔', '≜', '≝']) && !written.starts_with("=>");
        let is_renaming = |label: &str| ["α", "alpha", "δ", "def"].contains(&label);
        let renames_above = superscript.as_ref().is_some_and(|above| is_renaming(&above.text));
        let times = match count {
            _ if is_equals || is_renaming(label) || renames_above => Times::Zero,
            Some(1) => Times::One,
            Some(count) => Times::Exactly(count),
            None if written.contains(['+', '⁺']) => Times::AtLeastOne,
            None if written.contains(['*', '∗', '↠']) || written.contains(">>") => Times::Any,
            None if superscript.as_ref().is_some_and(Superscript::may_count) => Times::Any,
            None => Times::One,
        };
        let names_alpha = |label: &str| ["α", "alpha"].contains(&label);
        let only_renames = names_alpha(label)
            || superscript.as_ref().is_some_and(|above| names_alpha(&above.text));
        let label = if is_renaming(label) { "" } else { label }.into();
        let superscript = superscript.filter(|_| !renames_above);
        Arrow {
            label,
            superscript,
            times,
            is_renaming: only_renames,
            is_backwards: false,
            elsa: None,
            span,
        }
    }
}

/// The superscript that is `written` so. A transcript of LaTeX has braces around all but a plain letter.
fn superscript(written: &str) -> Superscript {
    let text = canonical(written.trim_matches(['{', '}'])).into_owned();
    let is_letter = !written.starts_with('{') && text.chars().skip(1).all(is_prime_or_digit);
    Superscript { text, is_letter }
}

/// The arrow that is `written` so without its superscript, as in `->^2`, `→²` and `->^n`, and that superscript.
fn without_superscript(written: &str) -> (String, String) {
    let mut plain = String::new();
    for c in written.chars() {
        if SUPERSCRIPTS.contains(c) {
            plain.extend((!plain.contains('^')).then_some('^'));
            plain.extend(c.nfkc());
        } else {
            plain.push(c);
        }
    }
    let Some((before, after)) = plain.split_once('^') else { return (plain, String::new()) };
    let length = match after.chars().next() {
        Some('{') => after.find('}').map(|brace| brace + 1),
        Some('0'..='9') => after.find(|c: char| !c.is_ascii_digit()),
        _ => after.find(['*', '∗', '+', '⁺']),
    };
    let (raised, rest) = after.split_at(length.unwrap_or(after.len()));
    (format!("{before}{rest}"), raised.into())
}
