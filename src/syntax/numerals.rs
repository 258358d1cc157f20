//! Numerals: as words, and as Church's terms.

use crate::term::{Node, Term};

/// Whether `word` is only digits.
pub(super) fn is_numeral(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number that `term` is the Church numeral of.
pub(crate) fn numeral(term: &Term) -> Option<u32> {
    let Node::Abs(_, inner) = term.node() else { return None };
    let Node::Abs(_, mut body) = inner.node() else { return None };
    while let Node::App(function, argument) = body.node()
        && matches!(function.node(), Node::Bound(1))
    {
        body = argument;
    }
    matches!(body.node(), Node::Bound(0)).then(|| (term.size() - 3) / 2)
}

/// Whether `name` is a numeral, and `term` is not that Church numeral.
pub(super) fn is_other_numeral(name: &str, term: &Term) -> bool {
    name.parse().is_ok_and(|number| numeral(term) != Some(number))
}
