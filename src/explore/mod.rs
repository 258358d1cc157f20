//! Questions about many reductions: the graph, a search, a comparison, a written sequence.

mod compare;
mod graph;
mod search;
mod sequence;

pub(crate) use compare::Comparison;
pub(crate) use graph::{Edge, Graph};
pub(crate) use sequence::{Checked, DEFAULT_FUEL, Finding, check};
