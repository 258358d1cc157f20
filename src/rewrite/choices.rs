//! The steps to offer a user, and which strategies allow each.

use rustc_hash::FxHashMap;

use super::{Rule, RuleGroup, Step, Strategy, every_step, steps};
use crate::term::Flat;

/// The steps of one term, by the strategies that allow them.
pub(crate) struct Choices {
    /// The evaluators pick single redexes, while a relation allows whole rules.
    picked_by: FxHashMap<Step, Vec<Strategy>>,
}

impl Choices {
    /// Asks every strategy about `flat`.
    pub fn of(flat: &Flat) -> Choices {
        let mut picked_by: FxHashMap<Step, Vec<Strategy>> = FxHashMap::default();
        for strategy in Strategy::evaluators() {
            for step in steps(flat, strategy) {
                picked_by.entry(step).or_default().push(strategy);
            }
        }
        Choices { picked_by }
    }

    /// Whether `strategy` allows `step`, one of the term's.
    pub fn allows(&self, strategy: Strategy, step: Step) -> bool {
        match strategy.is_evaluator() {
            true => self.picked_by.get(&step).is_some_and(|picking| picking.contains(&strategy)),
            false => strategy.uses(step.rule),
        }
    }
}

/// The steps to list under `strategy`: its own rules and the paper's, and `permutations` on request.
pub(crate) fn offered_steps(flat: &Flat, strategy: Strategy, permutations: bool) -> Vec<Step> {
    every_step(flat, |rule| {
        strategy.uses(rule)
            || match rule.group() {
                RuleGroup::DistantBeta | RuleGroup::Sub => true,
                RuleGroup::ByNeed => rule == Rule::Ls || rule == strategy.splitting_rule(),
                RuleGroup::Pure | RuleGroup::Full | RuleGroup::Linear | RuleGroup::Eta => false,
                RuleGroup::Permutation => permutations,
            }
    })
}
