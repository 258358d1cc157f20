//! What wakes the loop, and what it is asked to do to the terminal.

pub(crate) enum Request {
    Quit,
    Suspend,
    /// Take the terminal again, after a stop.
    Retake,
    Copy(String),
}

pub(crate) enum Event {
    Input(crossterm::event::Event),
    Request(Request),
    TaskFinished,
    /// Something on the screen is ready, or has changed by itself.
    Redraw,
    AutosaveFailed(String),
}
