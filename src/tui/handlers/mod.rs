//! What the actions do to a session, one file for each family of them.

mod answer;
mod breakpoints;
mod calls;
mod copy;
mod document;
mod eval;
mod join;
mod larger_move;
mod look;
mod navigate;
mod open;
mod reduce;
mod revise;
mod run;
mod save;
mod source_file;
mod stepping_over;
mod travel;
mod whole;

pub(crate) use answer::scope;
pub(crate) use document::verdict_on;
pub(crate) use open::{Arrival, Launch, Opening};
pub(crate) use revise::{NewVersion, Revision};
pub(crate) use save::{ExportKind, Exporter, default_path, expand_home};
