//! A small term cut out of a large one, at a cost that depends only on its own size.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::walk::{Ancestry, Located};
use super::{Binding, Kind, Name, Origin, Position, Spot, Term, Walk, deep};

/// How much to cut out.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    /// The start of the subterm, to about this many nodes.
    Below(usize),
    /// About this many of the nearest nodes, in every direction.
    Around(usize),
}

/// What a node of an excerpt stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Itself,
    /// A subterm that is left out. It is a variable called `…`.
    Elided,
    /// A variable that is free only because its binder is left out.
    BoundOutside {
        binder: Spot,
        origin: Origin,
        is_cut: bool,
    },
}

/// The nodes near one spot of a term, with the names that they have there.
pub(crate) struct Excerpt {
    pub term: Term,
    /// For each node in pre-order, where it is in the whole term and what it stands for.
    pub nodes: Vec<(Spot, Part)>,
    /// Whether its top is that of the whole term.
    pub has_root: bool,
}

/// A node that is taken, with the indices of those of its children that are.
struct Taken<N> {
    node: Located<N>,
    children: [Option<usize>; 2],
    is_whole: bool,
}

enum Next {
    /// The ancestor at this height, above the node with this index.
    Up(usize, usize),
    Down(usize, usize),
}

struct Builder<'w, W: Walk> {
    walk: &'w W,
    taken: Vec<Taken<W::Node>>,
    ancestry: Ancestry<'w, W>,
    /// The height of the top above the centre.
    height: usize,
    /// The binders above the top that have been asked for, innermost first.
    outer: Vec<Located<W::Node>>,
    /// The depth of each binder so far.
    depths: FxHashMap<Spot, u32>,
    nodes: Vec<(Spot, Part)>,
}

impl Excerpt {
    /// Takes nodes in the order of their distance from `centre`.
    pub(super) fn of<W: Walk>(walk: &W, centre: Spot, extent: Extent) -> Excerpt {
        let (Extent::Below(budget) | Extent::Around(budget)) = extent;
        let (mut ancestry, mut taken) = (Ancestry::of(walk, centre), Vec::<Taken<W::Node>>::new());
        let (mut queue, mut spent, mut top) = (VecDeque::from([Next::Up(0, 0)]), 0, (0, 0));
        while let Some(next) = queue.pop_front().filter(|_| spent < budget) {
            let (index, mut children) = (taken.len(), [None; 2]);
            let node = match next {
                Next::Up(height, below) => {
                    let Some((node, side)) = ancestry.get(height) else { continue };
                    (children[*side], top) = ((height > 0).then_some(below), (height, index));
                    queue.extend(
                        matches!(extent, Extent::Around(_)).then_some(Next::Up(height + 1, index)),
                    );
                    node.clone()
                }
                Next::Down(parent, side) => {
                    let Some(node) = taken[parent].node.child(walk, side) else { continue };
                    taken[parent].children[side] = Some(index);
                    node
                }
            };
            // A closed subterm may have a name, which only the whole of it shows.
            let closed = node.root.closed.as_ref().map(|term| term.size() as usize);
            let whole = closed.filter(|&size| size <= 8 * budget && children == [None; 2]);
            spent += 1 + whole.unwrap_or(0) / 8;
            let open = (0..2).filter(|&side| whole.is_none() && children[side].is_none());
            queue.extend(open.map(|side| Next::Down(index, side)));
            taken.push(Taken { node, children, is_whole: whole.is_some() });
        }
        let (height, has_root) =
            (top.0, taken.get(top.1).is_some_and(|top| top.node.spot == walk.top().into()));
        let (outer, depths, nodes) = Default::default();
        let mut builder = Builder { walk, taken, ancestry, height, outer, depths, nodes };
        Excerpt { term: builder.build(top.1, 0), nodes: builder.nodes, has_root }
    }

    /// The position of the node at `spot`, if it is here.
    pub fn position(&self, spot: Spot) -> Option<Position> {
        self.nodes.iter().position(|node| node.0 == spot).map(|index| Position(index as u32))
    }
}

impl<W: Walk> Builder<'_, W> {
    fn build(&mut self, index: usize, depth: u32) -> Term {
        let Taken { node, children, is_whole } = &self.taken[index];
        let (node, children) = (node.clone(), *children);
        if let Some(term) = node.root.closed.clone().filter(|_| *is_whole) {
            let spot = |below| Spot { offset: node.spot.offset.saturating_add(below), ..node.spot };
            self.nodes.extend((0..term.size().into()).map(|below| (spot(below), Part::Itself)));
            return term;
        }
        self.node(&node, children, depth)
    }

    fn node(&mut self, node: &Located<W::Node>, children: [Option<usize>; 2], depth: u32) -> Term {
        let (kind, origin) = (node.root.kind, node.root.origin);
        if let Some(binding) = node.root.binding {
            let (variable, part) = self.variable(binding, depth);
            self.nodes.push((node.spot, part));
            return variable.with_origin(origin);
        }
        self.nodes.push((node.spot, Part::Itself));
        if kind.binds() {
            self.depths.insert(node.spot, depth);
        }
        let [left, right] = [0, 1].map(|side| {
            let depth = depth + u32::from(side == 0 && kind.binds());
            if let Some(child) = children[side] {
                return deep(|| self.build(child, depth));
            }
            match node.child(self.walk, side) {
                None => Term::bound(0),
                // A variable is no longer than what would stand for it, and a distributor needs its λ.
                Some(child) if child.root.kind == Kind::Var || (kind, side) == (Kind::Dist, 1) => {
                    self.node(&child, [None; 2], depth)
                }
                Some(child) => {
                    self.nodes.push((child.spot, Part::Elided));
                    Term::free(Name::elision()).with_origin(child.root.origin)
                }
            }
        });
        Term::joined(kind, node.root.name, left, right, origin)
    }

    fn variable(&mut self, binding: Binding, depth: u32) -> (Term, Part) {
        let binder = match binding {
            Binding::Free(name) => return (Term::free(name), Part::Itself),
            Binding::Renamed { name, origin, at } => {
                return (
                    Term::free(name),
                    Part::BoundOutside { binder: at.into(), origin, is_cut: true },
                );
            }
            Binding::Index(index) if index < depth => return (Term::bound(index), Part::Itself),
            Binding::Index(index) => {
                let outward = (index - depth) as usize;
                if self.outer.len() <= outward {
                    self.outer = self.ancestry.binders(self.height).take(2 * outward + 1).collect();
                }
                self.outer[outward].clone()
            }
            Binding::At(anchor) => match self.depths.get(&anchor.into()) {
                Some(own) => return (Term::bound(depth - 1 - own), Part::Itself),
                None => Located::at(self.walk, anchor),
            },
        };
        let name = binder.root.name.unwrap_or_else(Name::elision);
        let (origin, is_cut) = (binder.root.origin, binder.root.kind.is_cut());
        (Term::free(name), Part::BoundOutside { binder: binder.spot, origin, is_cut })
    }
}
