//! Questions about many reductions: the graph, a search, a comparison, a profile, a written sequence.

mod answer;
mod compare;
mod graph;
mod profile;
mod search;
mod sequence;

pub(crate) use answer::Conclusion;
pub(crate) use compare::Comparison;
pub(crate) use graph::{Edge, Graph};
pub(crate) use profile::{Cost, PROFILED_STEPS, Profile, profile};
pub(crate) use sequence::{Checked, DEFAULT_FUEL, Finding, check};
