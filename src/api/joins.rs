//! A common reduct of two terms.

use super::{Limit, Limits};
use crate::explore::{JOIN_STEPS, Joiner, Joining};
use crate::rewrite::{Step, Strategy};
use crate::term::Term;

/// What [`Term::join`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Join {
    /// The terms have a common reduct.
    #[non_exhaustive]
    Joined {
        /// The common reduct.
        term: Term,
        /// The steps from the first term to it.
        left: Vec<Step>,
        /// The steps from the second term to it.
        right: Vec<Step>,
    },
    /// The terms have none, since their normal forms differ, or else their head normal forms do.
    #[non_exhaustive]
    Distinct {
        /// The normal form, or head normal form, of the first term.
        left: Term,
        /// The normal form, or head normal form, of the second term.
        right: Term,
    },
    /// The search was given up. It tries several ways, and counts as stopped by the steps whenever
    /// all of them have failed in time.
    Unknown(Limit),
}

impl Term {
    /// Looks for a common reduct with `other`: by `strategy` itself if that is `lsc`, `full` or `beta-eta`, by
    /// `beta` if it takes other β-steps, and else by `R`. The steps of `limits` are for each side, and are 100,000 if it sets none.
    ///
    /// ```
    /// use lambdar::{Join, Limits, Strategy, Term};
    ///
    /// let (first, second): (Term, Term) = ("(x z)[x/y]".parse()?, "(y x)[x/z]".parse()?);
    /// let Join::Joined { term, left, .. } = first.join(&second, Strategy::R, Limits::default()) else { panic!() };
    /// assert_eq!((term.to_string().as_str(), first.apply(left[0])?), ("y z", term));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn join(&self, other: &Term, strategy: Strategy, limits: Limits) -> Join {
        let max_steps = if limits.steps == u64::MAX { JOIN_STEPS } else { limits.steps };
        limits.timed(|control| {
            match Joiner::new(strategy, max_steps, &limits.budget(), control).join([self, other]) {
                Joining::Joined(term, [left, right]) => Join::Joined { term, left, right },
                Joining::Distinct(_, [left, right]) => Join::Distinct { left, right },
                Joining::Limit => {
                    Join::Unknown(if control.is_stopped() { Limit::Time } else { Limit::Steps })
                }
            }
        })
    }
}
