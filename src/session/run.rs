//! An automatic run, made away from the session and recorded in it afterwards.

use std::time::{Duration, Instant};

use super::{Condition, Replay, ReplayError, Route, Snapshot, Watcher};
use crate::machine::{Control, Halt, Memory};
use crate::rewrite::{Move, Rule, Step, Strategy, first_step};
use crate::term::Flat;

/// The nodes that may be read back to learn the first steps of a run one by one.
const OPENING_BUDGET: u64 = 50_000;
/// The work between two checkpoints, and so the most that going to a step has to redo.
const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(60);
/// What it takes to read back a node and to load it again.
const NODE_TIME: Duration = Duration::from_nanos(100);
/// When a run has this many checkpoints, it keeps every other one.
const MAX_CHECKPOINTS: usize = 512;

/// Where a run has got to, and why it went no further.
pub(crate) struct Reached {
    pub replay: Replay,
    pub halt: Halt,
    /// The condition that the last step met.
    pub met: Option<Condition>,
}

/// A run to be made.
pub(crate) struct RunRequest {
    pub start: Snapshot,
    pub strategy: Strategy,
    pub max_steps: u64,
    pub memory: Memory,
    pub watcher: Watcher,
    /// The way from step 0 to the start, if the watcher wants it.
    pub past: Option<Route>,
    /// The nodes that may be kept on the way, for travelling in the run.
    pub checkpoint_budget: u64,
}

/// A finished run.
pub(crate) struct Run {
    pub strategy: Strategy,
    pub halt: Halt,
    pub met: Option<Condition>,
    pub end: Snapshot,
    /// The first steps, each with the fingerprint of its result.
    pub(super) opening: Vec<(Step, u64)>,
    pub(super) checkpoints: Vec<Snapshot>,
}

/// Called after each step with its rule.
pub(crate) type Trace<'t> = &'t mut dyn FnMut(Rule, &Replay);

impl RunRequest {
    /// A run that has no past, and keeps no checkpoints.
    pub fn new(
        start: Snapshot,
        strategy: Strategy,
        max_steps: u64,
        memory: Memory,
        watcher: Watcher,
    ) -> RunRequest {
        RunRequest { start, strategy, max_steps, memory, watcher, past: None, checkpoint_budget: 0 }
    }

    /// Takes the steps and keeps nothing. See [`Replay::endless`] for `outgrow`.
    pub fn drive(self, outgrow: bool, control: &Control, trace: Option<Trace<'_>>) -> Reached {
        self.drive_past(outgrow, control, trace, |_| false)
    }

    /// `observe` is called now and then, and tells whether it must see the very next step.
    fn drive_past(
        mut self,
        outgrow: bool,
        control: &Control,
        mut trace: Option<Trace<'_>>,
        mut observe: impl FnMut(&Replay) -> bool,
    ) -> Reached {
        let last = self.start.step.saturating_add(self.max_steps);
        let mut replay = Replay::endless(self.start, self.strategy, self.memory, outgrow);
        let ahead = [Move::Run { strategy: self.strategy, count: self.max_steps }];
        if let Err(ReplayError::Halted(halt)) =
            self.watcher.attach(self.past, &ahead, &mut replay, control)
        {
            return Reached { replay, halt, met: None };
        }
        let mut singly = true;
        let met = loop {
            if replay.step == last {
                break None;
            }
            let advanced = if self.watcher.is_empty() {
                let steps = if singly { 1 } else { last - replay.step };
                replay.advance_by(steps, control).map(|rule| (rule, None))
            } else {
                self.watcher.advance(&mut replay, control)
            };
            let (rule, met) = match advanced {
                Ok(advanced) => advanced,
                Err(ReplayError::Halted(halt)) => return Reached { replay, halt, met: None },
                Err(_) => break None,
            };
            if let Some(trace) = &mut trace {
                trace(rule, &replay);
            }
            singly = observe(&replay) || trace.is_some();
            if let Some(condition) = met {
                break Some(condition.clone());
            }
        };
        let asked = if met.is_some() { Halt::Breakpoint } else { Halt::Steps };
        Reached { halt: replay.is_over(control).unwrap_or(asked), replay, met }
    }

    /// Makes the run, with what a session needs to record it and to travel in it.
    pub fn execute(self, control: &Control, trace: Option<Trace<'_>>) -> Run {
        let strategy = self.strategy;
        let (mut opening, mut budget) = (Vec::new(), OPENING_BUDGET);
        let mut previous = Some(self.start.term.clone());
        let mut checkpoints = Sampler {
            kept: Vec::new(),
            interval: CHECKPOINT_INTERVAL,
            since: Instant::now(),
            next_look: 0,
            budget: self.checkpoint_budget,
        };
        let Reached { replay, halt, met } = self.drive_past(false, control, trace, |replay| {
            if let Some(before) = previous.take().filter(|_| replay.size() <= budget) {
                budget -= replay.size();
                let term = previous.insert(replay.term());
                opening.extend(
                    first_step(&Flat::of(&before), strategy).map(|step| (step, term.fingerprint())),
                );
            }
            checkpoints.consider(replay);
            previous.is_some()
        });
        Run { strategy, halt, met, end: replay.snapshot(), opening, checkpoints: checkpoints.kept }
    }
}

struct Sampler {
    kept: Vec<Snapshot>,
    interval: Duration,
    since: Instant,
    /// The step at which to look at the clock again; doing so costs more than a step.
    next_look: u64,
    budget: u64,
}

impl Sampler {
    fn consider(&mut self, replay: &Replay) {
        if replay.step < self.next_look || replay.size() > self.budget / 2 {
            return;
        }
        self.next_look = replay.step + 64;
        // A term that grows as fast as the run goes is quicker to reach again than to keep.
        if self.since.elapsed() > self.interval.max(NODE_TIME * 2 * replay.size() as u32) {
            self.kept.push(replay.snapshot());
            let weight: u64 = self.kept.iter().map(|kept| u64::from(kept.term.size())).sum();
            if self.kept.len() == MAX_CHECKPOINTS || weight > self.budget {
                self.kept = self.kept.drain(..).skip(1).step_by(2).collect();
                self.interval *= 2;
            }
            self.since = Instant::now();
        }
    }
}
