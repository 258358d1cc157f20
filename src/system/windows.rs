//! Windows.

use std::ffi::{OsString, c_int};
use std::fs::{File, Metadata};
use std::io;
use std::os::windows::process::CommandExt;
use std::path::{Component, Path, Prefix};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};

use super::signal::Signal;

/// The signals that ask the process to end. Ctrl-Break sends the second.
pub(crate) const ENDING_SIGNALS: [c_int; 2] = [SIGTERM, SIGBREAK];
/// The editor for a user who has named none.
pub(crate) const USUAL_EDITOR: Option<&str> = Some("notepad");
/// How long the thread that reads the keys waits at a time.
const INPUT_INTERVAL: Duration = Duration::from_millis(200);

/// Whether `signal` is not ignored. Windows does not hand ignored signals down.
pub(crate) fn may_catch(_: c_int) -> bool {
    true
}

/// Does nothing, since a file that is too large is only an error here.
pub(crate) fn survive_file_size_limit() {}

/// Keeps Ctrl-c from ending the debugger while another program has the console. At other times it is a key.
pub(crate) fn on_signals(_: fn() -> bool, _: impl Fn(Signal)) -> io::Result<()> {
    signal_hook::flag::register(SIGINT, Arc::default()).map(drop)
}

/// Whether a shell could continue the process after a stop. There are no jobs here.
pub(crate) fn can_suspend() -> bool {
    false
}

pub(super) fn stop_the_job() -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Does nothing, since closing a console ends its programs.
pub(crate) fn on_hangup(_: impl FnOnce()) {}

/// Whether the console shows the codes for colours as colours. Asking turns that on where it is off.
pub(crate) fn shows_colour_codes() -> bool {
    crossterm::ansi_support::supports_ansi()
}

/// Whether a key can be read now. Nothing could wake a read, so it starts only once there is one.
pub(super) fn has_input() -> io::Result<bool> {
    crossterm::event::poll(INPUT_INTERVAL)
}

/// Does nothing, since the thread that reads the keys wakes by itself.
pub(super) fn wake_the_reader() -> io::Result<()> {
    Ok(())
}

/// Does `run`. crossterm sets the modes of a console to fixed values, so it cannot inherit wrong ones.
pub(super) fn keeping_modes<T>(run: impl FnOnce() -> T) -> T {
    run()
}

/// The cap on the addresses of the process, which users do not set here.
pub(crate) fn address_cap() -> Option<u64> {
    None
}

/// Does nothing, since a process gets large pages only by asking.
pub(crate) fn use_small_pages() {}

/// Whether `path` is a device or a pipe by its name alone, as `NUL` is in any folder.
pub(crate) fn is_device(path: &Path) -> bool {
    let path = std::path::absolute(path).unwrap_or_default();
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.to_string_lossy().ends_with(':'))
}

/// Tells whether a draft can take the place of the file at `path`. It cannot if that file has other names.
/// The draft has the permissions that its folder hands down.
pub(crate) fn take_identity(_: &File, path: &Path, _: &Metadata) -> io::Result<bool> {
    Ok(winapi_util::file::information(File::open(path)?)?.number_of_links() == 1)
}

/// The arguments of the process, with their wildcards expanded. The shells here leave that to each program.
pub(crate) fn arguments() -> impl Iterator<Item = OsString> {
    wild::args_os()
}

/// Does nothing, since a process cannot be replaced here.
pub(crate) fn restart_with(_: &[(&str, &str)]) {}

/// `command`, in quotes if all of it is the path of a program. Such paths often have spaces.
fn with_path_quoted(command: &str) -> String {
    if Path::new(command).is_file() { format!("\"{command}\"") } else { command.into() }
}

/// The words of `command` as the shell reads them, unless a quote is left open.
pub(crate) fn shell_words(command: &str) -> Option<Vec<String>> {
    // Only double quotes mean anything to `cmd`.
    let literal = with_path_quoted(command).replace('\\', "\\\\").replace('\'', "\\'");
    shell_words::split(&literal).ok()
}

/// What has the shell run `command` with these further `arguments`, each of which stays one word.
pub(crate) fn shell_command(command: &str, arguments: &[OsString]) -> Command {
    let (mut shell, mut line) = (Command::new("cmd"), with_path_quoted(command));
    // Quotes do not protect a `%`, but `cmd` does not look again at what it has put in for a variable.
    for (index, argument) in arguments.iter().enumerate() {
        let variable = format!("LAMBDAR_ARGUMENT_{index}");
        line += &format!(" \"%{variable}%\"");
        shell.env(variable, argument);
    }
    // `cmd` does not read the quoting of `args`. With /S, it drops the outer quotes and leaves the rest alone.
    shell.args(["/D", "/S", "/C"]).raw_arg(format!("\"{line}\""));
    shell
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_gets_its_arguments_as_they_are() {
        let home = tempfile::tempdir().unwrap();
        let (script, input) = (home.path().join("my editor.cmd"), home.path().join("a & b.lam"));
        std::fs::write(&script, "@echo %1 %2 %3\r\n").unwrap();
        let said = |command: String| {
            let output = shell_command(&command, &["+3".into(), input.clone().into()]).output();
            String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
        };
        let arguments = format!("\"+3\" \"{}\"", input.display());
        assert_eq!(said(script.display().to_string()), arguments);
        assert_eq!(said(format!("\"{}\" -w", script.display())), format!("-w {arguments}"));
    }

    #[test]
    fn a_backslash_is_part_of_its_word() {
        let words = shell_words(r#""C:\My Apps\code.cmd" D:\x\y"#).unwrap();
        assert_eq!(words, [r"C:\My Apps\code.cmd", r"D:\x\y"]);
    }
}
