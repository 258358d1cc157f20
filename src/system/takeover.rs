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

use super::own;
use crate::lock::locked;

static TAKEN: AtomicBool = AtomicBool::new(false);
static LOAN: (Mutex<Loan>, Condvar) = (Mutex::new(Loan::None), Condvar::new());

/// How far the terminal is lent to another program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loan {
    None,
    Asked,
    /// The thread that reads the keys has stopped.
    Granted,
}

/// Waits until the terminal is ours, and may have input. The thread that reads the keys calls this before each.
pub(crate) fn wait_for_input() -> io::Result<()> {
    loop {
        let (mut loan, changed) = (locked(&LOAN.0), &LOAN.1);
        if *loan == Loan::Asked {
            *loan = Loan::Granted;
            changed.notify_all();
        }
        drop(changed.wait_while(loan, |loan| *loan == Loan::Granted));
        if own::has_input()? {
            return Ok(());
        }
    }
}

/// The terminal, in raw mode on the alternate screen, until this is dropped.
pub(crate) struct Takeover {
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
        own::wake_the_reader()?;
        drop(
            changed.wait_timeout_while(locked(loan), Duration::from_secs(1), |loan| {
                *loan == Loan::Asked
            }),
        );
        restore();
        let result = own::keeping_modes(run);
        let taken = self.take();
        *locked(loan) = Loan::None;
        changed.notify_all();
        taken.map(|()| result)
    }

    /// Whether another program has the terminal.
    pub fn is_lent() -> bool {
        *locked(&LOAN.0) != Loan::None
    }

    /// Stops the job as Ctrl-z does, and takes the terminal again when it goes on.
    pub fn suspend(&self) -> io::Result<()> {
        restore();
        own::stop_the_job()?;
        self.take()
    }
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
