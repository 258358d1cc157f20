//! One term under every strategy, each on its own thread so that none holds up another.

use std::sync::{Arc, OnceLock};
use std::thread;

use super::{Control, Halt, Memory, Runner};
use crate::rewrite::Strategy;
use crate::term::Term;

/// The run of one strategy.
pub(crate) struct Entrant {
    pub strategy: Strategy,
    pub control: Control,
    halt: OnceLock<Halt>,
}

impl Entrant {
    /// How the run ended, once it has.
    pub fn halt(&self) -> Option<Halt> {
        self.halt.get().copied()
    }
}

/// Runs in progress. Dropping it stops them.
pub(crate) struct Contest(pub Vec<Arc<Entrant>>);

impl Contest {
    /// Starts the runs. They share `memory` evenly.
    pub fn start(term: &Term, max_steps: u64, memory: Memory) -> Contest {
        let share = Memory(memory.0 / Strategy::EVALUATORS.len() as u64);
        let enter = |&strategy: &Strategy| {
            let entrant =
                Arc::new(Entrant { strategy, control: Control::default(), halt: OnceLock::new() });
            let (term, runs) = (term.clone(), Arc::clone(&entrant));
            let run = move || {
                let mut runner = Runner::new(&term, strategy, share).outgrowing();
                let halt = runner.run(max_steps, &runs.control);
                runs.halt.get_or_init(|| halt);
            };
            if thread::Builder::new().spawn(run).is_err() {
                entrant.halt.get_or_init(|| Halt::Memory);
            }
            entrant
        };
        Contest(Strategy::EVALUATORS.iter().map(enter).collect())
    }

    /// Whether every run has ended.
    pub fn is_over(&self) -> bool {
        self.0.iter().all(|entrant| entrant.halt().is_some())
    }

    /// Asks the runs that are still going to stop.
    pub fn stop(&self) {
        self.0.iter().for_each(|entrant| entrant.control.stop());
    }
}

impl Drop for Contest {
    fn drop(&mut self) {
        self.stop();
    }
}
