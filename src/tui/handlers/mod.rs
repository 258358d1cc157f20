//! What the actions do to a session, one file for each family of them.

mod breakpoints;
mod copy;
mod look;
mod navigate;
mod open;
mod reduce;
mod save;
mod travel;

pub(crate) use open::Launch;
pub(crate) use save::{Exporter, default_path, expand_home};
