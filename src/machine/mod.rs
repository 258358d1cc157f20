//! The fast paths for long runs. They are only faster: after any number of steps each has the very
//! counts, and if it keeps a term the very term, names and origins, that `rewrite` reaches.

mod by_need;
mod closures;
mod control;
mod eval;
mod halt;
mod innermost;
mod interface;
mod ledger;
mod literal;

mod outcome;
mod replication;
mod runner;
mod summary;
mod watch;

pub(crate) use control::{Control, Milestone, Tally, Whereabouts};
pub(crate) use eval::{Evaluation, evaluate};
pub(crate) use halt::Halt;
pub use halt::Status;
pub(crate) use interface::{Footprint, Landmarks};
pub(crate) use ledger::{Charges, Ledger};

pub use outcome::Outcome;
pub(crate) use runner::{Counter, Runner, SMALL_TERM};
pub(crate) use summary::{Summary, argument_text};
pub(crate) use watch::Watch;

#[cfg(test)]
mod tests;
