//! The nodes and edges of a picture.

use std::ops::{Index, IndexMut};

use crate::term::{Origin, Position};

/// A node of a picture, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub usize);

impl NodeId {
    /// The top of the main drawing.
    pub const TOP: NodeId = NodeId(0);
}

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Application,
    Lambda,
    /// The variable of a λ.
    Bound,
    Free,
    /// A variable whose cut has no edge from here: it is outside an excerpt, or the edge would tie an
    /// unused cut to the main drawing.
    Reference,
    /// A definition or a numeral.
    Named,
    /// The point where the occurrences of a substitution's variable meet, above its argument.
    Substitution,
    /// The point that stands for a distributor.
    Distributor,
    /// The point where a skeleton ends and a maximal free expression begins.
    Hole,
    /// A part of the term that is left out.
    Elided,
}

impl Shape {
    /// Whether this is a substitution or a distributor.
    pub fn is_cut(self) -> bool {
        matches!(self, Shape::Substitution | Shape::Distributor)
    }

    /// Whether this is a point on an edge, whose label stands beside it.
    pub fn is_point(self) -> bool {
        self.is_cut() || self == Shape::Hole
    }
}

/// The part of the term that a node belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Ordinary,
    /// A cut that the rest of the term does not refer to, with its argument.
    Unused,
    Skeleton,
    /// The maximal free expression with this index.
    Mfe(usize),
}

/// An edge from a node to one of its children.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub to: NodeId,
    /// The occurrence of a cut's variable that the edge stands for, if it does.
    pub occurrence: Option<Position>,
    /// Whether the child hangs from this edge. The other edges to a cut join it from the side.
    pub carries: bool,
    /// The column that the edge runs down.
    pub column: i32,
}

impl Edge {
    /// An edge that is not laid out yet.
    pub fn new(to: NodeId, occurrence: Option<Position>) -> Edge {
        Edge { to, occurrence, carries: false, column: 0 }
    }
}

/// A node, with its place once the picture is laid out.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub at: Position,
    pub origin: Origin,
    pub shape: Shape,
    pub part: Part,
    /// The variable or the definition that the node names, or the number of a hole.
    pub name: String,
    /// The λ that binds it, if it is a bound variable.
    pub binder: Option<Position>,
    /// From left to right.
    pub edges: Vec<Edge>,
    /// Whether there was no room for what lies beyond this node.
    pub is_cut_short: bool,
    /// The text to show, and its width in columns.
    pub label: String,
    pub width: i32,
    pub layer: usize,
    pub column: i32,
    pub row: i32,
    /// The row on which the edges to this node run sideways to meet, if any does.
    pub track: Option<i32>,
    /// The node of the earlier picture that this one is, or is a copy of.
    pub source: Option<NodeId>,
}

impl Node {
    /// A node with no edges and no place.
    pub fn new(at: Position, origin: Origin, shape: Shape, part: Part, name: String) -> Node {
        Node {
            at,
            origin,
            shape,
            part,
            name,
            binder: None,
            edges: Vec::new(),
            is_cut_short: false,
            label: String::new(),
            width: 0,
            layer: 0,
            column: 0,
            row: 0,
            track: None,
            source: None,
        }
    }

    /// What the label has before and after the name.
    pub fn affixes(&self) -> (&'static str, &'static str) {
        match (self.shape, self.is_cut_short) {
            (Shape::Application, _) => ("@", ""),
            (Shape::Lambda, _) => ("λ", ""),
            (Shape::Bound | Shape::Free | Shape::Named, _) => ("", ""),
            (Shape::Substitution | Shape::Reference, false) => ("", ""),
            (Shape::Substitution | Shape::Reference, true) => ("", "/…"),
            (Shape::Distributor, false) => ("", "//"),
            (Shape::Distributor, true) => ("", "//…"),
            (Shape::Hole, false) => ("◇", ""),
            (Shape::Hole, true) => ("◇", "…"),
            (Shape::Elided, _) => ("…", ""),
        }
    }

    /// The first and the last column that the node and its label take.
    pub fn span(&self) -> (i32, i32) {
        if self.shape.is_point() {
            (self.column, self.column + self.width)
        } else {
            (self.column - (self.width - 1) / 2, self.column + self.width / 2)
        }
    }
}

/// The nodes of a picture.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes(Vec<Node>);

impl Nodes {
    /// No nodes at all.
    pub const NONE: Nodes = Nodes(Vec::new());

    /// Adds `node` after the others.
    pub fn push(&mut self, node: Node) -> NodeId {
        self.0.push(node);
        NodeId(self.0.len() - 1)
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Every node's index, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.0.len()).map(NodeId)
    }

    /// Every node, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Node> + Clone {
        self.0.iter()
    }

    /// Every node, to be changed.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        self.0.iter_mut()
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.0[id.0]
    }
}

impl IndexMut<NodeId> for Nodes {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.0[id.0]
    }
}
