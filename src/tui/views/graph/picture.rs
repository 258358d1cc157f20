//! Where the terms and edges of a graph go: a column for each layer, and a row for each edge that
//! does not carry straight on.

use super::explored::Explored;
use crate::explore::Reducts;
use crate::rewrite::{Rule, Step};
use crate::text::joined;

/// How an edge is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Course {
    /// Along its row, to the term that it was the first to reach.
    Straight,
    /// Along its row, and then up this lane to a term of the next layer.
    Up(usize),
    /// The edge ends in the number of its target, which is elsewhere.
    Named,
}

pub(super) struct Line {
    pub from: usize,
    pub to: usize,
    /// The rules of the steps that lead this way. Steps between the same two terms are one edge.
    pub label: String,
    pub row: usize,
    pub course: Course,
}

pub(super) struct Picture {
    /// The row of each term.
    pub rows: Vec<usize>,
    /// By their source, and then downwards.
    pub lines: Vec<Line>,
    /// For each layer, how many lanes come after it.
    pub lanes: Vec<usize>,
}

impl Picture {
    pub fn of(Explored { reducts, vertices, .. }: &Explored) -> Picture {
        let steps = |index: usize| vertices[index].edges.iter().flatten().copied();
        let edges = |from: usize| {
            let is_first_there = move |&(index, (_, to)): &(usize, (Step, usize))| {
                steps(from).take(index).all(|earlier| earlier.1 != to)
            };
            steps(from).enumerate().filter(is_first_there).map(|(_, edge)| edge)
        };
        let label = |from, to| {
            let mut rules: Vec<Rule> =
                steps(from).filter(|edge| edge.1 == to).map(|edge| edge.0.rule).collect();
            rules.sort();
            let part = |same: &[Rule]| {
                if same.len() > 1 {
                    format!("{}×{}", same[0], same.len())
                } else {
                    same[0].to_string()
                }
            };
            joined(rules.chunk_by(|a, b| a == b).map(part), ",")
        };
        let is_first = |from, (_, to): (Step, usize)| reducts.parent(to) == Some(from);
        // A term comes after the one that first reached it.
        let mut heights = vec![1; reducts.len()];
        for from in (0..reducts.len()).rev() {
            heights[from] = edges(from)
                .map(|edge| if is_first(from, edge) { heights[edge.1] } else { 1 })
                .sum::<usize>()
                .max(1);
        }
        let (mut rows, mut lines) = (vec![0; reducts.len()], Vec::new());
        for from in 0..reducts.len() {
            let mut row = rows[from];
            for edge @ (_, to) in edges(from) {
                let course = if is_first(from, edge) { Course::Straight } else { Course::Named };
                lines.push(Line { from, to, label: label(from, to), row, course });
                if course == Course::Straight {
                    rows[to] = row;
                }
                row += if course == Course::Straight { heights[to] } else { 1 };
            }
        }
        let layers = (0..reducts.len()).map(|index| reducts.depth(index) + 1).max().unwrap_or(0);
        let mut picture = Picture { rows, lines, lanes: vec![0; layers] };
        picture.find_lanes(reducts);
        picture
    }

    /// Gives all the edges into one term a lane, which no other uses on those rows.
    fn find_lanes(&mut self, reducts: &Reducts) {
        const MAX_LANES: usize = 4;
        let rows = &self.rows;
        let mut rising: Vec<&mut Line> = self
            .lines
            .iter_mut()
            .filter(|line| {
                line.course == Course::Named
                    && reducts.depth(line.to) == reducts.depth(line.from) + 1
                    && rows[line.to] < line.row
            })
            .collect();
        rising.sort_by_key(|line| (reducts.depth(line.to), rows[line.to], line.row));
        // For each layer and lane, the first row that is free.
        let mut free = vec![[0; MAX_LANES]; self.lanes.len()];
        for group in rising.chunk_by_mut(|a, b| a.to == b.to) {
            let (layer, top, bottom) =
                (reducts.depth(group[0].from), rows[group[0].to], group[group.len() - 1].row);
            if let Some(lane) = free[layer].iter().position(|&row| row <= top) {
                (free[layer][lane], self.lanes[layer]) =
                    (bottom + 1, self.lanes[layer].max(lane + 1));
                group.iter_mut().for_each(|line| line.course = Course::Up(lane));
            }
        }
    }
}
