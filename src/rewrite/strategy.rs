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
        /// The linear substitution calculus: `dB`, `linear` and `gc`, anywhere.
        Lsc,
        /// Full substitution: `dB` and `subst`, anywhere.
        Full,
        /// β-reduction and η-reduction, anywhere.
        BetaEta,
    }
}

/// How a strategy finds its steps. The rest of the crate matches on this, so a new strategy needs
/// only its row in [`Strategy::facts`], and a new method is missed nowhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// The rules of `R`, where this scope allows them.
    Replication(Scope),
    Permutations,
    ByNeed(Sharing, Reach),
    Beta(Order),
    /// Rules that copy a whole argument, wherever they apply.
    Whole(Calculus),
}

/// A calculus that copies whole arguments, and that λR is set against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Calculus {
    Linear,
    Full,
    BetaEta,
}

impl Calculus {
    /// The groups of its rules.
    fn groups(self) -> [RuleGroup; 2] {
        match self {
            Calculus::Linear => [RuleGroup::DistantBeta, RuleGroup::Linear],
            Calculus::Full => [RuleGroup::DistantBeta, RuleGroup::Full],
            Calculus::BetaEta => [RuleGroup::Pure, RuleGroup::Eta],
        }
    }
}

impl Rule {
    /// The relation that has this rule, if only a [`Calculus`] does.
    pub(crate) fn other_relation(self) -> Option<Strategy> {
        match self.group() {
            RuleGroup::Full => Some(Strategy::Full),
            RuleGroup::Linear => Some(Strategy::Lsc),
            RuleGroup::Eta => Some(Strategy::BetaEta),
            RuleGroup::DistantBeta | RuleGroup::Sub | RuleGroup::ByNeed => None,
            RuleGroup::Pure | RuleGroup::Permutation => None,
        }
    }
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
    /// Splits the value as the paper does.
    FullyLazy,
    /// Splits the value, but leaves bare variables in the skeleton.
    Skeletal,
    /// Copies the value whole.
    Plain,
}

impl Sharing {
    /// Whether a value is split before it is copied.
    pub fn splits(self) -> bool {
        match self {
            Sharing::FullyLazy | Sharing::Skeletal => true,
            Sharing::Plain => false,
        }
    }

    /// Whether a split leaves bare variables in the skeleton.
    pub fn keeps_variables(self) -> bool {
        match self {
            Sharing::Skeletal => true,
            Sharing::FullyLazy | Sharing::Plain => false,
        }
    }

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
    /// Any redex; a run takes the leftmost-outermost.
    Any,
    WeakHead,
    Outermost,
    Innermost,
    ByValue,
}

impl Strategy {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// What the strategy is, in a line.
    pub(crate) fn summary(self) -> &'static str {
        self.facts().summary
    }

    /// How it finds its steps.
    pub(crate) fn method(self) -> Method {
        self.facts().method
    }

    /// The strategies that evaluate a program.
    pub(crate) fn evaluators() -> impl Iterator<Item = Strategy> {
        Strategy::ALL.into_iter().filter(|strategy| strategy.is_evaluator())
    }

    /// Whether the strategy ever takes a step by `rule`.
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
            (Method::Whole(calculus), group) => calculus.groups().contains(&group),
        }
    }

    /// This strategy, or the relation that takes its place for a step by `rule` in a comparison of the ways to substitute.
    pub(crate) fn relation_listing(self, rule: Rule) -> Strategy {
        match (rule.other_relation(), self.method()) {
            (Some(relation), _) => relation,
            (None, Method::Whole(_)) if rule.group() == RuleGroup::Sub => Strategy::R,
            (None, _) => self,
        }
    }

    /// Whether this is a call-by-need strategy.
    pub(crate) fn is_by_need(self) -> bool {
        matches!(self.method(), Method::ByNeed(..))
    }

    /// Whether the strategy is by need, and goes on to the β-normal form.
    pub(crate) fn is_strong(self) -> bool {
        matches!(self.method(), Method::ByNeed(_, Reach::Strong))
    }

    /// The strategy that goes on from where this one stops, to the β-normal form.
    pub(crate) fn strong_form(self) -> Strategy {
        self.facts().strong_form
    }

    /// Whether its normal forms unfold to β-normal forms.
    pub(crate) fn reaches_the_answer(self) -> bool {
        self.strong_form() == self
    }

    /// A better strategy for a run that has taken these steps, and why, if there is one.
    pub(crate) fn advice(self, counts: &Counts) -> Option<String> {
        const LONG_RUN: u64 = 10_000;
        const BOOKKEEPING_PER_DB: u64 = 10;
        let other = self.facts().without_renamings?;
        (counts.total() > LONG_RUN.max(BOOKKEEPING_PER_DB * counts.of(Rule::DB))).then(|| {
            format!("Most steps follow chains of renamings; {other} takes the same dB steps without them.")
        })
    }

    /// The `spl` that splits values for it: the paper's, unless it has another.
    pub(crate) fn splitting_rule(self) -> Rule {
        if self.uses(Rule::SkeletalSpl) { Rule::SkeletalSpl } else { Rule::Spl }
    }

    /// Whether this takes ordinary β-steps.
    pub(crate) fn is_beta(self) -> bool {
        self.uses(Rule::Beta)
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
        let name = if name == "βη" { "beta-eta" } else { name };
        let found =
            Strategy::ALL.into_iter().find(|strategy| strategy.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownStrategy(name.to_owned()))
    }
}
