//! The one test of whether a step meets a condition. Runs, replays and going backwards all use it,
//! so a breakpoint stops at the same steps however they were taken.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::Condition;
use super::source_watcher::SourceWatcher;
use crate::budget::{claim, guarded};
use crate::machine::{Control, DriveError, Driver, Observer, Watch, break_if};
use crate::program::{CallText, Effort, Timeline, TracedRun, Value};
use crate::rewrite::{Rule, Step};
use crate::syntax::Definitions;
use crate::term::{Flat, Name, Origin};

/// The nodes that may be visited to read the argument of a call, in a run that cannot be traced.
const ARGUMENT_NODES: usize = 50_000;

/// A condition that a step has met.
#[derive(Clone)]
pub(crate) struct Hit {
    pub condition: Condition,
    /// For a call or a line, the call that the run is in, if the run can be traced.
    pub call: Option<CallText>,
    /// For a call, its first argument.
    pub argument: Option<String>,
    /// Why the run has stopped although the term after `if` is not known to be true.
    pub doubt: Option<String>,
}

/// The observer that tests conditions after each step, and ends the run at the first that is met.
#[derive(Default)]
pub(crate) struct Watcher {
    conditions: Vec<Condition>,
    /// For each condition, the origins that it is about.
    origins: Vec<FxHashSet<Origin>>,
    /// Whether a condition is tested on the redex, before the step.
    looks_ahead: bool,
    /// Whether a condition is tested after every single step.
    is_stepwise: bool,
    /// Whether a condition depends on the terms before the watch starts.
    pub(super) wants_the_past: bool,
    definitions: Definitions,
    /// The run, if it can be traced.
    run: Option<TracedRun>,
    /// The step number that the driver had at the start of the run.
    first_step: u64,
    source_watcher: Option<SourceWatcher>,
    watches: Vec<Watch>,
    /// The current term, if the last step was tested on it.
    flat: Option<Flat>,
    earlier: EarlierTerms,
    /// The way from step 0 to where the watch starts, if a condition depends on the terms there.
    pub(super) past: Option<Box<Driver>>,
    before: BeforeStep,
    /// Whether the run goes on past each hit, because the last one is wanted.
    goes_on: bool,
    /// The condition that the last step met, with that step's number.
    met: Option<(u64, Hit)>,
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
    /// Watches a run of `timeline` for `conditions`. `run` is its traced form, if it has one.
    pub fn new(conditions: Vec<Condition>, timeline: &Timeline, run: Option<TracedRun>) -> Watcher {
        let (definitions, is_traced) = (&timeline.definitions, run.is_some());
        let untraced =
            || conditions.iter().filter(|condition| !(is_traced && condition.needs_tracer()));
        let watch = |condition: &Condition| match condition {
            Condition::Needed(name) => {
                Some(Watch { name: Name::new(name), definition: definitions.get(name).cloned() })
            }
            _ => None,
        };
        let is_on_redex =
            |own: &Condition| own.is_in_source() || matches!(own, Condition::Value(_));
        Watcher {
            watches: conditions.iter().filter_map(watch).collect(),
            origins: conditions.iter().map(|condition| condition.origins(timeline)).collect(),
            looks_ahead: untraced().any(is_on_redex),
            is_stepwise: untraced().any(|condition| !matches!(condition, Condition::Step(_))),
            wants_the_past: conditions.contains(&Condition::Repeat),
            conditions,
            definitions: definitions.clone(),
            run,
            ..Watcher::default()
        }
    }

    /// Whether there is nothing to watch for.
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Whether watching may have to run the program again from its start.
    pub fn traces(&self) -> bool {
        self.run.is_some() && self.conditions.iter().any(Condition::is_in_source)
    }

    /// The condition that was met last, with the call that the run was in there.
    pub fn take_hit(&mut self, control: &Control) -> Option<(u64, Hit)> {
        let (step, mut hit) = self.met.take()?;
        self.source_watcher = None;
        if let Some(run) = self.run.as_ref().filter(|_| hit.condition.is_in_source()) {
            let (control, line) = (&control.untallied(), hit.condition.line());
            let call = || {
                let tracer = run.at(run.start + step - self.first_step, control).ok()?;
                run.recalling(&tracer, Effort::BRIEF, control, |trace| {
                    trace.call_stopped_at(line, control)
                })
            };
            hit.call = guarded(call).ok().flatten();
        }
        let first = hit.call.as_ref().and_then(|call| call.arguments.first());
        let first = first.filter(|_| hit.condition.line().is_none());
        hit.argument = first.map(Value::to_string).or(hit.argument);
        Some((step, hit))
    }

    /// Notes the first condition that the next step will meet, of those that are tested on its redex.
    fn look_ahead(&mut self, driver: &mut Driver, control: &Control) -> Result<(), DriveError> {
        let (rule, charged) = driver.peek(control)?;
        let is_traced = self.source_watcher.is_some();
        let is_met =
            |(condition, origins): (&Condition, &FxHashSet<Origin>)| match condition.place() {
                _ if is_traced && condition.needs_tracer() => false,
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
            let is_call = matches!(self.conditions[index].place(), Condition::Call(_));
            let redex = driver.redex().filter(|_| is_call && self.run.is_none());
            self.before.argument = redex.and_then(|(term, redex)| {
                let argument = term.self_contained(term.argument(redex.at)?, ARGUMENT_NODES);
                let read = |term| {
                    Value::of(&term, &self.definitions, Effort::GLANCE, &driver.budget, control)
                };
                Some(argument.map_or(Value::More, read).to_string())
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
        self.first_step = driver.step;
        if let Some(run) = &self.run
            && self.conditions.iter().any(Condition::needs_tracer)
        {
            let watcher = SourceWatcher::new(run, self.conditions.len(), control);
            self.source_watcher = Some(watcher.map_err(DriveError::Stopped)?);
        }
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
        let to_step = |condition: &Condition| match *condition {
            Condition::Step(step) => step.checked_sub(driver.step).filter(|&steps| steps > 0),
            _ => None,
        };
        let mut steps = self.conditions.iter().filter_map(to_step).min().unwrap_or(u64::MAX);
        if let (Some(watcher), Some(run)) = (&mut self.source_watcher, &self.run) {
            let (taken, left) = (driver.step - self.first_step, driver.last_step() - driver.step);
            let clear =
                watcher.clear_steps(run, (taken, left), (&self.conditions, &self.origins), control);
            steps = steps.min(clear.map_err(DriveError::Stopped)?);
        }
        if !self.is_stepwise {
            return Ok(steps);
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
        let taken = driver.step - self.first_step;
        let traced = self.source_watcher.as_mut().and_then(|watcher| watcher.take_foreseen(taken));
        let met = self.conditions.iter().enumerate().position(|(index, condition)| {
            foreseen == Some(index)
                || traced.as_ref().is_some_and(|traced| traced.index == index)
                || match condition {
                    Condition::Rule(wanted) => wanted.name() == rule.name(),
                    Condition::Step(step) => *step == driver.step,
                    Condition::Needed(name) => {
                        hits.iter().any(|&watch| self.watches[watch].name == Name::new(name))
                    }
                    Condition::Size(bound) => (self.before.size..driver.size()).contains(bound),
                    Condition::Repeat => repeated,
                    Condition::Call(_) | Condition::Line(_) | Condition::If(..) => false,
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
        let condition = self.conditions[index].clone();
        let doubt = match (&condition, traced.filter(|traced| traced.index == index)) {
            (_, Some(traced)) => traced.doubt,
            (Condition::If(..), None) => {
                Some("its condition was not tested, since that takes a by-need run".into())
            }
            _ => None,
        };
        self.met = Some((driver.step, Hit { condition, call: None, argument, doubt }));
        break_if(!self.goes_on)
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
        match &self.watcher {
            watcher if watcher.is_empty() => 0,
            watcher if watcher.traces() => u64::MAX,
            watcher => {
                let past = watcher.past.as_deref().map_or(0, Driver::cost);
                past.saturating_add(self.driver.cost()).saturating_mul(8)
            }
        }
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
        self.watcher.goes_on = backwards;
        _ = self.driver.drive_to(self.driver.last_step(), control, &mut self.watcher)?;
        Ok(self.watcher.take_hit(control))
    }
}
