//! Evaluation by the by-need machine, which can share more than compiled code does.

use crate::budget::{Budget, OutOfMemory, guarded};
use crate::machine::{Answer, Control, DriveError, Driver, Keeps, Observer, StopReason};
use crate::rewrite::{Rule, Strategy};
use crate::term::{Flat, Kind, Node, Term, deep};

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
    let run = |term: &Term| run_to_answer(term, strategy, fuel, budget, control);
    match run(term) {
        // The strategy has no rule for a needed value with a cut inside, but it can make such a cut itself.
        stuck if stuck.stop_reason == StopReason::Stuck => {
            guarded(|| run(&with_pure_values(term, false)))
                .unwrap_or(Answer { stop_reason: StopReason::Memory, ..stuck })
        }
        answer => answer,
    }
}

/// `term` with the redex `(λx.t) u` for each cut `t[x/u]` under a λ, which shares as much as the cut.
fn with_pure_values(term: &Term, is_under_lambda: bool) -> Term {
    deep(|| match term.node() {
        _ if term.is_pure() => term.clone(),
        Node::Cut(_, name, body, argument) if is_under_lambda => Term::app(
            Term::abs(name, with_pure_values(body, true)),
            with_pure_values(argument, true),
        ),
        _ => term.map_children(|child, _| {
            with_pure_values(child, is_under_lambda || term.kind() == Kind::Abs)
        }),
    })
}

fn run_to_answer(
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

#[cfg(test)]
mod tests {
    use proptest::prelude::proptest;

    use super::*;
    use crate::machine::{evaluate, evaluate_fully_lazily};
    use crate::testing::{any_term, seeded, term};

    #[test]
    fn a_cut_inside_a_needed_value_is_no_obstacle() {
        let (budget, control) = Default::default();
        let answer = evaluate_fully_lazily(&term("I (λx.y[y/x])"), 10, &budget, &control);
        assert_eq!(answer.term, Some(term("λx.x")));
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn each_strong_strategy_answers_what_eval_answers(start in any_term()) {
            let (budget, control) = Default::default();
            if let Some(normal) = evaluate(&start, 50, &budget, &control).term {
                for strategy in [Strategy::StrongNeed, Strategy::StrongSkeletal] {
                    let fuel = Fuel { beta: 100_000, steps: u64::MAX };
                    let answer = by_need(&start, strategy, fuel, &budget, &control);
                    assert_eq!(answer.term(), Some(&normal), "{start}");
                }
            }
        }
    }
}
