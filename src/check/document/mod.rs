//! Checking all that a document says.

mod exercise;
mod judge;
mod values;
mod verdicts;

pub(crate) use verdicts::{CheckedClaim, Judged, Outcome, Verdict, Verdicts};
