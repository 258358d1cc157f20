//! Who waits for whom: the cuts whose arguments the next redex is looked for in.

use super::redexes::search;
use super::{Method, Strategy, first_step};
use crate::term::{Flat, Kind, Name, Origin, Position, Spot};

/// A variable that waits for its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Waiting {
    pub name: Name,
    /// The origin of the variable's cut: the λ that bound it, or the part that it was made for.
    pub origin: Origin,
    pub cut: Spot,
    /// How many cuts in a row, from this one outwards, hold only another variable.
    pub renamings: u32,
}

/// The stack of `flat` under `strategy`, outermost first.
pub(crate) fn stack(flat: &Flat, strategy: Strategy) -> Vec<Waiting> {
    let cuts: Vec<Position> = match (first_step(flat, strategy), strategy.method()) {
        (None, _) => Vec::new(),
        (_, Method::ByNeed(_, reach)) => search(flat, reach).waiting,
        (
            Some(step),
            Method::Replication(_) | Method::Permutations | Method::Beta(_) | Method::Whole(_),
        ) => {
            let holders = std::iter::successors(flat.holder(step.at), |&cut| flat.holder(cut));
            holders.collect::<Vec<_>>().into_iter().rev().collect()
        }
    };
    let mut renamings = 0;
    let waiting = |cut| {
        renamings =
            if flat.kind(flat.core(flat.right(cut))) == Kind::Var { renamings + 1 } else { 0 };
        Waiting { name: flat.name(cut), origin: flat.origin(cut), cut: cut.into(), renamings }
    };
    cuts.into_iter().map(waiting).collect()
}
