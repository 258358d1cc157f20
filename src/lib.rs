//! λR, the λ-calculus with node replication.

mod term;
