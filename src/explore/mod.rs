//! Questions about many reductions: the graph, a search, a join, a comparison, a profile, a written sequence.

mod allowed;
mod compare;
mod elsa;
mod finding;
mod graph;
mod head_forms;
mod hints;
mod join;
mod link;
mod named;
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
pub(crate) use elsa::relation_of_block;
pub(crate) use finding::Finding;
pub(crate) use graph::{Edge, Graph};
pub(crate) use join::{Forms, JOIN_STEPS, Joiner, Joining};
pub(crate) use link::Demands;
pub(crate) use profile::{Cost, PROFILED_STEPS, Profile, Profiler};
pub(crate) use reducts::{Reduct, Reducts};
pub(crate) use sequence::{Checked, Checker, DEFAULT_FUEL};

#[cfg(test)]
mod tests;
