//! One term under several strategies, in parallel so that none holds up another.

use std::sync::{Arc, RwLock};

use crate::budget::{Budget, Memory, OutOfMemory, guarded};
use crate::jobs::{Job, Pool, Schedule};
use crate::machine::{Control, Driver, Keeps, StopReason, Tally};
use crate::rewrite::Strategy;
use crate::term::Term;

/// A run that ends within this many steps and this much memory is over sooner than a thread would start.
const SHORT_RUN_STEPS: u64 = 200;
const SHORT_RUN_MEMORY: Memory = Memory(100_000);

/// The run of one strategy.
pub(crate) struct ComparedRun {
    pub strategy: Strategy,
    job: Job<StopReason>,
}

impl ComparedRun {
    /// How the run ended, once it has.
    pub fn stop_reason(&self) -> Option<StopReason> {
        Some(self.job.result()?.unwrap_or(StopReason::Memory))
    }

    /// What the run has done so far.
    pub fn tally(&self) -> Tally {
        self.job.control.tally()
    }
}

fn count(
    term: &Term,
    (strategy, max_steps): (Strategy, u64),
    budget: &Budget,
    control: &Control,
) -> StopReason {
    // Even loading the term takes memory.
    if term.size() > budget.max_size() {
        return StopReason::Memory;
    }
    Driver::of(term, strategy, max_steps, budget).keeping(Keeps::Counts).run(control, &mut ())
}

/// Does `run` beside the other runs. The ceiling on memory is the whole process's, so another may be what
/// reached it. A run that was given up there starts again once it has the `turn` to itself.
fn fairly(turn: &RwLock<()>, run: impl Fn() -> StopReason) -> StopReason {
    let shared_turn = turn.read();
    let together = guarded(&run);
    drop(shared_turn);
    together.unwrap_or_else(|OutOfMemory| {
        let _own_turn = turn.write();
        run()
    })
}

/// Runs in progress. Dropping it stops them.
pub(crate) struct Comparison(pub Vec<ComparedRun>);

impl Comparison {
    /// Starts a run of each of the `strategies`. They share `budget` evenly.
    pub fn start(
        term: &Term,
        strategies: &[Strategy],
        max_steps: u64,
        budget: &Budget,
        pool: &Pool,
    ) -> Comparison {
        let share = budget.divided_among(strategies.len() as u64);
        let turn = Arc::new(RwLock::new(()));
        let start = |strategy: Strategy, schedule, max_steps, budget: Budget| {
            let (term, turn) = (term.clone(), Arc::clone(&turn));
            let work = move |control: &Control| {
                let run = || count(&term, (strategy, max_steps), &budget, control);
                if schedule == Schedule::Inline { run() } else { fairly(&turn, run) }
            };
            ComparedRun { strategy, job: pool.start(schedule, work) }
        };
        let enter = |strategy: Strategy| {
            let (steps, memory) = (max_steps.min(SHORT_RUN_STEPS), share.at_most(SHORT_RUN_MEMORY));
            let short = start(strategy, Schedule::Inline, steps, memory);
            match short.stop_reason() {
                Some(StopReason::Normal | StopReason::Stuck) => short,
                _ => start(strategy, Schedule::Parallel, max_steps, share.clone()),
            }
        };
        Comparison(strategies.iter().copied().map(enter).collect())
    }

    /// Whether every run has ended.
    pub fn is_over(&self) -> bool {
        self.0.iter().all(|compared| compared.stop_reason().is_some())
    }

    /// Asks the runs that are still going to stop.
    pub fn stop(&self) {
        self.0.iter().for_each(|compared| compared.job.control.stop());
    }
}
