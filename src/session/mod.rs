//! A piece of work: its tree of steps, checkpoints, replay, breakpoints, and its JSON form.

mod breakpoint;
mod checkpoints;
mod history;
mod json_form;
mod open_session;
mod replay;
mod restore;
mod route;
mod run;
mod saved_terms;
mod snapshot;
mod start;
mod watcher;

pub(crate) use breakpoint::{Breakpoint, Condition, Pending};
pub(crate) use history::{History, Place};
pub(crate) use json_form::{Record, is_json};
pub(crate) use open_session::Session;
pub(crate) use replay::{Replay, ReplayError};
pub use restore::SessionError;
pub(crate) use restore::{Restored, Unreplayed};
pub(crate) use route::{Arrival, Route};
pub(crate) use run::{Reached, Run, RunRequest, Trace};
pub(crate) use snapshot::{Snapshot, State};
pub(crate) use start::{Source, Start};
pub(crate) use watcher::{Hit, Scan, Watcher};

#[cfg(test)]
mod limit_tests;
#[cfg(test)]
pub(crate) mod tests;
