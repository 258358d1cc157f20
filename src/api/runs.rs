//! Running a term to its end, for the library.

use crate::budget::Budget;
use crate::machine::{Control, Driver, Keeps, Status, Tally};
use crate::rewrite::{Rule, Strategy};
use crate::term::Term;

/// The end of a run.
#[derive(Clone, Debug)]
pub struct Outcome {
    term: Term,
    status: Status,
    tally: Tally,
}

impl Outcome {
    /// The term that the run reached.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.tally.steps
    }

    /// The number of steps by `rule`.
    pub fn count(&self, rule: Rule) -> u64 {
        self.tally.counts.of(rule)
    }
}

impl Term {
    /// Reduces by `strategy`, for at most `max_steps` steps and within 4 GiB.
    pub fn run(&self, strategy: Strategy, max_steps: u64) -> Outcome {
        let mut driver =
            Driver::of(self, strategy, max_steps, &Budget::default()).keeping(Keeps::Term);
        let status = driver.run(&Control::default(), &mut ()).status();
        Outcome { term: driver.term(), status, tally: driver.tally() }
    }
}
