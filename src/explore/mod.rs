//! Questions about many reductions: the graph, a standard reduction, a join, a comparison, a profile.

mod compare;
mod graph;
mod head_forms;
mod join;
mod profile;
mod reducts;
mod standard;

pub(crate) use compare::Comparison;
pub(crate) use graph::{Edge, Graph};
pub(crate) use join::{Forms, JOIN_STEPS, Joiner, Joining};
pub(crate) use profile::{Cost, PROFILED_STEPS, Profile, Profiler};
pub(crate) use reducts::{Merging, Reducts};
pub(crate) use standard::{Reduction, Standard};

#[cfg(test)]
mod tests;
