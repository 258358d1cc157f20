//! Which node of an earlier picture each node is, or is a copy of.

use super::{Node, NodeId, Nodes, Shape};
use crate::term::Position;

/// The nodes that a picture has in common with an earlier one.
pub(super) struct Lineage<'l> {
    earlier: &'l Nodes,
    descent: Option<&'l [Option<Position>]>,
    /// For each node, the earlier one that it is. Of several copies, only one has it.
    same: Vec<Option<NodeId>>,
    is_taken: Vec<bool>,
}

impl<'l> Lineage<'l> {
    /// The lineage of `nodes` that follow no picture.
    pub fn none(nodes: &Nodes) -> Lineage<'static> {
        static NO_NODES: Nodes = Nodes::NONE;
        let same = vec![None; nodes.len()];
        Lineage { earlier: &NO_NODES, descent: None, same, is_taken: Vec::new() }
    }

    /// Pairs `nodes` with the `earlier` ones, and notes the source of each.
    pub fn trace(
        nodes: &mut Nodes,
        earlier: &'l Nodes,
        descent: Option<&'l [Option<Position>]>,
    ) -> Lineage<'l> {
        let (same, is_taken) = (vec![None; nodes.len()], vec![false; earlier.len()]);
        let mut lineage = Lineage { earlier, descent, same, is_taken };
        // Cuts go first, since their names tell them apart. A copy cannot then pass for its original.
        for cuts_only in [true, false] {
            for id in nodes.ids().filter(|&id| !cuts_only || nodes[id].shape.is_cut()) {
                let is_free = |old: &NodeId| {
                    !lineage.is_taken[old.0] && (!cuts_only || earlier[*old].name == nodes[id].name)
                };
                let found =
                    lineage.same[id.0].is_none().then(|| lineage.likeliest(nodes, id, is_free));
                if let Some(old) = found.flatten() {
                    lineage.pair(nodes, id, old);
                }
            }
        }
        for id in nodes.ids() {
            nodes[id].source =
                lineage.same[id.0].or_else(|| lineage.likeliest(nodes, id, |_| true));
        }
        lineage
    }

    /// The earlier node that `id` is.
    pub fn same(&self, id: NodeId) -> Option<&'l Node> {
        self.same[id.0].map(|old| &self.earlier[old])
    }

    /// Whether the edge on this `side` of `id` leads to the node that it led to before.
    pub fn keeps_edge(&self, nodes: &Nodes, id: NodeId, side: usize) -> bool {
        let old = self.same(id).and_then(|old| old.edges.get(side));
        old.is_some_and(|old| self.same[nodes[id].edges[side].to.0] == Some(old.to))
    }

    fn are_kin(&self, old: &Node, new: &Node) -> bool {
        let is_descendant = match self.descent {
            Some(descent) => descent.get(new.at.index()) == Some(&Some(old.at)),
            None => old.origin == new.origin,
        };
        // A cut has the origin of its argument, or of the λ that it was.
        let is_of_kind = |shape: Shape| (shape.is_cut(), shape == Shape::Hole);
        is_descendant && is_of_kind(old.shape) == is_of_kind(new.shape)
    }

    /// Among the earlier nodes that are `allowed`, the one that `id` most likely comes from.
    fn likeliest(
        &self,
        nodes: &Nodes,
        id: NodeId,
        allowed: impl Fn(&NodeId) -> bool,
    ) -> Option<NodeId> {
        let new = &nodes[id];
        let unlikeness = |&old: &NodeId| {
            let node = &self.earlier[old];
            let children = node.edges.iter().zip(&new.edges);
            let strangers =
                children.filter(|(a, b)| !self.are_kin(&self.earlier[a.to], &nodes[b.to]));
            (
                node.label != new.label,
                strangers.count(),
                node.part != new.part,
                old.0.abs_diff(id.0),
            )
        };
        let kin = self.earlier.ids().filter(|&old| self.are_kin(&self.earlier[old], new));
        kin.filter(allowed).min_by_key(unlikeness)
    }

    /// Pairs `id` with `old`, and their descendants as far as those agree.
    fn pair(&mut self, nodes: &Nodes, id: NodeId, old: NodeId) {
        let mut waiting = vec![(id, old)];
        while let Some((id, old)) = waiting.pop() {
            let (new, node) = (&nodes[id], &self.earlier[old]);
            if self.same[id.0].is_none() && !self.is_taken[old.0] && self.are_kin(node, new) {
                (self.same[id.0], self.is_taken[old.0]) = (Some(old), true);
                let children = new.edges.iter().zip(&node.edges).map(|(new, old)| (new.to, old.to));
                waiting.extend(children.filter(|&(child, _)| !nodes[child].shape.is_cut()));
            }
        }
    }
}
