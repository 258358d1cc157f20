//! What to say of a line of a sequence that does not hold.

use std::fmt::Display;

use rustc_hash::FxHashSet;

use super::hints::FailedLink;
use super::loose::Looseness;
use super::path::Path;
use super::relation::Relation;
use crate::budget::{Budget, guarded};
use crate::rewrite::{Move, NextStep, Rule, Strategy};
use crate::syntax::Times;
use crate::term::{Flat, Term};
use crate::text::{counted, grouped, quoted};

/// The most alternatives that are shown for a wrong step.
const MAX_SHOWN: usize = 20;

/// Why a line does not hold as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FindingKind {
    Loose(Looseness),
    /// The search ran out of fuel or memory.
    Undecided,
    Wrong,
}

/// A line of a sequence that could not be verified.
pub(crate) struct Finding {
    pub line: usize,
    pub kind: FindingKind,
    /// Whether it is about the arrow before the line, and not about where the sequence starts or ends.
    pub is_on_a_link: bool,
    pub message: String,
    /// A sentence on which mistake it is.
    pub hint: Option<String>,
    /// The term that the line should have come from, as it was written.
    pub from: Option<Term>,
    /// The steps that are possible there.
    pub possible: Vec<(Rule, Term)>,
}

impl Finding {
    /// The finding that a line is wrong, for this reason. Its line is filled in later.
    pub(super) fn wrong(message: String) -> Finding {
        let kind = FindingKind::Wrong;
        Finding {
            line: 0,
            kind,
            is_on_a_link: false,
            message,
            hint: None,
            from: None,
            possible: Vec::new(),
        }
    }

    /// The finding that a search ran out of `resource`, whose `limit` a `flag` raises.
    pub(super) fn undecided(resource: &str, limit: impl Display, flag: &str) -> Finding {
        let message = format!(
            "not verified: the search ran out of {resource} ({limit}); write a term in between, name a strategy, or raise {flag}"
        );
        Finding { kind: FindingKind::Undecided, ..Finding::wrong(message) }
    }

    /// Whether the line is known not to hold as it is written.
    pub fn is_decided(&self) -> bool {
        self.kind != FindingKind::Undecided
    }

    /// Whether the terms of the line are right, and only its writing is not.
    pub fn is_loose(&self) -> bool {
        matches!(self.kind, FindingKind::Loose(_))
    }

    /// The hint, if it still says something once it is known how the line is loose.
    pub fn applicable_hint(&self) -> Option<&str> {
        let applies = match self.kind {
            FindingKind::Loose(looseness) => {
                [Looseness::SeveralSteps, Looseness::Cuts].contains(&looseness)
            }
            FindingKind::Undecided | FindingKind::Wrong => true,
        };
        self.hint.as_deref().filter(|_| applies)
    }

    /// How the line is loose, or else why it does not hold.
    pub fn title(&self) -> &str {
        match self.kind {
            FindingKind::Loose(looseness) => looseness.sentence(),
            FindingKind::Undecided | FindingKind::Wrong => &self.message,
        }
    }

    /// The finding that a search has used up its `fuel`.
    pub(super) fn out_of_fuel(fuel: u64) -> Finding {
        Finding::undecided("fuel", grouped(fuel), "--max-steps")
    }

    /// The finding for an arrow that goes backwards, where this one is for the arrow turned round.
    pub(super) fn backwards(self) -> Finding {
        if !self.is_decided() {
            return self;
        }
        let message =
            "this arrow goes backwards, and this term does not reduce so to the one before".into();
        Finding { message, hint: None, ..self }
    }

    /// The reason and the hint, on one line and without the last full stop.
    pub fn in_full(&self) -> String {
        let reason = self.message.trim_end_matches('.');
        let hint = self.hint.as_ref().map(|hint| hint.trim_end_matches('.'));
        hint.map_or(reason.into(), |hint| format!("{reason}. {hint}"))
    }

    /// What is wrong with ending at `term`, if it is no normal form of `strategy`.
    pub(super) fn unfinished(term: &Term, strategy: Strategy, budget: &Budget) -> Option<Finding> {
        let flat = Flat::readable(term);
        let message = match NextStep::of(&flat, strategy) {
            NextStep::Normal => return None,
            NextStep::Step(step) => {
                format!("it stops early: {strategy} goes on with {}", step.rule)
            }
            stuck => {
                format!("it ends where {strategy} is stuck. {}", stuck.explain(&flat, strategy))
            }
        };
        let possible = possible(&flat, Relation::Strategy(strategy), budget);
        Some(Finding { from: Some(term.clone()), possible, ..Finding::wrong(message) })
    }
}

/// The steps of `relation` with their results. Two steps of one rule that give the same term count once.
fn possible(flat: &Flat, relation: Relation, budget: &Budget) -> Vec<(Rule, Term)> {
    let (steps, mut seen) = (relation.steps(flat).into_iter(), FxHashSet::default());
    // A strategy accepts a term, by whichever of its rules.
    let label = |rule: Rule| (!matches!(relation, Relation::Strategy(_))).then(|| rule.name());
    let results =
        steps.filter_map(|step| Some((step.rule, step.take(flat, budget.max_size()).ok()?)));
    let results = results
        .take(10 * MAX_SHOWN)
        .filter(|(rule, term)| seen.insert((label(*rule), term.clone())));
    results.take(MAX_SHOWN).collect()
}

/// An arrow that does not hold.
pub(super) struct Mistake<'m> {
    pub link: FailedLink<'m>,
    /// The strategy that was named, if any.
    pub strategy: Option<Strategy>,
    /// Whether only its steps are accepted.
    pub is_strict: bool,
}

impl Mistake<'_> {
    /// The steps that the writer most likely had in mind.
    fn meant(&self) -> Relation {
        let FailedLink { relation, flat, .. } = self.link;
        let fits = |own: &Relation| {
            self.is_strict || relation == Relation::Any && !own.steps(flat).is_empty()
        };
        self.strategy.map(Relation::Strategy).filter(fits).unwrap_or(relation)
    }

    /// The finding, with `message` as its reason.
    pub fn saying(&self, message: String) -> Finding {
        let (FailedLink { search, flat, .. }, meant) = (self.link, self.meant());
        let own = self.strategy.map(Relation::Strategy).filter(|own| !own.steps(flat).is_empty());
        let listed = match meant {
            _ if self.is_strict => meant,
            _ if meant.steps(flat).is_empty() => own.unwrap_or(Relation::Any),
            // Someone who writes β has no use for the rules of λR.
            Relation::Rule(rule) if rule != Rule::Beta => {
                rule.other_relation().map(Relation::Strategy).or(own).unwrap_or(Relation::Any)
            }
            _ => meant,
        };
        let possible = possible(flat, listed, search.budget);

        let hint = guarded(|| FailedLink { relation: meant, ..self.link }.hint()).ok().flatten();
        // The hint on an `=` shows the line before already.
        let is_shown = self.link.times == Times::Zero && hint.is_some() && possible.is_empty();
        let from = (!is_shown).then(|| search.from.clone());
        Finding { hint, from, possible, ..Finding::wrong(message) }
    }

    /// Why the arrow does not hold.
    pub fn reason(&self) -> String {
        let FailedLink { search, flat, relation, times, .. } = self.link;
        let label = match relation {
            Relation::Any | Relation::Every => String::new(),
            Relation::SmallSteps => "st ".into(),
            Relation::Substitution => "substitution ".into(),
            Relation::Rule(rule) => format!("{rule} "),
            Relation::Strategy(strategy) => format!("{strategy} "),
        };
        let mut message = match times {
            Times::Zero => "this is not the same term up to renaming and definitions".into(),
            Times::One => format!("no {label}step gives this term"),
            Times::ToNormalForm => "this is not the normal form of the term before".into(),
            Times::Any => format!("no {label}reduction reaches this term"),
            Times::Exactly(count) => {
                let steps = counted(count, "step");
                format!("no {label}reduction of exactly {steps} reaches this term")
            }
            Times::AtLeastOne => {
                format!("no {label}reduction of at least one step reaches this term")
            }
        };
        if matches!(times, Times::One | Times::Any | Times::AtLeastOne)
            && let Path::Found(moves) = search.find(flat, Relation::Any, Times::One)
            && let [.., Move::Step(step)] = moves[..]
        {
            message += &format!(", but {} does", step.rule);
        }
        let head = Flat::of(search.to).free_names().first().map(ToString::to_string);
        if let Some(label) =
            head.filter(|name| Rule::named(name).is_some() || name.parse::<Strategy>().is_ok())
        {
            message += &format!(
                "; {} was read as a variable, so write `->{label}` with no space",
                quoted(&label)
            );
        }
        let steps = relation.steps(flat);
        if let (Relation::Strategy(strategy), true) = (relation, steps.is_empty()) {
            message += &format!(". {}", NextStep::of(flat, strategy).explain(flat, strategy));
        }
        if relation == Relation::SmallSteps && steps.is_empty() {
            message += ". st takes a term λy.LL<p> whose cuts have y free; to split λy.p, start from λy.z[z/p]";
        }
        message
    }
}
