//! Expanding macros, within limits. Each piece of the result remembers where it was written.

use super::macros::{BodyToken, Macro, Macros};
use super::tokens::{Sign, TexToken, TexTokens};
use crate::syntax::diagnostic::Fault;
use crate::syntax::transcript::Transcript;
use crate::text::{grouped, quoted};

/// The most calls that may each come from the body of the one before.
pub(super) const MAX_DEPTH: usize = 64;
/// The most tokens that the macros of one formula may write.
pub(super) const MAX_WRITTEN: usize = 100_000;

/// Puts what `called` stands for in the place of its call, which is `token` and some arguments from `rest`.
/// That uses up some of the tokens that are `allowed`.
pub(super) fn call(
    token: &TexToken,
    called: &Macro,
    rest: &mut TexTokens<'_>,
    allowed: &mut usize,
) -> Result<(), Fault> {
    let refused = |why: String| {
        Fault::new(
            token.span.clone(),
            format!("the macro {} {why}", quoted(&token.sign.to_string())),
        )
    };
    if token.depth >= MAX_DEPTH {
        return Err(refused(format!("is nested more than {MAX_DEPTH} calls deep")));
    }
    let option = called.default.as_ref().map(|_| rest.option());
    let mandatory: Option<Vec<_>> =
        (option.iter().len()..called.parameters).map(|_| rest.argument()).collect();
    let mandatory = mandatory.ok_or_else(|| refused("lacks an argument".into()))?;
    let span = token.span.start..rest.end.max(token.span.end);
    let written =
        |sign: &Sign| TexToken { sign: sign.clone(), span: span.clone(), depth: token.depth + 1 };
    let default = || called.default.iter().flatten().map(written).collect();
    let arguments = Vec::from_iter(
        option.map(|given| given.unwrap_or_else(default)).into_iter().chain(mandatory),
    );
    let length = |own: &BodyToken| match *own {
        BodyToken::Sign(_) => 1,
        BodyToken::Parameter(index) => arguments[index].len(),
    };
    let too_large =
        || refused(format!("expands to more than the limit of {} tokens", grouped(MAX_WRITTEN)));
    *allowed = allowed
        .checked_sub(1 + called.body.iter().map(length).sum::<usize>())
        .ok_or_else(too_large)?;
    for own in called.body.iter().rev() {
        match own {
            BodyToken::Sign(sign) => rest.put_back([written(sign)].into_iter()),
            BodyToken::Parameter(index) => rest.put_back(arguments[*index].iter().cloned()),
        }
    }
    Ok(())
}

/// What the ends of lines mean in a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lines {
    /// They may separate terms, as in a text that is pasted.
    Kept,
    /// They are spaces, as in a formula of a document.
    Joined,
}

/// The text of `tokens` with all macros expanded. Definitions among them go into `macros`.
pub(super) fn expand(
    mut tokens: TexTokens<'_>,
    macros: &mut Macros,
    lines: Lines,
) -> Result<Transcript<'static>, Fault> {
    let (mut out, mut allowed, mut previous) =
        (Transcript::default(), MAX_WRITTEN, None::<TexToken>);
    while let Some(token) = tokens.next() {
        if macros.define(&token, &mut tokens) {
            continue;
        } else if let Some(called) = macros.called_by(&token, &mut tokens, |_| true) {
            call(&token, &called, &mut tokens, &mut allowed)?;
            continue;
        }
        // Letters that only a macro has brought together are no one word.
        let is_joined = previous.as_ref().is_some_and(|last| match last.depth {
            0 => token.depth == 0 && last.span.end == token.span.start,
            depth => depth == token.depth && last.span == token.span && last.command().is_none(),
        });
        let is_letter = matches!(token.sign, Sign::Character(c) if c.is_alphabetic());
        if is_letter && !is_joined && out.text.ends_with(char::is_alphanumeric) {
            out.push_in_place_of(" ", token.span.clone());
        }
        let is_break = token.is_space() || token.sign == Sign::Paragraph;
        match token.depth {
            0 if is_break && lines == Lines::Joined => out.push(" ", token.span.clone()),
            0 => out.push(&tokens.source[token.span.clone()], token.span.clone()),
            _ if is_break => out.push_in_place_of(" ", token.span.clone()),
            _ => out.push_in_place_of(&token.sign.to_string(), token.span.clone()),
        }
        // In a pasted text, each line has the allowance of a formula.
        if lines == Lines::Kept && token.depth == 0 && token.is('\n') && tokens.is_in_source() {
            allowed = MAX_WRITTEN;
        }
        previous = Some(token);
    }
    Ok(out)
}
