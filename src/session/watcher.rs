//! The one test of whether a step meets a condition. Runs, replays and going backwards all use it,
//! so a breakpoint stops at the same steps however they were taken.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::Condition;
use crate::budget::claim;
use crate::machine::{Control, DriveError, Driver, Observer, Watch, argument_text};
use crate::rewrite::{Rule, Step};
use crate::syntax::Definitions;
use crate::term::{Flat, Name, Origin};

/// A condition that a step has met.
#[derive(Clone)]
pub(crate) struct Hit {
    pub condition: Condition,
    /// For a call, what it was with.
    pub argument: Option<String>,
}

/// The observer that tests conditions after each step, and ends the run at the first that is met.
#[derive(Default)]
pub(crate) struct Watcher {
    conditions: Vec<Condition>,
    /// For each condition, the origins that it is about.
    origins: Vec<FxHashSet<Origin>>,
    /// Whether a condition is tested on the redex, before the step.
    looks_ahead: bool,
    /// Whether a condition depends on the terms before the watch starts.
    pub(super) wants_the_past: bool,
    /// For showing the argument of a call.
    definitions: Option<Definitions>,
    watches: Vec<Watch>,
    /// The current term, if the last step was tested on it.
    flat: Option<Flat>,
    earlier: EarlierTerms,
    /// The way from step 0 to where the watch starts, if a condition depends on the terms there.
    pub(super) past: Option<Box<Driver>>,
    before: BeforeStep,
    /// The condition that the last step met.
    pub met: Option<Hit>,
}

/// What can be seen of a step only before it is taken.
#[derive(Default)]
struct BeforeStep {
    size: u64,
    /// The index of the first condition that it will meet, and for a call the argument.
    foreseen: Option<usize>,
    argument: Option<String>,
    /// The term and the step, unless the machine itself looks out for what is needed.
    laid_out: Option<(Flat, Option<Step>)>,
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
    fn meet(&mut self, driver: &Driver) -> bool {
        if driver.step >= self.until {
            return driver.size() <= self.largest
                && self.fingerprints.contains(&driver.term().fingerprint());
        }
        claim(4 * size_of::<u64>() as u64);
        self.largest = self.largest.max(driver.size());
        !self.fingerprints.insert(driver.term().fingerprint())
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
            looks_ahead: conditions.iter().any(|condition| {
                matches!(condition, Condition::Call(_) | Condition::Line(_) | Condition::Value(_))
            }),
            wants_the_past: conditions.contains(&Condition::Repeat),
            conditions,
            ..Watcher::default()
        }
    }

    /// Whether there is nothing to watch for.
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Notes the first condition that the next step will meet, of those that are tested on its redex.
    fn look_ahead(&mut self, driver: &mut Driver, control: &Control) -> Result<(), DriveError> {
        let (rule, charged) = driver.peek(control)?;
        let is_met = |(condition, origins): (&Condition, &FxHashSet<Origin>)| match condition {
            Condition::Call(_) => rule.fires_a_lambda() && origins.contains(&charged),
            Condition::Line(_) => origins.contains(&charged),
            Condition::Value(pending)
                if pending.until_copied && matches!(rule, Rule::Ls | Rule::Lsv) =>
            {
                driver.waiting(pending.strategy, pending.index, control).0 == pending.index
            }
            _ => false,
        };
        self.before.foreseen = self.conditions.iter().zip(&self.origins).position(is_met);
        if let Some(index) = self.before.foreseen {
            let is_call = matches!(self.conditions[index], Condition::Call(_));
            let definitions = self.definitions.as_ref().filter(|_| is_call);
            self.before.argument =
                driver.redex().zip(definitions).and_then(|((term, redex), definitions)| {
                    argument_text(term, redex.at, definitions)
                });
        }
        Ok(())
    }

    /// The indices of the watches that the step just taken has made needed.
    fn newly_needed(&mut self, driver: &mut Driver, control: &Control) -> Vec<usize> {
        if self.watches.is_empty() {
            return Vec::new();
        }
        let Some((before, step)) = self.before.laid_out.take() else {
            return driver.take_hits(control);
        };
        let after = self.flat.insert(Flat::of(&driver.term()));
        let needed = step.map(|step| step.newly_needed(&before, after)).unwrap_or_default();
        let is_hit =
            |&index: &usize| needed.iter().any(|&at| self.watches[index].matches(after, at));
        (0..self.watches.len()).filter(is_hit).collect()
    }
}

impl Observer for Watcher {
    fn start(&mut self, driver: &mut Driver, control: &Control) -> Result<(), DriveError> {
        driver.watch(&self.watches, control);
        if !self.wants_the_past {
            return Ok(());
        }
        let past = self.past.take();
        let mut step = past.as_ref().map_or(driver.step, |past| past.step);
        for taken in past.iter().flat_map(|past| past.moves_left()).chain(driver.moves_left()) {
            step = step.saturating_add(taken.count());
            if !taken.only_accumulates() {
                self.earlier.until = step;
            }
        }
        if let Some(mut past) = past {
            let control = control.untallied();
            while past.step < driver.step.min(self.earlier.until) {
                self.earlier.meet(&past);
                past.advance(&control)?;
            }
        }
        self.earlier.meet(driver);
        Ok(())
    }

    fn before(&mut self, driver: &mut Driver, control: &Control) -> Result<u64, DriveError> {
        if self.is_empty() {
            return Ok(u64::MAX);
        }
        self.before.size = driver.size();
        if self.looks_ahead {
            self.look_ahead(driver, control)?;
        }
        if !self.watches.is_empty() {
            let known = self.flat.take();
            self.before.laid_out = (!driver.is_watched_by_machine(control)).then(|| {
                let flat = known.unwrap_or_else(|| Flat::of(&driver.term()));
                let step = driver.upcoming(&flat);
                (flat, step)
            });
        }
        Ok(1)
    }

    fn after(&mut self, rule: Rule, driver: &mut Driver, control: &Control) -> ControlFlow<()> {
        let (hits, foreseen) = (self.newly_needed(driver, control), self.before.foreseen);
        let repeated = self.wants_the_past && self.earlier.meet(driver);
        let met = self.conditions.iter().enumerate().position(|(index, condition)| {
            foreseen == Some(index)
                || match condition {
                    Condition::Rule(wanted) => wanted.name() == rule.name(),
                    Condition::Step(step) => *step == driver.step,
                    Condition::Needed(name) => {
                        hits.iter().any(|&watch| self.watches[watch].name == Name::new(name))
                    }
                    Condition::Size(bound) => (self.before.size..driver.size()).contains(bound),
                    Condition::Repeat => repeated,
                    Condition::Call(_) | Condition::Line(_) => false,
                    Condition::Value(pending) => {
                        let (height, name) =
                            driver.waiting(pending.strategy, pending.index, control);
                        name != Some(pending.name)
                            || (height == pending.index && !pending.until_copied)
                    }
                }
        });
        let Some(index) = met else { return ControlFlow::Continue(()) };
        let argument = self.before.argument.take().filter(|_| foreseen == met);
        self.met = Some(Hit { condition: self.conditions[index].clone(), argument });
        ControlFlow::Break(())
    }
}

/// A search of recorded steps for those that meet a condition.
pub(crate) struct Scan {
    pub(super) watcher: Watcher,
    pub(super) driver: Driver,
    /// The search starts after this step.
    pub(super) after: u64,
}

impl Scan {
    /// The work, roughly, in nodes touched.
    pub fn cost(&self) -> u64 {
        let drivers = self
            .watcher
            .past
            .as_deref()
            .into_iter()
            .chain([&self.driver])
            .filter(|_| !self.watcher.is_empty());
        drivers.fold(0, |cost, driver| driver.cost().saturating_mul(8).saturating_add(cost))
    }

    /// The first step that meets a condition, or the last one if `backwards`.
    pub fn find(
        mut self,
        backwards: bool,
        control: &Control,
    ) -> Result<Option<(u64, Hit)>, DriveError> {
        if self.watcher.is_empty() {
            return Ok(None);
        }
        self.driver.skip_to(self.after, control)?;
        let mut search = Hits { watcher: self.watcher, wants_last: backwards, found: None };
        _ = self.driver.drive_to(self.driver.last_step(), control, &mut search)?;
        Ok(search.found)
    }
}

/// A watcher that notes the step of a hit, and goes on past it if the last one is wanted.
struct Hits {
    watcher: Watcher,
    wants_last: bool,
    found: Option<(u64, Hit)>,
}

impl Observer for Hits {
    fn start(&mut self, driver: &mut Driver, control: &Control) -> Result<(), DriveError> {
        self.watcher.start(driver, control)
    }

    fn before(&mut self, driver: &mut Driver, control: &Control) -> Result<u64, DriveError> {
        self.watcher.before(driver, control)
    }

    fn after(&mut self, rule: Rule, driver: &mut Driver, control: &Control) -> ControlFlow<()> {
        let flow = self.watcher.after(rule, driver, control);
        if let Some(hit) = self.watcher.met.take() {
            self.found = Some((driver.step, hit));
        }
        if self.wants_last { ControlFlow::Continue(()) } else { flow }
    }
}
