//! What a picture marks of a step: the redex before it, and what it has written afterwards.

use super::{Edge, Node, Shape};
use crate::rewrite::{Region, Step};
use crate::term::{Flat, Position};

/// Why a node stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Highlight {
    Redex,
    Written,
}

/// The marks on one term.
#[derive(Clone, Copy)]
pub(crate) struct Highlights<'h> {
    flat: &'h Flat,
    /// The redex, with the node that it is about.
    redex: Option<(Step, Position)>,
    written: Option<&'h Region>,
}

impl<'h> Highlights<'h> {
    /// The marks for a `redex` of `flat`, and for what the last step has `written` in it.
    pub fn new(flat: &'h Flat, redex: Option<Step>, written: Option<&'h Region>) -> Highlights<'h> {
        Highlights { flat, redex: redex.map(|step| (step, step.subject(flat))), written }
    }

    /// The mark of `node`, if it has one.
    pub fn of_node(&self, node: &Node) -> Option<Highlight> {
        let is_written = |at| self.written.is_some_and(|written| written.contains(at));
        if node.shape == Shape::Hole {
            None
        } else if self.redex.is_some_and(|(step, subject)| {
            [self.flat.binder(step.at).unwrap_or(step.at), subject].contains(&node.at)
        }) {
            Some(Highlight::Redex)
        } else {
            // The argument of a new cut is not new in a picture: only the edges to it are.
            (is_written(node.at) && !self.flat.holder(node.at).is_some_and(is_written))
                .then_some(Highlight::Written)
        }
    }

    /// Whether `edge` is an occurrence that the redex will put something at.
    pub fn is_in_redex(&self, edge: &Edge) -> bool {
        self.redex.zip(edge.occurrence).is_some_and(|((step, _), at)| step.replaces(self.flat, at))
    }
}
