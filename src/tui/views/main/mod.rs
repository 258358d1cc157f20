//! The main view: the term, and the panes around it.

mod cursors;
mod layout;
mod state;
mod view;

pub(crate) use state::MainView;
