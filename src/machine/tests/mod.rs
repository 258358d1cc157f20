//! The machines, held to the rules and to each other.

mod browsing;
mod rules;
mod strong;
