//! Reading the graph of a term: all of it, or the nodes nearest to the focus.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::capture::prime_misleading_binders;
use super::{Edge, Node, NodeId, Nodes, Part, Shape, Subject};
use crate::term::{self, Kind, Position, deep};

/// The most nodes of a cut's body that are searched for the first occurrence of its variable.
const MAX_SEARCHED: usize = 30_000;

/// The nodes that have been found. A node is *opened* when its children are read.
pub(super) struct Survey<'s> {
    subject: Subject<'s>,
    nodes: Nodes,
    /// The nodes by their position, and by whether they are the hole there.
    known: FxHashMap<(Position, bool), NodeId>,
    /// For each node that is open, how many were opened before it.
    ranks: FxHashMap<NodeId, usize>,
    /// The node that the survey began at, and those above it. The last may not be open.
    ancestors: Vec<NodeId>,
    /// The lists of cuts that have been passed on the way to their bodies.
    passed: Vec<Range<Position>>,
    /// The unused cuts whose variables do not occur at all.
    unused: Vec<NodeId>,
    /// Whether the survey is of the surroundings of the focus, which no fold may then hide.
    is_local: bool,
    /// Whether all that the term uses has been found, so that any further node is unused.
    is_past_used: bool,
    /// Whether the last of the `ancestors` is the top of the term.
    reaches_top: bool,
}

impl<'s> Survey<'s> {
    fn new(subject: Subject<'s>, is_local: bool) -> Survey<'s> {
        Survey {
            subject,
            nodes: Nodes::default(),
            known: FxHashMap::default(),
            ranks: FxHashMap::default(),
            ancestors: Vec::new(),
            passed: Vec::new(),
            unused: Vec::new(),
            is_local,
            is_past_used: false,
            reaches_top: false,
        }
    }

    /// The whole graph, unless it has more than `limit` nodes.
    pub fn whole(subject: Subject<'s>, limit: usize) -> Option<Survey<'s>> {
        let (mut survey, flat) = (Survey::new(subject, false), subject.flat);
        let top = survey.child(Position::ROOT).to;
        (survey.ancestors, survey.reaches_top) = (vec![top], true);
        survey.open_below(top, limit)?;
        survey.is_past_used = true;
        while subject.shows_unused
            && let Some(cuts) = survey.passed.pop()
        {
            let cuts = (cuts.start.0..cuts.end.0).rev().map(Position);
            for cut in cuts.filter(|&cut| flat.uses(cut) == 0) {
                let top = survey.node(cut);
                survey.unused.push(top);
                survey.open_below(top, limit)?;
            }
        }
        prime_misleading_binders(&mut survey.nodes);
        Some(survey)
    }

    /// About `limit` nodes, in the order of their distance from the focus.
    pub fn local(subject: Subject<'s>, limit: usize) -> Survey<'s> {
        let mut survey = Survey::new(subject, true);
        let start = match subject.focus {
            Some(cut) if subject.flat.kind(cut).is_cut() => survey.node(cut),
            Some(focus) => survey.edge_to(focus).to,
            None => survey.child(Position::ROOT).to,
        };
        survey.ancestors.push(start);
        let mut queue = VecDeque::from([start]);
        while let Some(id) = queue.pop_front() {
            if survey.nodes.len() >= limit && id != start {
                break;
            }
            queue.extend(survey.open(id));
            if survey.ancestors.last() == Some(&id)
                && let Some(parent) = survey.above(id)
            {
                survey.ancestors.push(parent);
                queue.push_back(parent);
            }
        }
        prime_misleading_binders(&mut survey.nodes);
        survey
    }

    /// The number of nodes that are open.
    pub fn opened(&self) -> usize {
        self.ranks.len()
    }

    /// Whether a cut has been passed that has no node.
    pub fn has_passed_over_a_cut(&self) -> bool {
        let passed: usize =
            self.passed.iter().map(|cuts| cuts.end.index() - cuts.start.index()).sum();
        passed > self.nodes.iter().filter(|node| node.shape.is_cut()).count()
    }

    /// Whether the survey has reached the top of the term, and opened every node below that.
    pub fn has_all_used(&self) -> bool {
        self.reaches_top && self.subject.excerpt.is_none() && self.opened() == self.nodes.len()
    }

    fn open_below(&mut self, top: NodeId, limit: usize) -> Option<()> {
        let mut waiting = vec![top];
        while let Some(id) = waiting.pop() {
            waiting.extend(self.open(id));
            if self.nodes.len() > limit {
                return None;
            }
        }
        Some(())
    }

    /// Reads the children of `id` and gives them, unless it is open already.
    fn open(&mut self, id: NodeId) -> Vec<NodeId> {
        if self.ranks.contains_key(&id) {
            return Vec::new();
        }
        self.ranks.insert(id, self.ranks.len());
        let (flat, at) = (self.subject.flat, self.nodes[id].at);
        self.nodes[id].edges = match self.nodes[id].shape {
            Shape::Application => vec![self.child(at.left()), self.child(flat.right(at))],
            Shape::Lambda => vec![self.child(at.left())],
            Shape::Substitution | Shape::Distributor => vec![self.child(flat.right(at))],
            Shape::Hole => vec![self.edge_to(at)],
            Shape::Bound | Shape::Free | Shape::Reference | Shape::Named | Shape::Elided => vec![],
        };
        self.nodes[id].edges.iter().map(|edge| edge.to).collect()
    }

    fn is_hole(&self, at: Position) -> bool {
        self.subject.skeleton.is_some_and(|skeleton| skeleton.is_hole(at))
    }

    /// The edge to the subterm at `at`, or to the hole above it.
    fn child(&mut self, at: Position) -> Edge {
        if self.is_hole(at) { Edge::new(self.hole(at), None) } else { self.edge_to(at) }
    }

    /// The edge to the first thing that is drawn of the subterm at `top`.
    fn edge_to(&mut self, top: Position) -> Edge {
        let (flat, mut at) = (self.subject.flat, top);
        while flat.kind(at).is_cut() && self.stand_in(at).is_none() {
            at = at.left();
        }
        self.passed.extend((top < at).then_some(top..at));
        let is_used = |cut| {
            self.known.get(&(cut, false)).is_some_and(|&id| self.nodes[id].part != Part::Unused)
        };
        match flat.binder(at).filter(|&binder| flat.kind(binder).is_cut()) {
            Some(cut) if !(self.is_past_used && is_used(cut)) => {
                Edge::new(self.node(cut), Some(at))
            }
            _ => Edge::new(self.node(at), None),
        }
    }

    /// The shape and the name of a leaf that stands for the whole subterm at `at`, if one does.
    fn stand_in(&self, at: Position) -> Option<(Shape, &'s str)> {
        let subject = &self.subject;
        let stand_in = match subject.name(at) {
            Some(name) => Some((Shape::Named, name)),
            None => subject.is_folded(at).then_some((Shape::Elided, "")),
        };
        stand_in.filter(|_| !(self.is_local && subject.holds_focus(at)))
    }

    fn part(&self, at: Position) -> Part {
        match self.subject.skeleton {
            Some(skeleton) => skeleton.mfe(at).map_or(Part::Skeleton, Part::Mfe),
            None if self.is_past_used => Part::Unused,
            None => Part::Ordinary,
        }
    }

    fn hole(&mut self, at: Position) -> NodeId {
        let (part, origin) = (self.part(at), self.subject.flat.origin(at));
        let number = if let Part::Mfe(index) = part { index + 1 } else { 0 };
        let hole = || Node::new(at, origin, Shape::Hole, part, number.to_string());
        *self.known.entry((at, true)).or_insert_with(|| self.nodes.push(hole()))
    }

    fn node(&mut self, at: Position) -> NodeId {
        if let Some(&id) = self.known.get(&(at, false)) {
            return id;
        }
        let flat = self.subject.flat;
        let named = |shape| (shape, flat.name(at).to_string());
        let (shape, name) = match (self.stand_in(at), flat.kind(at), flat.binder(at)) {
            (Some((shape, name)), ..) => (shape, name.into()),
            (_, Kind::App, _) => (Shape::Application, String::new()),
            (_, Kind::Abs, _) => named(Shape::Lambda),
            (_, Kind::Sub, _) => named(Shape::Substitution),
            (_, Kind::Dist, _) => named(Shape::Distributor),
            (_, Kind::Var, Some(cut)) if flat.kind(cut).is_cut() => named(Shape::Reference),
            (_, Kind::Var, Some(_)) => named(Shape::Bound),
            (_, Kind::Var, None) => match self.subject.stands_for(at) {
                term::Part::Itself => named(Shape::Free),
                term::Part::BoundOutside { is_cut: true, .. } => named(Shape::Reference),
                term::Part::BoundOutside { is_cut: false, .. } => named(Shape::Bound),
                term::Part::Elided => (Shape::Elided, String::new()),
            },
        };
        let node = Node::new(at, flat.origin(at), shape, self.part(at), name);
        let is_cut_short = shape == Shape::Reference && flat.binder(at).is_none();
        let id = self.nodes.push(Node { binder: flat.binder(at), is_cut_short, ..node });
        self.known.insert((at, false), id);
        id
    }

    /// An occurrence of the variable of `cut`. The first one is the most likely to be needed.
    fn occurrence(&self, cut: Position) -> Option<Position> {
        let Subject { flat, occurrence, focus, .. } = self.subject;
        let body = flat.below(cut.left()).take(MAX_SEARCHED);
        let mut candidates = occurrence.into_iter().chain(focus).chain(body);
        flat.last_use(cut)
            .map(|last| candidates.find(|&at| flat.binder(at) == Some(cut)).unwrap_or(last))
    }

    /// A node that has an edge to `id`.
    fn above(&mut self, id: NodeId) -> Option<NodeId> {
        let (flat, Node { mut at, shape, .. }) = (self.subject.flat, self.nodes[id].clone());
        if shape.is_cut() {
            at = self.occurrence(at)?;
        } else if shape != Shape::Hole && self.is_hole(at) {
            return Some(self.hole(at));
        }
        let is_drawn = |&(child, parent): &(Position, Position)| {
            !flat.kind(parent).is_cut() || parent.left() != child
        };
        let parent = flat.ancestry(at).zip(flat.ancestry(at).skip(1)).find(is_drawn);
        self.reaches_top = parent.is_none();
        Some(self.node(parent?.1))
    }

    /// The graph as it was with only `count` nodes open, in pre-order, and the top of each of its drawings.
    pub fn first(&self, count: usize) -> (Nodes, Vec<NodeId>) {
        let mut copier =
            Copier { survey: self, count, copies: Default::default(), nodes: Nodes::default() };
        let height = self.ancestors.iter().take_while(|&&id| copier.is_open(id)).count().max(1);
        // An excerpt does not have what is above its top, so there the `…` stands for the top itself.
        let is_top_unknown =
            self.subject.excerpt.is_some_and(|excerpt| !(excerpt.has_root && self.reaches_top));
        if let Some(&above) =
            self.ancestors.get(height).or(self.ancestors.last().filter(|_| is_top_unknown))
        {
            let edges = vec![Edge::new(NodeId(1), None)];
            copier.nodes.push(Node { edges, ..elided(&self.nodes[above]) });
        }
        copier.copy(self.ancestors[height - 1]);
        let unused = self.unused.iter().map(|&top| copier.copy(top));
        let tops = std::iter::once(NodeId::TOP).chain(unused).collect();
        (copier.nodes, tops)
    }
}

/// The `…` that stands for `node` and what lies beyond it.
fn elided(node: &Node) -> Node {
    let elided = Node::new(node.at, node.origin, Shape::Elided, node.part, String::new());
    Node { is_cut_short: true, ..elided }
}

/// Copies the part of a survey that its first `count` open nodes lead to.
struct Copier<'c, 's> {
    survey: &'c Survey<'s>,
    count: usize,
    copies: FxHashMap<NodeId, NodeId>,
    nodes: Nodes,
}

impl Copier<'_, '_> {
    fn is_open(&self, id: NodeId) -> bool {
        self.survey.ranks.get(&id).is_some_and(|&rank| rank < self.count)
    }

    fn copy(&mut self, id: NodeId) -> NodeId {
        if let Some(&copy) = self.copies.get(&id) {
            return copy;
        }
        let node = &self.survey.nodes[id];
        let copy = self.nodes.push(match node.shape {
            _ if self.is_open(id) => node.clone(),
            Shape::Application | Shape::Lambda => elided(node),
            shape => Node {
                edges: Vec::new(),
                is_cut_short: node.is_cut_short || shape.is_point(),
                ..node.clone()
            },
        });
        self.copies.insert(id, copy);
        for side in 0..self.nodes[copy].edges.len() {
            self.nodes[copy].edges[side].to = deep(|| self.copy(node.edges[side].to));
        }
        copy
    }
}
