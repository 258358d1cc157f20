//! Conditions that stop a run. Each stops it just after the step that meets it.

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashSet;

use super::{Break, Replay, Route};
use crate::machine::{Control, Watch};
use crate::rewrite::Rule;
use crate::syntax::text::{near_miss, quoted};
use crate::syntax::{Definitions, canonical_name};
use crate::term::{Flat, Name};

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

/// Tests conditions after each step of a replay.
#[derive(Default)]
pub(crate) struct Watcher {
    conditions: Vec<Condition>,
    watches: Vec<Watch>,
    /// The demand for each watch in the previous term, where no machine is watching.
    demands: Option<Vec<usize>>,
    /// The fingerprints of the earlier terms, if repeats are looked for.
    pub(super) seen: FxHashSet<u64>,
    size: u64,
}

impl Watcher {
    /// Watches for `conditions`; `definitions` give the meaning of needed names.
    pub fn new(conditions: Vec<Condition>, definitions: &Definitions) -> Watcher {
        let watch = |condition: &Condition| match condition {
            Condition::Needed(name) => {
                Some(Watch { name: Name::new(name), definition: definitions.get(name).cloned() })
            }
            _ => None,
        };
        Watcher {
            watches: conditions.iter().filter_map(watch).collect(),
            conditions,
            ..Watcher::default()
        }
    }

    /// Whether there is nothing to watch for.
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Starts to watch `replay`, which has not moved yet.
    pub fn attach(&mut self, replay: &mut Replay) {
        replay.watches.clone_from(&self.watches);
        self.size = replay.size();
        self.seen.insert(replay.term().fingerprint());
        self.newly_needed(replay);
    }

    fn newly_needed(&mut self, replay: &Replay) -> Option<usize> {
        let flat = (!self.watches.is_empty()).then(|| Flat::of(&replay.term()))?;
        let now: Vec<usize> = self.watches.iter().map(|watch| watch.demand(&flat)).collect();
        let before = self.demands.replace(now.clone())?;
        now.iter().zip(before).position(|(&now, before)| now > before)
    }

    /// A condition that the step just taken, by `rule`, has met.
    pub fn met(
        &mut self,
        rule: Rule,
        replay: &mut Replay,
        control: &Control,
    ) -> Option<&Condition> {
        let before = std::mem::replace(&mut self.size, replay.size());
        let needed = match replay.machine_hit(control) {
            Some(hit) => {
                self.demands = None;
                hit
            }
            None => self.newly_needed(replay),
        };
        let repeated = self.conditions.contains(&Condition::Repeat)
            && !replay.is_by_need()
            && !self.seen.insert(replay.term().fingerprint());
        self.conditions.iter().find(|condition| match condition {
            Condition::Rule(wanted) => wanted.name() == rule.name(),
            Condition::Step(step) => *step == replay.step,
            Condition::Needed(name) => {
                needed.is_some_and(|watch| self.watches[watch].name == Name::new(name))
            }
            Condition::Size(bound) => (before..self.size).contains(bound),
            Condition::Repeat => repeated,
        })
    }

    /// The first step of `route` that meets a condition, or the last one if `backwards`.
    pub fn scan(
        mut self,
        route: Route,
        backwards: bool,
        control: &Control,
    ) -> Result<Option<(u64, Condition)>, Break> {
        let (mut replay, mut found) = (route.replay(), None);
        self.attach(&mut replay);
        while !self.is_empty() && (backwards || found.is_none()) {
            match replay.advance(control) {
                Ok(rule) => {
                    found = self
                        .met(rule, &mut replay, control)
                        .map(|met| (replay.step, met.clone()))
                        .or(found)
                }
                Err(Break::End) => break,
                Err(broken) => return Err(broken),
            }
        }
        Ok(found)
    }
}
