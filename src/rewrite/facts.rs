//! What is true of each relation and strategy, in one table.

use super::{Calculus, Method, Order, Reach, Scope, Sharing, Strategy};
use crate::listed::listed;

/// How many steps a strategy allows on one term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Redexes {
    One,
    /// The few steps that the strategy's contexts reach.
    Several,
    /// Every step by its rules.
    Anywhere,
}

listed! {
    /// The strategies that are listed together.
    #[derive(Clone, Copy, PartialEq, Eq)]
    enum Family {
        Relation,
        /// The strategies that are defined on U only.
        Weak,
        Strong,
        Pure,
    }
}

impl Family {
    fn heading(self) -> &'static str {
        match self {
            Family::Relation => "Relations: you choose the redex",
            Family::Weak => "Weak: stop at a λ",
            Family::Strong => "Strong: on to the answer",
            Family::Pure => "The pure λ-calculus: no sharing",
        }
    }
}

/// One row of the table.
pub(crate) struct Facts {
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    pub(super) method: Method,
    family: Family,
    redexes: Redexes,
    pub(super) strong_form: Strategy,
    /// A strategy that takes the same `dB` steps without chains of renamings.
    pub(super) without_renamings: Option<Strategy>,
    /// Why a normal form is one, if the reason is the same for all of them.
    pub(super) why_normal: Option<&'static str>,
    /// The paper's grammar of the normal forms, if it gives one.
    pub grammar: Option<&'static str>,
    /// The confluent relation that its reducts are joined by.
    pub joined_by: Strategy,
    /// Whether every step leaves the unfolding as it is.
    pub keeps_unfolding: bool,
    /// The first version of the session file that can name it.
    pub session_version: u64,
}

const NO_REDEX: &str = "No redex is left.";

/// What the rows of each family have in common. Every row gives its own name, summary and method.
const RELATION: Facts = Facts {
    name: "",
    summary: "",
    method: Method::Permutations,
    family: Family::Relation,
    redexes: Redexes::Anywhere,
    strong_form: Strategy::R,
    without_renamings: None,
    why_normal: None,
    grammar: None,
    joined_by: Strategy::R,
    keeps_unfolding: false,
    session_version: 1,
};
const WEAK: Facts = Facts { family: Family::Weak, redexes: Redexes::One, ..RELATION };
const STRONG: Facts = Facts { family: Family::Strong, session_version: 2, ..WEAK };
const OTHER: Facts = Facts { why_normal: Some(NO_REDEX), session_version: 5, ..RELATION };
const PURE: Facts = Facts {
    family: Family::Pure,
    strong_form: Strategy::Normal,
    joined_by: Strategy::Beta,
    ..WEAK
};

impl Strategy {
    /// The strategy's row of the table.
    #[inline]
    pub(crate) fn facts(self) -> Facts {
        match self {
            Strategy::R => Facts {
                name: "R",
                summary: "dB, app, dist, abs and var, anywhere",
                method: Method::Replication(Scope::R),
                why_normal: Some(NO_REDEX),
                ..RELATION
            },
            Strategy::Sub => Facts {
                name: "sub",
                summary: "app, dist, abs and var, anywhere",
                method: Method::Replication(Scope::Sub),
                keeps_unfolding: true,
                why_normal: Some("No cut is left."),
                ..RELATION
            },
            Strategy::Pi => Facts {
                name: "pi",
                summary: "the five permutations, anywhere",
                method: Method::Permutations,
                strong_form: Strategy::StrongFlneed,
                keeps_unfolding: true,
                why_normal: Some("No cut can move further out."),
                ..RELATION
            },
            Strategy::Name => Facts {
                name: "name",
                summary: "call-by-name: copies an argument, node by node",
                method: Method::Replication(Scope::Head),
                redexes: Redexes::Several,
                grammar: Some("Na (section 4.1)"),
                ..WEAK
            },
            Strategy::Flneed => Facts {
                name: "flneed",
                summary: "fully lazy call-by-need, as in the paper",
                method: Method::ByNeed(Sharing::FullyLazy, Reach::Weak),
                strong_form: Strategy::StrongFlneed,
                without_renamings: Some(Strategy::Skeletal),
                grammar: Some("Ne (section 4.2)"),
                ..WEAK
            },
            Strategy::Skeletal => Facts {
                name: "skeletal",
                summary: "flneed without its chains of renamings",
                method: Method::ByNeed(Sharing::Skeletal, Reach::Weak),
                strong_form: Strategy::StrongSkeletal,
                ..WEAK
            },
            Strategy::Need => Facts {
                name: "need",
                summary: "plain call-by-need: copies a value whole",
                method: Method::ByNeed(Sharing::Plain, Reach::Weak),
                strong_form: Strategy::StrongNeed,
                ..WEAK
            },
            Strategy::StrongFlneed => Facts {
                name: "strong-flneed",
                summary: "flneed, also under λ and in arguments",
                method: Method::ByNeed(Sharing::FullyLazy, Reach::Strong),
                strong_form: self,
                without_renamings: Some(Strategy::StrongSkeletal),
                ..STRONG
            },
            Strategy::StrongSkeletal => Facts {
                name: "strong-skeletal",
                summary: "skeletal, on to the answer: shares the most",
                method: Method::ByNeed(Sharing::Skeletal, Reach::Strong),
                strong_form: self,
                ..STRONG
            },
            Strategy::StrongNeed => Facts {
                name: "strong-need",
                summary: "need, on to the answer: the easiest to follow",
                method: Method::ByNeed(Sharing::Plain, Reach::Strong),
                strong_form: self,
                ..STRONG
            },
            Strategy::Whr => Facts {
                name: "whr",
                summary: "weak head beta",
                method: Method::Beta(Order::WeakHead),
                ..PURE
            },
            Strategy::Normal => Facts {
                name: "normal",
                summary: "leftmost-outermost beta",
                method: Method::Beta(Order::Outermost),
                why_normal: Some(NO_REDEX),
                ..PURE
            },
            Strategy::Applicative => Facts {
                name: "applicative",
                summary: "leftmost-innermost beta",
                method: Method::Beta(Order::Innermost),
                strong_form: self,
                why_normal: Some(NO_REDEX),
                ..PURE
            },
            Strategy::Value => Facts {
                name: "value",
                summary: "weak left-to-right call-by-value beta",
                method: Method::Beta(Order::ByValue),
                ..PURE
            },
            Strategy::Beta => Facts {
                name: "beta",
                summary: "beta, on any redex",
                method: Method::Beta(Order::Any),
                redexes: Redexes::Anywhere,
                strong_form: self,
                why_normal: Some(NO_REDEX),
                session_version: 2,
                ..PURE
            },
            Strategy::Lsc => Facts {
                name: "lsc",
                summary: "linear substitution: one occurrence at a time",
                method: Method::Whole(Calculus::Linear),
                strong_form: self,
                joined_by: self,
                ..OTHER
            },
            Strategy::Full => Facts {
                name: "full",
                summary: "full substitution: all occurrences at once",
                method: Method::Whole(Calculus::Full),
                strong_form: self,
                joined_by: self,
                ..OTHER
            },
            Strategy::BetaEta => Facts {
                name: "beta-eta",
                summary: "beta and eta, on any redex",
                method: Method::Whole(Calculus::BetaEta),
                family: Family::Pure,
                strong_form: self,
                joined_by: self,
                ..OTHER
            },
        }
    }

    /// Whether the strategy evaluates a program, as against a relation, whose rules fire anywhere.
    pub(crate) fn is_evaluator(self) -> bool {
        self.facts().redexes != Redexes::Anywhere
    }

    /// Whether the strategy never allows more than one step, so that its run is its only reduction.
    pub(crate) fn is_deterministic(self) -> bool {
        self.facts().redexes == Redexes::One
    }

    /// Every strategy, those of one [`family`](Self::family) together.
    pub(crate) fn by_family() -> Vec<Strategy> {
        let mut all = Strategy::ALL.to_vec();
        all.sort_by_key(|strategy| {
            Family::ALL.iter().position(|&family| family == strategy.facts().family)
        });
        all
    }

    /// The heading that it is listed under.
    pub(crate) fn family(self) -> &'static str {
        self.facts().family.heading()
    }

    /// Whether this is defined on U only.
    pub(crate) fn is_restricted(self) -> bool {
        self.facts().family == Family::Weak
    }
}
