//! What a step does to the unfolding.

use super::Step;
use crate::term::{Flat, Kind, Origin, Position, Term};

/// How many copies of each node of a term its unfolding has.
pub(crate) struct Copies(Vec<u64>);

impl Copies {
    /// Counts them in one pass, without building the unfolding. The counts saturate.
    pub fn of(flat: &Flat) -> Copies {
        // In pre-order, a cut's occurrences all come before its argument.
        let (mut copies, mut uses) = (vec![1u64; flat.len()], vec![0u64; flat.len()]);
        for at in flat.positions() {
            if let Some(cut) = flat.holder(at) {
                copies[at.index()] = uses[cut.index()];
            }
            if let Some(binder) = flat.binder(at) {
                uses[binder.index()] = uses[binder.index()].saturating_add(copies[at.index()]);
            }
        }
        Copies(copies)
    }

    /// The copies of the node at `position`.
    pub fn at(&self, position: Position) -> u64 {
        self.0[position.index()]
    }

    /// Whether the unfolding of `flat`, the term that was counted, has a β-redex.
    pub fn has_beta_redex(&self, flat: &Flat) -> bool {
        let mut is_lambda = vec![false; flat.len()];
        flat.positions().rev().any(|at| {
            let cut = flat.binder(at).filter(|&binder| flat.kind(binder).is_cut());
            is_lambda[at.index()] = match flat.kind(at) {
                Kind::Abs => true,
                Kind::App => return self.at(at) > 0 && is_lambda[at.left().index()],
                Kind::Sub | Kind::Dist => is_lambda[at.left().index()],
                Kind::Var => cut.is_some_and(|cut| is_lambda[flat.right(cut).index()]),
            };
            false
        })
    }

    /// The unfolding of `flat`, with the positions in it of the copies of the application at `at`.
    pub fn traced(
        flat: &Flat,
        at: Option<Position>,
        max_size: u32,
    ) -> Option<(Term, Vec<Position>)> {
        let Some(at) = at else { return Some((flat.unfold(max_size)?, Vec::new())) };
        let marked = flat.root().replaced(at, flat.term(at).clone().with_origin(Origin::MARK));
        let unfolding = Flat::of(&Flat::of(&marked).unfold(max_size)?);
        let copies =
            unfolding.positions().filter(|&at| unfolding.origin(at) == Origin::MARK).collect();
        Some((unfolding.root().clone(), copies))
    }

    /// The number of β-steps that `step` projects to.
    pub fn projects(&self, step: Step) -> u64 {
        if step.rule.fires_a_lambda() { self.at(step.at) } else { 0 }
    }
}
