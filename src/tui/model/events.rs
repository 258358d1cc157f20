//! What wakes the loop, and what it is asked to do to the terminal.

use std::path::PathBuf;

use crate::tui::input::Burst;

pub(crate) enum Request {
    Quit,
    Suspend,
    /// Take the terminal again, after a stop.
    Retake,
    Copy(String),
    /// Hand the terminal to the user's own editor, on this file at this line.
    Edit(PathBuf, usize),
}

pub(crate) enum Event {
    Input(crossterm::event::Event),
    Burst(Burst),
    Request(Request),
    /// A job has ended, or something else on the screen has changed by itself.
    Redraw,
    AutosaveFailed(String),
    /// The file of the open program may have changed.
    SourceTouched,
}
