//! The steps that an arrow of a written sequence allows.

use crate::rewrite::{Method, Rule, RuleGroup, Step, Strategy, every_step, small_step, steps};
use crate::term::{Flat, Term};

/// The steps that an arrow allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    /// The rules of λR, of its strategies and of the pure λ-calculus.
    Any,
    /// The rules of [`Any`](Self::Any), those of `lsc`, `full` and `beta-eta`, and `unfold`.
    Every,
    Rule(Rule),
    Strategy(Strategy),
    /// The small steps of a split, `st`.
    SmallSteps,
    /// The rules that carry out a cut, in any calculus. Papers call these the exponential steps.
    Substitution,
}

impl Relation {
    /// The relation that `label` names, in a sequence that is about the strategy `within`.
    pub fn named(label: &str, within: Option<Strategy>) -> Option<Relation> {
        match (label, Rule::named(label)) {
            ("", _) => Some(Relation::Any),
            ("st", _) => Some(Relation::SmallSteps),
            ("π", _) => Some(Relation::Strategy(Strategy::Pi)),
            // The linear substitution calculus has its own use for the paper's name.
            (_, Some(Rule::Ls)) if within == Some(Strategy::Lsc) => {
                Some(Relation::Rule(Rule::Linear))
            }
            (_, Some(rule)) => Some(Relation::Rule(rule)),
            (_, None) => label.parse().ok().map(Relation::Strategy),
        }
    }

    /// [`named`](Self::named), for the label under an arrow. There `m` counts no steps, and is the multiplicative step.
    pub fn of_label(label: &str, within: Option<Strategy>) -> Option<Relation> {
        match label {
            "m" => Some(Relation::Rule(Rule::DB)),
            "e" => Some(Relation::Substitution),
            _ => Relation::named(label, within),
        }
    }

    /// Whether a small step of a split can be a step of the relation.
    pub fn has_small_steps(self) -> bool {
        match self {
            Relation::Any | Relation::Every | Relation::SmallSteps | Relation::Substitution => true,
            Relation::Rule(rule) => rule.group() == RuleGroup::Sub,
            Relation::Strategy(strategy) => strategy.uses(Rule::App),
        }
    }

    pub fn steps(self, flat: &Flat) -> Vec<Step> {
        match self {
            Relation::Any => {
                every_step(flat, |rule| rule.other_relation().is_none() && rule != Rule::Unfold)
            }
            Relation::Every => every_step(flat, |_| true),
            Relation::SmallSteps => Vec::from_iter(small_step(flat).map(|small| small.step)),
            Relation::Substitution => every_step(flat, |rule| match rule.group() {
                RuleGroup::Sub | RuleGroup::ByNeed | RuleGroup::Full | RuleGroup::Linear => true,
                RuleGroup::DistantBeta
                | RuleGroup::Pure
                | RuleGroup::Permutation
                | RuleGroup::Eta => false,
            }),
            Relation::Rule(named) => every_step(flat, |rule| rule.name() == named.name()),
            Relation::Strategy(strategy) => steps(flat, strategy),
        }
    }

    /// Whether the relation has every β-step of a pure term.
    pub fn has_beta(self) -> bool {
        matches!(
            self,
            Relation::Any
                | Relation::Rule(Rule::Beta)
                | Relation::Strategy(Strategy::Beta | Strategy::BetaEta)
        )
    }

    /// The strategies whose runs are reductions of this relation from `term`, the likeliest first.
    pub fn guesses(self, term: &Term) -> Vec<Strategy> {
        let is_whole = |strategy: &Strategy| matches!(strategy.method(), Method::Whole(_));
        let all = Strategy::ALL.into_iter();
        match self {
            Relation::Strategy(strategy) => vec![strategy],
            Relation::Any => all.filter(|strategy| !is_whole(strategy)).collect(),
            Relation::Every => all.filter(is_whole).collect(),
            Relation::Rule(Rule::Beta) if term.is_pure() => vec![Strategy::Normal],
            Relation::Substitution => vec![Strategy::Sub],
            Relation::Rule(_) | Relation::SmallSteps => Vec::new(),
        }
    }

    /// The relation whose normal forms all its steps keep.
    pub fn meaning(self) -> Strategy {
        let has_eta = match self {
            Relation::Every | Relation::Rule(Rule::Eta) => true,
            Relation::Strategy(strategy) => strategy.uses(Rule::Eta),
            Relation::Any | Relation::Rule(_) | Relation::SmallSteps | Relation::Substitution => {
                false
            }
        };
        if has_eta { Strategy::BetaEta } else { Strategy::Normal }
    }
}
