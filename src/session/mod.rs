//! A piece of work: its source, its tree of steps, breakpoints, and the ways it is saved and shown.

mod autosave;
mod breakpoint;
pub(crate) mod export;
mod file;
#[cfg(test)]
mod fuzz;
mod history;
mod input;
mod load;
mod own_file;
mod replay;
mod run;
pub(crate) mod samples;
mod search;
mod sequence;
mod snapshots;
mod state;
mod store;
mod watcher;

pub(crate) use autosave::{Autosaves, Recent};
pub(crate) use breakpoint::{Breakpoint, Condition};
pub(crate) use file::{Record, SessionError};
pub(crate) use history::{History, Move, Place};
pub(crate) use input::{Input, InputError, Opened, Reading, Source, Terms};
pub(crate) use load::{Loaded, Unreplayed};
pub(crate) use own_file::{Digest, OwnFile};
pub(crate) use replay::{Break, Replay, Route};
pub(crate) use run::{Run, RunRequest, Stop, Trace};
pub(crate) use sequence::{Checked, DEFAULT_FUEL, Finding, check};
pub(crate) use snapshots::Snapshot;
pub(crate) use state::{Origin, Session};
pub(crate) use store::{is_replaceable, stream_atomically, write_atomically};
pub(crate) use watcher::{Scan, Watcher};

#[cfg(test)]
mod tests;
