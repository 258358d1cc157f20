//! The relations and strategies, by name.

use std::fmt;
use std::str::FromStr;

use super::rule::{Counts, Rule, RuleGroup};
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
        /// `flneed`, also under λ and in arguments, to the β-normal form.
        StrongFlneed,
        /// `skeletal`, to the β-normal form.
        StrongSkeletal,
        /// `need`, to the β-normal form.
        StrongNeed,
        /// Weak head β-reduction.
        Whr,
        /// Leftmost-outermost β-reduction.
        Normal,
        /// Leftmost-innermost β-reduction.
        Applicative,
        /// Weak left-to-right call-by-value.
        Value,
        /// β-reduction, anywhere.
        Beta,
    }
}

/// How a strategy finds its steps. The rest of the crate matches on this, so a new strategy needs
/// only its line in [`Strategy::method`], and a new method is missed nowhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// The rules of `R`, where this scope allows them.
    Replication(Scope),
    Permutations,
    ByNeed(Sharing, Reach),
    Beta(Order),
}

/// How far a by-need strategy goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// To an abstraction, or a needed free variable.
    Weak,
    /// To a term that unfolds to the β-normal form.
    Strong,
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
    /// Any of them; a run takes the leftmost-outermost.
    Any,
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
            Strategy::Flneed => Method::ByNeed(Sharing::FullyLazy, Reach::Weak),
            Strategy::Skeletal => Method::ByNeed(Sharing::Skeletal, Reach::Weak),
            Strategy::Need => Method::ByNeed(Sharing::Plain, Reach::Weak),
            Strategy::StrongFlneed => Method::ByNeed(Sharing::FullyLazy, Reach::Strong),
            Strategy::StrongSkeletal => Method::ByNeed(Sharing::Skeletal, Reach::Strong),
            Strategy::StrongNeed => Method::ByNeed(Sharing::Plain, Reach::Strong),
            Strategy::Beta => Method::Beta(Order::Any),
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
            Method::ByNeed(..) => true,
            Method::Beta(order) => order != Order::Any,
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
            (Method::ByNeed(sharing, _), _) => {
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
            Strategy::Name => ("name", "call-by-name: copies an argument, node by node"),
            Strategy::Flneed => ("flneed", "fully lazy call-by-need, as in the paper"),
            Strategy::Skeletal => ("skeletal", "flneed without its chains of renamings"),
            Strategy::Need => ("need", "plain call-by-need: copies a value whole"),
            Strategy::StrongFlneed => ("strong-flneed", "flneed, also under λ and in arguments"),
            Strategy::StrongSkeletal => {
                ("strong-skeletal", "skeletal, on to the answer: shares the most")
            }
            Strategy::StrongNeed => {
                ("strong-need", "need, on to the answer: the easiest to follow")
            }
            Strategy::Beta => ("beta", "beta, on any redex"),
            Strategy::Whr => ("whr", "weak head beta"),
            Strategy::Normal => ("normal", "leftmost-outermost beta"),
            Strategy::Applicative => ("applicative", "leftmost-innermost beta"),
            Strategy::Value => ("value", "weak left-to-right call-by-value beta"),
        }
    }

    /// Whether this is a call-by-need strategy.
    pub(crate) fn is_by_need(self) -> bool {
        matches!(self.method(), Method::ByNeed(..))
    }

    /// Whether it is a by-need strategy that goes on to the β-normal form.
    pub(crate) fn is_strong(self) -> bool {
        matches!(self.method(), Method::ByNeed(_, Reach::Strong))
    }

    /// The strategy that goes on from where this one stops, to the β-normal form.
    pub(crate) fn strong_form(self) -> Strategy {
        match self.method() {
            Method::ByNeed(Sharing::Skeletal, _) => Strategy::StrongSkeletal,
            Method::ByNeed(Sharing::Plain, _) => Strategy::StrongNeed,
            Method::ByNeed(Sharing::FullyLazy, _) | Method::Permutations => Strategy::StrongFlneed,
            Method::Replication(_) => Strategy::R,
            Method::Beta(Order::WeakHead | Order::ByValue) => Strategy::Normal,
            Method::Beta(Order::Any | Order::Outermost | Order::Innermost) => self,
        }
    }

    /// Whether its normal forms unfold to β-normal forms.
    pub(crate) fn reaches_the_answer(self) -> bool {
        self.strong_form() == self
    }

    /// A better strategy for a run that has taken these steps, and why, if there is one.
    pub(crate) fn advice(self, counts: &Counts) -> Option<String> {
        const LONG_RUN: u64 = 10_000;
        const BOOKKEEPING_PER_DB: u64 = 10;
        let other = match self.method() {
            Method::ByNeed(Sharing::FullyLazy, Reach::Weak) => Strategy::Skeletal,
            Method::ByNeed(Sharing::FullyLazy, Reach::Strong) => Strategy::StrongSkeletal,
            _ => return None,
        };
        (counts.total() > LONG_RUN.max(BOOKKEEPING_PER_DB * counts.of(Rule::DB))).then(|| {
            format!("Most steps follow chains of renamings; {other} takes the same dB steps without them.")
        })
    }

    /// Every strategy, those of one [`family`](Self::family) together.
    pub(crate) fn by_family() -> Vec<Strategy> {
        let mut all = Strategy::ALL.to_vec();
        all.sort_by_key(|strategy| {
            Strategy::ALL.iter().position(|first| first.family() == strategy.family())
        });
        all
    }

    /// The heading that it is listed under.
    pub(crate) fn family(self) -> &'static str {
        match self.method() {
            Method::ByNeed(_, Reach::Strong) => "Strong: on to the answer",
            Method::ByNeed(_, Reach::Weak) | Method::Replication(Scope::Head) => {
                "Weak: stop at a λ"
            }
            Method::Replication(_) | Method::Permutations => "Relations: you choose the redex",
            Method::Beta(_) => "The pure λ-calculus: no sharing",
        }
    }

    /// The `spl` that splits values for it: the paper's, unless it has another.
    pub(crate) fn splitting_rule(self) -> Rule {
        if self.uses(Rule::SkeletalSpl) { Rule::SkeletalSpl } else { Rule::Spl }
    }

    /// Whether this is defined on U only.
    pub(crate) fn is_restricted(self) -> bool {
        match self.method() {
            Method::Replication(scope) => scope == Scope::Head,
            Method::ByNeed(_, reach) => reach == Reach::Weak,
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
