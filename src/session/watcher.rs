//! The one test of whether a step meets a condition. Runs, replays and going backwards all use it,
//! so a breakpoint stops at the same steps however they were taken.

use rustc_hash::FxHashSet;

use super::{Condition, Replay, ReplayError, Route};
use crate::budget::claim;
use crate::machine::{Control, Watch, argument_text};
use crate::rewrite::{Move, Rule};
use crate::syntax::Definitions;
use crate::term::{Flat, Name, Origin};

/// A condition that a step has met.
#[derive(Clone)]
pub(crate) struct Hit {
    pub condition: Condition,
    /// For a call, what it was with.
    pub argument: Option<String>,
}

/// Tests conditions after each step of a replay.
#[derive(Default)]
pub(crate) struct Watcher {
    conditions: Vec<Condition>,
    /// For each condition, the origins that it is about.
    origins: Vec<FxHashSet<Origin>>,
    /// For showing the argument of a call.
    definitions: Option<Definitions>,
    watches: Vec<Watch>,
    /// The current term, if the last step was tested on it.
    flat: Option<Flat>,
    earlier: EarlierTerms,
}

/// The terms that a later one could equal.
#[derive(Default)]
struct EarlierTerms {
    fingerprints: FxHashSet<u64>,
    largest: u64,
    /// From this step on the rules only accumulate, so no term after it comes back.
    until: u64,
}

impl EarlierTerms {
    /// Notes the current term, and tells whether it has come up before.
    fn meet(&mut self, replay: &Replay) -> bool {
        if replay.step >= self.until {
            return replay.size() <= self.largest
                && self.fingerprints.contains(&replay.term().fingerprint());
        }
        claim(4 * size_of::<u64>() as u64);
        self.largest = self.largest.max(replay.size());
        !self.fingerprints.insert(replay.term().fingerprint())
    }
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
            origins: conditions
                .iter()
                .map(|condition| condition.origins(&definitions.sources))
                .collect(),
            definitions: conditions
                .iter()
                .any(|condition| matches!(condition, Condition::Call(_)))
                .then(|| definitions.clone()),
            conditions,
            ..Watcher::default()
        }
    }

    /// Whether there is nothing to watch for.
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Whether a condition depends on the terms before the watch starts.
    pub(super) fn wants_the_past(&self) -> bool {
        self.conditions.contains(&Condition::Repeat)
    }

    /// Starts to watch `replay`, which `past` has led to and which will make the moves `ahead`.
    pub(super) fn attach(
        &mut self,
        past: Option<Route>,
        ahead: &[Move],
        replay: &mut Replay,
        control: &Control,
    ) -> Result<(), ReplayError> {
        replay.watch(&self.watches, control);
        if !self.wants_the_past() {
            return Ok(());
        }
        let mut step = past.as_ref().map_or(replay.step, |past| past.start.step);
        for taken in past.iter().flat_map(|past| &past.moves).chain(ahead) {
            step = step.saturating_add(taken.count());
            if !taken.only_accumulates() {
                self.earlier.until = step;
            }
        }
        if let Some(mut past) = past.map(Route::replay) {
            let control = control.untallied();
            while past.step < replay.step.min(self.earlier.until) {
                self.earlier.meet(&past);
                past.advance(&control)?;
            }
        }
        self.earlier.meet(replay);
        Ok(())
    }

    /// Takes a step, and gives its rule with the indices of the watches that it makes needed.
    fn step(
        &mut self,
        replay: &mut Replay,
        control: &Control,
    ) -> Result<(Rule, Vec<usize>), ReplayError> {
        let known = self.flat.take();
        if self.watches.is_empty() {
            return Ok((replay.advance(control)?, Vec::new()));
        }
        if replay.is_watched_by_machine(control) {
            return Ok((replay.advance(control)?, replay.take_hits(control)));
        }
        let before = known.unwrap_or_else(|| Flat::of(&replay.term()));
        let (step, rule) = (replay.upcoming(&before), replay.advance(control)?);
        let after = self.flat.insert(Flat::of(&replay.term()));
        let needed = step.map(|step| step.newly_needed(&before, after)).unwrap_or_default();
        let is_hit =
            |&index: &usize| needed.iter().any(|&at| self.watches[index].matches(after, at));
        Ok((rule, (0..self.watches.len()).filter(is_hit).collect()))
    }

    /// Takes a step, and gives its rule with the first condition that it meets.
    pub(super) fn advance(
        &mut self,
        replay: &mut Replay,
        control: &Control,
    ) -> Result<(Rule, Option<Hit>), ReplayError> {
        let (size_before, (rule, charged)) = (replay.size(), replay.peek(control)?);
        // What a step is charged to, and whose value it copies, can be seen only before it.
        let (mut foreseen, mut argument) = (None, None);
        for (index, condition) in self.conditions.iter().enumerate().rev() {
            let is_met = match condition {
                Condition::Call(_) => {
                    rule.fires_a_lambda() && self.origins[index].contains(&charged)
                }
                Condition::Line(_) => self.origins[index].contains(&charged),
                Condition::Value(pending)
                    if pending.until_copied && matches!(rule, Rule::Ls | Rule::Lsv) =>
                {
                    replay.waiting(pending.strategy, pending.index, control).0 == pending.index
                }
                _ => false,
            };
            if is_met {
                let definitions =
                    self.definitions.as_ref().filter(|_| matches!(condition, Condition::Call(_)));
                let redex =
                    definitions.and_then(|definitions| Some((replay.redex()?, definitions)));
                argument = redex.and_then(|((term, redex), definitions)| {
                    argument_text(term, redex.at, definitions)
                });
                foreseen = Some(index);
            }
        }
        let (rule, hits) = self.step(replay, control)?;
        let repeated = self.wants_the_past() && self.earlier.meet(replay);
        let met = self.conditions.iter().enumerate().position(|(index, condition)| {
            foreseen == Some(index)
                || match condition {
                    Condition::Rule(wanted) => wanted.name() == rule.name(),
                    Condition::Step(step) => *step == replay.step,
                    Condition::Needed(name) => {
                        hits.iter().any(|&watch| self.watches[watch].name == Name::new(name))
                    }
                    Condition::Size(bound) => (size_before..replay.size()).contains(bound),
                    Condition::Repeat => repeated,
                    Condition::Call(_) | Condition::Line(_) => false,
                    Condition::Value(pending) => {
                        let (height, name) =
                            replay.waiting(pending.strategy, pending.index, control);
                        name != Some(pending.name)
                            || (height == pending.index && !pending.until_copied)
                    }
                }
        });
        let hit = |index: usize| Hit {
            condition: self.conditions[index].clone(),
            argument: argument.filter(|_| foreseen == met),
        };
        Ok((rule, met.map(hit)))
    }
}

/// A search of recorded steps for those that meet a condition.
pub(crate) struct Scan {
    pub(super) watcher: Watcher,
    pub(super) past: Option<Route>,
    pub(super) route: Route,
    /// The search starts after this step.
    pub(super) after: u64,
}

impl Scan {
    /// The work, roughly, in nodes touched.
    pub fn cost(&self) -> u64 {
        let routes = self.past.iter().chain([&self.route]).filter(|_| !self.watcher.is_empty());
        routes.fold(0, |cost, route| route.cost().saturating_mul(8).saturating_add(cost))
    }

    /// The first step that meets a condition, or the last one if `backwards`.
    pub fn find(
        mut self,
        backwards: bool,
        control: &Control,
    ) -> Result<Option<(u64, Hit)>, ReplayError> {
        if self.watcher.is_empty() {
            return Ok(None);
        }
        let (mut replay, mut found) = (self.route.replay(), None);
        replay.skip_to(self.after, control)?;
        self.watcher.attach(self.past, &replay.moves_left(), &mut replay, control)?;
        while backwards || found.is_none() {
            match self.watcher.advance(&mut replay, control) {
                Ok((_, Some(hit))) => found = Some((replay.step, hit)),
                Ok((_, None)) => {}
                Err(ReplayError::End) => break,
                Err(broken) => return Err(broken),
            }
        }
        Ok(found)
    }
}
