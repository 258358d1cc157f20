//! Claims on what a measure of a term comes to, such as `CL(t) = [a(1,4)]`.

use super::chain::Part;
use crate::syntax::numerals::is_numeral;
use crate::syntax::token::{Tag, canonical_name};

/// What a measure is said to come to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stated {
    /// The objects of CL, each as in `a(1,4)`.
    Cl(Vec<String>),
    Level {
        variable: String,
        level: u32,
    },
    NeededVariables(Vec<String>),
}

/// A measure of a term, and its value.
pub(crate) struct ValueClaim {
    pub(super) term: Part,
    pub stated: Stated,
    /// The bytes of the value in the document.
    pub value_span: std::ops::Range<usize>,
}

/// The name of the measure that `part` takes, and the term that it takes it of.
pub(super) fn measured(part: &Part) -> Option<(&str, Part)> {
    let [name, open, inside @ .., close] = &part.pieces[..] else { return None };
    let is_measure = ["CL", "ndv"].contains(&name.text.as_str())
        || name.text.starts_with("lv_")
        || name.text == "D" && inside.first()?.text.starts_with('Φ');
    let is_applied = open.tag == Tag::Open && close.tag == Tag::Close && !inside.is_empty();
    (is_measure && is_applied).then(|| {
        (name.text.as_str(), Part { pieces: inside.to_vec(), joint: None, ..part.clone() })
    })
}

/// The claim that `measure` comes to `value`, if the one is a measure and the other a value of it. `D` gives an error.
pub(super) fn value_claim(
    measure: &Part,
    value: &Part,
) -> Option<Result<ValueClaim, &'static str>> {
    let (name, term) = measured(measure)?;
    let text: String = value.pieces.iter().map(|piece| piece.text.as_str()).collect();
    let inside = |open, close| {
        if text == "∅" { Some("") } else { text.strip_prefix(open)?.strip_suffix(close) }
    };
    let stated = match name {
        "D" => return text.starts_with('(').then_some(Err("derivations are not checked")),
        "CL" => Stated::Cl(objects(inside('[', ']')?)?),
        "ndv" => Stated::NeededVariables(
            inside('{', '}')?.split_terminator(',').map(canonical_name).collect::<Option<_>>()?,
        ),
        level => {
            // The index of the variable is still a subscript of the subscript.
            let variable = match level["lv_".len()..].split_once('_') {
                Some((letter, index)) if is_numeral(index.trim_end_matches('\'')) => {
                    format!("{letter}{index}")
                }
                _ => level["lv_".len()..].into(),
            };
            Stated::Level { variable: canonical_name(&variable)?, level: text.parse().ok()? }
        }
    };
    Some(Ok(ValueClaim { term, stated, value_span: value.span.clone() }))
}

/// The objects of a multiset such as `a(1,4),b(0)`.
fn objects(list: &str) -> Option<Vec<String>> {
    let object = |text: &str| {
        let own = text.trim_start_matches(',');
        let (kind, numbers) = own.strip_suffix(')')?.split_once('(')?;
        let count = numbers
            .split(',')
            .map(|number| is_numeral(number).then_some(1))
            .sum::<Option<usize>>()?;
        matches!((kind, count), ("a", 2) | ("b", 1)).then(|| own.into())
    };
    list.split_inclusive(')').map(object).collect()
}
