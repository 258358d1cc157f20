//! A paper or a report, in stages: its regions become rows of terms and arrows, and those become claims.

mod chain;
mod choices;
mod claims;
mod formula;
mod joining;
mod names;
mod reading;
mod rows;
mod spelling;
mod values;
mod whole;

pub(crate) use claims::{Claim, Sequence};
pub(crate) use reading::Reading;
pub(crate) use values::{Stated, ValueClaim};
pub(crate) use whole::{Document, Format, macros_of};
