//! The characters of a picture, read as an eye reads them.

use proptest::prelude::*;

use super::cells::{Cells, Ink, cells};
use crate::picture::{NodeId, Picture, Room, Shape, Spacing, Subject};
use crate::rewrite::{Strategy, steps};
use crate::syntax::Abbreviations;
use crate::term::Flat;
use crate::testing::{any_term, seeded};

struct Reader<'r> {
    picture: &'r Picture,
    cells: Cells,
}

impl Reader<'_> {
    fn symbol(&self, row: i32, column: i32) -> &str {
        self.cells.get(&(row, column)).map_or(" ", |cell| &cell.0)
    }

    /// Where a line that runs sideways from a cell turns down. It passes behind the lines that it crosses.
    fn turn(&self, row: i32, mut column: i32, direction: i32) -> Option<i32> {
        loop {
            column += direction;
            match self.symbol(row, column) {
                "─" | "│" | "┴" => {}
                "┌" | "┐" | "├" | "┤" | "┬" | "┼" => return Some(column),
                "└" | "┘" => return None,
                other => panic!("a line ends in {other:?}"),
            }
        }
    }

    /// The node that a line leads to, which runs down from a cell.
    fn follow(&self, row: i32, column: i32) -> NodeId {
        let (row, nodes) = (row + 1, &self.picture.nodes);
        if let Some(id) = nodes.ids().find(|&id| (nodes[id].row, nodes[id].column) == (row, column))
        {
            return id;
        }
        let column = match self.symbol(row, column) {
            "│" | "├" | "┤" | "┼" => Some(column),
            "└" => self.turn(row, column, 1),
            "┘" => self.turn(row, column, -1),
            "┴" => self.turn(row, column, 1).or_else(|| self.turn(row, column, -1)),
            other => panic!("a line ends in {other:?}"),
        };
        self.follow(row, column.unwrap())
    }

    fn children(&self, id: NodeId) -> Vec<NodeId> {
        let node = &self.picture.nodes[id];
        let fork = node.row + i32::from(self.picture.spacing == Spacing::Roomy);
        match node.shape {
            Shape::Application => [-1, 1]
                .map(|side| self.follow(fork, self.turn(fork, node.column, side).unwrap()))
                .into(),
            _ if node.edges.is_empty() => Vec::new(),
            _ => vec![self.follow(node.row, node.column)],
        }
    }
}

#[track_caller]
fn reads_as_its_graph(picture: &Picture) {
    let reader = Reader { picture, cells: cells(picture, false, |_| false) };
    for id in picture.nodes.ids() {
        let (node, (first, last)) = (&picture.nodes[id], picture.nodes[id].span());
        assert_eq!(reader.children(id), Vec::from_iter(node.edges.iter().map(|edge| edge.to)));
        // A label has a cell free on each side, for a mark, or else only its own edges there.
        let near = reader.cells.range((node.row, first - 1)..=(node.row, last + 1));
        assert!(
            near.into_iter()
                .all(|(_, cell)| matches!(cell.1, Ink::Node(own) | Ink::Edge(own, _) if own == id))
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_line_leads_to_the_right_node_and_meets_no_label(
        term in any_term(),
        choices in proptest::collection::vec(any::<usize>(), 12),
        (columns, rows) in (30..90u16, 6..40u16),
    ) {
        let (mut flat, mut earlier, room) = (Flat::readable(&term), None::<Picture>, Room::of_cells(columns, rows));
        for choice in choices {
            let (all, names) = (steps(&flat, Strategy::R), Abbreviations::default());
            let step = all.get(choice % all.len().max(1)).copied();
            let picture = Picture::of(Subject::new(&flat, &names).around(step), room, earlier.as_ref().map(Into::into));
            reads_as_its_graph(&picture);
            assert!(picture.span().0 >= 0 && picture.span().1 < room.columns && picture.height() <= room.rows);
            let Some(step) = step else { break };
            assert!(picture.node_at(step.at).is_some());
            (flat, earlier) = (Flat::readable(&flat.root().apply(step).unwrap()), Some(picture));
        }
    }
}
