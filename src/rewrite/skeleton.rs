//! Skeletons and maximal free expressions, by the big-step relation `⇓θ`.

use std::ops::Range;

use super::Rule;
use crate::syntax::Printer;
use crate::term::{CutList, Flat, Kind, Name, NamesInUse, Position, Term, Variable, deep};
use crate::text::joined;

/// The variables θ that hold a skeleton together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Theta {
    /// Whether the term is a value `λy.p` and θ has `y`. It is then `p` that is split, under the λ.
    pub own: bool,
    pub free: Vec<Name>,
}

impl Default for Theta {
    /// `{y}`, which is what `spl` uses.
    fn default() -> Theta {
        Theta { own: true, free: Vec::new() }
    }
}

impl Theta {
    /// The set with these names, for the term `flat`.
    pub fn named(flat: &Flat, names: impl IntoIterator<Item = Name>) -> Theta {
        let mut theta = Theta { own: false, free: Vec::new() };
        for name in names {
            if flat.kind(Position::ROOT) == Kind::Abs && flat.name(Position::ROOT) == name {
                theta.own = true;
            } else if !theta.free.contains(&name) {
                theta.free.push(name);
            }
        }
        theta
    }

    /// Whether `variable` is a member.
    pub fn contains(&self, variable: Variable) -> bool {
        match variable {
            Variable::Bound(binder) => self.own && binder == Position::ROOT,
            Variable::Free(name) => self.free.contains(&name),
        }
    }

    /// The subterm that is split.
    pub fn top(&self) -> Position {
        if self.own { Position::ROOT.left() } else { Position::ROOT }
    }
}

/// Why a subterm is no maximal free expression. A position is that of a variable that is free in the subterm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoMfe {
    /// The subterm is a free expression inside a larger one.
    NotMaximal,
    /// The subterm lies in an MFE, but is no free expression itself: a λ of that MFE binds this variable.
    BoundInMfe(Position),
    /// The subterm is part of the skeleton, which holds this variable.
    InSkeleton(Position),
    /// The subterm is a variable that `skeletal` leaves in the skeleton.
    BareVariable,
}

/// A pure term, split into its skeleton and its maximal free expressions.
pub(crate) struct Skeleton {
    pub term: Flat,
    pub theta: Theta,
    /// `spl`, or its variant that leaves bare variables in the skeleton.
    pub rule: Rule,
    /// The maximal free expressions, left to right.
    pub mfes: Vec<Position>,
    /// For each node, the occurrence below it whose variable is the first to be in θ on the way
    /// down, after the first position at which it is.
    anchors: Vec<Option<(Position, Position)>>,
}

impl Skeleton {
    /// Splits `term`, which is pure, as `rule` does.
    pub fn new(term: Flat, theta: Theta, rule: Rule) -> Skeleton {
        let mut anchors = vec![None; term.len()];
        for at in term.positions().rev() {
            anchors[at.index()] = match (term.kind(at), term.variable(at)) {
                (Kind::Var, Some(Variable::Bound(lambda))) => Some((lambda.left(), at)),
                (Kind::Var, free) => {
                    free.filter(|&x| theta.contains(x)).map(|_| (Position::ROOT, at))
                }
                (Kind::Abs, _) => anchors[at.left().index()],
                _ => [at.left(), term.right(at)]
                    .into_iter()
                    .filter_map(|child| anchors[child.index()])
                    .min(),
            };
        }
        // Every λ above a node that is reached was kept, so its variable is in θ by then.
        let (mut mfes, mut at) = (Vec::new(), theta.top());
        while at.index() < term.len() {
            let held = anchors[at.index()].is_some_and(|(joined, _)| joined <= at);
            if held || (rule == Rule::SkeletalSpl && term.kind(at) == Kind::Var) {
                at = at.left();
            } else {
                mfes.push(at);
                at = term.end(at);
            }
        }
        Skeleton { term, theta, rule, mfes, anchors }
    }

    /// The index of the maximal free expression that `position` is in, unless it is in the skeleton.
    pub fn mfe(&self, position: Position) -> Option<usize> {
        let before = self.mfes.partition_point(|&mfe| mfe <= position).checked_sub(1);
        before.filter(|&index| self.term.contains(self.mfes[index], position))
    }

    /// The indices of the maximal free expressions at or below `top`.
    pub fn mfes_below(&self, top: Position) -> Range<usize> {
        let before = |position| self.mfes.partition_point(|&mfe| mfe < position);
        before(top)..before(self.term.end(top))
    }

    /// For a node of the skeleton, an occurrence below it whose variable holds it there. A bare
    /// variable that `skeletal` keeps has none.
    pub fn held_by(&self, position: Position) -> Option<Position> {
        self.anchors[position.index()].map(|(_, occurrence)| occurrence)
    }

    /// Why the subterm at `position` is no maximal free expression, unless it is one.
    pub fn why_no_mfe(&self, position: Position) -> Option<NoMfe> {
        let anchor = self.anchors[position.index()].filter(|&(joined, _)| joined <= position);
        match (self.mfe(position), anchor) {
            _ if self.is_hole(position) => None,
            (Some(_), Some((_, occurrence))) => Some(NoMfe::BoundInMfe(occurrence)),
            (Some(_), None) => Some(NoMfe::NotMaximal),
            (None, Some((_, occurrence))) => Some(NoMfe::InSkeleton(occurrence)),
            (None, None) => Some(NoMfe::BareVariable),
        }
    }

    /// The nodes that the derivation has a rule for, in pre-order.
    pub fn derivation(&self) -> impl Iterator<Item = Position> {
        self.term.below(self.theta.top()).filter(|&at| self.is_hole(at) || self.mfe(at).is_none())
    }

    /// θ where the derivation reaches `position`: `theta` and the variables of the kept λs above.
    pub fn theta_at(&self, position: Position) -> Vec<Name> {
        let (term, top) = (&self.term, self.theta.top());
        let is_kept =
            |&at: &Position| at >= top && term.kind(at) == Kind::Abs && self.mfe(at).is_none();
        let kept: Vec<Name> =
            term.ancestry(position).skip(1).filter(is_kept).map(|at| term.name(at)).collect();
        let own = self.theta.own.then(|| term.name(Position::ROOT));
        own.into_iter()
            .chain(self.theta.free.iter().copied())
            .chain(kept.into_iter().rev())
            .collect()
    }

    /// [`theta_at`](Self::theta_at) as text, with its middle left out if it is long.
    pub fn theta_text(&self, position: Position) -> String {
        const ENDS: usize = 5;
        match &self.theta_at(position)[..] {
            names if names.len() <= 2 * ENDS => format!("{{{}}}", joined(names, ",")),
            names => format!(
                "{{{},…,{}}}",
                joined(&names[..ENDS], ","),
                joined(&names[names.len() - ENDS..], ",")
            ),
        }
    }

    /// Whether a maximal free expression starts at `position`.
    pub fn is_hole(&self, position: Position) -> bool {
        self.mfes.binary_search(&position).is_ok()
    }

    /// Prints the skeleton below `top`, with `◇` for each hole.
    pub fn printer(&self, top: Position) -> Printer<'_> {
        Printer::new(&self.term, top).labelled(|at| self.is_hole(at).then_some("◇"))
    }

    /// The number of nodes in maximal free expressions.
    pub fn shared_nodes(&self) -> u32 {
        self.mfes.iter().map(|&mfe| self.term.size(mfe)).sum()
    }

    /// The number of nodes in the skeleton, a value's own λ included and holes not.
    pub fn copied_nodes(&self) -> u32 {
        self.term.root().size() - self.shared_nodes()
    }

    /// The variables that stand for the maximal free expressions, left to right.
    pub fn hole_names(&self) -> impl Iterator<Item = Name> + use<> {
        self.term.fresh(Name::shared()).take(self.mfes.len())
    }

    /// `L<p'>`, where `p ⇓θ L<p'>`; for a value `λy.p`, under its λ.
    pub fn big_step(&self) -> Term {
        let holes = self.mfes.len() as u32;
        let mut builder = Builder { skeleton: self, arguments: Vec::new() };
        let body = builder.build(self.theta.top(), 0);
        let mut list = CutList::default();
        for (argument, outside) in builder.arguments.iter().rev().zip(0..holes) {
            list.push_inside(
                Kind::Sub,
                Name::shared(),
                argument.shifted(outside),
                argument.origin(),
            );
        }
        list.rename(self.hole_names());
        let split = list.around(body);
        if self.theta.own {
            Term::abs(self.term.name(Position::ROOT), split)
                .with_origin(self.term.origin(Position::ROOT))
        } else {
            split
        }
    }
}

struct Builder<'s> {
    skeleton: &'s Skeleton,
    /// The maximal free expressions so far, as terms at the top of what is split.
    arguments: Vec<Term>,
}

impl Builder<'_> {
    /// `p'` for the subterm at `at`, which lies under `kept` λs of what is split.
    fn build(&mut self, at: Position, kept: u32) -> Term {
        let Skeleton { term: flat, mfes, .. } = self.skeleton;
        let (term, hole) = (flat.term(at), self.arguments.len());
        if mfes.get(hole) == Some(&at) {
            self.arguments
                .push(term.map_outer(&mut |index, depth| Term::bound(index - kept + depth)));
            return Term::bound(kept + hole as u32).with_origin(term.origin());
        }
        match term.kind() {
            Kind::Var if term.reach() > kept => term.shifted(mfes.len() as u32),
            kind => deep(|| {
                term.map_children(|_, side| {
                    self.build(
                        if side == 0 { at.left() } else { flat.right(at) },
                        kept + u32::from(kind == Kind::Abs),
                    )
                })
            }),
        }
    }
}
