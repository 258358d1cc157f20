//! The machines, held to the rules and to each other.

mod browsing;
mod collecting;
mod rules;
mod strong;

use super::{Control, Driver, Keeps, LoadedMachine, StopReason};
use crate::budget::Budget;
use crate::rewrite::{Rule, Strategy};
use crate::term::Term;

fn load(start: &Term, strategy: Strategy) -> LoadedMachine {
    LoadedMachine::new(start, strategy, &Budget::default(), Keeps::Term)
}

fn step(machine: &mut LoadedMachine) -> Result<Rule, StopReason> {
    machine.burst(1, &Control::default(), None)
}

/// The end of a run that keeps its term, and why it ended.
fn run(start: &Term, strategy: Strategy, steps: u64, budget: &Budget) -> (Driver, StopReason) {
    let mut driver = Driver::of(start, strategy, steps, budget).keeping(Keeps::Term);
    let stop_reason = driver.run(&Control::default(), &mut ());
    (driver, stop_reason)
}
