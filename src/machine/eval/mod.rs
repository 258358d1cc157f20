//! The β-normal form by the shortest way: an engine that keeps no term but the last.
//!
//! It shares exactly what `strong-need` shares, so it counts the same β-steps. `compile` does at
//! once, and only once, all the steps that a piece of code is sure to take; `run` evaluates the
//! result to a head; `normalise` goes under λs and into arguments. Full laziness is left to the by-need machine.

mod block;
mod compile;
mod free_sets;
mod heap;
mod normalise;
mod output;
mod run;
mod sharing;

use normalise::Normaliser;
use sharing::{Fuel, by_need};

use super::{Answer, Control, StopReason};
use crate::budget::{Budget, OutOfMemory, guarded};
use crate::rewrite::Strategy;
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
    by_need(term, Strategy::StrongNeed, Fuel { beta: max_beta, steps: u64::MAX }, budget, control)
}

/// Normalises `term` in at most `max_beta` steps, sharing what `strong-skeletal` shares.
pub(crate) fn evaluate_fully_lazily(
    term: &Term,
    max_beta: u64,
    budget: &Budget,
    control: &Control,
) -> Answer {
    by_need(
        term,
        Strategy::StrongSkeletal,
        Fuel { beta: max_beta, steps: u64::MAX },
        budget,
        control,
    )
}

/// The normal form of `term`, if full laziness reaches it within this many `steps` by all rules.
pub(crate) fn try_fully_lazily(
    term: &Term,
    steps: u64,
    budget: &Budget,
    control: &Control,
) -> Option<Answer> {
    let answer =
        by_need(term, Strategy::StrongSkeletal, Fuel { beta: steps, steps }, budget, control);
    answer.term.is_some().then_some(answer)
}

/// [`evaluate`], or the fully lazy answer if that is far nearer. The two take turns with ever more fuel.
pub(crate) fn evaluate_either_way(
    term: &Term,
    max_beta: u64,
    budget: &Budget,
    control: &Control,
) -> Answer {
    // For each turn, the β-steps of the first way and the steps of the second, which are slower.
    const TURNS: [(u64, u64); 3] = [(1 << 20, 1 << 18), (1 << 27, 1 << 24), (1 << 32, 1 << 29)];
    for (beta, steps) in TURNS {
        let plain = evaluate(term, beta.min(max_beta), budget, control);
        if ![StopReason::Steps, StopReason::Memory].contains(&plain.stop_reason) {
            return plain;
        }
        match try_fully_lazily(term, steps.min(max_beta), budget, control) {
            Some(answer) => return answer,
            None if beta >= max_beta || plain.stop_reason == StopReason::Memory => return plain,
            None => {}
        }
    }
    evaluate(term, max_beta, budget, control)
}
