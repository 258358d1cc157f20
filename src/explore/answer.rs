//! The answer at the end of a run.

use crate::budget::Budget;
use crate::machine::{Answer, Control, StopReason, evaluate};
use crate::rewrite::{Copies, Strategy};
use crate::syntax::Definitions;
use crate::term::{Flat, Term};

/// A larger unfolding is not built for the answer of a run.
const MAX_UNFOLDED: u32 = 2_100_000;
/// The most β-steps that are spent on finding the answer of a run again.
const MAX_BETA: u64 = 1_000_000_000;

impl Answer {
    /// Whether [`of_run`](Self::of_run) needs the last term of a run of `strategy`.
    pub(crate) fn needs_last_term(strategy: Strategy) -> bool {
        !strategy.reaches_the_answer()
    }

    /// The answer of a run from `start` that has ended in a normal form of `strategy`. It is the
    /// unfolding of the `last` term. If that term is too large to be at hand, `start` is evaluated anew.
    pub(crate) fn of_run(
        (start, last): (&Term, Option<&Flat>),
        strategy: Strategy,
        definitions: &Definitions,
        budget: &Budget,
        control: &Control,
    ) -> Option<Answer> {
        let term = match last {
            Some(last) if Copies::of(last).has_beta_redex(last) => {
                return Some(Answer::without_term(StopReason::Steps, 0));
            }
            Some(last) => last.unfold(MAX_UNFOLDED.min(budget.max_size())),
            None if Answer::needs_last_term(strategy) => return None,
            None => evaluate(start, MAX_BETA, budget, control).term,
        };
        let mut answer = Answer::without_term(StopReason::Normal, 0);
        answer.term = term;
        Some(answer.read(definitions))
    }
}
