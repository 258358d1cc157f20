//! λR, the λ-calculus with node replication.

mod machine;
mod measure;
mod rewrite;
mod session;
mod syntax;
mod term;
mod types;
pub use rewrite::{Rule, Strategy};
pub use machine::Status;
#[cfg(test)]
mod testing;
