//! What is written against what is so: the arrows of a sequence, Elsa's verdict, and hints on a mistake.

mod allowed;
mod document;
mod elsa;
mod finding;
mod hints;
mod link;
mod loose;
mod named;
mod path;
mod relation;
mod search;
mod sequence;
mod slips;
mod up_to_cuts;

pub(crate) use document::{CheckedClaim, Judged, Outcome, Verdict, Verdicts};
pub(crate) use elsa::relation_of_block;
pub(crate) use finding::{Finding, FindingKind};
pub(crate) use link::Demands;
pub(crate) use sequence::{Checked, Checker, DEFAULT_FUEL};

#[cfg(test)]
mod tests;
