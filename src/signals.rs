//! Which signals the program may catch.

use std::ffi::c_int;

/// Whether `signal` is not ignored. One that was ignored at the start, as `nohup` ignores a hangup, must
/// stay so, and therefore gets no handler.
#[cfg(unix)]
pub(crate) fn may_catch(signal: c_int) -> bool {
    !ignored_by_proc(signal).unwrap_or_else(|| ignored_by_a_child(signal))
}

/// Windows does not hand ignored signals down.
#[cfg(not(unix))]
pub(crate) fn may_catch(_: c_int) -> bool {
    true
}

/// Whether `signal` is ignored, where the system has a file that tells.
#[cfg(unix)]
fn ignored_by_proc(signal: c_int) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

/// Whether `signal` is ignored, found without `unsafe`. A shell inherits that, and then cannot trap it.
#[cfg(unix)]
fn ignored_by_a_child(signal: c_int) -> bool {
    let script = format!("trap 'exit 1' {signal}; kill -{signal} $$; exit 0");
    let shell = std::process::Command::new("/bin/sh").args(["-c", &script]).output();
    shell.is_ok_and(|output| output.status.success())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use signal_hook::consts::{SIGHUP, SIGTERM, SIGTSTP};

    use super::*;

    #[test]
    fn both_ways_of_asking_agree() {
        for signal in [SIGHUP, SIGTERM, SIGTSTP] {
            assert_eq!(ignored_by_proc(signal), Some(ignored_by_a_child(signal)));
        }
    }
}
