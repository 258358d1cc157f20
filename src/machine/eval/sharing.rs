//! Evaluation by the by-need machine, which can share more than compiled code does.

use crate::budget::{Budget, OutOfMemory, guarded};
use crate::machine::{Answer, Control, DriveError, Driver, Keeps, Observer, StopReason};
use crate::rewrite::{Rule, Strategy};
use crate::term::{Flat, Term};

/// The limits of one evaluation.
#[derive(Clone, Copy)]
pub(super) struct Fuel {
    pub beta: u64,
    /// The steps by all rules.
    pub steps: u64,
}

/// The normal form of `term` by `strategy`, a strong one.
pub(super) fn by_need(
    term: &Term,
    strategy: Strategy,
    fuel: Fuel,
    budget: &Budget,
    control: &Control,
) -> Answer {
    let evaluate = || {
        let mut driver = Driver::of(term, strategy, fuel.steps, budget).keeping(Keeps::Parts);
        let stop_reason = driver.run(control, &mut BetaLimit(fuel.beta));
        let unfinished = Answer::without_term(stop_reason, driver.counts().of(Rule::DB));
        if stop_reason != StopReason::Normal {
            return unfinished;
        }
        // The machine has dropped most of the unused cuts, and this leaves out the rest.
        let live = match driver.machine().map(|machine| machine.browse()) {
            Some(parts) => parts.self_contained(parts.first(), budget.max_size() as usize),
            None => Some(driver.term()),
        };
        let shared_size = live.as_ref().map_or(driver.size(), |live| live.size().into());
        let term = live.and_then(|live| Flat::of(&live).unfold(budget.max_size()));
        let size = term.as_ref().map_or(u64::MAX, |term| term.size().into());
        Answer { size, shared_size, term, ..unfinished }
    };
    let answer = guarded(evaluate).unwrap_or_else(|OutOfMemory| {
        Answer::without_term(StopReason::Memory, control.tally().counts.of(Rule::DB))
    });
    Answer { is_fully_lazy: strategy == Strategy::StrongSkeletal, ..answer }
}

/// The observer that ends a run before it takes more than this many `dB` steps.
struct BetaLimit(u64);

impl Observer for BetaLimit {
    fn before(&mut self, driver: &mut Driver, control: &Control) -> Result<u64, DriveError> {
        match (driver.peek(control)?.0, self.0 - driver.counts().of(Rule::DB)) {
            (Rule::DB, 0) => Err(DriveError::Stopped(StopReason::Steps)),
            (_, left) => Ok(left.max(1)),
        }
    }
}
