//! What stands between two terms of a written sequence.

use std::ops::Range;

/// The raised digits, in order.
pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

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

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    /// The rule or strategy that it names, if any.
    pub label: String,
    pub times: Times,
    /// Whether the term after it reduces to the term before.
    pub is_backwards: bool,
    /// The bytes of the arrow in the source.
    pub span: Range<usize>,
}

impl Arrow {
    /// The arrow that is `written` so, and stands at `span`.
    pub(super) fn new(written: &str, span: Range<usize>) -> Arrow {
        let (written, power) = without_power(written);
        let written = written.as_str();
        let label = written.trim_matches(|c: char| !c.is_alphanumeric());
        let is_equals =
            written.starts_with(['=', '≡', ':', '≔', '≜', '≝']) && !written.starts_with("=>");
        let renames = ["α", "alpha", "δ", "def"].contains(&label);
        let times = match written {
            _ if is_equals || renames => Times::Zero,
            _ if power == "1" => Times::One,
            // A letter, as in `->^n`, stands for some number.
            _ if power.starts_with(char::is_alphabetic) => Times::Any,
            _ if !power.is_empty() => Times::Exactly(power.parse().unwrap_or(u64::MAX)),
            _ if written.contains(['+', '⁺']) => Times::AtLeastOne,
            _ if written.contains(['*', '∗', '↠']) || written.contains(">>") => Times::Any,
            _ => Times::One,
        };
        let label = match label {
            _ if renames => "",
            "π" => "pi",
            other => other,
        };
        Arrow { label: label.into(), times, is_backwards: false, span }
    }
}

/// The arrow that is `written` so without its count, as in `->^2`, `→²` and `->^n`, and that count.
fn without_power(written: &str) -> (String, String) {
    let written: String = written.chars().fold(String::new(), |mut plain, c| {
        match SUPERSCRIPTS.chars().position(|digit| digit == c) {
            Some(digit) if plain.contains('^') => plain += &digit.to_string(),
            Some(digit) => plain += &format!("^{digit}"),
            None => plain.push(c),
        }
        plain
    });
    let Some((before, after)) = written.split_once('^') else { return (written, String::new()) };
    let length = match after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len()) {
        0 if after.len() == 1 && after.starts_with(char::is_alphabetic) => 1,
        digits => digits,
    };
    (format!("{before}{}", &after[length..]), after[..length].into())
}
