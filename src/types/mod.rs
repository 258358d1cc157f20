//! The type system ∩R: least derivations, a checker, and the measure D.

mod check;
mod derivation;
mod infer;
mod judgement;

pub(crate) use check::check;
pub(crate) use derivation::{Derivation, Measure};
pub(crate) use infer::{Typing, VISIT_BYTES, infer};

#[cfg(test)]
mod tests;
