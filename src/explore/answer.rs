//! What a term at the end of a run comes to.

use crate::budget::Budget;
use crate::machine::{Control, evaluate};
use crate::rewrite::Copies;
use crate::syntax::Definitions;
use crate::term::{Flat, Term};
use crate::text::joined;

/// A larger answer is not built.
const MAX_SIZE: u32 = 2_100_000;
/// The most β-steps that are spent on finding an answer again.
const MAX_BETA: u64 = 1_000_000_000;

pub(crate) enum Conclusion {
    /// Its unfolding has a β-redex.
    Unfinished,
    /// Its unfolding is β-normal, and has these readings.
    Answer(Term, Vec<String>),
    /// So it is, but too large to build.
    TooLarge,
}

impl Conclusion {
    /// That of `flat`.
    pub fn of(flat: &Flat, definitions: &Definitions, budget: &Budget) -> Conclusion {
        if Copies::of(flat).has_beta_redex(flat) {
            return Conclusion::Unfinished;
        }
        Conclusion::read(flat.unfold(MAX_SIZE.min(budget.max_size())), definitions)
    }

    /// That of any β-normal reduct of `start`, for one that is too large to look at.
    pub fn of_start(
        start: &Term,
        definitions: &Definitions,
        budget: &Budget,
        control: &Control,
    ) -> Conclusion {
        Conclusion::read(evaluate(start, MAX_BETA, budget, control).term, definitions)
    }

    /// That of a β-normal form, if it has been built.
    pub fn read(answer: Option<Term>, definitions: &Definitions) -> Conclusion {
        answer.map_or(Conclusion::TooLarge, |answer| {
            let readings = definitions.readings(&answer);
            Conclusion::Answer(answer, readings)
        })
    }

    /// The best reading, and the others as a remark, which may be empty.
    pub fn reading(&self) -> Option<(&str, String)> {
        let Conclusion::Answer(_, readings) = self else { return None };
        let (best, rest) = readings.split_first()?;
        Some((
            best,
            if rest.is_empty() { String::new() } else { format!(" (also {})", joined(rest, ", ")) },
        ))
    }
}
