//! The reduction graph: every term reachable under a relation, merged up to α.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::budget::push_claimed;
use crate::rewrite::{Rule, Strategy, steps};
use crate::term::{Flat, Term};

/// The most nodes that all the terms of a graph may have together.
const MAX_TOTAL_SIZE: u32 = 10_000_000;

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
    /// Explores breadth first, up to `max_terms` terms and `max_nodes` nodes in all.
    pub fn explore(start: &Term, strategy: Strategy, max_terms: usize, max_nodes: u32) -> Graph {
        let mut terms = IndexSet::<_, FxBuildHasher>::from_iter([start.clone()]);
        let (mut edges, mut complete) = (Vec::new(), true);
        let max_nodes = max_nodes.min(MAX_TOTAL_SIZE);
        // Repeats and terms that are left out cost time as well, so they draw on a budget too.
        let (mut room, mut work) = (max_nodes, 20 * u64::from(MAX_TOTAL_SIZE));
        let mut from = 0;
        while let Some(flat) = terms.get_index(from).map(Flat::of) {
            for step in steps(&flat, strategy) {
                work = work.saturating_sub(flat.len() as u64);
                let Some(term) = step.take(&flat, max_nodes).ok().filter(|_| work > 0) else {
                    return Graph { terms: Vec::from_iter(terms), edges, complete: false };
                };
                if terms.len() < max_terms && term.size() <= room && terms.insert(term.clone()) {
                    room -= term.size();
                }
                // An edge takes less room than a node.
                match terms.get_index_of(&term).filter(|_| edges.len() < max_nodes as usize / 2) {
                    Some(to) => push_claimed(&mut edges, Edge { from, to, rule: step.rule }),
                    None => complete = false,
                }
            }
            from += 1;
        }
        Graph { terms: Vec::from_iter(terms), edges, complete }
    }
}
