//! What each rule gives.

use super::skeleton::{Skeleton, Theta};
use super::{Rule, Step};
use crate::term::{CutList, Flat, Kind, Name, NamesInUse, Node, Position, Term, deep};

/// Why a step could not be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The term has no such redex.
    #[error("the term has no such redex")]
    NotEnabled,
    /// The result would not fit the memory limit.
    #[error("the result is too large for the memory limit")]
    TooLarge,
}

impl Step {
    /// About the most nodes that the result can have, found without building it.
    pub(crate) fn size_bound(self, flat: &Flat) -> u64 {
        let copied =
            |binder| u64::from(flat.uses(binder)) * u64::from(flat.size(flat.right(self.at)));
        let size = flat.len() as u64;
        match self.rule {
            Rule::Unfold => size.saturating_pow(3),
            Rule::Abs | Rule::Subst => size + copied(self.at),
            Rule::Beta => size + copied(self.at.left()),
            // These rules grow the term by a small factor at most, so it is built and measured afterwards.
            Rule::DB | Rule::App | Rule::Dist | Rule::Var => size,
            Rule::Spl | Rule::SkeletalSpl | Rule::Ls | Rule::Lsv => size,
            Rule::Linear | Rule::Gc | Rule::Eta => size,
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => size,
        }
    }

    /// The term after this step, unless it could have more than `max_size` nodes.
    pub(crate) fn apply(self, flat: &Flat, max_size: u32) -> Result<Term, StepError> {
        self.found_in(flat).ok_or(StepError::NotEnabled)?.take(flat, max_size)
    }

    /// [`apply`](Self::apply), for a step that was found in this very term.
    pub(crate) fn take(self, flat: &Flat, max_size: u32) -> Result<Term, StepError> {
        if self.rule == Rule::Unfold {
            return flat.unfold(max_size).ok_or(StepError::TooLarge);
        }
        if self.size_bound(flat) > flat.len() as u64 + u64::from(max_size) {
            return Err(StepError::TooLarge);
        }
        let contractum = contract(self, flat).ok_or(StepError::NotEnabled)?;
        let result = flat.root().replaced(self.at, contractum);
        if result.size() > max_size.max(flat.root().size()) {
            Err(StepError::TooLarge)
        } else {
            Ok(result)
        }
    }
}

/// The right side of the rule, for the redex of `step`.
fn contract(step: Step, flat: &Flat) -> Option<Term> {
    let Step { rule, at, .. } = step;
    let names = flat;
    let dist = |x, t, v| Term::cut(Kind::Dist, x, t, v).with_origin(flat.origin(at));
    Some(match (rule, flat.term(at).node()) {
        // L<λx.t> u  ↦  L<t[x/u]>
        (Rule::DB, Node::App(function, u)) => {
            let (list, lambda) = function.peel();
            let Node::Abs(x, t) = lambda.node() else { return None };
            let u = u.shifted(list.len());
            list.around(sub(names.for_cut(x), t.clone(), u).with_origin(lambda.origin()))
        }
        // t[x/L<u s>]  ↦  L<t{x/y z}[y/u][z/s]>
        (Rule::App, Node::Cut(_, x, t, argument)) => {
            let (list, application) = argument.peel();
            let Node::App(u, s) = application.node() else { return None };
            let [y, z] = names.fresh_pair(x);
            let y_z = application.map_children(|part, side| standing_for(part, side as u32));
            let t = t.substitute(&y_z, list.len() + 2);
            list.around(sub(z, sub(y, t, u.shifted(1)), s.clone()))
        }
        // t[x/L<λy.u>]  ↦  L<t[x//λy.z[z/u]]>
        (Rule::Dist, Node::Cut(_, x, t, argument)) => {
            let (list, lambda) = argument.peel();
            let t = t.widened(list.len());
            list.around(dist(x, t, opened(lambda, names.for_body())))
        }
        // t[x//λy.u]  ↦  L<t{x/λy.p}>,  where u permutes to L<p>
        (Rule::Abs, Node::Cut(_, _, t, lambda)) => {
            let (list, value) = lift(lambda);
            let t = t.substitute(&value, list.len());
            list.around(t)
        }
        // t[x/L<y>]  ↦  L<t{x/y}>
        (Rule::Var, Node::Cut(_, _, t, argument)) => {
            let (list, y) = argument.peel();
            let t = t.substitute(y, list.len());
            list.around(t)
        }
        // N<<x>>[x/L<λy.p>]  ↦  L<LL<N<<x>>[x//λy.p']>>,  where p ⇓{y} LL<p'>.
        // The paper defines it by small steps, and proves that they give the same.
        (Rule::Spl | Rule::SkeletalSpl, Node::Cut(_, x, t, argument)) => {
            let (list, value) = argument.peel();
            let (mut shared, skeleton) =
                lift(&Skeleton::new(Flat::of(value), Theta::default(), rule).big_step());
            shared.rename(names.fresh(Name::shared()));
            let t = t.widened(list.len() + shared.len());
            list.around(shared.around(dist(x, t, skeleton)))
        }
        // N<<x>>[x◁L<v>]  ↦  L<N<<v>>[x◁v]>
        (Rule::Ls | Rule::Lsv, Node::Cut(kind, x, t, argument)) => {
            let (list, v) = argument.peel();
            let occurrence = step.occurrence()?;
            let Node::Bound(index) = flat.term(occurrence).node() else { return None };
            let t = t
                .widened(list.len())
                .replaced(Position(occurrence.0 - at.left().0), v.shifted(index + 1));
            list.around(Term::cut(kind, x, t, v.clone()).with_origin(flat.origin(at)))
        }
        // (λx.p) q  ↦  p{x/q}
        (Rule::Beta, Node::App(lambda, q)) => lambda.children()[0]?.substitute(q, 0),
        // t[x◁u]  ↦  t{x/u}
        (Rule::Subst, Node::Cut(_, _, t, u)) => t.substitute(u, 0),
        // C<<x>>[x◁u]  ↦  C<<u>>[x◁u],  where the redex is the occurrence of x
        (Rule::Linear, Node::Bound(index)) => {
            flat.term(flat.right(flat.binder(at)?)).shifted(index + 1)
        }
        // t[x◁u]  ↦  t
        (Rule::Gc, Node::Cut(_, _, t, _)) => t.lowered(),
        // λx.p x  ↦  p
        (Rule::Eta, Node::Abs(_, body)) => body.children()[0]?.lowered(),
        (Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist, _) => {
            permute(rule, flat.term(at))?
        }
        // The node does not have the rule's shape.
        (Rule::DB | Rule::App | Rule::Dist | Rule::Abs | Rule::Var, _)
        | (Rule::Spl | Rule::SkeletalSpl | Rule::Ls | Rule::Lsv, _)
        | (Rule::Subst | Rule::Linear | Rule::Gc | Rule::Eta, _)
        | (Rule::Beta | Rule::Unfold, _) => return None,
    })
}

fn permute(rule: Rule, redex: &Term) -> Option<Term> {
    fn cut(term: &Term) -> Option<(&Term, &Term, &Term)> {
        if let Node::Cut(_, _, t, u) = term.node() { Some((term, t, u)) } else { None }
    }
    // The root of `node` over other children.
    let over = |node: &Term, children: &[Term]| node.map_children(|_, side| children[side].clone());
    Some(match (rule, redex.node()) {
        // λy.t[x◁u]  ↦  (λy.t)[x◁u]
        (Rule::PiAbs, Node::Abs(_, body)) => {
            let (x, t, u) = cut(body)?;
            over(x, &[over(redex, &[t.swapped()]), u.lowered()])
        }
        // t[x◁u] s  ↦  (t s)[x◁u]
        (Rule::PiLeft, Node::App(function, s)) => {
            let (x, t, u) = cut(function)?;
            over(x, &[over(redex, &[t.clone(), s.shifted(1)]), u.clone()])
        }
        // t s[x◁u]  ↦  (t s)[x◁u]
        (Rule::PiRight, Node::App(t, argument)) => {
            let (x, s, u) = cut(argument)?;
            over(x, &[over(redex, &[t.shifted(1), s.clone()]), u.clone()])
        }
        // t[x/u[y◁s]]  ↦  t[x/u][y◁s]
        (Rule::PiCut, Node::Cut(_, _, t, argument)) => {
            let (y, u, s) = cut(argument)?;
            over(y, &[over(redex, &[t.widened(1), u.clone()]), s.clone()])
        }
        // t[x//λy.u[z◁s]]  ↦  t[x//λy.u][z◁s]
        (Rule::PiDist, Node::Cut(_, _, t, lambda)) => {
            permute(Rule::PiCut, &over(redex, &[t.clone(), permute(Rule::PiAbs, lambda)?]))?
        }
        // The node does not have the shape of the rule's left side.
        (Rule::DB | Rule::App | Rule::Dist | Rule::Abs | Rule::Var, _)
        | (Rule::Spl | Rule::SkeletalSpl | Rule::Ls | Rule::Lsv | Rule::Beta | Rule::Unfold, _)
        | (Rule::Subst | Rule::Linear | Rule::Gc | Rule::Eta, _)
        | (Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist, _) => {
            return None;
        }
    })
}

/// `t[x/u]`, where `x` is made for the part `u`.
fn sub(x: Name, t: Term, u: Term) -> Term {
    let origin = u.origin();
    Term::cut(Kind::Sub, x, t, u).with_origin(origin)
}

/// The variable with this index, made for `part`.
fn standing_for(part: &Term, index: u32) -> Term {
    Term::bound(index).with_origin(part.origin())
}

/// `λy.z[z/u]`, from `λy.u`.
fn opened(lambda: &Term, z: Name) -> Term {
    lambda.map_children(|u, _| sub(z, standing_for(u, 0), u.clone()))
}

/// Permutes `term` to `L<p>`: lifts every cut that is not in the argument of another, the leftmost
/// ending up innermost. No lifted argument may hold the variable of a λ that it crosses.
fn lift(term: &Term) -> (CutList, Term) {
    fn count(term: &Term) -> u32 {
        match term.node() {
            _ if term.is_pure() => 0,
            Node::Cut(_, _, body, _) => 1 + deep(|| count(body)),
            _ => term.children().into_iter().flatten().map(|child| deep(|| count(child))).sum(),
        }
    }
    let mut lifter = Lifter { list: CutList::default(), depths: Vec::new() };
    let pure = lifter.lift(term, count(term));
    (lifter.list, pure)
}

struct Lifter {
    list: CutList,
    /// For each binder passed on the way down, the number of binders outside it in the result.
    depths: Vec<u32>,
}

impl Lifter {
    /// `term`, moved to a place under `depth` binders of the result.
    fn moved(&self, term: &Term, depth: u32) -> Term {
        let passed = self.depths.len() as u32;
        term.map_outer(&mut |index, inner| {
            let outward = match passed.checked_sub(index + 1) {
                Some(binder) => depth - 1 - self.depths[binder as usize],
                None => index - passed + depth,
            };
            Term::bound(outward + inner)
        })
    }

    fn under(&mut self, binder_depth: u32, body: &Term, depth: u32) -> Term {
        self.depths.push(binder_depth);
        let body = self.lift(body, depth);
        self.depths.pop();
        body
    }

    /// Goes right to left, which meets the cuts outermost first.
    fn lift(&mut self, term: &Term, depth: u32) -> Term {
        deep(|| match term.node() {
            Node::Abs(x, body) if !term.is_pure() => {
                Term::abs(x, self.under(depth, body, depth + 1)).with_origin(term.origin())
            }
            Node::App(function, argument) if !term.is_pure() => {
                let argument = self.lift(argument, depth);
                Term::app(self.lift(function, depth), argument).with_origin(term.origin())
            }
            Node::Cut(kind, x, body, argument) => {
                let outside = self.list.len();
                self.list.push_inside(kind, x, self.moved(argument, outside), term.origin());
                self.under(outside, body, depth)
            }
            _ => self.moved(term, depth),
        })
    }
}
