//! Moving about in a term that is not laid out: a node at a time, in whatever form it is held.

use super::{Flat, Kind, Name, Origin, Position, Term};

/// A node that its holder can find, and climb from, in constant time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Anchor(pub u32);

/// Any node: by an anchor, and its number in pre-order among the unanchored nodes below that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    pub anchor: Anchor,
    pub offset: u64,
}

impl From<Anchor> for Spot {
    fn from(anchor: Anchor) -> Spot {
        Spot { anchor, offset: 0 }
    }
}

impl From<Position> for Spot {
    fn from(position: Position) -> Spot {
        Anchor(position.0).into()
    }
}

/// What a variable refers to.
#[derive(Clone, Copy)]
pub(crate) enum Binding {
    Free(Name),
    At(Anchor),
    /// A cut that is left out, with its name and origin. It only renames the variable of the binder `at`.
    Renamed {
        name: Name,
        origin: Origin,
        at: Anchor,
    },
    /// By the number of binders between.
    Index(u32),
}

#[derive(Clone)]
pub(crate) enum Child<N> {
    Anchored(Anchor),
    /// A node with no anchor below it, and its size.
    Plain(N, u64),
}

/// One node.
#[derive(Clone)]
pub(crate) struct Root<N> {
    pub kind: Kind,
    /// The name that a λ or a cut binds.
    pub name: Option<Name>,
    pub binding: Option<Binding>,
    pub origin: Origin,
    pub children: [Option<Child<N>>; 2],
    /// The whole subterm, if it is closed and at hand.
    pub closed: Option<Term>,
}

impl<N> Root<N> {
    /// A variable.
    pub fn variable(binding: Binding, origin: Origin) -> Root<N> {
        Root {
            kind: Kind::Var,
            name: None,
            binding: Some(binding),
            origin,
            children: [None, None],
            closed: None,
        }
    }

    /// A node with children.
    pub fn inner(
        kind: Kind,
        name: Option<Name>,
        origin: Origin,
        children: [Option<Child<N>>; 2],
    ) -> Root<N> {
        Root { kind, name, binding: None, origin, children, closed: None }
    }

    /// The root of `term`, whose children become nodes through `node`.
    pub fn of_term(term: &Term, node: impl Fn(&Term) -> N) -> Root<N> {
        let child = |child: &Term| Child::Plain(node(child), child.size().into());
        let root = match (term.kind(), term.name()) {
            (Kind::Var, Some(name)) => Root::variable(Binding::Free(name), term.origin()),
            (Kind::Var, None) => Root::variable(Binding::Index(term.reach() - 1), term.origin()),
            (kind, name) => {
                Root::inner(kind, name, term.origin(), term.children().map(|own| own.map(child)))
            }
        };
        Root { closed: (term.reach() == 0).then(|| term.clone()), ..root }
    }
}

/// A term, as a laid-out one or a running machine can show it.
pub(crate) trait Walk {
    type Node: Clone;

    fn top(&self) -> Anchor;

    fn node(&self, anchor: Anchor) -> Self::Node;

    /// The node above, and which child of it this is.
    fn parent(&self, anchor: Anchor) -> Option<(Anchor, usize)>;

    fn root(&self, node: &Self::Node) -> Root<Self::Node>;
}

/// A node, with where it is.
#[derive(Clone)]
pub(super) struct Located<N> {
    pub spot: Spot,
    pub root: Root<N>,
}

impl<N: Clone> Located<N> {
    pub fn at(walk: &impl Walk<Node = N>, anchor: Anchor) -> Located<N> {
        Located { spot: anchor.into(), root: walk.root(&walk.node(anchor)) }
    }

    pub fn child(&self, walk: &impl Walk<Node = N>, side: usize) -> Option<Located<N>> {
        Some(match self.root.children[side].as_ref()? {
            Child::Anchored(anchor) => Located::at(walk, *anchor),
            Child::Plain(node, _) => Located {
                spot: Spot { offset: self.offset_of(side), ..self.spot },
                root: walk.root(node),
            },
        })
    }

    fn offset_of(&self, side: usize) -> u64 {
        match (&self.root.children[0], side) {
            (Some(Child::Plain(_, size)), 1) => {
                self.spot.offset.saturating_add(size.saturating_add(1))
            }
            _ => self.spot.offset.saturating_add(1),
        }
    }
}

/// A node, and the nodes above it, which are found as they are asked for.
pub(super) struct Ancestry<'w, W: Walk> {
    walk: &'w W,
    /// Innermost first, each with the side that the one before is on.
    known: Vec<(Located<W::Node>, usize)>,
}

impl<'w, W: Walk> Ancestry<'w, W> {
    pub fn of(walk: &'w W, spot: Spot) -> Ancestry<'w, W> {
        let (mut known, mut here) = (Vec::new(), Located::at(walk, spot.anchor));
        while here.spot.offset < spot.offset {
            let is_right = matches!(here.root.children[1], Some(Child::Plain(..)))
                && here.offset_of(1) <= spot.offset;
            let side = if is_right { 1 } else { 0 };
            let Some(child) = here.child(walk, side) else { break };
            known.push((std::mem::replace(&mut here, child), side));
        }
        known.push((here, 0));
        known.reverse();
        Ancestry { walk, known }
    }

    /// The node that is `height` above the first.
    pub fn get(&mut self, height: usize) -> Option<&(Located<W::Node>, usize)> {
        while self.known.len() <= height {
            let (anchor, side) = self.walk.parent(self.known.last()?.0.spot.anchor)?;
            self.known.push((Located::at(self.walk, anchor), side));
        }
        self.known.get(height)
    }

    /// The binders that have the node at `height` in their scope, innermost first.
    pub fn binders(
        &mut self,
        height: usize,
    ) -> impl Iterator<Item = Located<W::Node>> + use<'_, 'w, W> {
        let above = (height + 1..).map_while(|height| self.get(height).cloned());
        above.filter(|(node, side)| *side == 0 && node.root.kind.binds()).map(|(node, _)| node)
    }
}

impl Walk for Flat {
    type Node = Position;

    fn top(&self) -> Anchor {
        Anchor(0)
    }

    fn node(&self, anchor: Anchor) -> Position {
        Position(anchor.0)
    }

    fn parent(&self, anchor: Anchor) -> Option<(Anchor, usize)> {
        let parent = Flat::parent(self, Position(anchor.0))?;
        Some((Anchor(parent.0), usize::from(parent.left().0 != anchor.0)))
    }

    fn root(&self, &at: &Position) -> Root<Position> {
        let (kind, origin, child) =
            (self.kind(at), self.origin(at), |at: Position| Some(Child::Anchored(Anchor(at.0))));
        match (kind, self.binder(at)) {
            (Kind::Var, Some(binder)) => Root::variable(Binding::At(Anchor(binder.0)), origin),
            (Kind::Var, None) => Root::variable(Binding::Free(self.name(at)), origin),
            (Kind::Abs, _) => {
                Root::inner(kind, Some(self.name(at)), origin, [child(at.left()), None])
            }
            _ => Root::inner(
                kind,
                kind.is_cut().then(|| self.name(at)),
                origin,
                [child(at.left()), child(self.right(at))],
            ),
        }
    }
}
