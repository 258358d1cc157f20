//! What stands between two terms of a written sequence.

use std::ops::Range;

/// How many steps an arrow allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Times {
    /// The terms are the same, up to α and definitions.
    Zero,
    One,
    AtLeastOne,
    Any,
}

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    /// The rule or strategy that it names, if any.
    pub label: String,
    pub times: Times,
    /// The bytes of the arrow in the source.
    pub span: Range<usize>,
}

impl Arrow {
    /// The arrow that is `written` so, and stands at `span`.
    pub(super) fn new(written: &str, span: Range<usize>) -> Arrow {
        let label = written.trim_matches(|c: char| !c.is_alphanumeric());
        let is_equals =
            written.starts_with(['=', '≡', ':', '≔', '≜', '≝']) && !written.starts_with("=>");
        let renames = ["α", "alpha", "δ", "def"].contains(&label);
        let times = match written {
            _ if is_equals || renames => Times::Zero,
            _ if written.contains(['+', '⁺']) => Times::AtLeastOne,
            _ if written.contains(['*', '∗', '↠']) || written.contains(">>") => Times::Any,
            _ => Times::One,
        };
        let label = match label {
            _ if renames => "",
            "π" => "pi",
            other => other,
        };
        Arrow { label: label.into(), times, span }
    }
}
