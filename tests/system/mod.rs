//! The tests that need one operating system. No other test asks which one it runs on.

#[cfg(unix)]
mod drawing;
#[cfg(unix)]
mod memory;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod unix_files;
#[cfg(windows)]
mod windows_files;

use std::io::Write;

/// Whether a test can follow the debugger in a pseudo-terminal. That of Windows redraws the screen in its own
/// way, and hides where a frame ends.
pub fn has_terminal() -> bool {
    if cfg!(windows) {
        // The test harness would swallow `eprintln!`.
        std::io::stderr().write_all(b"skipped in part: this system's terminal\n").unwrap();
    }
    cfg!(unix)
}
