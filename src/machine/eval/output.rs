//! The normal form as it is found. A neutral term that several variables stand for is here once.

use crate::budget::LargeVec;
use crate::term::{Flat, Kind, Position, Term, deep};

pub(super) type NodeId = u32;

#[derive(Clone, Copy)]
enum Node {
    /// A free variable, by its first occurrence in the start term.
    Free(Position),
    /// The variable of a copy of this λ.
    Variable(Position),
    /// A λ, with its variable and its body.
    Abs(NodeId, NodeId),
    App(NodeId, NodeId),
}

/// Each node with the size of the term that it stands for.
#[derive(Default)]
pub(super) struct Output(LargeVec<(Node, u64)>);

impl Output {
    fn add(&mut self, node: Node, below: u64) -> NodeId {
        self.0.push((node, below.saturating_add(1)));
        self.0.len() as NodeId - 1
    }

    pub fn free(&mut self, at: Position) -> NodeId {
        self.add(Node::Free(at), 0)
    }

    pub fn variable(&mut self, lambda: Position) -> NodeId {
        self.add(Node::Variable(lambda), 0)
    }

    pub fn abs(&mut self, variable: NodeId, body: NodeId) -> NodeId {
        self.add(Node::Abs(variable, body), self.size(body))
    }

    pub fn app(&mut self, function: NodeId, argument: NodeId) -> NodeId {
        self.add(
            Node::App(function, argument),
            self.size(function).saturating_add(self.size(argument)),
        )
    }

    pub fn size(&self, node: NodeId) -> u64 {
        self.0[node as usize].1
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&self.0[..]) as u64
    }

    /// The term that `root` stands for, with the names of `flat`.
    pub fn term(&self, root: NodeId, flat: &Flat) -> Term {
        self.read(root, 0, &mut vec![0; self.len()], flat)
    }

    fn read(&self, node: NodeId, depth: u32, depths: &mut [u32], flat: &Flat) -> Term {
        deep(|| match self.0[node as usize].0 {
            Node::Free(at) => flat.term(at).clone(),
            Node::Variable(_) => Term::bound(depth - 1 - depths[node as usize]),
            Node::App(t, u) => {
                Term::app(self.read(t, depth, depths, flat), self.read(u, depth, depths, flat))
            }
            Node::Abs(variable, body) => {
                let (Node::Variable(lambda) | Node::Free(lambda)) = self.0[variable as usize].0
                else {
                    unreachable!("a λ binds a variable")
                };
                depths[variable as usize] = depth;
                let (name, body) =
                    (flat.term(lambda).name(), self.read(body, depth + 1, depths, flat));
                Term::joined(Kind::Abs, name, body, Term::bound(0), flat.origin(lambda))
            }
        })
    }
}
