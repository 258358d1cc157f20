//! λR, the λ-calculus with node replication.

mod measure;
mod rewrite;
mod syntax;
mod term;
pub use rewrite::{Rule, Strategy};
