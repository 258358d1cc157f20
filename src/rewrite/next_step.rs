//! What a strategy makes of a term, and when it has no step, why not.

use super::redexes::{blocked, search};
use super::{Method, Rule, Step, Strategy, first_step, steps};
use crate::measure::{Need, Outside, Search, need, outside_u};
use crate::term::{Flat, Position};
use crate::text::joined;

/// A strategy's next step, or the reason that it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NextStep {
    Step(Step),
    Normal,
    /// Stuck: the strategy is defined on U only.
    Outside(Outside),
    /// Stuck: this cut is needed, but its λ has cuts inside.
    Unsplit(Position),
}

/// The rule of a strategy's next step, which a machine can tell without laying the term out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NextRule {
    Step(Rule),
    Normal,
    Stuck,
    /// The search for a redex has not ended, or could not be made.
    Unknown,
}

impl NextStep {
    /// Judges `flat` under `strategy`.
    pub fn of(flat: &Flat, strategy: Strategy) -> NextStep {
        if let Some(step) = first_step(flat, strategy) {
            return NextStep::Step(step);
        }
        if let Some(outside) = strategy.is_restricted().then(|| outside_u(flat)).flatten() {
            return NextStep::Outside(outside);
        }
        let Method::ByNeed(_, reach) = strategy.method() else { return NextStep::Normal };
        match search(flat, reach).need {
            Need::Distributed { cut, .. } | Need::Substituted { cut, .. } => NextStep::Unsplit(cut),
            Need::Answer | Need::Free(_) | Need::Applied { .. } => NextStep::Normal,
        }
    }

    /// The rule of the step, or the kind of reason why there is none.
    pub fn rule(self) -> NextRule {
        match self {
            NextStep::Step(step) => NextRule::Step(step.rule),
            NextStep::Normal => NextRule::Normal,
            NextStep::Outside(_) | NextStep::Unsplit(_) => NextRule::Stuck,
        }
    }

    /// The step, if there is one.
    pub fn step(self) -> Option<Step> {
        if let NextStep::Step(step) = self { Some(step) } else { None }
    }

    /// The subterm that a stuck strategy is stuck on.
    pub fn obstacle(self) -> Option<Position> {
        match self {
            NextStep::Outside(outside) => Some(outside.position()),
            NextStep::Unsplit(cut) => Some(cut),
            NextStep::Step(_) | NextStep::Normal => None,
        }
    }

    /// For a stuck strategy, a `sub` step that works on the obstacle.
    pub fn remedy(self, flat: &Flat) -> Option<Step> {
        let obstacle = self.obstacle()?;
        let top = if let NextStep::Unsplit(cut) = self { flat.right(cut) } else { obstacle };
        let mut candidates = steps(flat, Strategy::Sub).into_iter();
        candidates.find(|step| step.at == obstacle || flat.contains(top, step.at))
    }

    /// Why there is no step and what would give one, in a sentence or two.
    pub fn explain(self, flat: &Flat, strategy: Strategy) -> String {
        let cause = match self {
            NextStep::Step(step) => return format!("{strategy} takes {}.", step.rule),
            NextStep::Normal => return why_normal(flat, strategy),
            NextStep::Unsplit(cut) => {
                format!(
                    "{} is needed, but {} holds no value yet.",
                    flat.name(cut),
                    flat.brief_cut(cut)
                )
            }
            NextStep::Outside(Outside::ImpureAbstraction(at)) => {
                format!("{} is outside U: it has a cut under a λ.", flat.brief(at))
            }
            NextStep::Outside(Outside::ImpureInDistributor(at)) => {
                format!("{} is outside U: in a distributor it must be pure.", flat.brief(at))
            }
            NextStep::Outside(Outside::NotLinear(cut)) => format!(
                "{} is outside U: in a distributor, {} must occur once, in the body.",
                flat.brief_cut(cut),
                flat.name(cut)
            ),
        };
        match self.remedy(flat) {
            Some(step) => {
                format!("{cause} To go on, fire {} on {}.", step.rule, flat.brief_cut(step.at))
            }
            None => cause,
        }
    }
}

fn why_normal(flat: &Flat, strategy: Strategy) -> String {
    let reason = match (strategy.facts().why_normal, need(flat)) {
        (Some(reason), _) => reason.into(),
        _ if strategy.is_strong() => return "Its unfolding is the β-normal form.".into(),
        (_, Need::Free(at)) => {
            format!("The free variable {} is needed, and nothing gives it a value.", flat.name(at))
        }
        (_, Need::Answer) => {
            format!("The term is an abstraction, and {strategy} never reduces under a λ.")
        }
        _ => "An argument is stopped by a free variable before it becomes a value.".into(),
    };
    match first_step(flat, Strategy::R).filter(|_| strategy != Strategy::R) {
        Some(_) if strategy.is_evaluator() => reason,
        Some(_) => format!("{reason} R can go further."),
        None => reason,
    }
}

/// Why a strong strategy's next redex is where it is, if that is beyond the weak one's reach.
pub(crate) fn why_strong(flat: &Flat) -> Option<String> {
    const MAX_NAMED: usize = 4;
    let Search { frozen, entered, .. } = Search::strong(flat);
    let mut names = Vec::new();
    for name in frozen.iter().rev().take(50).map(|&at| flat.name(at)) {
        if !names.contains(&name) && names.len() < MAX_NAMED {
            names.push(name);
        }
    }
    let place = match (entered.last().copied(), frozen.last()) {
        (None, None) => return None,
        (Some(lambda), last) if last.is_none_or(|&last| last < lambda) => {
            format!("under λ{}, which is never applied or copied", flat.name(lambda))
        }
        _ => "in an argument of a frozen variable".into(),
    };
    Some(if names.is_empty() { place } else { format!("{place}; frozen: {}", joined(names, " ")) })
}

/// Why `abs` cannot fire on a distributor, for the first one where it cannot.
pub(crate) fn blocked_distributor(flat: &Flat) -> Option<String> {
    let (distributor, occurrence) = blocked(flat).into_iter().min()?;
    let holders = std::iter::successors(flat.holder(occurrence), |&cut| flat.holder(cut));
    let cut = holders.take_while(|&cut| cut != distributor).last()?;
    let (x, y) = (flat.name(distributor), flat.name(occurrence));
    Some(format!("abs on {x} is blocked by {} until {y} is copied out of it.", flat.brief_cut(cut)))
}
