//! Reading Elsa's arrows.

use super::meaning::{ElsaArrow, Form, Operator, Order};
use crate::syntax::arrow::{Arrow, Times};
use crate::syntax::diagnostic::Fault;
use crate::syntax::token::Token;
use crate::text::quoted;

pub(super) const ARROWS: &str = "Elsa's arrows are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> =~>, and <b= <e= <n= <p= <*= <n*= <p*=";

impl ElsaArrow {
    /// The arrow that has `shaft` between its two ends.
    fn of(shaft: &str, is_backwards: bool) -> Option<ElsaArrow> {
        let (name, form) = match shaft.split_once(':') {
            None => (shaft, None),
            Some(_) if is_backwards => return None,
            Some((name, "s")) => (name, Some(Form::Strong)),
            Some((name, "w")) => (name, Some(Form::Weak)),
            Some((name, "h")) => (name, Some(Form::Head)),
            Some(_) => return None,
        };
        let operator = match name {
            "a" if !is_backwards => Operator::Alpha,
            "d" if !is_backwards => Operator::Definition,
            "~" if !is_backwards => Operator::Normalise,
            "e" => Operator::Eta,
            "b" => Operator::Step(Order::Any),
            "n" => Operator::Step(Order::Normal),
            "p" => Operator::Step(Order::Applicative),
            "*" => Operator::Steps(Order::Any),
            "n*" => Operator::Steps(Order::Normal),
            "p*" => Operator::Steps(Order::Applicative),
            _ => return None,
        };
        Some(ElsaArrow { operator, form })
    }
}

/// The arrow that `token` spells, with the label and the count that it has in lambdar's notation.
pub(super) fn arrow(text: &str, token: Token) -> Result<Arrow, Fault> {
    let (spelling, span) = (&text[token.span()], token.span());
    let is_backwards = spelling.starts_with('<');
    let Some(elsa) = ElsaArrow::of(&spelling[1..spelling.len() - 1], is_backwards) else {
        let message = format!("{} is no arrow of Elsa", quoted(spelling));
        return Err(Fault::new(span, message).help(ARROWS));
    };
    let strategy = |order| match order {
        Order::Any => "beta",
        Order::Normal => "normal",
        Order::Applicative => "applicative",
    };
    let (label, times) = match elsa.operator {
        Operator::Alpha | Operator::Definition => ("", Times::Zero),
        Operator::Eta => ("eta", Times::One),
        Operator::Step(order) => (strategy(order), Times::One),
        Operator::Steps(order) => (strategy(order), Times::Any),
        Operator::Normalise => ("beta", Times::ToNormalForm),
    };
    Ok(Arrow {
        is_renaming: false,
        label: label.into(),
        superscript: None,
        times,
        is_backwards,
        elsa: Some(elsa),
        span,
    })
}
