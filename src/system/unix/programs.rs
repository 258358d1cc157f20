//! The arguments of this program, and starting others.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::Command;

/// The editor for a user who has named none. There is none here that a newcomer could be left in.
pub(crate) const USUAL_EDITOR: Option<&str> = None;

/// The arguments of the process, whose wildcards the shell has expanded.
pub(crate) fn arguments() -> impl Iterator<Item = OsString> {
    std::env::args_os()
}

/// Starts the program again in this process, with these `variables` set. It returns only if that fails.
pub(crate) fn restart_with(variables: &[(&str, &str)]) {
    if let Ok(program) = std::env::current_exe() {
        _ = Command::new(program).args(arguments().skip(1)).envs(variables.iter().copied()).exec();
    }
}

/// The words of `command` as the shell reads them, unless a quote is left open.
pub(crate) fn shell_words(command: &str) -> Option<Vec<String>> {
    shell_words::split(command).ok()
}

/// What has the shell run `command` with these further `arguments`, each of which stays one word.
pub(crate) fn shell_command(command: &str, arguments: &[OsString]) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{command} \"$@\""), "sh"]).args(arguments);
    shell
}
