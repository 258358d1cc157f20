//! Conditions that stop a run. Each stops it just after the step that meets it.

use std::fmt;
use std::str::FromStr;

use crate::rewrite::Rule;
use crate::syntax::{Definitions, canonical_name};
use crate::term::{Flat, Name};
use crate::text::{near_miss, quoted};

/// When to stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// After a step by this rule.
    Rule(Rule),
    /// At this step number.
    Step(u64),
    /// When this variable or definition becomes needed.
    Needed(String),
    /// When the size passes this bound.
    Size(u64),
    /// At a term that is α-equal to an earlier one.
    Repeat,
}

impl Condition {
    /// The forms that [`FromStr`] reads, for messages.
    pub const FORMS: &str = "a rule such as spl, step N, need NAME, size N, or repeat";

    /// A warning, if this waits for a name that neither `flat` nor `definitions` has.
    pub fn doubt(&self, flat: &Flat, definitions: &Definitions) -> Option<String> {
        let Condition::Needed(name) = self else { return None };
        let family = Name::new(name).family();
        let known = definitions.get(name).is_some()
            || family == Name::shared()
            || flat.named().any(|(_, other)| other.family() == family);
        let hint = near_miss(name, definitions.names())
            .map(|meant| format!("; did you mean `{meant}`?"))
            .unwrap_or_default();
        (!known).then(|| format!("no variable or definition is called {}{hint}", quoted(name)))
    }
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Condition, String> {
        let words: Vec<&str> =
            text.split([' ', ':', '=', '>']).filter(|word| !word.is_empty()).collect();
        let number = |word: &str| word.replace([',', '_'], "").parse().ok();
        let condition = match words[..] {
            ["repeat" | "repeated" | "loop"] => Some(Condition::Repeat),
            ["rule", rule] => Rule::named(rule).map(Condition::Rule),
            ["step", step] => number(step).map(Condition::Step),
            ["size", bound] => number(bound).map(Condition::Size),
            ["need" | "needed", name] => canonical_name(name).map(Condition::Needed),
            [word] => {
                Rule::named(word).map(Condition::Rule).or_else(|| number(word).map(Condition::Step))
            }
            _ => None,
        };
        condition
            .ok_or_else(|| format!("{} is no condition; write {}", quoted(text), Condition::FORMS))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Condition::Rule(rule) => write!(f, "rule {rule}"),
            Condition::Step(step) => write!(f, "step {step}"),
            Condition::Needed(name) => write!(f, "need {name}"),
            Condition::Size(bound) => write!(f, "size {bound}"),
            Condition::Repeat => f.write_str("repeat"),
        }
    }
}

/// A condition that a session keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Breakpoint {
    pub condition: Condition,
    pub enabled: bool,
}
