//! A piece of work: its tree of steps, checkpoints, replay, breakpoints, and its JSON form.

mod breakpoint;
mod checkpoints;
mod history;
mod join;
mod json_form;
mod open_session;
mod restore;
mod run;
mod saved_terms;
mod source_watcher;
mod start;
mod watcher;

pub(crate) use breakpoint::{Breakpoint, Condition, Pending};
pub(crate) use checkpoints::Jump;
pub(crate) use history::{History, Place};
pub(crate) use join::JoinedSides;
pub(crate) use json_form::{Record, SavedFiles, SavedSourceFile, is_json};
pub(crate) use open_session::Session;
pub use restore::SessionError;
pub(crate) use restore::{IfTooLarge, Restored, Unreplayed};
pub(crate) use run::Run;
pub(crate) use start::{Source, Start};
pub(crate) use watcher::{Hit, Scan, Watcher};

#[cfg(test)]
mod limit_tests;
#[cfg(test)]
pub(crate) mod tests;
