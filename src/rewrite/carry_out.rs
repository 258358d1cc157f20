//! The larger moves: all the steps that carry out a cut, or that make up a β-step.

use super::{Rule, Step, Strategy, steps};
use crate::term::{Flat, Kind, Name, Position};

/// The steps that carry out the cut at `at`, or the `dB` there and then its cut. The cuts that are
/// there already stay, unless they block the way. Nothing if there is no such move, or if it takes
/// more than `max_steps` steps or `max_size` nodes.
pub(crate) fn carry_out(
    flat: &Flat,
    at: Position,
    max_steps: usize,
    max_size: u32,
) -> Option<Vec<Step>> {
    // A step is the same whatever the names are, so one family of names can mark the other cuts.
    let mut flat = Flat::of(flat.root());
    let others: Vec<Position> =
        flat.positions().filter(|&cut| flat.kind(cut).is_cut() && cut != at).collect();
    others.into_iter().for_each(|cut| flat.rename(cut, Name::elision()));
    let (mut flat, mut taken) = (Flat::of(&flat.extract(Position::ROOT)), Vec::new());
    let mut next = match flat.kind(at) {
        Kind::App => Some(Step::new(Rule::DB, at)),
        Kind::Sub | Kind::Dist => own_step(&flat),
        Kind::Var | Kind::Abs => return None,
    };
    while let Some(step) = next {
        flat = Flat::of(&step.apply(&flat, max_size).ok().filter(|_| taken.len() < max_steps)?);
        taken.push(step);
        next = own_step(&flat);
    }
    Some(taken)
}

/// A step on a cut that is not marked, or else on one that keeps such a cut from taking any.
fn own_step(flat: &Flat) -> Option<Step> {
    let is_own =
        |&at: &Position| flat.kind(at).is_cut() && flat.name(at).family() != Name::elision();
    let (first, all) = (flat.positions().find(is_own)?, steps(flat, Strategy::Sub));
    all.iter().find(|step| is_own(&step.at)).copied().or_else(|| {
        let in_the_way =
            |step: &Step| flat.contains(flat.right(first), step.at) && blocks(flat, first, step.at);
        all.iter()
            .copied()
            .find(in_the_way)
            .or_else(|| all.iter().copied().find(|step| flat.contains(flat.right(first), step.at)))
    })
}

/// Whether the argument of `cut` has the variable of a λ that `distributor` would copy.
fn blocks(flat: &Flat, distributor: Position, cut: Position) -> bool {
    let is_copied =
        |binder| flat.kind(binder) == Kind::Abs && flat.holder(binder) == Some(distributor);
    flat.below(flat.right(cut)).any(|at| flat.binder(at).is_some_and(is_copied))
}
