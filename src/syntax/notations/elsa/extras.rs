//! What lambdar reads in a definition or a term of Elsa, although it is a syntax error to Elsa.

use rustc_hash::FxHashMap;

use crate::syntax::diagnostic::Fault;
use crate::syntax::token::{Tag, Token, canonical};
use crate::text::quoted;

/// The fault in the name that `token` spells, if Elsa has no such name.
pub(super) fn in_name(text: &str, token: Token) -> Option<Fault> {
    let word = &text[token.span()];
    let why = if ["eval", "conf"].contains(&word) {
        "is a keyword"
    } else if !word.starts_with(char::is_alphabetic) {
        "is no name, since a name starts with a letter"
    } else if !word.chars().all(|c| c.is_alphanumeric() || "_#'".contains(c)) {
        "is no name, since a name has only letters, digits, `_`, `#` and `'`"
    } else {
        return None;
    };
    Some(Fault::new(token.span(), format!("{} {why}", quoted(word))))
}

/// The faults among the `tokens` of one definition or term.
pub(super) fn among(text: &str, tokens: &[Token]) -> Vec<Fault> {
    let fault_at = |at: usize| {
        let (token, spelling) = (tokens[at], &text[tokens[at].span()]);
        let follows_operand = at > 0 && matches!(tokens[at - 1].tag, Tag::Word | Tag::Close);
        let message = match token.tag {
            Tag::Lambda | Tag::Arrow if !["\\", "->"].contains(&spelling) => {
                format!("a function is written `\\x -> t`, without {}", quoted(spelling))
            }
            Tag::Lambda if follows_operand => "a function needs brackets as an argument".into(),
            Tag::Word if at == 2 && tokens[0].tag == Tag::Let => {
                "a definition has no parameters; write `let f = \\x -> t`".into()
            }
            Tag::Word => return in_name(text, token),
            _ => return None,
        };
        Some(Fault::new(token.span(), message))
    };
    (0..tokens.len()).filter_map(fault_at).collect()
}

/// A fault for each name that is the same to lambdar as an earlier one, but not to Elsa, as `x₁` and `x1` are.
pub(super) fn second_spellings(text: &str, tokens: &[Token]) -> Vec<Fault> {
    let mut first_spellings = FxHashMap::default();
    let fault_at = |token: &Token| {
        let word = &text[token.span()];
        let first = *first_spellings.entry(canonical(word)).or_insert(word);
        let message = || format!("{} and {} are different names", quoted(first), quoted(word));
        (first != word).then(|| Fault::new(token.span(), message()))
    };
    tokens.iter().filter(|token| token.tag == Tag::Word).filter_map(fault_at).collect()
}
