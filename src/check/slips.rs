//! The ways in which a written term can nearly be the right one.

use rustc_hash::FxHashMap;

use crate::rewrite::Skeleton;
use crate::syntax::Piece;
use crate::term::{Flat, Kind, Name, Position, Term};

/// The variable that `written` lets a binder capture, if that is all that sets it apart from `right`.
pub(super) fn captured(right: &Term, written: &Term) -> Option<Name> {
    let [right, written] = [right, written].map(Flat::of);
    if right.len() != written.len()
        || right.positions().any(|at| right.kind(at) != written.kind(at))
    {
        return None;
    }
    let is_captured = |at: Position| {
        let meant = right.binder(at).map_or(right.name(at), |binder| written.name(binder));
        written.binder(at) > right.binder(at) && [meant, right.name(at)].contains(&written.name(at))
    };
    let differs =
        |&at: &Position| right.kind(at) == Kind::Var && right.variable(at) != written.variable(at);
    let differing: Vec<Position> = right.positions().filter(differs).collect();
    differing
        .first()
        .filter(|_| differing.iter().all(|&at| is_captured(at)))
        .map(|&at| written.name(at))
}

/// Whether the two terms print alike but for their brackets, and for the names of their binders.
pub(super) fn differ_only_in_brackets(right: &Term, written: &Term) -> bool {
    fn symbols(flat: &Flat) -> Vec<Piece<'_>> {
        let pieces = flat.printer().map(|(piece, _)| piece);
        pieces
            .filter(|piece| {
                !matches!(piece, Piece::Enter | Piece::Leave | Piece::Symbol("(" | ")" | " "))
            })
            .collect()
    }
    let (right, written) = (Flat::readable(right), Flat::of(written));
    let (free, [ours, theirs]) = (right.free_names(), [&right, &written].map(symbols));
    let (mut renamed, mut back) = (FxHashMap::default(), FxHashMap::default());
    let kinds = |flat: &Flat| flat.positions().map(|at| flat.kind(at)).collect::<Vec<_>>();
    ours.len() == theirs.len()
        && kinds(&right) != kinds(&written)
        && ours.into_iter().zip(theirs).all(|pair| match pair {
            (Piece::Name(our), Piece::Name(their)) if !free.contains(&our) => {
                *renamed.entry(our).or_insert(their) == their
                    && *back.entry(their).or_insert(our) == our
            }
            (our, their) => our == their,
        })
}

/// Whether `written` has split a value of `before`, but not as `skeleton` does.
pub(super) fn splits_wrongly(before: &Flat, skeleton: &Skeleton, written: &Term) -> bool {
    let written = Flat::of(written);
    let values = |flat: &Flat| -> Vec<Position> {
        let distributors = flat.positions().filter(|&at| flat.kind(at) == Kind::Dist);
        distributors.map(|at| flat.right(at)).filter(|&value| flat.is_pure(value)).collect()
    };
    // An outline has the kind of each node, and for a variable whether the value itself binds it.
    let is_own =
        |flat: &Flat, top, at| flat.binder(at).is_some_and(|binder| flat.contains(top, binder));
    let outline = |top: Position| -> Vec<(Kind, bool)> {
        written.below(top.left()).map(|at| (written.kind(at), is_own(&written, top, at))).collect()
    };
    let node = |at| {
        if skeleton.is_hole(at) {
            (Kind::Var, false)
        } else {
            (skeleton.term.kind(at), is_own(&skeleton.term, Position::ROOT, at))
        }
    };
    let (right, split): (Vec<_>, _) = (skeleton.derivation().map(node).collect(), values(&written));
    let means_the_same = || {
        let limit = 100 * before.root().size();
        before.unfold(limit).is_some_and(|unfolding| Some(unfolding) == written.unfold(limit))
    };
    split.len() > values(before).len()
        && (split.iter().all(|&top| outline(top) != right) || means_the_same())
}

/// The smallest subterms of two terms that hold all their differences, and their position, which is the same in both.
pub(super) fn difference<'t>(right: &'t Term, written: &'t Term) -> (Position, [&'t Term; 2]) {
    let (mut terms, mut at) = ([right, written], Position::ROOT);
    while terms[0].kind() == terms[1].kind() {
        (terms, at) = match terms.map(Term::children) {
            [[Some(ours), Some(first)], [Some(theirs), Some(second)]] if ours == theirs => {
                ([first, second], Position(at.left().0 + ours.size()))
            }
            [[Some(ours), first], [Some(theirs), second]] if first == second => {
                ([ours, theirs], at.left())
            }
            _ => break,
        };
    }
    (at, terms)
}

/// About how many nodes of `written` differ from `right`.
pub(super) fn distance(right: &Term, written: &Term) -> u32 {
    let (_, terms) = difference(right, written);
    // Nodes that agree at either end are not counted, since a slip seldom changes them.
    let [ours, theirs] =
        terms.map(|term| term.subterms(|_| true).map(Term::kind).collect::<Vec<_>>());
    let same_start = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let backwards = ours[same_start..].iter().rev().zip(theirs[same_start..].iter().rev());
    let same_end = backwards.take_while(|(a, b)| a == b).count();
    let differing = ours.len() + theirs.len() - 2 * (same_start + same_end);
    differing as u32 + terms[0].size().min(terms[1].size())
}
