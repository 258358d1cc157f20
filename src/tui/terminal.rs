//! Taking the terminal over, and always giving it back.

use std::io::{self, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode,
    enable_raw_mode,
};
use crossterm::{cursor, execute};

use crate::lock::locked;

static TAKEN: AtomicBool = AtomicBool::new(false);
/// Whether we have sent a stop signal to our own process group, and not yet received it.
#[cfg(unix)]
static IS_STOPPING: AtomicBool = AtomicBool::new(false);

static LOAN: (Mutex<Loan>, Condvar) = (Mutex::new(Loan::None), Condvar::new());

/// How far the terminal is lent to another program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loan {
    None,
    Asked,
    /// The thread that reads the keys has stopped.
    Granted,
}

/// Whether another program has the terminal, so that the keys and the signals they send are its own.
#[cfg(unix)]
pub(super) fn is_lent() -> bool {
    *locked(&LOAN.0) != Loan::None
}

/// Waits for as long as the terminal is lent. The thread that reads the keys calls this before each.
pub(super) fn wait_while_lent() {
    let (mut loan, changed) = (locked(&LOAN.0), &LOAN.1);
    if *loan == Loan::Asked {
        *loan = Loan::Granted;
        changed.notify_all();
        drop(changed.wait_while(loan, |loan| *loan == Loan::Granted));
    }
}

/// The terminal, in raw mode on the alternate screen, until this is dropped.
pub(super) struct Takeover {
    mouse: bool,
}

impl Takeover {
    pub fn new(mouse: bool) -> io::Result<Takeover> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            // On any thread: the others would go on drawing over the report.
            std::process::exit(101);
        }));
        let takeover = Takeover { mouse };
        takeover.take()?;
        Ok(takeover)
    }

    /// Takes the terminal, at the start or after a stop.
    pub fn take(&self) -> io::Result<()> {
        // After a stop from outside, the shell has reset the modes behind crossterm's back.
        restore();
        enable_raw_mode()?;
        TAKEN.store(true, Ordering::SeqCst);
        execute!(stdout(), EnterAlternateScreen, EnableBracketedPaste, cursor::Hide)?;
        if self.mouse { execute!(stdout(), EnableMouseCapture) } else { Ok(()) }
    }

    /// Gives the terminal to another program for as long as `run` takes. No key is read meanwhile.
    pub fn lend<T>(&self, run: impl FnOnce() -> T) -> io::Result<T> {
        let (loan, changed) = &LOAN;
        *locked(loan) = Loan::Asked;
        // The thread that reads the keys waits in crossterm, which only a key or a resize wakes.
        #[cfg(unix)]
        signal_hook::low_level::raise(signal_hook::consts::SIGWINCH)?;
        drop(
            changed.wait_timeout_while(locked(loan), Duration::from_secs(1), |loan| {
                *loan == Loan::Asked
            }),
        );
        restore();
        let result = keeping_modes(run);
        let taken = self.take();
        *locked(loan) = Loan::None;
        changed.notify_all();
        taken.map(|()| result)
    }

    /// Whether a shell could continue the process after a stop. A shell with job control gives each job a
    /// process group of its own, and one without leaves it in the group that leads the session.
    pub fn can_suspend(&self) -> bool {
        #[cfg(unix)]
        {
            use rustix::process::{getpgrp, getsid};
            getsid(None).is_ok_and(|leader| leader != getpgrp())
                && crate::signals::may_catch(signal_hook::consts::SIGTSTP)
        }
        #[cfg(not(unix))]
        false
    }

    /// Stops the job as Ctrl-z does, and takes the terminal again when it goes on.
    pub fn suspend(&self) -> io::Result<()> {
        restore();
        #[cfg(unix)]
        {
            // A script that has started us must stop too, or the shell would go on waiting for it.
            IS_STOPPING.store(true, Ordering::SeqCst);
            rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
            signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)?;
        }
        self.take()
    }
}

/// Does `run`, and then gives the terminal the modes that it had before. A program that dies in raw mode leaves
/// that mode on, and we would take it for the shell's own.
fn keeping_modes<T>(run: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    {
        use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
        let (modes, result) = (tcgetattr(stdout()), run());
        modes.and_then(|modes| tcsetattr(stdout(), OptionalActions::Now, &modes)).ok();
        result
    }
    #[cfg(not(unix))]
    run()
}

/// Whether the stop signal that has just come is the one that [`Takeover::suspend`] sent.
#[cfg(unix)]
pub(super) fn is_own_stop_signal() -> bool {
    IS_STOPPING.swap(false, Ordering::SeqCst)
}

impl Drop for Takeover {
    fn drop(&mut self) {
        restore();
    }
}

/// Errors are ignored: the terminal may be gone, and each part should still be tried.
fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        execute!(stdout(), EndSynchronizedUpdate, DisableMouseCapture, DisableBracketedPaste).ok();
        execute!(stdout(), LeaveAlternateScreen, cursor::Show).ok();
        disable_raw_mode().ok();
    }
}

/// Calls `then` once the terminal is closed. No signal says so if SIGHUP goes to a shell that traps
/// it, and crossterm takes the end of input for a reason to read again.
#[cfg(unix)]
pub(super) fn on_hangup(then: impl FnOnce() + Send + 'static) {
    use rustix::event::{PollFd, PollFlags, poll};
    std::thread::spawn(move || {
        let terminal = stdout();
        let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            then();
        }
    });
}

#[cfg(not(unix))]
pub(super) fn on_hangup(_: impl FnOnce()) {}

#[cfg(all(test, unix))]
#[path = "../../tests/support/terminal.rs"]
mod pseudo_terminal;

#[cfg(all(test, unix))]
mod tests {
    use super::pseudo_terminal::{Terminal, command};
    use super::*;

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
            terminal.assert_restored();
        }
    }
}
