//! λR, the λ-calculus with node replication.

mod syntax;
mod term;
