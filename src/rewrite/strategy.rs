//! The relations and strategies, by name.

use std::fmt;
use std::str::FromStr;

use super::Rule;
use crate::syntax::text::{joined, quoted};

/// A reduction relation or strategy. Where it allows several steps, a run takes the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The whole calculus: all five rules, anywhere.
    R,
    /// `R` without `dB`.
    Sub,
    /// The permutations.
    Pi,
    /// Call-by-name.
    Name,
    /// Fully lazy call-by-need.
    #[default]
    Flneed,
    /// `flneed`, with bare variables left in skeletons.
    Skeletal,
    /// Plain call-by-need.
    Need,
    /// Weak head β-reduction.
    Whr,
    /// Leftmost-outermost β-reduction.
    Normal,
    /// Leftmost-innermost β-reduction.
    Applicative,
    /// Weak left-to-right call-by-value.
    Value,
}

impl Strategy {
    /// Every strategy, in the order of the manual.
    pub(crate) const ALL: [Strategy; 11] = {
        use Strategy::*;
        [R, Sub, Pi, Name, Flneed, Skeletal, Need, Whr, Normal, Applicative, Value]
    };

    /// The strategies that evaluate a program, as against the relations `R`, `sub` and `pi`.
    pub(crate) const EVALUATORS: &[Strategy] = Strategy::ALL.split_at(3).1;

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.text().0
    }

    /// What the strategy is, in a line.
    pub(crate) fn summary(self) -> &'static str {
        self.text().1
    }

    fn text(self) -> (&'static str, &'static str) {
        match self {
            Strategy::R => ("R", "dB, app, dist, abs and var, anywhere"),
            Strategy::Sub => ("sub", "app, dist, abs and var, anywhere"),
            Strategy::Pi => ("pi", "the five permutations, anywhere"),
            Strategy::Name => ("name", "call-by-name"),
            Strategy::Flneed => ("flneed", "fully lazy call-by-need"),
            Strategy::Skeletal => ("skeletal", "flneed, leaving bare variables in skeletons"),
            Strategy::Need => ("need", "plain call-by-need"),
            Strategy::Whr => ("whr", "weak head beta"),
            Strategy::Normal => ("normal", "leftmost-outermost beta"),
            Strategy::Applicative => ("applicative", "leftmost-innermost beta"),
            Strategy::Value => ("value", "weak left-to-right call-by-value beta"),
        }
    }

    /// Whether this is `flneed`, `skeletal` or `need`.
    pub(crate) fn is_by_need(self) -> bool {
        matches!(self, Strategy::Flneed | Strategy::Skeletal | Strategy::Need)
    }

    /// The `spl` that it takes, if it splits values.
    pub(crate) fn splitting_rule(self) -> Option<Rule> {
        match self {
            Strategy::Flneed => Some(Rule::Spl),
            Strategy::Skeletal => Some(Rule::SkeletalSpl),
            _ => None,
        }
    }

    /// Whether this is defined on U only.
    pub(crate) fn is_restricted(self) -> bool {
        self == Strategy::Name || self.is_by_need()
    }

    /// Whether this takes ordinary β-steps.
    pub(crate) fn is_beta(self) -> bool {
        matches!(self, Strategy::Whr | Strategy::Normal | Strategy::Applicative | Strategy::Value)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is no strategy's.
#[derive(Clone, Debug, thiserror::Error)]
#[error("there is no strategy {}; there are {}", quoted(.0), joined(Strategy::ALL, ", "))]
pub struct UnknownStrategy(String);

impl FromStr for Strategy {
    type Err = UnknownStrategy;

    fn from_str(name: &str) -> Result<Strategy, UnknownStrategy> {
        let found =
            Strategy::ALL.into_iter().find(|strategy| strategy.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownStrategy(name.to_owned()))
    }
}
