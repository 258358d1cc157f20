//! A picture, and how a graph becomes one.

use super::columns::assign_columns;
use super::layers::{assign_layers, choose_carriers};
use super::lineage::Lineage;
use super::rows::assign_rows;
use super::{Node, NodeId, Nodes, Part, Shape, Spacing};
use crate::term::{Flat, Position};

/// The word above the unused cuts.
pub(crate) const UNUSED_CAPTION: &str = "unused";

/// How much of its term a picture has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    Whole,
    /// All but the unused cuts.
    Used,
    Part,
}

/// A term's graph, in which everything has a column and a row, and nothing overlaps.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub nodes: Nodes,
    pub coverage: Coverage,
    pub spacing: Spacing,
    /// The row of each layer.
    pub layer_rows: Vec<i32>,
    /// The column where the caption of the unused cuts starts, on the first row.
    pub caption: Option<i32>,
}

impl Picture {
    /// Lays out `nodes`, whose drawings start at `tops`. What the `lineage` knows stays in its place
    /// if it can. `old_top` is the column for a top that nothing holds.
    pub(super) fn lay_out(
        (mut nodes, mut tops): (Nodes, Vec<NodeId>),
        (coverage, spacing): (Coverage, Spacing),
        lineage: &Lineage<'_>,
        old_top: i32,
    ) -> Picture {
        // A cut that has just become unused goes last, so that the others stay.
        tops[1..].sort_by_key(|&top| {
            lineage
                .same(top)
                .filter(|old| old.part == Part::Unused)
                .map_or(i32::MAX, |old| old.column)
        });
        let order = assign_layers(&mut nodes, &tops);
        choose_carriers(&mut nodes, &tops, &order, lineage);
        assign_columns(&mut nodes, &tops, &order, lineage, old_top);
        let layer_rows = assign_rows(&mut nodes, &order, spacing, lineage);
        let caption = tops.get(1).map(|&top| nodes[top].column);
        Picture { nodes, coverage, spacing, layer_rows, caption }
    }

    /// The first and the last column, with one on each side for a mark.
    pub fn span(&self) -> (i32, i32) {
        let edges = self.nodes.iter().flat_map(|node| &node.edges);
        let caption = self.caption.map(|first| (first, first + UNUSED_CAPTION.len() as i32 - 1));
        let spans =
            self.nodes.iter().map(Node::span).chain(edges.map(|edge| (edge.column, edge.column)));
        let (first, last) =
            spans.chain(caption).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        (first - 1, last + 1)
    }

    /// The number of columns in the [`span`](Self::span).
    pub fn width(&self) -> i32 {
        let (first, last) = self.span();
        last - first + 1
    }

    /// The number of rows.
    pub fn height(&self) -> i32 {
        self.layer_rows.last().map_or(0, |row| row + 1)
    }

    /// The same picture, starting at `column`.
    pub fn moved_to(mut self, column: i32) -> Picture {
        let by = column - self.span().0;
        for node in self.nodes.iter_mut() {
            node.column += by;
            node.edges.iter_mut().for_each(|edge| edge.column += by);
        }
        Picture { caption: self.caption.map(|column| column + by), ..self }
    }

    /// The node for the λ, application, variable or cut at `at`, if it is drawn.
    pub fn node_at(&self, at: Position) -> Option<NodeId> {
        // A hole, or the `…` at the top, may have the position of the node below it.
        self.nodes.ids().rfind(|&id| self.nodes[id].at == at && self.nodes[id].shape != Shape::Hole)
    }

    /// The node that shows `at`: its own, that of its cut, or the name or the `…` that it is hidden in.
    pub fn node_showing(&self, flat: &Flat, at: Position) -> Option<NodeId> {
        let of_cut = || self.node_at(flat.binder(at).filter(|&cut| flat.kind(cut).is_cut())?);
        let hides = |&id: &NodeId| {
            let node = &self.nodes[id];
            matches!(node.shape, Shape::Named | Shape::Elided)
                && node.edges.is_empty()
                && flat.contains(node.at, at)
        };
        self.node_at(at).or_else(of_cut).or_else(|| self.nodes.ids().find(hides))
    }
}
