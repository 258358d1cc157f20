//! Conditions that stop a run. Each stops it just after the step that meets it.

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashSet;

use crate::program::Timeline;
use crate::rewrite::{Rule, Strategy};
use crate::syntax::{Definitions, Names, Reader, SyntaxError, canonical_name};
use crate::term::{Flat, Name, Origin, Term};
use crate::text::{harmless, quoted, suggestion};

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
    /// When the run visits this line of the source. Under a strategy that is not by need, that is
    /// after each step that is charged to a node on the line.
    Line(usize),
    /// At a call or a line, if this term is true there.
    If(Box<Condition>, String),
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
    pub const FORMS: &str = "call NAME or line N (and then perhaps: if TERM), a rule such as spl, step N, need NAME, size N, or repeat";

    /// The condition without its `if`.
    pub fn place(&self) -> &Condition {
        if let Condition::If(place, _) = self { place } else { self }
    }

    /// Whether this stops at a place in the source: a call or a line.
    pub fn is_in_source(&self) -> bool {
        matches!(self.place(), Condition::Call(_) | Condition::Line(_))
    }

    /// The term after the `if`, read with `definitions`, if this has one.
    fn test(&self, definitions: &Definitions) -> Option<Result<Term, SyntaxError>> {
        let Condition::If(_, test) = self else { return None };
        Some(Reader::new(Names::Words, definitions.clone()).term("<if>", test))
    }

    /// The line that this stops on, if it is about one.
    pub fn line(&self) -> Option<usize> {
        if let Condition::Line(line) = self.place() { Some(*line) } else { None }
    }

    /// For a call or a line, the origins that a step must be charged to.
    pub fn origins(&self, timeline: &Timeline) -> FxHashSet<Origin> {
        let sources = &timeline.definitions.sources;
        match self.place() {
            Condition::Call(name) => {
                let owners = sources.owners().iter().filter(|owner| *owner.name == **name);
                let entries: FxHashSet<_> = owners.filter_map(|owner| owner.entry).collect();
                // A function that only a fixed point names is no definition.
                if entries.is_empty() {
                    timeline.listing().entries_of(name).collect()
                } else {
                    entries
                }
            }
            Condition::Line(line) => {
                let origins = sources.sites().map(|(origin, _)| origin);
                origins.filter(|&origin| sources.main_line(origin) == Some(*line)).collect()
            }
            _ => FxHashSet::default(),
        }
    }

    /// Why this cannot be used with `definitions`, if its `if` does not read.
    pub fn fault(&self, definitions: &Definitions) -> Option<String> {
        let error = self.test(definitions)?.err()?;
        Some(format!("the term after `if` does not read: {}", error.message()))
    }

    /// A warning, if this waits for a name or a line that a run from `flat` does not have. Only a by-need run `is_traced`.
    pub fn doubt(&self, flat: &Flat, timeline: &Timeline, is_traced: bool) -> Option<String> {
        let definitions = &timeline.definitions;
        let is_bound = |name: &Name| timeline.listing().binds(*name);
        let name = match self.place() {
            Condition::Needed(name) => name,
            Condition::Call(name) if self.origins(timeline).is_empty() => {
                let names = || definitions.sources.owners().iter().map(|owner| &*owner.name);
                return Some(if names().any(|other| other == name) {
                    format!("{} does not start with a λ, so it is never called", quoted(name))
                } else {
                    format!("no definition is called {}{}", quoted(name), suggestion(name, names()))
                });
            }
            Condition::Line(line) if self.origins(timeline).is_empty() => {
                return Some(format!("line {line} of the source has no part of a term"));
            }
            Condition::Line(line) if !timeline.listing().has_code_on(*line) => {
                return Some(format!("this term does not use the code on line {line}"));
            }
            Condition::Line(_) if !is_traced => {
                return Some("only a by-need run, as of strong-need, stops at each visit to a line; this one stops where it applies a λ of the line".into());
            }
            _ => {
                let term = self.test(definitions)?.ok()?;
                let unknown =
                    Flat::of(&term).free_names().into_iter().find(|name| !is_bound(name))?;
                let unknown = quoted(&unknown.to_string());
                return Some(format!("no variable or definition is called {unknown}"));
            }
        };
        let family = Name::new(name).family();
        let known = definitions.get(name).is_some()
            || family == Name::shared()
            || flat.named().any(|(_, other)| other.family() == family);
        let hint = suggestion(name, definitions.names());
        (!known).then(|| format!("no variable or definition is called {}{hint}", quoted(name)))
    }
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Condition, String> {
        // A function may be called `if`, so the first two words are not looked at.
        let second_word =
            text.trim().split_once([' ', ':', '=', '>']).map_or("", |(_, rest)| rest.trim_start());
        if let Some((_, test)) = second_word.split_once(" if ") {
            let place = &text.trim()[..text.trim().len() - test.len() - " if ".len()];
            return match place.parse()? {
                place @ (Condition::Call(_) | Condition::Line(_)) => {
                    Ok(Condition::If(Box::new(place), test.trim().into()))
                }
                other => {
                    Err(format!("only `call NAME` and `line N` can have an `if`, not `{other}`"))
                }
            };
        }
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
            Condition::If(place, test) => write!(f, "{place} if {}", harmless(test)),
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
