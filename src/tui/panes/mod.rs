//! The panes that views are made of, one file each, and the status line.

pub(crate) mod cl;
pub(crate) mod history;
pub(crate) mod levels;
pub(crate) mod locals;
pub(crate) mod redexes;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod status;
pub(crate) mod summary;
pub(crate) mod term;
mod term_detail;
mod term_picture;
mod term_tree;
pub(crate) mod waiting;
