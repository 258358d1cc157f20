//! An automatic run, made away from the session and recorded in it afterwards.

use std::time::{Duration, Instant};

use super::snapshots::BUDGET;
use super::{Break, Condition, Replay, Snapshot, Watcher};
use crate::machine::{Control, Halt, Memory};
use crate::rewrite::{Rule, Step, Strategy, first_step};
use crate::term::Flat;

/// The nodes that may be read back to learn the first steps of a run one by one.
const OPENING_BUDGET: u64 = 50_000;
/// The work between two checkpoints, and so the most that going to a step has to redo.
const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(60);
/// What it takes to read back a node and to load it again.
const NODE_TIME: Duration = Duration::from_nanos(100);
/// When a run has this many checkpoints, it keeps every other one.
const MAX_CHECKPOINTS: usize = 512;

/// Why a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Halted(Halt),
    Met(Condition),
}

/// A run to be made.
pub(crate) struct RunRequest {
    pub start: Snapshot,
    pub strategy: Strategy,
    pub max_steps: u64,
    pub memory: Memory,
    pub watcher: Watcher,
}

/// A finished run.
pub(crate) struct Run {
    pub strategy: Strategy,
    pub stop: Stop,
    pub end: Snapshot,
    /// The first steps, each with the fingerprint of its result.
    pub(super) opening: Vec<(Step, u64)>,
    pub(super) checkpoints: Vec<Snapshot>,
}

impl RunRequest {
    /// Takes the steps, calling `each` after every one. See [`Replay::endless`] for `outgrow`.
    pub fn drive(
        mut self,
        outgrow: bool,
        control: &Control,
        mut each: impl FnMut(Rule, &Replay),
    ) -> (Replay, Stop) {
        let last = self.start.step.saturating_add(self.max_steps);
        let mut replay = Replay::endless(self.start, self.strategy, self.memory, outgrow);
        self.watcher.attach(&mut replay);
        let stop = loop {
            if replay.step == last {
                break Stop::Halted(Halt::Steps);
            }
            let rule = match replay.advance(control) {
                Ok(rule) => rule,
                Err(Break::Halted(halt)) => return (replay, Stop::Halted(halt)),
                Err(_) => break Stop::Halted(Halt::Steps),
            };
            each(rule, &replay);
            if !self.watcher.is_empty()
                && let Some(condition) = self.watcher.met(rule, &mut replay, control)
            {
                break Stop::Met(condition.clone());
            }
        };
        let stop = replay.is_over(control).map_or(stop, Stop::Halted);
        (replay, stop)
    }

    /// Makes the run, with what a session needs to record it and to travel in it.
    pub fn execute(self, control: &Control, mut each: impl FnMut(Rule, &Replay)) -> Run {
        let strategy = self.strategy;
        let (mut opening, mut budget) = (Vec::new(), OPENING_BUDGET);
        let mut previous = Some(self.start.term.clone());
        let (mut checkpoints, mut interval, mut since) =
            (Vec::new(), CHECKPOINT_INTERVAL, Instant::now());
        let (replay, stop) = self.drive(false, control, |rule, replay| {
            each(rule, replay);
            if let Some(before) = previous.take().filter(|_| replay.size() <= budget) {
                budget -= replay.size();
                let term = previous.insert(replay.term());
                let step = first_step(&Flat::of(&before), strategy);
                opening.extend(step.map(|step| (step, term.fingerprint())));
            }
            // A term that grows as fast as the run goes is quicker to reach again than to keep.
            if replay.step.is_multiple_of(256)
                && since.elapsed() > interval.max(NODE_TIME * 2 * replay.size() as u32)
            {
                checkpoints.push(replay.snapshot());
                let weight: u64 = checkpoints.iter().map(|kept| u64::from(kept.term.size())).sum();
                if checkpoints.len() == MAX_CHECKPOINTS || weight > BUDGET {
                    checkpoints = checkpoints.drain(..).skip(1).step_by(2).collect();
                    interval *= 2;
                }
                since = Instant::now();
            }
        });
        Run { strategy, stop, end: replay.snapshot(), opening, checkpoints }
    }
}
