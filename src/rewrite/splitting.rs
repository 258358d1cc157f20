//! Splitting a term that a user has given, by the big step and by small steps.

use super::Strategy;
use super::skeleton::{Skeleton, Theta};
use super::small_step::SmallSteps;
use crate::measure::is_in_t;
use crate::term::{Flat, Kind, NamesInUse, Position, Term};

/// Why a term cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SplitError {
    /// The term has cuts, and is not in the set T that small steps work on.
    #[error(
        "skeletons are defined on pure terms, and on those of T, where each cut binds one occurrence"
    )]
    Impure,
    /// The term is no abstraction, so θ has no default.
    #[error("it is no abstraction, so θ must be given")]
    NoTheta,
}

pub(crate) struct Splitting {
    /// The skeleton of the term, or of its unfolding if it has cuts.
    pub skeleton: Skeleton,
    /// Where the small steps start.
    pub start: Term,
    /// Whether the term was given with cuts, as a term of T.
    pub is_under_way: bool,
}

impl Splitting {
    /// Splits `flat`, a pure term or one of T, for `theta` and as `strategy` would.
    pub fn new(flat: Flat, mut theta: Theta, strategy: Strategy) -> Result<Splitting, SplitError> {
        let rule = strategy.splitting_rule();
        if !flat.root().is_pure() {
            // In T each variable of a cut occurs once, so the unfolding is no larger.
            let unfolding = is_in_t(&flat)
                .then(|| flat.unfold(u32::MAX))
                .flatten()
                .ok_or(SplitError::Impure)?;
            theta.own = true;
            let skeleton = Skeleton::new(Flat::readable(&unfolding), theta, rule);
            return Ok(Splitting { skeleton, start: flat.root().clone(), is_under_way: true });
        }
        if theta.own && flat.kind(Position::ROOT) != Kind::Abs {
            return Err(SplitError::NoTheta);
        }
        // `z[z/p]`, under the λ of a value.
        let opened =
            Term::cut(Kind::Sub, flat.for_body(), Term::bound(0), flat.term(theta.top()).clone());
        let start = flat.root().replaced(theta.top(), opened);
        Ok(Splitting { skeleton: Skeleton::new(flat, theta, rule), start, is_under_way: false })
    }

    /// The small steps, from their start.
    pub fn small_steps(&self) -> SmallSteps {
        SmallSteps::new(self.start.clone(), self.skeleton.theta.clone(), self.skeleton.rule)
    }

    /// How `end`, the last term of the small steps, compares with the big step.
    pub fn compare(&self, end: &Term) -> Agreement {
        match (*end == self.skeleton.big_step(), self.is_under_way) {
            (true, _) => Agreement::Same,
            (false, true) => Agreement::SharedAlready,
            (false, false) => Agreement::Broken,
        }
    }
}

/// How the small steps compare with the big step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Same,
    /// The two splits differ, as they may: the term had cut itself up in another way than its unfolding is.
    SharedAlready,
    /// The two splits differ, though the paper proves that they cannot.
    Broken,
}

impl Agreement {
    /// The verdict, as a sentence without its full stop.
    pub fn describe(self) -> &'static str {
        match self {
            Agreement::Same => "the small steps and the big step agree",
            Agreement::SharedAlready => {
                "the small steps keep the term's own cuts, while the big step splits its unfolding"
            }
            Agreement::Broken => "THEY DIFFER",
        }
    }
}
