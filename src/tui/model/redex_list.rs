//! The enabled redexes of a term, in the order of the Redexes pane.

use super::ShownTerm;
use crate::rewrite::{
    Choices, Copies, NextStep, Step, Strategy, blocked_distributor, fit, offered_steps, why_strong,
};
use crate::term::{Flat, Kind, Position};

pub(crate) struct RedexList {
    /// By rule; the strategy's come first, and the very first is its next step.
    pub redexes: Vec<Step>,

    /// Indices into `redexes`, in the order of their positions.
    by_position: Vec<u32>,
    pub choices: Choices,
    /// Why the strategy has no step, if it has none.
    pub reason: Option<String>,
    /// Where a normal form stands in the paper's grammar of them.
    pub grammar: Option<String>,
    /// The step that a stuck strategy needs.
    pub remedy: Option<Step>,
    /// Why a distributor has no `abs` redex, for the first of those.
    pub blocked: Option<String>,
    /// Why a strong strategy's step is where it is.
    pub why_here: Option<String>,
    pub copies: Copies,
}

impl RedexList {
    pub fn new(shown: &ShownTerm, strategy: Strategy, permutations: bool) -> RedexList {
        let flat = &shown.flat;
        let next_step = shown.next_step(strategy).unwrap_or_else(|| NextStep::of(flat, strategy));
        let (choices, next) = (Choices::of(flat), next_step.step().map(Step::rule));
        let mut redexes = offered_steps(flat, strategy, permutations);
        redexes.sort_by_cached_key(|&step| {
            let allowed = choices.allows(strategy, step);
            (!allowed, !allowed || Some(step.rule) != next, step.rule)
        });
        let mut by_position = Vec::from_iter(0..redexes.len() as u32);
        by_position.sort_by_key(|&index| redexes[index as usize].at);

        RedexList {
            redexes,
            by_position,
            choices,
            reason: next.is_none().then(|| next_step.explain(flat, strategy)),
            grammar: (next_step == NextStep::Normal).then(|| fit(flat, strategy)).flatten(),
            remedy: next_step.remedy(flat),
            blocked: blocked_distributor(flat),
            why_here: (strategy.is_strong() && next.is_some()).then(|| why_strong(flat)).flatten(),
            copies: Copies::of(flat),
        }
    }

    /// The indices of the redexes that belong to a row of the tree: those of the cut whose
    /// argument it is, and those of its own node or spine.
    pub fn of_row(&self, shown: &ShownTerm, row: usize) -> impl Iterator<Item = usize> {
        let at = Position::from(shown.outline.row(row).key);
        let end = match shown.flat.kind(at) {
            Kind::App if shown.is_let(at) => at,
            Kind::App => {
                let mut spine = std::iter::successors(Some(at), |at| Some(at.left()));
                spine.find(|&at| shown.flat.kind(at) != Kind::App || shown.is_let(at)).unwrap_or(at)
            }
            Kind::Abs => Position(shown.lambdas_of_row(at).end),
            Kind::Var => at.left(),
            Kind::Sub | Kind::Dist => at,
        };
        let cut = shown.cut_of(at).or_else(|| shown.let_of(at));
        let of_cut = cut.map_or(&[][..], |cut| self.within(cut..cut.left()));
        of_cut.iter().chain(self.within(at..end)).map(|&index| index as usize)
    }

    /// The redexes at the node `at`, with their indices.
    pub fn at(&self, at: Position) -> impl Iterator<Item = (usize, Step)> {
        let indices = self.within(at..at.left()).iter().map(|&index| index as usize);
        indices.map(|index| (index, self.redexes[index]))
    }

    /// The redexes that the node at `at` has in a picture, with their indices. A cut stands for its
    /// occurrences too, of which the last one is given.
    pub fn of_node(&self, flat: &Flat, at: Position) -> impl Iterator<Item = (usize, Step)> {
        let occurrence = flat.last_use(at).filter(|_| flat.kind(at).is_cut());
        self.at(at).chain(occurrence.into_iter().flat_map(|occurrence| self.at(occurrence)))
    }

    /// The indices of the redexes at `positions`, in the order of those.
    pub fn within(&self, positions: std::ops::Range<Position>) -> &[u32] {
        let bound = |position| {
            self.by_position.partition_point(|&index| self.redexes[index as usize].at < position)
        };
        &self.by_position[bound(positions.start)..bound(positions.end)]
    }
}
