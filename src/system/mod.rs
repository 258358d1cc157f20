//! All that differs between operating systems. No other code asks which one it runs on.
//!
//! `unix` and `windows` each have the functions that are listed here, with the same meaning.

#[cfg(not(target_os = "linux"))]
mod memory_size;
mod signal;
mod takeover;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(not(target_os = "linux"))]
pub(crate) use memory_size::total_memory;
#[cfg(target_os = "linux")]
pub(crate) use own::total_memory;
pub(crate) use own::{
    ENDING_SIGNALS, USUAL_EDITOR, address_cap, arguments, can_suspend, is_device, may_catch,
    on_hangup, on_signals, restart_with, shell_command, shell_words, shows_colour_codes,
    survive_file_size_limit, take_identity, use_small_pages,
};
pub(crate) use signal::Signal;
pub(crate) use takeover::{Takeover, wait_for_input};
#[cfg(unix)]
use unix as own;
#[cfg(windows)]
use windows as own;
