//! An author's macros, and reading their definitions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::commands::{Command, is_math_environment};
use super::tokens::{Sign, TexToken, TexTokens, text_of};

/// A token of the body of a macro.
#[derive(Clone)]
pub(super) enum BodyToken {
    Sign(Sign),
    /// The argument with this index.
    Parameter(usize),
}

#[derive(Default)]
pub(super) struct Macro {
    /// The number of its arguments, with an optional one.
    pub parameters: usize,
    /// If the first argument is optional, what stands in for it.
    pub default: Option<Vec<Sign>>,
    pub body: Vec<BodyToken>,
    /// Whether it starts a formula, so that it matters in prose too.
    pub opens_math: bool,
    /// Whether it ends a formula that it has not started.
    pub closes_math: bool,
}

impl Macro {
    fn new(parameters: usize, default: Option<Vec<TexToken>>, written: &[TexToken]) -> Macro {
        let (mut body, mut tokens) = (Vec::new(), written.iter().peekable());
        while let Some(token) = tokens.next() {
            let number = |next: &TexToken| {
                (1..=parameters).find(|&number| {
                    char::from_digit(number as u32, 10).is_some_and(|digit| next.is(digit))
                })
            };
            match tokens
                .next_if(|next| token.is('#') && (next.is('#') || number(next).is_some()))
                .and_then(number)
            {
                Some(number) => body.push(BodyToken::Parameter(number - 1)),
                None => body.push(BodyToken::Sign(token.sign.clone())),
            }
        }
        let text = text_of(written);
        let has_environment = |side: &str| {
            let names = text.split(side).skip(1).filter_map(|rest| rest.split_once('}'));
            names.into_iter().any(|(name, _)| is_math_environment(name))
        };
        let has_command = |names: &[&str]| {
            written.iter().any(|own| own.command().is_some_and(|name| names.contains(&name)))
        };
        let opens_math = has_environment("\\begin{")
            || has_command(&["[", "(", "ensuremath"])
            || written.iter().any(|own| own.is('$'));
        let closes_math = !opens_math && (has_environment("\\end{") || has_command(&["]", ")"]));
        let default = default.map(|tokens| tokens.into_iter().map(|token| token.sign).collect());
        Macro { parameters, default, body, opens_math, closes_math }
    }
}

/// The kinds of command that define a macro.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Definer {
    NewCommand,
    ProvideCommand,
    DocumentCommand,
    Def,
    Let,
    MathOperator,
    Environment,
}

impl Definer {
    fn named(name: &str) -> Option<Definer> {
        Some(match name {
            "newcommand"
            | "renewcommand"
            | "DeclareRobustCommand"
            | "newrobustcmd"
            | "renewrobustcmd" => Definer::NewCommand,
            "providecommand" => Definer::ProvideCommand,
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                Definer::DocumentCommand
            }
            "def" | "gdef" | "edef" | "xdef" => Definer::Def,
            "let" => Definer::Let,
            "DeclareMathOperator" => Definer::MathOperator,
            "newenvironment" | "renewenvironment" => Definer::Environment,
            _ => return None,
        })
    }
}

/// Whether the control word `name` defines a macro.
pub(super) fn is_definer(name: &str) -> bool {
    Definer::named(name).is_some()
}

/// The macros that have been defined so far. The two ends of an environment `e` are `begin{e}` and `end{e}`.
#[derive(Clone, Default)]
pub(crate) struct Macros {
    by_name: FxHashMap<Arc<str>, Arc<Macro>>,
    /// Their definitions as they were written, a line each.
    written: String,
}

/// The one command that an argument consists of.
fn only_command(argument: Vec<TexToken>) -> Option<Arc<str>> {
    match &Vec::from_iter(argument.into_iter().filter(|token| !token.is_space()))[..] {
        [TexToken { sign: Sign::Command(name), .. }] => Some(Arc::clone(name)),
        _ => None,
    }
}

impl Macros {
    /// The definitions, as a text that defines them all again.
    pub fn written(&self) -> &str {
        &self.written
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The macro that `token` calls, if that is `wanted`. For an environment, its name is then taken from `rest`.
    pub(super) fn called_by(
        &self,
        token: &TexToken,
        rest: &mut TexTokens<'_>,
        wanted: impl Fn(&Macro) -> bool,
    ) -> Option<Arc<Macro>> {
        let Sign::Command(name) = &token.sign else { return None };
        let get = |name: &str| self.by_name.get(name).filter(|own| wanted(own)).cloned();
        match &**name {
            "begin" | "end" => get(&format!("{name}{{{}}}", rest.environment_ahead()))
                .inspect(|_| _ = rest.argument()),
            _ => get(name),
        }
    }

    /// Takes in the definition that starts with `token` and goes on in `rest`, and tells whether there is one.
    pub(super) fn define(&mut self, token: &TexToken, rest: &mut TexTokens<'_>) -> bool {
        let Some(definer) = token.command().and_then(Definer::named) else { return false };
        rest.eat('*');
        if self.read_definition(definer, rest).is_some() && token.depth == 0 {
            self.written += rest.source.get(token.span.start..rest.end).unwrap_or_default();
            self.written.push('\n');
        }
        true
    }

    fn read_definition(&mut self, definer: Definer, rest: &mut TexTokens<'_>) -> Option<()> {
        let named = rest.argument()?;
        let name = match definer {
            Definer::Environment => format!("begin{{{}}}", text_of(&named)).into(),
            _ => only_command(named)?,
        };
        let meaning = match definer {
            Definer::NewCommand | Definer::ProvideCommand | Definer::Environment => {
                let count =
                    rest.option().map(|count| text_of(&count).trim().parse().unwrap_or(0).min(9));
                let default = count.and_then(|_| rest.option());
                let parameters = count.unwrap_or(0).max(default.iter().len());
                Some(Arc::new(Macro::new(parameters, default, &rest.argument()?)))
            }
            Definer::DocumentCommand => {
                document_command(&rest.argument()?, &rest.argument()?).map(Arc::new)
            }
            Definer::Def => {
                let pattern = text_of(&rest.until('{'));
                let (pattern, body) = (pattern.trim(), rest.until('}'));
                // A parameter that ends at a delimiter is beyond us, so such a macro stays unknown.
                let is_plain = pattern.len() % 2 == 0 && "#1#2#3#4#5#6#7#8#9".starts_with(pattern);
                is_plain.then(|| Arc::new(Macro::new(pattern.len() / 2, None, &body)))
            }
            Definer::Let => {
                rest.eat('=');
                rest.skip_spaces();
                let other = rest.next()?;
                let known = other.command().and_then(|other| self.by_name.get(other)).cloned();
                let sign =
                    other.command().map_or(other.sign.clone(), |name| Sign::Primitive(name.into()));
                known.or_else(|| Some(Arc::new(Macro::new(0, None, &[TexToken { sign, ..other }]))))
            }
            Definer::MathOperator => {
                let word = rest.argument()?.into_iter().map(|token| token.sign);
                let opening = [Sign::Primitive("operatorname".into()), Sign::Character('{')];
                let body = opening.into_iter().chain(word).chain([Sign::Character('}')]);
                Some(Arc::new(Macro {
                    body: body.map(BodyToken::Sign).collect(),
                    ..Macro::default()
                }))
            }
        };
        if definer == Definer::Environment {
            let end = Macro::new(0, None, &rest.argument()?);
            self.by_name.insert(name.replacen("begin", "end", 1).into(), Arc::new(end));
        }
        let is_kept = definer == Definer::ProvideCommand
            && (self.has(&name) || Command::named(&name).is_some());
        match meaning {
            _ if is_kept => {}
            Some(meaning) => _ = self.by_name.insert(name, meaning),
            None => _ = self.by_name.remove(&name),
        }
        Some(())
    }
}

/// The macro with the `body`, if its `signature` has only mandatory arguments after at most one with a default.
fn document_command(signature: &[TexToken], body: &[TexToken]) -> Option<Macro> {
    let signature = Vec::from_iter(signature.iter().filter(|token| !token.is_space()).cloned());
    let mandatory = signature.iter().rev().take_while(|token| token.is('m')).count();
    let default = match &signature[..signature.len() - mandatory] {
        [] => None,
        [kind, open, default @ .., close] if kind.is('O') && open.is('{') && close.is('}') => {
            Some(Some(default.to_vec()).filter(|own| !own.iter().any(|token| token.is('}')))?)
        }
        _ => return None,
    };
    Some(Macro::new(mandatory + default.iter().len(), default, body))
}
