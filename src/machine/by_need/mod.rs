//! The six by-need strategies, at a constant cost for each step.
//!
//! They only ever replace variables by variables, or the needed occurrence by a value. So every
//! subterm that the search has not entered is a closure: fixed code, and an environment that maps
//! its variables to their binders. [`Tree`] keeps the whole term, and [`Counting`] what is live.

mod cells;
mod code;
mod counting;
mod labels;
mod read;
mod sourced;
mod split;
mod table;
mod tree;

pub(crate) use code::{CodeId, Op};
pub(super) use counting::Counting;
pub(crate) use sourced::SourcedCode;
pub(super) use tree::Tree;
