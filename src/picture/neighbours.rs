//! The nodes next to one another in a picture, for a cursor to move along.

use super::{NodeId, Picture};

impl Picture {
    /// The node that `id` hangs from, or for an unused cut the top.
    pub fn above(&self, id: NodeId) -> Option<NodeId> {
        let carries = |&above: &NodeId| {
            self.nodes[above].edges.iter().any(|edge| edge.carries && edge.to == id)
        };
        self.nodes.ids().find(carries).or((id != NodeId::TOP).then_some(NodeId::TOP))
    }

    /// The first child of `id`, or for a leaf the nearest node of the next layer.
    pub fn below(&self, id: NodeId) -> Option<NodeId> {
        let node = &self.nodes[id];
        let next_layer =
            self.nodes.ids().filter(|&other| self.nodes[other].layer == node.layer + 1);
        let nearest =
            || next_layer.min_by_key(|&other| self.nodes[other].column.abs_diff(node.column));
        node.edges.first().map(|edge| edge.to).or_else(nearest)
    }

    /// The next node to the left or to the right of `id`, by the sign of `direction`. One of the same layer is preferred.
    pub fn beside(&self, id: NodeId, direction: i32) -> Option<NodeId> {
        let node = &self.nodes[id];
        let distance = |other: NodeId| (self.nodes[other].column - node.column) * direction;
        let others = self.nodes.ids().filter(|&other| distance(other) > 0);
        others.min_by_key(|&other| (self.nodes[other].layer.abs_diff(node.layer), distance(other)))
    }
}
