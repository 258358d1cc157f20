//! The column of each node and edge.
//!
//! Subtrees are pushed together as far as their outlines allow, as in Reingold and Tilford's tidy trees.
//! An edge that passes layers has a column of its own in each, so it never meets a label.

use std::collections::BTreeMap;

use super::lineage::Lineage;
use super::{Edge, NodeId, Nodes, Part};

/// The blank columns between two labels. A renderer may put a mark in each.
const GAP: i32 = 2;
/// The blank columns before an unused cut.
const APART: i32 = 3;
/// The least distance from an application to the column of one of its edges.
const LEAST_ARM: i32 = 2;
/// To keep a subtree in its place, one arm of an application may be this many times the other.
const MOST_LOPSIDED: i32 = 3;

/// For each layer of a subtree, its first and last column, counted from the top node.
type Outline = Vec<(i32, i32)>;

fn shifted(outline: &[(i32, i32)], by: i32) -> Outline {
    outline.iter().map(|(first, last)| (first + by, last + by)).collect()
}

fn merged(mut one: Outline, mut other: Outline) -> Outline {
    if one.len() < other.len() {
        std::mem::swap(&mut one, &mut other);
    }
    for (span, (first, last)) in one.iter_mut().zip(other) {
        *span = (span.0.min(first), span.1.max(last));
    }
    one
}

struct Placer<'p> {
    nodes: &'p mut Nodes,
    lineage: &'p Lineage<'p>,
    outlines: Vec<Outline>,
    /// For each node, whether it and all that hangs from it are as in the earlier picture.
    is_intact: Vec<bool>,
}

/// Gives every node and edge a column. Those that the `lineage` knows keep theirs where they can.
/// `old_top` is the column of the earlier picture's top.
pub(super) fn assign_columns(
    nodes: &mut Nodes,
    tops: &[NodeId],
    order: &[NodeId],
    lineage: &Lineage<'_>,
    old_top: i32,
) {
    let (outlines, is_intact) = (vec![Outline::new(); nodes.len()], vec![false; nodes.len()]);
    let mut placer = Placer { nodes, lineage, outlines, is_intact };
    order.iter().rev().for_each(|&id| placer.arrange_below(id));
    placer.nodes[NodeId::TOP].column = placer.steadiest_top(order).unwrap_or(old_top);
    let mut next_free = None;
    for &top in tops {
        let outline = &placer.outlines[top.0];
        let first = outline.iter().map(|span| span.0).min().unwrap_or(0);
        let last = outline.iter().map(|span| span.1).max().unwrap_or(0);
        if let Some(free) = next_free {
            let old = lineage.same(top).filter(|old| old.part == Part::Unused);
            placer.nodes[top].column = old.map_or(i32::MIN, |old| old.column).max(free - first);
        }
        next_free = Some(placer.nodes[top].column + last + APART + 1);
    }
    for &id in order {
        let column = placer.nodes[id].column;
        for side in 0..placer.nodes[id].edges.len() {
            let (child, offset) = (placer.nodes[id].edges[side], placer.offset(id, side));
            placer.nodes[id].edges[side].column += column;
            if child.carries {
                placer.nodes[child.to].column = column + offset;
            }
        }
    }
}

impl Placer<'_> {
    /// Whether both edges of `id` lead to one cut, which then hangs between them.
    fn is_diamond(&self, id: NodeId) -> bool {
        matches!(&self.nodes[id].edges[..], [left, right] if left.to == right.to)
    }

    /// How far to the right of `id` the child on this `side` hangs. The edge's column is still relative.
    fn offset(&self, id: NodeId, side: usize) -> i32 {
        if self.is_diamond(id) { 0 } else { self.nodes[id].edges[side].column }
    }

    /// The outline of an edge from `id`, down to the layer of its end.
    fn bare_outline(&self, id: NodeId, edge: Edge) -> Outline {
        vec![(0, 0); self.nodes[edge.to].layer - self.nodes[id].layer]
    }

    /// The outline of an edge from `id`, with what hangs from it.
    fn take_outline(&mut self, id: NodeId, edge: Edge) -> Outline {
        let mut outline = self.bare_outline(id, edge);
        if edge.carries {
            outline.pop();
            outline.append(&mut self.outlines[edge.to.0]);
        }
        outline
    }

    /// Places the edges of `id` relative to it, and finds its outline. Those of its children are known.
    fn arrange_below(&mut self, id: NodeId) {
        let edges = self.nodes[id].edges.clone();
        let is_intact: Vec<bool> = (0..edges.len())
            .map(|side| {
                self.lineage.keeps_edge(self.nodes, id, side)
                    && (!edges[side].carries || self.is_intact[edges[side].to.0])
            })
            .collect();
        self.is_intact[id.0] = is_intact.iter().all(|&is_intact| is_intact);
        let (first, last) = self.nodes[id].span();
        let mut own = (first - self.nodes[id].column, last - self.nodes[id].column);
        let below = match edges[..] {
            [] => Outline::new(),
            [left, right] => {
                let mut sides = [left, right].map(|edge| self.take_outline(id, edge));
                let mut between = Outline::new();
                if self.is_diamond(id) {
                    let [one, other] = std::mem::replace(
                        &mut sides,
                        [left, right].map(|edge| self.bare_outline(id, edge)),
                    );
                    between = merged(one, other);
                }
                let overlap = sides[0].iter().zip(&sides[1]).map(|(left, right)| left.1 - right.0);
                let arms = self.arms(id, overlap.max().unwrap_or(0) + GAP + 1, &is_intact);
                own = (-arms.0, arms.1);
                (self.nodes[id].edges[0].column, self.nodes[id].edges[1].column) = own;
                merged(merged(shifted(&sides[0], own.0), shifted(&sides[1], own.1)), between)
            }
            [only, ..] => self.take_outline(id, only),
        };
        self.outlines[id.0] = std::iter::once(own).chain(below).collect();
    }

    /// How far to the left and to the right the edges of an application go, to be `apart` at least.
    fn arms(&self, id: NodeId, apart: i32, is_intact: &[bool]) -> (i32, i32) {
        let keeps_a_child = (0..2).any(|side| self.lineage.keeps_edge(self.nodes, id, side));
        let old = self.lineage.same(id).filter(|_| keeps_a_child && !self.is_diamond(id));
        let (left, right) = match old.map(|old| (&old.edges[..], old.column)) {
            Some(([left, right], column)) => (column - left.column, right.column - column),
            _ => (LEAST_ARM, LEAST_ARM),
        };
        let lacking = (apart - left - right).max(0);
        let (left, right) = match is_intact {
            [true, false] => (left, right + lacking),
            [false, true] => (left + lacking, right),
            _ => (left + (lacking + 1) / 2, right + (lacking + 1) / 2),
        };
        let balancing = |other: i32| (other + MOST_LOPSIDED - 1) / MOST_LOPSIDED;
        (left.max(balancing(right)), right.max(balancing(left)))
    }

    /// The column for the top that leaves the most nodes of the main drawing where they were.
    fn steadiest_top(&self, order: &[NodeId]) -> Option<i32> {
        let (mut offsets, mut votes) = (vec![0; self.nodes.len()], BTreeMap::<i32, usize>::new());
        for &id in order.iter().filter(|&&id| self.nodes[id].part != Part::Unused) {
            for (side, edge) in
                self.nodes[id].edges.iter().enumerate().filter(|edge| edge.1.carries)
            {
                offsets[edge.to.0] = offsets[id.0] + self.offset(id, side);
            }
            if let Some(old) = self.lineage.same(id).filter(|old| old.layer == self.nodes[id].layer)
            {
                // The top counts double, so that it stays if its two sides pull equally.
                *votes.entry(old.column - offsets[id.0]).or_default() +=
                    if id == NodeId::TOP { 2 } else { 1 };
            }
        }
        let top = self.lineage.same(NodeId::TOP).map(|old| old.column);
        votes
            .into_iter()
            .max_by_key(|&(column, votes)| (votes, Some(column) == top))
            .map(|vote| vote.0)
    }
}
