//! The nodes that a step is about: its redex, its distant context, and what it writes.

use std::ops::Range;

use super::rule::RuleBinder;
use super::{MAX_RESULT, Rule, Step};
use crate::measure::need_path;
use crate::term::{Flat, Kind, Origin, Position, Term, deep};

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
        match self.rule.binder() {
            RuleBinder::Cut => flat.kind(self.at).is_cut().then_some(self.at),
            RuleBinder::Function => Some(self.at.left()),
            RuleBinder::None => None,
        }
    }

    /// Whether the node at `position` takes part in the step. Of the body of a cut, only the
    /// occurrences of its variable do.
    pub(crate) fn involves(self, flat: &Flat, position: Position) -> bool {
        match self.binder(flat).filter(|&binder| binder == self.at) {
            Some(cut) if flat.contains(cut.left(), position) => flat.binder(position) == Some(cut),
            None if self.rule == Rule::Linear => {
                [Some(self.at), flat.binder(self.at)].contains(&Some(position))
                    || flat.contains(self.subject(flat), position)
            }
            _ => flat.contains(self.at, position),
        }
    }

    /// Whether the step puts something in the place of the `occurrence` of a cut's variable.
    pub(crate) fn replaces(self, flat: &Flat, occurrence: Position) -> bool {
        match self.rule {
            Rule::App | Rule::Abs | Rule::Var | Rule::Subst => {
                flat.binder(occurrence) == Some(self.at)
            }
            Rule::Linear => occurrence == self.at,
            Rule::Gc | Rule::Eta => false,
            Rule::Ls | Rule::Lsv => self.occurrence() == Some(occurrence),
            Rule::Unfold => true,
            Rule::DB | Rule::Beta | Rule::Dist | Rule::Spl | Rule::SkeletalSpl => false,
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => false,
        }
    }

    /// For each node of the term after the step, the node of `before` that it is or is made from.
    pub(crate) fn descent(self, before: &Flat) -> Option<Vec<Option<Position>>> {
        // Every rule passes origins on, so here each node gets its position for an origin.
        fn numbered(flat: &Flat, at: Position) -> Term {
            let child = |side| if side == 0 { at.left() } else { flat.right(at) };
            let term = deep(|| flat.term(at).map_children(|_, side| numbered(flat, child(side))));
            term.with_origin(Origin::new(at.index() + 1))
        }
        let after = self.take(&Flat::of(&numbered(before, Position::ROOT)), MAX_RESULT).ok()?;
        let position = |term: &Term| Some(Position(term.origin().index().checked_sub(1)? as u32));
        Some(after.subterms(|_| true).map(position).collect())
    }

    /// The distant context `L`: the cuts that the step moves outside, with their arguments.
    pub(crate) fn distance(self, flat: &Flat) -> Region {
        let top = if self.rule == Rule::DB {
            self.at.left()
        } else if self.binder(flat) == Some(self.at) && self.rule.other_relation().is_none() {
            flat.right(self.at)
        } else {
            return Region::default();
        };
        if self.rule == Rule::Abs {
            let lifted = flat
                .below(top)
                .filter(|&at| flat.kind(at).is_cut() || flat.holder(at) != Some(self.at));
            return Region(lifted.map(|at| at..at.left()).collect());
        }
        Region(vec![top..flat.core(top), flat.end(flat.core(top))..flat.end(top)])
    }

    /// The nodes that the step writes at occurrences, on its way from `before` to `after`. `app`
    /// counts the one node that it replicates.
    pub(crate) fn copied(self, before: &Flat, after: &Term) -> u64 {
        let Step { rule, at, .. } = self;
        let (uses, size) = (|at| u64::from(before.uses(at)), |at| u64::from(before.size(at)));
        // The nodes of a subterm that are no cut, and in no cut's argument.
        let own = |top| {
            let stays = move |&at: &Position| before.holder(at) == before.holder(top);
            before.below(top).filter(stays).filter(|&at| !before.kind(at).is_cut())
        };
        match rule {
            Rule::App | Rule::Var => uses(at),
            Rule::Abs => uses(at) * own(before.right(at)).count() as u64,
            Rule::Ls | Rule::Lsv => size(before.core(before.right(at))),
            Rule::Beta => uses(at.left()) * size(before.right(at)),
            Rule::Subst => uses(at) * size(before.right(at)),
            Rule::Linear => size(self.subject(before)),
            Rule::Gc | Rule::Eta => 0,
            Rule::Unfold => {
                let replaced =
                    |&x: &Position| before.binder(x).is_some_and(|cut| before.kind(cut).is_cut());
                u64::from(after.size()) - own(at).filter(|x| !replaced(x)).count() as u64
            }
            Rule::DB | Rule::Dist | Rule::Spl | Rule::SkeletalSpl => 0,
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => 0,
        }
    }

    /// The node that the step is about: the λ that it fires, splits or copies, the node that it
    /// replicates, or the cut that it moves.
    pub(crate) fn subject(self, flat: &Flat) -> Position {
        let at = self.at;
        match self.rule {
            Rule::DB | Rule::Beta => flat.core(at.left()),
            Rule::App | Rule::Dist | Rule::Abs | Rule::Var => flat.core(flat.right(at)),
            Rule::Spl | Rule::SkeletalSpl | Rule::Ls | Rule::Lsv => flat.core(flat.right(at)),
            Rule::PiAbs | Rule::PiLeft => at.left(),
            Rule::PiRight | Rule::PiCut => flat.right(at),
            Rule::PiDist => flat.right(at).left(),
            Rule::Subst | Rule::Gc => flat.right(at),
            Rule::Linear => flat.binder(at).map_or(at, |cut| flat.right(cut)),
            Rule::Unfold | Rule::Eta => at,
        }
    }

    /// The origin whose owner the step is charged to.
    pub(crate) fn charged(self, flat: &Flat) -> Origin {
        flat.origin(self.subject(flat))
    }

    /// The node of the term `after` the step that best shows what it did: a new cut, or a copy.
    pub(crate) fn result(self, before: &Flat, after: &Flat) -> Position {
        let (at, written) = (self.at, self.written(before, after));
        match self.rule {
            Rule::Beta | Rule::Unfold | Rule::Var | Rule::Abs => at,
            Rule::Subst | Rule::Linear | Rule::Gc | Rule::Eta => at,
            Rule::DB | Rule::App | Rule::Ls | Rule::Lsv => {
                written.0.first().map_or(at, |run| run.start)
            }
            Rule::Dist | Rule::Spl | Rule::SkeletalSpl => Position(written.0[0].end.0 - 1),
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => at,
        }
    }

    /// The nodes of `after` that the step has made needed: those on the way from what it wrote to
    /// what that needs. Cuts on the way do not count.
    pub(crate) fn newly_needed(self, before: &Flat, after: &Flat) -> Vec<Position> {
        let Step { rule, at, .. } = self;
        let way =
            |flat, top| need_path(flat, top).filter(move |&at| !Flat::kind(flat, at).is_cut());
        // What `app` and `var` bring in was needed before, as the argument of the cut.
        let at_occurrence = |count| {
            let first =
                way(before, Position::ROOT).position(|node| before.binder(node) == Some(at));
            first.map(|first| way(after, Position::ROOT).skip(first).take(count).collect())
        };
        match rule {
            Rule::DB | Rule::Beta | Rule::Unfold | Rule::Linear => way(after, at).collect(),
            Rule::Subst => at_occurrence(usize::MAX).unwrap_or_default(),
            Rule::Gc | Rule::Eta => Vec::new(),
            Rule::Ls | Rule::Lsv => vec![self.result(before, after)],
            Rule::Abs => at_occurrence(1).unwrap_or_default(),
            Rule::App => at_occurrence(2).unwrap_or_default(),
            Rule::Var | Rule::Dist | Rule::Spl | Rule::SkeletalSpl => Vec::new(),
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => Vec::new(),
        }
    }

    /// What the step wrote, as nodes of the term `after` it: new cuts, and copies at occurrences.
    pub(crate) fn written(self, before: &Flat, after: &Flat) -> Region {
        let Step { rule, at, .. } = self;
        if rule == Rule::DB {
            let cut = Position(at.0 + cuts(before, at.left()));
            return Region(vec![cut..cut.left(), after.right(cut)..after.end(cut)]);
        }
        let Some(binder) = self.binder(before) else { return Region(vec![at..after.end(at); 1]) };
        // The body is now under the cuts of `L` and then the new ones.
        let body = Position(
            at.0 + if matches!(rule, Rule::Beta | Rule::Subst | Rule::Gc) {
                0
            } else {
                cuts(after, at) - cuts(before, at.left())
            },
        );
        let first_new = Position(at.0 + cuts(before, before.right(at)));
        let occurrences: Vec<Position> = match rule {
            Rule::Dist | Rule::Spl | Rule::SkeletalSpl => {
                return Region(vec![first_new..body, after.end(body)..after.end(first_new)]);
            }
            Rule::Ls | Rule::Lsv => self.occurrence().into_iter().collect(),
            Rule::App | Rule::Abs | Rule::Var | Rule::Beta | Rule::Subst | Rule::Gc => before
                .below(binder)
                .filter(|&x| before.kind(x) == Kind::Var && before.binder(x) == Some(binder))
                .collect(),
            // These rules have no binder, and were answered above.
            Rule::DB | Rule::Unfold | Rule::Linear | Rule::Eta => Vec::new(),
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => Vec::new(),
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
