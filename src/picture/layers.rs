//! The layer of each node, and the edge that each cut hangs from.

use super::lineage::Lineage;
use super::{NodeId, Nodes};

/// Puts each node one layer below the lowest that has an edge to it, and gives the nodes from the top
/// down. The unused cuts among `tops` start a layer lower, under their caption.
pub(super) fn assign_layers(nodes: &mut Nodes, tops: &[NodeId]) -> Vec<NodeId> {
    let mut parents = vec![0; nodes.len()];
    nodes.iter().flat_map(|node| &node.edges).for_each(|edge| parents[edge.to.0] += 1);
    tops[1..].iter().for_each(|&top| nodes[top].layer = 1);
    let (mut order, mut ready) = (Vec::new(), tops.to_vec());
    while let Some(id) = ready.pop() {
        order.push(id);
        for edge in nodes[id].edges.clone() {
            nodes[edge.to].layer = nodes[edge.to].layer.max(nodes[id].layer + 1);
            parents[edge.to.0] -= 1;
            ready.extend((parents[edge.to.0] == 0).then_some(edge.to));
        }
    }
    order.sort_by_key(|&id| nodes[id].layer);
    order
}

/// Chooses one edge to carry each node, which makes the graph a forest with some more edges.
/// `order` has the nodes from the top down.
pub(super) fn choose_carriers(
    nodes: &mut Nodes,
    tops: &[NodeId],
    order: &[NodeId],
    lineage: &Lineage<'_>,
) {
    let edges_of =
        |nodes: &Nodes, id: NodeId| (0..nodes[id].edges.len()).map(move |side| (id, side));
    // The edges that have begun and not yet ended, from left to right.
    let mut open: Vec<(NodeId, usize)> =
        tops.iter().flat_map(|&top| edges_of(nodes, top)).collect();
    for layer in order.chunk_by(|&a, &b| nodes[a].layer == nodes[b].layer).collect::<Vec<_>>() {
        for &id in layer {
            let is_to_it = |&index: &usize| nodes[open[index].0].edges[open[index].1].to == id;
            let arriving: Vec<usize> = (0..open.len()).filter(is_to_it).collect();
            let (Some(&first), Some(&last)) = (arriving.first(), arriving.last()) else { continue };
            let carried_it_before = |&&index: &&usize| {
                let (parent, side) = open[index];
                lineage.keeps_edge(nodes, parent, side)
                    && lineage.same(parent).is_some_and(|old| old.edges[side].carries)
            };
            // On the outside, an argument is in the way of the fewest other edges.
            let outermost = if first + last < open.len() { first } else { last };
            let (parent, side) =
                open[*arriving.iter().find(carried_it_before).unwrap_or(&outermost)];
            nodes[parent].edges[side].carries = true;
        }
        let continued = |&(parent, side): &(NodeId, usize)| {
            let edge = nodes[parent].edges[side];
            match (nodes[edge.to].layer == nodes[layer[0]].layer, edge.carries) {
                (true, true) => edges_of(nodes, edge.to).collect(),
                (true, false) => Vec::new(),
                (false, _) => vec![(parent, side)],
            }
        };
        open = open.iter().flat_map(continued).collect();
    }
}
