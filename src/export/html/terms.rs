//! Terms as lists of numbers, for the page's script to print.

use indexmap::IndexSet;
use serde::Serialize;

use super::delta::{Deltas, Piece};
use crate::syntax::Abbreviations;
use crate::term::{Browse, Extent, Flat, Kind, Position};

/// The largest term that the page has whole. Of a larger one it has only about [`WINDOW_NODES`] nodes around the focus.
pub(super) const MAX_WHOLE: usize = 20_000;
const WINDOW_NODES: usize = 150;

#[derive(Serialize)]
pub(super) struct TermData {
    /// The nodes in pre-order, against those of the term before: each is a kind, plus eight times
    /// the index of a name.
    nodes: Vec<Piece>,
    /// The indices at which the marked nodes begin and end, in turn.
    marks: Vec<usize>,
}

#[derive(Default)]
pub(super) struct TermEncoder {
    pub names: IndexSet<String>,
    deltas: Deltas,
}

impl TermEncoder {
    fn node(&mut self, kind: Kind, name: String) -> u32 {
        8 * self.names.insert_full(name).0 as u32 + kind as u32
    }

    /// The term of `flat`, where a subterm with one of the `names` is a leaf unless it hides the `focus`.
    pub fn term(
        &mut self,
        (flat, names): (&Flat, &Abbreviations),
        focus: Position,
        is_marked: &dyn Fn(Position) -> bool,
    ) -> TermData {
        if flat.len() > MAX_WHOLE {
            let excerpt = flat.excerpt(focus.into(), Extent::Around(WINDOW_NODES));
            let is_marked =
                |at: Position| is_marked(Position(excerpt.nodes[at.index()].0.anchor.0));
            let part = (&Flat::readable(&excerpt.term), &Abbreviations::default());
            return self.term(part, Position::ROOT, &is_marked);
        }
        let (mut nodes, mut marks, mut at) = (Vec::new(), Vec::new(), Position::ROOT);
        while at.index() < flat.len() {
            if is_marked(at) != (marks.len() % 2 == 1) {
                marks.push(nodes.len());
            }
            let label = names.get(at).filter(|_| at == focus || !flat.contains(at, focus));
            nodes.push(match (label, flat.kind(at)) {
                (Some(label), _) => self.node(Kind::Var, label.into()),
                (None, Kind::App) => self.node(Kind::App, String::new()),
                (None, kind) => self.node(kind, flat.name(at).to_string()),
            });
            at = if label.is_some() { flat.end(at) } else { at.left() };
        }
        TermData { nodes: self.deltas.next(nodes), marks }
    }
}
