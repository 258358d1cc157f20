//! A run in the source's terms: values, calls and scopes.
//!
//! A [`Tracer`] takes the very steps of a by-need strategy, and keeps for each piece of code the
//! variables and the call that it has in the source. An [`Inspector`] reads values from it, by
//! evaluating them on the side. Nothing is recorded: a [`TracedRun`] finds any step by running again.

mod answer;
mod call_tree;
mod calls;
mod closure;
mod course;
mod frames;
mod functions;
mod heap;
mod inspector;
mod lines;
mod listing;
mod memories;
mod packed;
mod pruning;
mod reading;
mod recall;
mod repeats;
mod scope;
mod shapes;
mod side_evaluator;
mod source_text;
mod timeline;
mod trace;
mod traced_run;
mod tracer;
mod value;
mod visits;

pub(crate) use call_tree::{CallTree, Wanted};
pub(crate) use calls::{CallList, CallRecord, Filter, list_calls};
pub(crate) use course::{Course, Untraceable};
pub(crate) use frames::Finish;
pub(crate) use inspector::{Effort, Inspector};
pub(crate) use lines::Emphasis;
pub(crate) use listing::Listing;
pub(crate) use repeats::{Repeat, SEARCHED_STEPS};
pub(crate) use scope::{CallText, Question, Scope, Truth, WantedScope};
pub(crate) use timeline::Timeline;
pub(crate) use traced_run::TracedRun;
pub(crate) use tracer::Tracer;
pub use value::Value;

#[cfg(test)]
mod tests;
