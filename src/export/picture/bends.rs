//! The way that an edge takes where lines may slant, as in SVG and TikZ.

use crate::picture::{Edge, Node, Picture};

/// A place in a picture, in columns and rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::export) struct Point {
    pub column: f32,
    pub row: f32,
}

impl Point {
    fn new(column: i32, row: f32) -> Point {
        Point { column: column as f32, row }
    }

    /// The centre of `node`.
    pub fn of(node: &Node) -> Point {
        Point::new(node.column, node.row as f32)
    }
}

/// The rows that a slanting line keeps clear above and below the centres of a layer's labels.
const CLEARANCE: f32 = 0.7;
/// The rows in which an edge of an application reaches its column: if it turns again at once, and if not.
const SHORT_ARM: f32 = 1.2;
const LONG_ARM: f32 = 1.8;

/// The corners of `edge` between `node` and its end. An edge to the node just below has none.
pub(in crate::export) fn bends(picture: &Picture, node: &Node, edge: &Edge) -> Vec<Point> {
    let end = &picture.nodes[edge.to];
    let (is_arm, is_direct) = (edge.column != node.column, end.layer == node.layer + 1);
    let mut bends = Vec::new();
    // The edges to a shared cut all arrive from straight above.
    if is_arm && (!is_direct || end.track.is_some() && edge.column == end.column) {
        bends.push(Point::new(edge.column, node.row as f32 + LONG_ARM));
    }
    if edge.column != end.column {
        let below = if is_arm && is_direct { SHORT_ARM } else { CLEARANCE };
        let turning = picture.layer_rows[end.layer - 1] as f32 + below;
        bends.push(Point::new(edge.column, turning));
        bends.push(Point::new(end.column, end.row as f32 - CLEARANCE));
    }
    bends
}
