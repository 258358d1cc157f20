//! The screens. A view is a file or a folder here, and its line in [`VIEWS`].

mod calls;
mod compare;
mod diamond;
mod graph;
mod main;
mod present;
mod profile;
mod quiz;
mod skeleton;
mod start;
mod types;
mod view;

pub(crate) use main::MainView;
pub(crate) use start::StartScreen;
pub(crate) use view::{Entry, OpenView, View};

/// The views that a command opens, in the order of the help.
pub(crate) const VIEWS: &[Entry] = &[
    calls::ENTRY,
    skeleton::ENTRY,
    types::ENTRY,
    compare::ENTRY,
    profile::ENTRY,
    graph::ENTRY,
    diamond::ENTRY,
    present::ENTRY,
    quiz::ENTRY,
];
