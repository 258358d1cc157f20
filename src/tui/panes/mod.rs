//! The panes of the main view, one file each, and the two lines under them.

pub(super) mod cl;
pub(super) mod hints;
pub(super) mod history;
pub(super) mod levels;
pub(super) mod marks;
pub(super) mod redexes;
pub(super) mod status;
pub(super) mod term;
mod term_tree;
