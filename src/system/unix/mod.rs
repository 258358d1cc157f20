//! Linux, macOS and their relatives.

mod files;
mod memory;
mod programs;
mod signals;
mod terminal;

pub(crate) use files::{is_device, take_identity};
#[cfg(target_os = "linux")]
pub(crate) use memory::total_memory;
pub(crate) use memory::{address_cap, use_small_pages};
pub(crate) use programs::{USUAL_EDITOR, arguments, restart_with, shell_command, shell_words};
pub(crate) use signals::{
    ENDING_SIGNALS, can_suspend, may_catch, on_signals, stop_the_job, survive_file_size_limit,
};
pub(crate) use terminal::{
    has_input, keeping_modes, on_hangup, shows_colour_codes, wake_the_reader,
};
