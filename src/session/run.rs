//! An automatic run, made away from the session and recorded in it afterwards.

use std::time::{Duration, Instant};

use super::{Hit, Replay, ReplayError, Route, Snapshot, State, Watcher};
use crate::machine::{Control, Halt, Memory, Runner};
use crate::rewrite::{Move, Rule, Step, Strategy, first_step};
use crate::term::{Flat, discard};

/// The nodes that may be read back to learn the first steps of a run one by one.
const OPENING_BUDGET: u64 = 50_000;
/// The work between two checkpoints, and so the most that going to a step has to redo.
const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(4);
/// A run spends at most one part in this many on making them.
const CHECKPOINT_SHARE: u32 = 5;
/// When a run has this many checkpoints, it keeps every other one.
const MAX_CHECKPOINTS: usize = 512;

/// Where a run has got to, and why it went no further.
pub(crate) struct Reached {
    pub replay: Replay,
    pub halt: Halt,
    /// The condition that the last step met.
    pub met: Option<Hit>,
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
    /// The bytes that may be kept on the way, for travelling in the run.
    pub checkpoint_budget: u64,
    /// The bytes that they and the machine may take together.
    pub room: u64,
}

/// A finished run.
pub(crate) struct Run {
    pub strategy: Strategy,
    pub halt: Halt,
    pub met: Option<Hit>,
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
        RunRequest {
            start,
            strategy,
            max_steps,
            memory,
            watcher,
            past: None,
            checkpoint_budget: 0,
            room: 0,
        }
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
        mut observe: impl FnMut(&mut Replay) -> bool,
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
            singly = observe(&mut replay) || trace.is_some();
            if met.is_some() {
                break met;
            }
        };
        let asked = if met.is_some() { Halt::Breakpoint } else { Halt::Steps };
        Reached { halt: replay.is_over(control).unwrap_or(asked), replay, met }
    }

    /// Makes the run, with what a session needs to record it and to travel in it.
    pub fn execute(self, control: &Control, trace: Option<Trace<'_>>) -> Run {
        let strategy = self.strategy;
        let (mut opening, mut budget) = (Vec::new(), OPENING_BUDGET);
        let mut previous =
            if let State::Term(term) = &self.start.state { Some(term.clone()) } else { None };
        let mut checkpoints = Sampler {
            kept: Vec::new(),
            interval: CHECKPOINT_INTERVAL,
            since: Instant::now(),
            pause: Duration::ZERO,
            next_look: 0,
            budget: self.checkpoint_budget,
            room: self.room,
        };
        let Reached { replay, halt, met } =
            self.drive_past(trace.is_none(), control, trace, |replay| {
                if let Some(before) = previous.take().filter(|_| replay.size() <= budget) {
                    budget -= replay.size();
                    let term = previous.insert(replay.term());
                    opening.extend(
                        first_step(&Flat::of(&before), strategy)
                            .map(|step| (step, term.fingerprint())),
                    );
                }
                checkpoints.consider(replay);
                previous.is_some()
            });
        Run {
            strategy,
            halt,
            met,
            end: replay.into_snapshot(),
            opening,
            checkpoints: checkpoints.kept,
        }
    }
}

struct Sampler {
    kept: Vec<Snapshot>,
    interval: Duration,
    since: Instant,
    /// How long to wait, for what the last one took.
    pause: Duration,
    /// The step at which to look at the clock again; doing so costs more than a step.
    next_look: u64,
    budget: u64,
    room: u64,
}

impl Sampler {
    fn consider(&mut self, replay: &mut Replay) {
        if replay.step < self.next_look || self.budget == 0 {
            return;
        }
        self.next_look = replay.step + 64;
        let left = self.room.saturating_sub(replay.runner().map_or(0, Runner::bytes));
        // A run that was saved at the memory limit must open under it, if need be with none.
        if left < self.budget / 2 {
            (self.kept, self.budget) = (Vec::new(), 0);
            return;
        }
        if self.since.elapsed() > self.interval.max(self.pause) {
            let started = Instant::now();
            self.kept.extend(replay.checkpoint());
            let weight: u64 = self.kept.iter().map(|kept| kept.bytes).sum();
            if self.kept.len() == MAX_CHECKPOINTS || weight > self.budget {
                let (kept, dropped): (Vec<_>, Vec<_>) =
                    self.kept.drain(..).enumerate().partition(|(index, _)| index % 2 == 1);
                self.kept = kept.into_iter().map(|(_, checkpoint)| checkpoint).collect();
                discard(weight, dropped);
                // What a dropped one shared with its neighbour is now the neighbour's alone.
                for index in 1..self.kept.len() {
                    if let [State::Machine(earlier), State::Machine(later)] =
                        [&self.kept[index - 1].state, &self.kept[index].state]
                    {
                        self.kept[index].bytes = later.cost_after(earlier);
                    }
                }
                self.interval *= 2;
            }
            (self.pause, self.since) = (started.elapsed() * CHECKPOINT_SHARE, Instant::now());
        }
    }
}
