//! Questions about many reductions: the graph, a search, a join, a comparison, a profile, a written sequence.

mod allowed;
mod compare;
mod finding;
mod graph;
mod head_forms;
mod hints;
mod join;
mod profile;
mod reached;
mod reducts;
mod relation;
mod search;
mod sequence;
mod slips;
mod standard;
mod up_to_cuts;

pub(crate) use compare::Comparison;
pub(crate) use finding::Finding;
pub(crate) use graph::{Edge, Graph};
pub(crate) use join::{Forms, JOIN_STEPS, Joiner, Joining};
pub(crate) use profile::{Cost, PROFILED_STEPS, Profile, profile};
pub(crate) use reducts::{Reduct, Reducts};
pub(crate) use sequence::{Checked, Checker, DEFAULT_FUEL, Demands};

#[cfg(test)]
mod tests;
