//! The modes of the terminal, and noticing that it has gone.

use std::io::{self, stdout};
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

/// How often the terminal is asked whether it is still there, where waiting does not tell.
const HANGUP_INTERVAL: Duration = Duration::from_millis(500);

/// Whether the terminal shows the codes for colours as colours.
pub(crate) fn shows_colour_codes() -> bool {
    true
}

/// Whether to start reading a key now. That read can be woken, so it may as well do the waiting.
pub(crate) fn has_input() -> io::Result<bool> {
    Ok(true)
}

/// Ends the wait of the thread that reads the keys. It waits in crossterm, which only a key or a resize wakes.
pub(crate) fn wake_the_reader() -> io::Result<()> {
    signal_hook::low_level::raise(signal_hook::consts::SIGWINCH)
}

/// Does `run`, and then gives the terminal the modes that it had before. A program that dies in raw mode leaves
/// that mode on, and we would take it for the shell's own.
pub(crate) fn keeping_modes<T>(run: impl FnOnce() -> T) -> T {
    let (modes, result) = (tcgetattr(stdout()), run());
    modes.and_then(|modes| tcsetattr(stdout(), OptionalActions::Now, &modes)).ok();
    result
}

/// Calls `then` once the terminal is closed. No signal says so if SIGHUP goes to a shell that traps
/// it, and crossterm takes the end of input for a reason to read again.
pub(crate) fn on_hangup(then: impl FnOnce() + Send + 'static) {
    std::thread::spawn(move || {
        // On macOS, `poll` reports no hangup unless it also waits for input, which is not ours to wait for.
        if !(cfg!(target_os = "linux") && poll_for_hangup(stdout())) {
            ask_until_hangup(stdout(), HANGUP_INTERVAL);
        }
        then();
    });
}

/// Waits for `terminal` to close, and tells whether that is what has ended the wait.
fn poll_for_hangup(terminal: impl AsFd) -> bool {
    let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
    while poll(&mut watched, None) == Err(Errno::INTR) {}
    watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR)
}

/// Asks `terminal` for its modes at each `interval`, until it has none because it is closed.
fn ask_until_hangup(terminal: impl AsFd, interval: Duration) {
    while matches!(tcgetattr(&terminal), Ok(_) | Err(Errno::INTR)) {
        std::thread::sleep(interval);
    }
}

#[cfg(test)]
#[path = "../../../tests/support/terminal.rs"]
mod pseudo_terminal;

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, RecvTimeoutError};

    use crossterm::{cursor, execute};
    use rustix::fs::{Mode, OFlags, open};

    use super::pseudo_terminal::{Terminal, command};
    use super::*;
    use crate::system::Takeover;

    /// Set in the copy of this test that takes a terminal and panics: to the thread that does.
    const PANICS_ON: &str = "LAMBDAR_TEST_PANICS_ON";

    #[test]
    fn a_panic_restores_the_terminal() {
        if let Ok(thread) = std::env::var(PANICS_ON) {
            let _takeover = Takeover::new(true).unwrap();
            execute!(stdout(), cursor::Hide).unwrap();
            assert!(thread == "worker", "on purpose");
            std::thread::spawn(|| panic!("on purpose")).join().ok();
            return;
        }
        let (home, name) = (tempfile::tempdir().unwrap(), "a_panic_restores_the_terminal");
        for thread in ["main", "worker"] {
            let mut copy =
                command(std::env::current_exe().unwrap(), &[name, "--nocapture"], home.path());
            copy.env(PANICS_ON, thread);
            copy.env("RUST_BACKTRACE", "0");
            let mut terminal = Terminal::start(copy, 80, 24);
            assert_eq!(terminal.finish(), 101);
            assert!(String::from_utf8_lossy(&terminal.output).contains("\x1b[?1049h"));
            assert!(terminal.text().contains("on purpose"), "the report must stay in view");
            terminal.assert_screen_restored();
            let modes = format!("{:?}", terminal.master.get_termios().unwrap().local_flags);
            assert!(modes.contains("ICANON"));
        }
    }

    #[test]
    fn asking_finds_out_that_the_terminal_is_closed() {
        let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let terminal = open(pair.master.tty_name().unwrap(), flags, Mode::empty()).unwrap();
        let (sender, closed) = mpsc::channel();
        std::thread::spawn(move || {
            ask_until_hangup(terminal, Duration::from_millis(1));
            sender.send(())
        });
        assert_eq!(closed.recv_timeout(Duration::from_millis(20)), Err(RecvTimeoutError::Timeout));
        drop(pair);
        assert_eq!(closed.recv_timeout(Duration::from_secs(60)), Ok(()));
    }
}
