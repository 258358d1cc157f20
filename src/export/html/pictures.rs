//! Pictures as lists of numbers, for the page's script to draw and to move between.

use indexmap::IndexSet;
use serde::Serialize;

use super::delta::{Deltas, Piece, delta};
use crate::export::picture::bends::{Point, bends};
use crate::export::picture::svg::{COLUMN, frame_width, pixels};
use crate::picture::{Coverage, Highlights, Node, Part, Picture, Room, Shape, Spacing};

/// Two pictures of this size can be read side by side, and 500 steps of them stay small.
pub(super) const ROOM: Room =
    Room { columns: 76, rows: 36, whole_nodes: 80, part_nodes: 24, spacing: Some(Spacing::Roomy) };

#[derive(Serialize)]
pub(super) struct PictureData {
    /// Against the picture before. For each node: its look, x, y and number of edges. For each of
    /// those: twice the index of its end, plus one for an occurrence; its number of bends; x and y of each.
    shape: Vec<Piece>,
    /// The nodes that are marked, and the edges by their order in `shape`.
    nodes: Vec<usize>,
    edges: Vec<usize>,
    /// The x of the caption of the unused cuts.
    #[serde(skip_serializing_if = "Option::is_none")]
    unused: Option<u32>,
    /// What the picture leaves out: 0 nothing, 1 the unused cuts, 2 more.
    omits: u8,
}

/// How a node is drawn: its label, its classes in the style sheet, and the width of its frame.
pub(super) type Look = (String, String, u32);

#[derive(Default)]
pub(super) struct PictureEncoder {
    pub looks: IndexSet<Look>,
    deltas: Deltas,
}

fn look(node: &Node) -> Look {
    let shape = match node.shape {
        Shape::Application => "app",
        Shape::Lambda => "abs",
        Shape::Bound => "leaf bound",
        Shape::Free => "leaf free",
        Shape::Reference => "leaf reference",
        Shape::Elided => "leaf unused",
        Shape::Named => "named",
        Shape::Substitution | Shape::Hole => "point",
        Shape::Distributor => "point dist",
    };
    let part = if node.part == Part::Unused { " unused" } else { "" };
    (node.label.clone(), format!("{shape}{part}"), frame_width(node) as u32)
}

impl PictureEncoder {
    pub fn picture(&mut self, picture: &Picture, marks: Highlights<'_>) -> PictureData {
        let place = |point| <[f32; 2]>::from(pixels(point)).map(|length| length as u32);
        let mut shape = Vec::new();
        for node in picture.nodes.iter() {
            let [x, y] = place(Point::of(node));
            shape.extend([
                self.looks.insert_full(look(node)).0 as u32,
                x,
                y,
                node.edges.len() as u32,
            ]);
            for edge in &node.edges {
                let bends = bends(picture, node, edge);
                let end = 2 * edge.to.0 as u32 + u32::from(edge.occurrence.is_some());
                shape.extend([end, bends.len() as u32]);
                shape.extend(bends.into_iter().flat_map(place));
            }
        }
        let nodes = picture.nodes.iter().enumerate();
        let edges = picture.nodes.iter().flat_map(|node| &node.edges).enumerate();
        PictureData {
            shape: self.deltas.next(shape),
            nodes: nodes.filter_map(|(index, node)| marks.of_node(node).map(|_| index)).collect(),
            edges: edges
                .filter_map(|(index, edge)| marks.is_in_redex(edge).then_some(index))
                .collect(),
            unused: picture.caption.map(|column| column as u32 * COLUMN as u32),
            omits: match picture.coverage {
                Coverage::Whole => 0,
                Coverage::Used => 1,
                Coverage::Part => 2,
            },
        }
    }
}

/// For each node of `picture`, one more than the index of its source, or 0. It is written against
/// the list 0, 1, 2 and so on, since most nodes keep their order.
pub(super) fn sources(picture: &Picture) -> Vec<Piece> {
    let sources: Vec<u32> =
        picture.nodes.iter().map(|node| node.source.map_or(0, |id| id.0 as u32 + 1)).collect();
    delta(&Vec::from_iter(0..=sources.iter().copied().max().unwrap_or(0)), &sources)
}
