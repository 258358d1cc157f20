//! λR, the λ-calculus with node replication.

mod measure;
mod syntax;
mod term;
