//! A picture in characters, for a terminal or a text file to colour as it likes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::picture::{Edge, Node, NodeId, Picture, Shape, Spacing, UNUSED_CAPTION};

/// What a piece of text is a part of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ink {
    Node(NodeId),
    /// An edge, with the node that it leaves.
    Edge(NodeId, Edge),
    /// The point where the two edges of this application part.
    Fork(NodeId),
    Caption,
}

/// The texts of a picture, by the row and the column where each starts.
pub(crate) type Cells = BTreeMap<(i32, i32), (String, Ink)>;

/// The sides of a cell that a line touches.
type Sides = u8;
const UP: Sides = 1;
const DOWN: Sides = 2;
const LEFT: Sides = 4;
const RIGHT: Sides = 8;

fn symbol(sides: Sides, ascii: bool) -> char {
    const BY_SIDES: [char; 16] =
        [' ', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];
    match (BY_SIDES[usize::from(sides)], ascii) {
        (symbol, false) => symbol,
        ('│', true) => '|',
        ('─', true) => '-',
        (_, true) => '+',
    }
}

/// The cells that `edge` passes, from that of `node` to that of its end, as rows and columns.
fn path(picture: &Picture, node: &Node, edge: &Edge) -> Vec<(i32, i32)> {
    let end = &picture.nodes[edge.to];
    let fork =
        node.row + i32::from(picture.spacing == Spacing::Roomy && edge.column != node.column);
    let track = end.track.unwrap_or(end.row);
    let corners = [
        (fork, node.column),
        (fork, edge.column),
        (track, edge.column),
        (track, end.column),
        (end.row, end.column),
    ];
    let (mut path, mut here) = (vec![(node.row, node.column)], (node.row, node.column));
    for corner in corners {
        while here != corner {
            here = (here.0 + (corner.0 - here.0).signum(), here.1 + (corner.1 - here.1).signum());
            path.push(here);
        }
    }
    path
}

fn side_towards(from: (i32, i32), to: (i32, i32)) -> Sides {
    match (to.0 - from.0, to.1 - from.1) {
        (-1, _) => UP,
        (1, _) => DOWN,
        (_, -1) => LEFT,
        _ => RIGHT,
    }
}

/// The characters of `picture`. Where edges run together, one that `is_marked` gives its ink.
pub(crate) fn cells(picture: &Picture, ascii: bool, is_marked: impl Fn(&Edge) -> bool) -> Cells {
    let nodes = &picture.nodes;
    let mut edges: Vec<(NodeId, &Edge)> =
        nodes.ids().flat_map(|id| nodes[id].edges.iter().map(move |edge| (id, edge))).collect();
    edges.sort_by_key(|(_, edge)| is_marked(edge));
    let mut lines: BTreeMap<(i32, i32), (Sides, NodeId, Ink)> = BTreeMap::new();
    for (id, edge) in edges {
        for (index, cells) in path(picture, &nodes[id], edge).windows(3).enumerate() {
            let sides = side_towards(cells[1], cells[0]) | side_towards(cells[1], cells[2]);
            let is_fork = index == 0 && sides & UP != 0 && nodes[id].shape == Shape::Application;
            let own = (sides, edge.to, if is_fork { Ink::Fork(id) } else { Ink::Edge(id, *edge) });
            let line = lines.entry(cells[1]).or_insert(own);
            if is_fork || line.1 == edge.to {
                *line = (line.0 | sides, own.1, own.2);
            } else if sides == UP | DOWN {
                // Two edges cross here, and the one that runs down is in front.
                *line = own;
            }
        }
    }
    let drawn = |(at, (sides, _, ink))| (at, (symbol(sides, ascii).into(), ink));
    let mut cells: Cells = lines.into_iter().map(drawn).collect();
    for id in nodes.ids() {
        let stem = match (nodes[id].shape, ascii) {
            (Shape::Substitution, false) => "│",
            (Shape::Distributor, false) => "║",
            (Shape::Substitution | Shape::Distributor, true) => "|",
            (Shape::Hole, false) => "┆",
            (Shape::Hole, true) => ":",
            _ => "",
        };
        let text = format!("{stem}{}", nodes[id].label);
        cells.insert((nodes[id].row, nodes[id].span().0), (text, Ink::Node(id)));
    }
    cells
        .extend(picture.caption.map(|column| ((0, column), (UNUSED_CAPTION.into(), Ink::Caption))));
    cells
}

/// Writes `picture` as lines of text.
pub(crate) fn write(picture: &Picture, ascii: bool, out: &mut dyn Write) -> io::Result<()> {
    let (mut last_row, mut written) = (0, 0);
    for ((row, column), (text, _)) in cells(picture, ascii, |_| false) {
        if row > last_row {
            out.write_all("\n".repeat((row - last_row) as usize).as_bytes())?;
            (last_row, written) = (row, 0);
        }
        write!(out, "{}{text}", " ".repeat((column - written).max(0) as usize))?;
        written = column + text.width() as i32;
    }
    writeln!(out)
}
