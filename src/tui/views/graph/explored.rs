//! The part of a graph that has been looked at, with its diamonds and loops.

use crate::budget::Budget;
use crate::explore::{Merging, Reducts};
use crate::machine::Control;
use crate::rewrite::{NextStep, Step, Strategy, steps};
use crate::term::{Flat, Term};

/// No term of the graph is larger.
pub(super) const MAX_SIZE: u32 = 3_000;
/// The most steps that are followed from one term.
const MAX_STEPS: usize = 40;

/// What the view knows of one term.
#[derive(Default)]
pub(super) struct Vertex {
    pub is_normal: bool,
    /// The term's steps and where they lead, once they have been followed.
    pub edges: Option<Vec<(Step, usize)>>,
    /// The steps that are too many, or give terms that are too large.
    pub left_out: usize,
    /// Whether different terms lead to it, other than by a loop.
    pub closes_diamond: bool,
    /// Whether the term leads back to itself.
    pub starts_loop: bool,
}

/// The reducts that have been found so far, and a vertex for each. The first is the start.
pub(super) struct Explored {
    pub reducts: Reducts,
    pub vertices: Vec<Vertex>,
    strategy: Strategy,
}

impl Vertex {
    fn of(term: &Term, strategy: Strategy) -> Vertex {
        let is_normal = NextStep::of(&Flat::of(term), strategy) == NextStep::Normal;
        Vertex { is_normal, edges: is_normal.then(Vec::new), ..Vertex::default() }
    }

    /// Whether the term has steps that are not in the graph.
    pub fn has_more(&self) -> bool {
        self.edges.is_none() || self.left_out > 0
    }

    /// The terms that its steps lead to, as far as they have been followed.
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.edges.iter().flatten().map(|edge| edge.1)
    }
}

impl Explored {
    pub fn new(start: &Term, strategy: Strategy, budget: &Budget) -> Explored {
        let reducts =
            Reducts::new(&[start], Merging::SameStart, u64::MAX, budget, &Control::default());
        let vertices = vec![Vertex::of(start, strategy)];
        Explored { reducts: reducts.up_to_size(MAX_SIZE), vertices, strategy }
    }

    /// The terms that the known edges lead to from `index`, itself first, nearest first.
    fn reachable(&self, index: usize) -> Vec<usize> {
        let (mut found, mut done) = (vec![index], 0);
        let mut is_found = vec![false; self.vertices.len()];
        is_found[index] = true;
        while let Some(&from) = found.get(done) {
            let targets = self.vertices[from].targets();
            found.extend(targets.filter(|&to| !std::mem::replace(&mut is_found[to], true)));
            done += 1;
        }
        found
    }

    fn expand(&mut self, index: usize) {
        let flat = Flat::of(self.reducts.term(index));
        let (all, mut edges) = (steps(&flat, self.strategy), Vec::new());
        for &step in all.iter().take(MAX_STEPS) {
            let Ok(to) = self.reducts.follow(index, &flat, step) else { continue };
            if to == self.vertices.len() {
                self.vertices.push(Vertex::of(self.reducts.term(to), self.strategy));
            } else if self.reducts.parent(to) != Some(index) {
                let loops = self.reachable(to).contains(&index);
                self.vertices[to].starts_loop |= loops;
                self.vertices[to].closes_diamond |= !loops;
            }
            edges.push((step, to));
        }
        let vertex = &mut self.vertices[index];
        (vertex.left_out, vertex.edges) = (all.len() - edges.len(), Some(edges));
    }

    /// Follows steps from `index`, nearest first, until `count` of its reducts are known.
    pub fn grow(&mut self, index: usize, count: usize) {
        loop {
            let known = self.reachable(index);
            match known.iter().find(|&&other| self.vertices[other].edges.is_none()) {
                Some(&next) if known.len() < count || next == index => self.expand(next),
                _ => return,
            }
        }
    }
}
