//! What the system can tell the debugger from outside.

/// A signal, by what it asks of the debugger.
// Windows sends none of these.
#[cfg_attr(windows, allow(dead_code))]
pub(crate) enum Signal {
    End,
    /// Stop until the shell lets the job go on.
    Stop,
    /// The job goes on after a stop.
    Continue,
    Resize,
}
