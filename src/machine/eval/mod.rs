//! The β-normal form by the shortest way: an engine that keeps no term but the last.
//!
//! It shares exactly what `strong-need` shares, so it counts the same β-steps. `compile` does at
//! once, and only once, all the steps that a piece of code is sure to take; `run` evaluates the
//! result to a head; `normalise` goes under λs and into arguments.

mod block;
mod compile;
mod free_sets;
mod heap;
mod normalise;
mod output;
mod run;

use normalise::Normaliser;

use super::{Answer, Control, DriveError, Driver, Keeps, Observer, StopReason};
use crate::budget::{Budget, OutOfMemory, guarded};
use crate::rewrite::{Rule, Strategy};
use crate::term::{Flat, Term};

/// Normalises `term` in at most `max_beta` steps. The tally of `control` counts them.
pub(crate) fn evaluate(term: &Term, max_beta: u64, budget: &Budget, control: &Control) -> Answer {
    let evaluate = || {
        let flat = Flat::of(term);
        let Some(mut normaliser) = Normaliser::new(&flat, max_beta, budget, control) else {
            return by_the_rules(term, max_beta, budget, control);
        };
        match normaliser.normalise() {
            Ok((beta, output, root)) => {
                drop(normaliser);
                let (size, shared_size) = (output.size(root), output.len() as u64);
                let fits = size <= budget.max_size().into();
                let term = fits.then(|| guarded(|| output.term(root, &flat)).ok()).flatten();
                Answer { size, shared_size, term, ..Answer::without_term(StopReason::Normal, beta) }
            }
            Err(StopReason::Memory) if normaliser.has_too_much_code() => {
                drop(normaliser);
                by_the_rules(term, max_beta, budget, control)
            }
            Err(stop_reason) => Answer::without_term(stop_reason, normaliser.beta().min(max_beta)),
        }
    };
    guarded(evaluate).unwrap_or_else(|OutOfMemory| {
        Answer::without_term(StopReason::Memory, control.tally().steps)
    })
}

/// Evaluates a term that is not worth compiling: it has so many variables in scope that flat
/// closures would be quadratic, or its code would not fit.
fn by_the_rules(term: &Term, max_beta: u64, budget: &Budget, control: &Control) -> Answer {
    let mut driver = Driver::of(term, Strategy::StrongNeed, u64::MAX, budget).keeping(Keeps::Term);
    let stop_reason = driver.run(control, &mut BetaLimit(max_beta));
    let unfinished = Answer::without_term(stop_reason, driver.counts().of(Rule::DB));
    if stop_reason != StopReason::Normal {
        return unfinished;
    }
    let term = Flat::of(&driver.term()).unfold(budget.max_size());
    let size = term.as_ref().map_or(u64::MAX, |term| term.size().into());
    Answer { size, shared_size: driver.size(), term, ..unfinished }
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
