//! β on terms whose bound names count. Nothing is renamed, so a step that would capture does not exist.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use crate::syntax::Order;
use crate::term::{Flat, Kind, Name, Node, Position, Term};

/// A term that equals another only if their binders have the same names too.
#[derive(Clone)]
pub(super) struct Named(pub Term);

impl PartialEq for Named {
    fn eq(&self, other: &Named) -> bool {
        have_same_names(&self.0, &other.0)
    }
}

impl Eq for Named {}

impl Hash for Named {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state)
    }
}

/// Whether the two terms are equal without any renaming.
pub(super) fn have_same_names(left: &Term, right: &Term) -> bool {
    let mut pairs = left.subterms(|_| true).zip(right.subterms(|_| true));
    left == right && pairs.all(|(left, right)| left.name() == right.name())
}

/// `term` with a name of its own for each binder, which no text can have.
pub(super) fn with_distinct_binders(term: &Term) -> Term {
    let (mut flat, stem) = (Flat::of(term), Name::elision());
    for at in flat.positions() {
        if flat.kind(at).binds() {
            flat.rename(at, stem.numbered(at.0));
        }
    }
    flat.extract(Position::ROOT)
}

/// The β-redexes of `flat`, outermost first, whether or not they would capture.
pub(super) fn redexes(flat: &Flat) -> impl Iterator<Item = Position> {
    flat.positions().filter(|&at| flat.kind(at) == Kind::App && flat.kind(at.left()) == Kind::Abs)
}

/// A variable of the argument of `redex` that a binder in its function would capture.
pub(super) fn captured(flat: &Flat, redex: Position) -> Option<Name> {
    let (function, argument) = (redex.left(), flat.right(redex));
    let is_free = |&at: &Position| {
        flat.kind(at) == Kind::Var && flat.binder(at).is_none_or(|binder| binder < argument)
    };
    let free: FxHashSet<Name> =
        flat.below(argument).filter(is_free).map(|at| flat.name(at)).collect();
    let uses: Vec<Position> =
        flat.below(function).filter(|&at| flat.binder(at) == Some(function)).collect();
    let has_use = |binder: Position| {
        let next = uses.get(uses.partition_point(|&at| at < binder));
        next.is_some_and(|&at| flat.contains(binder, at))
    };
    let binders = flat.below(function.left()).filter(|&at| flat.kind(at).binds() && has_use(at));
    binders.map(|binder| flat.name(binder)).find(|name| free.contains(name))
}

/// The redexes that `order` may contract. It passes over those that would capture.
pub(super) fn choices(flat: &Flat, order: Order) -> Vec<Position> {
    let is_safe = |&at: &Position| captured(flat, at).is_none();
    match order {
        Order::Any => redexes(flat).filter(is_safe).collect(),
        Order::Normal => {
            // Normal order never looks inside a redex, not even one that it cannot contract.
            let mut end = Position::ROOT;
            let outermost = redexes(flat).filter(|&at| {
                let is_outermost = at >= end;
                end = end.max(flat.end(at));
                is_outermost
            });
            Vec::from_iter(outermost.into_iter().find(is_safe))
        }
        Order::Applicative => {
            let mut innermost_first: Vec<_> = redexes(flat).collect();
            innermost_first.sort_by_key(|&at| (flat.end(at), Reverse(at)));
            Vec::from_iter(innermost_first.into_iter().find(is_safe))
        }
    }
}

/// The term after the β-step at `redex`, unless it would have more than `max_size` nodes.
pub(super) fn contracted(flat: &Flat, redex: Position, max_size: u32) -> Option<Term> {
    let (function, argument) = (redex.left(), flat.term(flat.right(redex)));
    let Node::Abs(_, body) = flat.term(function).node() else { return None };
    let size = flat.len() as u64 + u64::from(flat.uses(function)) * u64::from(argument.size());
    (size <= max_size.into()).then(|| flat.root().replaced(redex, body.substitute(argument, 0)))
}
