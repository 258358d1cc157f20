//! De Bruijn indices and the binary λ-calculus. Their digits would pass for names and numerals.

use super::{MAX_SUGGESTED, named};
use crate::syntax::diagnostic::Fault;
use crate::syntax::notations::binary::{transcribe, variable};
use crate::syntax::token::{Gap, Tag, Token};

/// The error for a text in which no λ binds a name.
pub(super) fn de_bruijn(text: &str, tokens: &[Token]) -> Option<Fault> {
    let index = |token: &Token| text[token.span()].parse::<usize>().ok();
    let is_nameless = |after: &[Token]| match after[0].tag {
        Tag::Lambda | Tag::Dot | Tag::Open => true,
        Tag::Word => {
            let end = after.iter().find(|token| token.tag != Tag::Word).map(|token| token.tag);
            index(&after[0]).is_some() && !matches!(end, Some(Tag::Dot | Tag::Arrow | Tag::Comma))
        }
        _ => false,
    };
    let mut lambdas = (0..tokens.len()).filter(|&at| tokens[at].tag == Tag::Lambda);
    let first = lambdas.clone().next()?;
    if !lambdas.all(|at| is_nameless(&tokens[at + 1..])) {
        return None;
    }
    let base = tokens.iter().filter_map(index).min()?.min(1);
    let form = || {
        let (mut form, mut depth, mut outer_depths) = (String::new(), 0usize, Vec::new());
        for token in tokens.iter().take(MAX_SUGGESTED) {
            if token.gap != Gap::None
                && token.tag != Tag::End
                && !form.is_empty()
                && !form.ends_with('.')
            {
                form.push(' ');
            }
            match token.tag {
                Tag::Lambda => (form, depth) = (format!("{form}λ{}.", variable(depth)), depth + 1),
                Tag::Word => {
                    form += &variable(depth.checked_sub((index(token)? - base).checked_add(1)?)?)
                }
                Tag::Open => outer_depths.push(depth),
                Tag::Close => depth = outer_depths.pop()?,
                Tag::Dot => {}
                Tag::End => return Some(form),
                _ => return None,
            }
            if matches!(token.tag, Tag::Open | Tag::Close) {
                form += &text[token.span()];
            }
        }
        None
    };
    Some(named(tokens[first].span(), "written with de Bruijn indices", form(), "λx.λy.x"))
}

/// The error for bits that start with a zero, which no numeral needs.
pub(super) fn binary(text: &str, tokens: &[Token], is_own: &dyn Fn(&str) -> bool) -> Option<Fault> {
    let spelling = |token: &Token| &text[token.span()];
    let is_bits = |token: &&Token| {
        token.tag == Tag::Word && spelling(token).bytes().all(|bit| matches!(bit, b'0' | b'1'))
    };
    let starts = |token: &Token| {
        is_bits(&token) && spelling(token).len() > 1 && spelling(token).starts_with('0')
    };
    let first = tokens.iter().position(|token| starts(token) && !is_own(spelling(token)))?;
    let bits: String = tokens[first..].iter().take_while(is_bits).map(spelling).collect();
    let form = (bits.len() <= MAX_SUGGESTED).then(|| transcribe(&bits).ok()).flatten();
    let form = form.filter(|(_, rest)| rest.is_none());
    let instead = form.map_or(String::new(), |(form, _)| format!(", or write `{}`", form.text));
    let message =
        "this is binary lambda calculus, which lambdar reads only from its own kind of file";
    let help = format!("put the bits alone in a file whose name ends in `.blc`{instead}");
    // No term has fewer bits.
    (bits.len() >= 4).then(|| Fault::new(tokens[first].span(), message).help(help))
}
