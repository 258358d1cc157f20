//! Catching signals, and stopping as a job of the shell.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::process::{getpgrp, getsid, kill_current_process_group};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGXFSZ};
use signal_hook::low_level::emulate_default_handler;

use crate::system::signal::Signal;

/// The signals by which the system, or a terminal that closes, asks the process to end.
pub(crate) const ENDING_SIGNALS: [c_int; 2] = [SIGTERM, SIGHUP];

/// Whether we have sent a stop signal to our own process group, and not yet received it.
static IS_STOPPING: AtomicBool = AtomicBool::new(false);

/// Whether `signal` is not ignored. One that was ignored at the start, as `nohup` ignores a hangup, must
/// stay so, and therefore gets no handler.
pub(crate) fn may_catch(signal: c_int) -> bool {
    !ignored_by_proc(signal).unwrap_or_else(|| ignored_by_a_child(signal))
}

/// Has a write past the limit on the size of files fail, where it would end the process.
pub(crate) fn survive_file_size_limit() {
    signal_hook::flag::register(SIGXFSZ, Arc::default()).ok();
}

/// Calls `heard` with each signal for the debugger. While the terminal `is_lent`, those from its keys are
/// for the other program.
pub(crate) fn on_signals(
    is_lent: fn() -> bool,
    heard: impl Fn(Signal) + Send + 'static,
) -> io::Result<()> {
    let stopping = [SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP].into_iter();
    let caught = stopping.filter(|&signal| may_catch(signal));
    let mut signals = signal_hook::iterator::Signals::new(caught.chain([SIGCONT, SIGWINCH]))?;
    std::thread::spawn(move || {
        for signal in signals.forever() {
            match signal {
                SIGINT | SIGQUIT | SIGCONT if is_lent() => {}
                // On Ctrl-z this process must stop with the other program.
                SIGTSTP if is_lent() => _ = emulate_default_handler(SIGTSTP),
                SIGTSTP if IS_STOPPING.swap(false, Ordering::SeqCst) => {}
                SIGTSTP => heard(Signal::Stop),
                SIGCONT => heard(Signal::Continue),
                SIGWINCH => heard(Signal::Resize),
                _ => heard(Signal::End),
            }
        }
    });
    Ok(())
}

/// Whether a shell could continue the process after a stop. A shell with job control gives each job a
/// process group of its own, and one without leaves it in the group that leads the session.
pub(crate) fn can_suspend() -> bool {
    getsid(None).is_ok_and(|leader| leader != getpgrp()) && may_catch(SIGTSTP)
}

/// Stops the job as Ctrl-z does, and returns when it goes on.
pub(crate) fn stop_the_job() -> io::Result<()> {
    // A script that has started us must stop too, or the shell would go on waiting for it.
    IS_STOPPING.store(true, Ordering::SeqCst);
    kill_current_process_group(rustix::process::Signal::TSTP)?;
    emulate_default_handler(SIGTSTP)
}

/// Whether `signal` is ignored, where the system has a file that tells.
fn ignored_by_proc(signal: c_int) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

/// Whether `signal` is ignored, found without `unsafe`. A shell inherits that, and then cannot trap it.
fn ignored_by_a_child(signal: c_int) -> bool {
    let script = format!("trap 'exit 1' {signal}; kill -{signal} $$; exit 0");
    let shell = std::process::Command::new("/bin/sh").args(["-c", &script]).output();
    shell.is_ok_and(|output| output.status.success())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn both_ways_of_asking_agree() {
        for signal in [SIGHUP, SIGTERM, SIGTSTP] {
            assert_eq!(ignored_by_proc(signal), Some(ignored_by_a_child(signal)));
        }
    }
}
