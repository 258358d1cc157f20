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

    /// A job has ended, or something else on the screen has changed by itself.
    Redraw,
    AutosaveFailed(String),
}
