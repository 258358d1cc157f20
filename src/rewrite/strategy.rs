//! The relations and strategies, by name.

use std::fmt;
use std::str::FromStr;

use super::rule::{Rule, RuleGroup};
use super::scope::Scope;
use crate::listed::listed;
use crate::text::{joined, quoted};

listed! {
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
}

/// How a strategy finds its steps. The rest of the crate matches on this, so a new strategy needs
/// only its line in [`Strategy::method`], and a new method is missed nowhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// The rules of `R`, where this scope allows them.
    Replication(Scope),
    Permutations,
    ByNeed(Sharing),
    Beta(Order),
}

/// What a by-need strategy does with a needed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Splits it as the paper does.
    FullyLazy,
    /// Splits it, but leaves bare variables in the skeleton.
    Skeletal,
    /// Copies it whole.
    Plain,
}

impl Sharing {
    /// The rule for a value in a substitution.
    pub fn first_use(self) -> Rule {
        match self {
            Sharing::FullyLazy => Rule::Spl,
            Sharing::Skeletal => Rule::SkeletalSpl,
            Sharing::Plain => Rule::Lsv,
        }
    }

    /// The rule for a value in a distributor.
    pub fn later_use(self) -> Rule {
        match self {
            Sharing::FullyLazy | Sharing::Skeletal => Rule::Ls,
            Sharing::Plain => Rule::Lsv,
        }
    }
}

/// Which β-redex comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    WeakHead,
    Outermost,
    Innermost,
    ByValue,
}

impl Strategy {
    /// How it finds its steps.
    pub(crate) fn method(self) -> Method {
        match self {
            Strategy::R => Method::Replication(Scope::R),
            Strategy::Sub => Method::Replication(Scope::Sub),
            Strategy::Pi => Method::Permutations,
            Strategy::Name => Method::Replication(Scope::Head),
            Strategy::Flneed => Method::ByNeed(Sharing::FullyLazy),
            Strategy::Skeletal => Method::ByNeed(Sharing::Skeletal),
            Strategy::Need => Method::ByNeed(Sharing::Plain),
            Strategy::Whr => Method::Beta(Order::WeakHead),
            Strategy::Normal => Method::Beta(Order::Outermost),
            Strategy::Applicative => Method::Beta(Order::Innermost),
            Strategy::Value => Method::Beta(Order::ByValue),
        }
    }

    /// Whether it evaluates a program, as against a relation, whose rules fire anywhere.
    pub(crate) fn is_evaluator(self) -> bool {
        match self.method() {
            Method::Replication(scope) => !matches!(scope, Scope::R | Scope::Sub),
            Method::Permutations => false,
            Method::ByNeed(_) | Method::Beta(_) => true,
        }
    }

    /// The strategies that evaluate a program.
    pub(crate) fn evaluators() -> impl Iterator<Item = Strategy> {
        Strategy::ALL.into_iter().filter(|strategy| strategy.is_evaluator())
    }

    /// Whether it ever takes a step by `rule`.
    pub(crate) fn uses(self, rule: Rule) -> bool {
        match (self.method(), rule.group()) {
            (Method::Replication(scope), group) => {
                group == RuleGroup::Sub || (group == RuleGroup::DistantBeta && scope.allows_db())
            }
            (Method::Permutations, group) => group == RuleGroup::Permutation,
            (Method::ByNeed(sharing), _) => {
                [Rule::DB, sharing.first_use(), sharing.later_use()].contains(&rule)
            }
            (Method::Beta(_), group) => group == RuleGroup::Pure,
        }
    }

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

    /// Whether this is a call-by-need strategy.
    pub(crate) fn is_by_need(self) -> bool {
        matches!(self.method(), Method::ByNeed(_))
    }

    /// The `spl` that splits values for it: the paper's, unless it has another.
    pub(crate) fn splitting_rule(self) -> Rule {
        if self.uses(Rule::SkeletalSpl) { Rule::SkeletalSpl } else { Rule::Spl }
    }

    /// Whether this is defined on U only.
    pub(crate) fn is_restricted(self) -> bool {
        match self.method() {
            Method::Replication(scope) => scope == Scope::Head,
            Method::ByNeed(_) => true,
            Method::Permutations | Method::Beta(_) => false,
        }
    }

    /// Whether this takes ordinary β-steps.
    pub(crate) fn is_beta(self) -> bool {
        matches!(self.method(), Method::Beta(_))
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
