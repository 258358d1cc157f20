//! One term under every strategy, each on its own thread so that none holds up another.

use std::sync::{Arc, OnceLock, RwLock};
use std::thread;

use crate::budget::{Budget, Memory, OutOfMemory, guarded};
use crate::machine::{Control, Driver, Keeps, StopReason};
use crate::rewrite::Strategy;
use crate::term::Term;

/// A run that ends within this many steps and bytes is over sooner than a thread would start.
const SHORT_RUN: (u64, Memory) = (200, Memory(100_000));

/// The run of one strategy.
pub(crate) struct ComparedRun {
    pub strategy: Strategy,
    pub control: Control,
    stop_reason: OnceLock<StopReason>,
}

impl ComparedRun {
    /// How the run ended, once it has.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason.get().copied()
    }

    /// The ceiling on memory is the whole process's, so another run may be what reached it. A run
    /// that was given up there starts again once it has the `turn` to itself.
    fn run_fairly(
        &self,
        term: &Term,
        max_steps: u64,
        budget: &Budget,
        turn: &RwLock<()>,
    ) -> StopReason {
        let together = (turn.read(), self.run(term, max_steps, budget)).1;
        together
            .or_else(|OutOfMemory| (turn.write(), self.run(term, max_steps, budget)).1)
            .unwrap_or(StopReason::Memory)
    }

    fn run(&self, term: &Term, max_steps: u64, budget: &Budget) -> Result<StopReason, OutOfMemory> {
        // Even loading the term takes a share.
        if term.size() > budget.max_size() {
            return Ok(StopReason::Memory);
        }
        guarded(|| {
            Driver::of(term, self.strategy, max_steps, budget)
                .keeping(Keeps::Counts)
                .run(&self.control, &mut ())
        })
    }
}

/// Runs in progress. Dropping it stops them.
pub(crate) struct Comparison(pub Vec<Arc<ComparedRun>>);

impl Comparison {
    /// Starts the runs. They share `budget` evenly.
    pub fn start(term: &Term, max_steps: u64, budget: &Budget) -> Comparison {
        let share = budget.divided_among(Strategy::evaluators().count() as u64);
        let turn = Arc::new(RwLock::new(()));
        let enter = |strategy: Strategy| {
            let compared = Arc::new(ComparedRun {
                strategy,
                control: Control::default(),
                stop_reason: OnceLock::new(),
            });
            if term.size() <= SHORT_RUN.1.max_size()
                && let Ok(stop_reason @ (StopReason::Normal | StopReason::Stuck)) =
                    compared.run(term, max_steps.min(SHORT_RUN.0), &share.at_most(SHORT_RUN.1))
            {
                compared.stop_reason.get_or_init(|| stop_reason);
                return compared;
            }
            let (term, runs, turn) = (term.clone(), Arc::clone(&compared), Arc::clone(&turn));
            let share = share.clone();
            let run =
                move || _ = runs.stop_reason.set(runs.run_fairly(&term, max_steps, &share, &turn));
            if thread::Builder::new().spawn(run).is_err() {
                compared.stop_reason.get_or_init(|| StopReason::Memory);
            }
            compared
        };
        Comparison(Strategy::evaluators().map(enter).collect())
    }

    /// Whether every run has ended.
    pub fn is_over(&self) -> bool {
        self.0.iter().all(|compared| compared.stop_reason().is_some())
    }

    /// Asks the runs that are still going to stop.
    pub fn stop(&self) {
        self.0.iter().for_each(|compared| compared.control.stop());
    }
}

impl Drop for Comparison {
    fn drop(&mut self) {
        self.stop();
    }
}
