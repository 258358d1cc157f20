//! The enabled redexes of a term, in the order of the Redexes pane.

use rustc_hash::FxHashMap;

use super::scene::Scene;
use crate::rewrite::{Rule, Step, Strategy, blocked_distributor, every_step, steps};
use crate::term::{Kind, Position};

/// Redexes of one rule that the strategy allows, or that it does not.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub rule: Rule,
    pub allowed: bool,
    /// The index of its first redex.
    pub start: usize,
    pub len: usize,
}

pub(super) struct RedexList {
    /// Grouped by rule; the strategy's come first, and the very first is its next step.
    pub redexes: Vec<Step>,
    pub groups: Vec<Group>,
    /// Indices into `redexes`, in the order of their positions.
    by_position: Vec<u32>,
    /// The strategies that pick single redexes, as against whole rules.
    chosen_by: FxHashMap<Step, Vec<Strategy>>,
    /// Why the strategy has no step, if it has none.
    pub reason: Option<String>,
    /// The step that a stuck strategy needs.
    pub remedy: Option<Step>,
    /// Why a distributor has no `abs` redex, for the first of those.
    pub blocked: Option<String>,
}

impl RedexList {
    pub fn new(scene: &Scene, strategy: Strategy, permutations: bool) -> RedexList {
        let (flat, verdict) = (&scene.flat, scene.verdict(strategy));
        let mut chosen_by: FxHashMap<Step, Vec<Strategy>> = FxHashMap::default();
        for &other in Strategy::EVALUATORS {
            steps(flat, other)
                .into_iter()
                .for_each(|step| chosen_by.entry(step).or_default().push(other));
        }
        let mut redexes = every_step(flat, |rule| match rule {
            Rule::SkeletalSpl => strategy == Strategy::Skeletal,
            Rule::Spl => strategy != Strategy::Skeletal,
            Rule::Lsv => strategy == Strategy::Need,
            Rule::Beta | Rule::Unfold => strategy.is_beta(),
            _ => !rule.is_permutation() || permutations || strategy == Strategy::Pi,
        });
        let blocked = blocked_distributor(flat);
        let next = verdict.step().map(Step::rule);
        let (reason, remedy) =
            (next.is_none().then(|| verdict.explain(flat, strategy)), verdict.remedy(flat));
        let (groups, by_position) = Default::default();
        let mut list = RedexList {
            redexes: Vec::new(),
            groups,
            by_position,
            chosen_by,
            reason,
            remedy,
            blocked,
        };
        redexes.sort_by_cached_key(|&step| {
            let allowed = list.allows(strategy, step);
            (!allowed, !allowed || Some(step.rule) != next, step.rule)
        });
        for (index, &step) in redexes.iter().enumerate() {
            let allowed = list.allows(strategy, step);
            match list
                .groups
                .last_mut()
                .filter(|group| (group.rule, group.allowed) == (step.rule, allowed))
            {
                Some(group) => group.len += 1,
                None => list.groups.push(Group { rule: step.rule, allowed, start: index, len: 1 }),
            }
        }
        list.by_position = (0..redexes.len() as u32).collect();
        list.by_position.sort_by_key(|&index| redexes[index as usize].at);
        RedexList { redexes, ..list }
    }

    pub fn allows(&self, strategy: Strategy, step: Step) -> bool {
        let sub = matches!(step.rule, Rule::App | Rule::Dist | Rule::Abs | Rule::Var);
        match strategy {
            Strategy::R => sub || step.rule == Rule::DB,
            Strategy::Sub => sub,
            Strategy::Pi => step.rule.is_permutation(),
            _ => self.chosen_by.get(&step).is_some_and(|strategies| strategies.contains(&strategy)),
        }
    }

    /// The strategies that allow `step`, the choosiest first.
    pub fn strategies(&self, step: Step) -> Vec<Strategy> {
        let order = Strategy::EVALUATORS.iter().chain(&[Strategy::Sub, Strategy::R, Strategy::Pi]);
        order.copied().filter(|&strategy| self.allows(strategy, step)).collect()
    }

    /// The indices of the redexes that belong to a row of the tree: those of the cut whose
    /// argument it is, and those of its own node or spine.
    pub fn of_row(&self, scene: &Scene, row: usize) -> impl Iterator<Item = usize> {
        let at = Position(scene.outline.row(row).id);
        let end = match scene.flat.kind(at) {
            Kind::App => Position(scene.outline.row(row + 1).id),
            Kind::Abs => at.left(),
            _ => at,
        };
        let of_cut = scene.cut_of(at).map_or(&[][..], |cut| self.within(cut..cut.left()));
        of_cut.iter().chain(self.within(at..end)).map(|&index| index as usize)
    }

    /// The indices of the redexes at `positions`, in the order of those.
    pub fn within(&self, positions: std::ops::Range<Position>) -> &[u32] {
        let bound = |position| {
            self.by_position.partition_point(|&index| self.redexes[index as usize].at < position)
        };
        &self.by_position[bound(positions.start)..bound(positions.end)]
    }
}
