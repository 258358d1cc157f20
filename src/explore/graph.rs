//! The reduction graph: every term reachable under a relation, merged up to α.

use super::{Merging, Reducts};
use crate::budget::{Budget, push_claimed};
use crate::machine::Control;
use crate::rewrite::{Rule, Strategy, steps};
use crate::term::{Flat, Term};

/// The most nodes that all the terms of a graph may have together.
const MAX_TOTAL_SIZE: u32 = 10_000_000;
/// Repeats and terms that are left out cost time as well, so the fuel is a multiple of that.
const FUEL: u64 = 20 * MAX_TOTAL_SIZE as u64;

/// A step between two terms of a graph, by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub rule: Rule,
}

/// A reduction graph; the first term is the start.
pub(crate) struct Graph {
    pub terms: Vec<Term>,
    pub edges: Vec<Edge>,
    /// Whether no term was left out.
    pub complete: bool,
}

impl Graph {
    /// Explores breadth first, up to `max_terms` terms and as many nodes as `budget` can print.
    pub fn explore(start: &Term, strategy: Strategy, max_terms: usize, budget: &Budget) -> Graph {
        let max_nodes = budget.max_size().min(MAX_TOTAL_SIZE);
        let mut reducts =
            Reducts::new(&[start], Merging::SameStart, FUEL, budget, &Control::default())
                .up_to_size(max_nodes);
        let (mut edges, mut complete, mut room, mut from) = (Vec::new(), true, max_nodes, 0);
        while from < reducts.len() {
            let flat = Flat::of(reducts.term(from));
            for step in steps(&flat, strategy) {
                let Ok(term) = reducts.take(&flat, step) else {
                    return Graph { terms: reducts.into_terms(), edges, complete: false };
                };
                let to = reducts.find(0, &term).or_else(|| {
                    room = room.checked_sub(term.size()).filter(|_| reducts.len() < max_terms)?;
                    reducts.add(from, &[step], term).ok()
                });
                // An edge takes less room than a node.
                match to.filter(|_| edges.len() < max_nodes as usize / 2) {
                    Some(to) => push_claimed(&mut edges, Edge { from, to, rule: step.rule }),
                    None => complete = false,
                }
            }
            from += 1;
        }
        Graph { terms: reducts.into_terms(), edges, complete }
    }
}
