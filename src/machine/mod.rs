//! The fast paths for long runs. They are only faster: after any number of steps each has the very
//! counts, and if it keeps a term the very term, names and origins, that `rewrite` reaches.

mod answer;
mod by_need;
mod cells;
mod closures;
mod control;
mod costs;
mod driver;
mod eval;
mod innermost;
mod interface;
mod literal;
mod loaded;
mod observer;
pub(crate) mod records;
mod replication;
mod snapshot;
mod stop_reason;
mod summary;
mod table;
mod varint;
mod watch;
mod whole;

pub use answer::Answer;
pub(crate) use by_need::{CodeId, Op, SourcedCode, Uses};
pub(crate) use control::{Control, ProgramPosition, SavePoint, Tally};
pub(crate) use costs::CostsByOrigin;
pub(crate) use driver::{DriveError, Driver};
pub(crate) use eval::{evaluate, evaluate_either_way, evaluate_fully_lazily, try_fully_lazily};
pub(crate) use interface::{Footprint, Landmarks};
pub(crate) use loaded::{Keeps, LoadedMachine, SMALL_TERM};
pub(crate) use observer::{EachStep, Observer, break_if};
pub(crate) use snapshot::{Snapshot, State};
pub use stop_reason::Status;
pub(crate) use stop_reason::StopReason;
pub(crate) use summary::Summary;
pub(crate) use table::Table;
pub(crate) use watch::Watch;

#[cfg(test)]
mod tests;
