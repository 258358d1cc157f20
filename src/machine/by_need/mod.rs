//! The six by-need strategies, at a constant cost for each step, and in the memory of what is live.
//!
//! They only ever replace variables by variables, or the needed occurrence by a value. So every
//! subterm that the search has not entered is a closure: fixed code, and an environment that maps
//! its variables to their binders.
//!
//! There is one machine, `ByNeed`. With `Shape` it also keeps names and the order of cuts, and so
//! can show its term. With `CountsOnly` it keeps neither, and pays nothing for them.

mod cells;
mod code;
mod collect;
mod detail;
mod folding;
mod labels;
mod machine;
mod marks;
mod packed;
mod read;
mod renamings;
mod shape;
mod shaping;
mod skips;
mod sourced;
mod split;
mod stack;
mod steps;
mod tree;
mod watching;

pub(crate) use code::{CodeId, Op, Uses};
pub(super) use machine::load;
pub(crate) use sourced::SourcedCode;
