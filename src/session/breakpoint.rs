//! Conditions that stop a run. Each stops it just after the step that meets it.

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashSet;

use crate::rewrite::{Rule, Strategy};
use crate::syntax::{Definitions, Location, SourceMap, canonical_name};
use crate::term::{Flat, Name, Origin};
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
    /// After a step that calls this definition.
    Call(String),
    /// After a step that is charged to a node on this line of the source.
    Line(usize),
    /// When a variable waits no longer. It is the goal of one run, and is never saved.
    Value(Pending),
}

/// A variable on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pending {
    pub name: Name,
    /// The variable's index on the stack of this strategy.
    pub index: usize,
    pub strategy: Strategy,
    /// Whether to wait until the value has been copied to the occurrence that needs it.
    pub until_copied: bool,
}

impl Condition {
    /// The forms that [`FromStr`] reads, for messages.
    pub const FORMS: &str =
        "a rule such as spl, step N, call NAME, line N, need NAME, size N, or repeat";

    /// For a call or a line, the origins that a step must be charged to.
    pub fn origins(&self, sources: &SourceMap) -> FxHashSet<Origin> {
        match self {
            Condition::Call(name) => sources
                .owners()
                .iter()
                .filter(|owner| *owner.name == **name)
                .filter_map(|owner| owner.entry)
                .collect(),
            Condition::Line(line) => {
                let is_there = |location: Location<'_>| {
                    Some(location.text) == sources.main_text() && location.line == *line
                };
                sources
                    .sites()
                    .map(|site| site.0)
                    .filter(|&origin| sources.locate(origin).is_some_and(is_there))
                    .collect()
            }
            _ => FxHashSet::default(),
        }
    }

    /// A warning, if this waits for a name that neither `flat` nor `definitions` has.
    pub fn doubt(&self, flat: &Flat, definitions: &Definitions) -> Option<String> {
        let name = match self {
            Condition::Needed(name) => name,
            Condition::Call(name) if self.origins(&definitions.sources).is_empty() => {
                let names = || definitions.sources.owners().iter().map(|owner| &*owner.name);
                return Some(match near_miss(name, names()) {
                    _ if names().any(|other| other == name) => {
                        format!("{} does not start with a λ, so it is never called", quoted(name))
                    }
                    Some(meant) => {
                        format!("no definition is called {}; did you mean `{meant}`?", quoted(name))
                    }
                    None => format!("no definition is called {}", quoted(name)),
                });
            }
            Condition::Line(line) if self.origins(&definitions.sources).is_empty() => {
                return Some(format!("line {line} of the source has no part of a term"));
            }
            _ => return None,
        };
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
            ["call", name] => canonical_name(name).map(Condition::Call),
            ["line", line] => line.parse().ok().map(Condition::Line),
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
            Condition::Call(name) => write!(f, "call {name}"),
            Condition::Line(line) => write!(f, "line {line}"),
            Condition::Value(pending) => write!(f, "value of {}", pending.name),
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
