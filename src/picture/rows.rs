//! The row of each layer, and the tracks between layers on which the edges to a cut meet.

use super::lineage::Lineage;
use super::{NodeId, Nodes};

/// How far apart the layers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// The edges leave a node on the row below it.
    Roomy,
    /// The edges leave an application on its own row, which halves the height.
    Tight,
}

/// Gives every node its row and track, and gives the row of each layer. A layer does not rise
/// while it has a node that the `lineage` knows in it.
pub(super) fn assign_rows(
    nodes: &mut Nodes,
    order: &[NodeId],
    spacing: Spacing,
    lineage: &Lineage<'_>,
) -> Vec<i32> {
    // For each node, the columns between which its edges run sideways.
    let mut spans: Vec<(i32, i32)> = nodes.iter().map(|node| (node.column, node.column)).collect();
    for edge in nodes.iter().flat_map(|node| &node.edges) {
        let span = &mut spans[edge.to.0];
        *span = (span.0.min(edge.column), span.1.max(edge.column));
    }
    let (mut rows, mut next_row) = (Vec::new(), 0);
    for layer in order.chunk_by(|&a, &b| nodes[a].layer == nodes[b].layer).collect::<Vec<_>>() {
        let tracks = share_tracks(layer, &spans);
        let earlier = layer.iter().filter_map(|&id| {
            lineage.same(id).filter(|old| old.layer == nodes[id].layer).map(|old| old.row)
        });
        let row = earlier.fold(next_row + tracks.len() as i32, i32::max);
        layer.iter().for_each(|&id| nodes[id].row = row);
        for (track, above) in tracks.iter().rev().zip(1..) {
            track.iter().for_each(|&id| nodes[id].track = Some(row - above));
        }
        let branches = |&id: &NodeId| !nodes[id].shape.is_point() && !nodes[id].edges.is_empty();
        next_row = row + 1 + i32::from(spacing == Spacing::Roomy && layer.iter().any(branches));
        rows.push(row);
    }
    rows
}

/// The nodes of `layer` that need a track, in groups that can share one, from the top down.
fn share_tracks(layer: &[NodeId], spans: &[(i32, i32)]) -> Vec<Vec<NodeId>> {
    let width = |id: &NodeId| spans[id.0].1 - spans[id.0].0;
    let mut shared: Vec<NodeId> = layer.iter().copied().filter(|id| width(id) > 0).collect();
    // Edges that meet soon end before the longer ones would cross them.
    shared.sort_by_key(|id| (width(id), std::cmp::Reverse(spans[id.0].0)));
    let mut tracks: Vec<Vec<NodeId>> = Vec::new();
    for id in shared {
        let (first, last) = spans[id.0];
        let is_clear = |other: &NodeId| spans[other.0].1 < first || last < spans[other.0].0;
        match tracks.iter_mut().find(|track| track.iter().all(is_clear)) {
            Some(track) => track.push(id),
            None => tracks.push(vec![id]),
        }
    }
    tracks
}
