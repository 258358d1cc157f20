//! The nodes that a step is about: its redex, its distant context, and what it writes.

use std::ops::Range;

use super::{Rule, Step};
use crate::measure::need;
use crate::term::{Flat, Kind, Position};

/// A set of nodes, as sorted runs of positions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region(Vec<Range<Position>>);

impl Region {
    /// Whether the node at `position` is in the set.
    pub fn contains(&self, position: Position) -> bool {
        let after = self.0.partition_point(|run| run.end <= position);
        self.0.get(after).is_some_and(|run| run.start <= position)
    }
}

/// The number of cuts in the `L` of `L<t>`.
fn cuts(flat: &Flat, top: Position) -> u32 {
    flat.core(top).0 - top.0
}

impl Step {
    /// The binder whose variable this step substitutes for.
    fn binder(self, flat: &Flat) -> Option<Position> {
        match self.rule {
            Rule::Beta => Some(self.at.left()),
            _ if self.rule == Rule::Unfold || self.rule.is_permutation() => None,
            _ => flat.kind(self.at).is_cut().then_some(self.at),
        }
    }

    /// Whether the node at `position` takes part in the step. Of the body of a cut, only the
    /// occurrences of its variable do.
    pub(crate) fn involves(self, flat: &Flat, position: Position) -> bool {
        match self.binder(flat).filter(|&binder| binder == self.at) {
            Some(cut) if flat.contains(cut.left(), position) => flat.binder(position) == Some(cut),
            _ => flat.contains(self.at, position),
        }
    }

    /// The distant context `L`: the cuts that the step moves outside, with their arguments.
    pub(crate) fn distance(self, flat: &Flat) -> Region {
        let top = match self.rule {
            Rule::DB => self.at.left(),
            _ if self.binder(flat) == Some(self.at) => flat.right(self.at),
            _ => return Region::default(),
        };
        if self.rule == Rule::Abs {
            let lifted = flat
                .below(top)
                .filter(|&at| flat.kind(at).is_cut() || flat.holder(at) != Some(self.at));
            return Region(lifted.map(|at| at..at.left()).collect());
        }
        Region(vec![top..flat.core(top), flat.end(flat.core(top))..flat.end(top)])
    }

    /// What the step wrote, as nodes of the term `after` it: new cuts, and copies at occurrences.
    pub(crate) fn written(self, before: &Flat, after: &Flat) -> Region {
        let Step { rule, at } = self;
        if rule == Rule::DB {
            let cut = Position(at.0 + cuts(before, at.left()));
            return Region(vec![cut..cut.left(), after.right(cut)..after.end(cut)]);
        }
        let Some(binder) = self.binder(before) else { return Region(vec![at..after.end(at); 1]) };
        // The body is now under the cuts of `L` and then the new ones.
        let body = Position(
            at.0 + if rule == Rule::Beta { 0 } else { cuts(after, at) - cuts(before, at.left()) },
        );
        let first_new = Position(at.0 + cuts(before, before.right(at)));
        let occurrences: Vec<Position> = match rule {
            Rule::Dist | Rule::Spl | Rule::SkeletalSpl => {
                return Region(vec![first_new..body, after.end(body)..after.end(first_new)]);
            }
            Rule::Ls | Rule::Lsv => need(before).occurrence().into_iter().collect(),
            _ => before
                .below(binder)
                .filter(|&x| before.kind(x) == Kind::Var && before.binder(x) == Some(binder))
                .collect(),
        };
        let (mut runs, mut growth) =
            (Vec::from_iter((rule == Rule::App).then_some(first_new..body)), 0);
        for occurrence in occurrences {
            let copy = Position(body.0 + occurrence.0 - binder.left().0 + growth);
            growth += after.size(copy) - 1;
            runs.push(copy..after.end(copy));
        }
        Region(runs)
    }
}
