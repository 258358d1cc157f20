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

use super::{Control, Keeps, LoadedMachine, StopReason};
use crate::budget::{Budget, OutOfMemory, guarded};
use crate::rewrite::{Rule, Strategy};
use crate::term::{Flat, Term};
use crate::text::grouped;

/// What evaluating a term has come to.
pub(crate) struct Evaluation {
    pub stop_reason: StopReason,
    /// The `dB` steps of `strong-need`.
    pub beta: u64,
    /// The size of the normal form, which saturates, and how many nodes hold it with sharing.
    pub size: u64,
    pub shared_size: u64,
    /// The normal form, if there is one and it fits the memory limit.
    pub term: Option<Term>,
}

impl Evaluation {
    /// Why it has no term, if it has none.
    pub fn why_no_term(&self, budget: &Budget) -> Option<String> {
        let size = if self.size == u64::MAX {
            format!("over {}", grouped(self.size))
        } else {
            grouped(self.size)
        };
        Some(match self.stop_reason {
            _ if self.term.is_some() => return None,
            StopReason::Normal => format!(
                "the answer has {size} nodes, too many to write out within {}; with sharing it has {}",
                budget.limit(),
                grouped(self.shared_size)
            ),
            StopReason::Memory => budget.exceeded(),
            StopReason::Interrupted => "it was interrupted".into(),
            StopReason::Steps | StopReason::Stuck | StopReason::Breakpoint => {
                "no normal form was reached".into()
            }
        })
    }

    fn unfinished(stop_reason: StopReason, beta: u64) -> Evaluation {
        Evaluation { stop_reason, beta, size: 0, shared_size: 0, term: None }
    }
}

/// Normalises `term` in at most `max_beta` steps. The tally of `control` counts them.
pub(crate) fn evaluate(
    term: &Term,
    max_beta: u64,
    budget: &Budget,
    control: &Control,
) -> Evaluation {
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
                Evaluation { stop_reason: StopReason::Normal, beta, size, shared_size, term }
            }
            Err(StopReason::Memory) if normaliser.has_too_much_code() => {
                drop(normaliser);
                by_the_rules(term, max_beta, budget, control)
            }
            Err(stop_reason) => {
                Evaluation::unfinished(stop_reason, normaliser.beta().min(max_beta))
            }
        }
    };
    guarded(evaluate).unwrap_or_else(|OutOfMemory| {
        Evaluation::unfinished(StopReason::Memory, control.tally().steps)
    })
}

/// Evaluates a term that is not worth compiling: it has so many variables in scope that flat
/// closures would be quadratic, or its code would not fit.
fn by_the_rules(term: &Term, max_beta: u64, budget: &Budget, control: &Control) -> Evaluation {
    let mut machine = LoadedMachine::new(term, Strategy::StrongNeed, budget, Keeps::Term);
    let stop_reason = loop {
        let left = max_beta - machine.tally.counts.of(Rule::DB);
        match machine.peek(control) {
            Ok(Rule::DB) if left == 0 => break StopReason::Steps,
            Ok(_) => {}
            Err(stop_reason) => break stop_reason,
        }
        if let Err(stop_reason) = machine.burst(left.max(1), control, None) {
            break stop_reason;
        }
    };
    let unfinished = Evaluation::unfinished(stop_reason, machine.tally.counts.of(Rule::DB));
    if stop_reason != StopReason::Normal {
        return unfinished;
    }
    let term = Flat::of(&machine.term()).unfold(budget.max_size());
    let size = term.as_ref().map_or(u64::MAX, |term| term.size().into());
    Evaluation { size, shared_size: machine.tally.size, term, ..unfinished }
}
