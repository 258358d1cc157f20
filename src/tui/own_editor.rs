//! Running the user's own editor.

use std::path::Path;
use std::process::Command;

use crate::text::quoted;

/// The arguments that open `path` at `line` in the editor whose command is `editor`.
fn arguments(editor: &str, path: &Path, line: usize) -> Vec<std::ffi::OsString> {
    let program = editor.split_whitespace().next();
    let program = program.and_then(|program| Path::new(program).file_stem()?.to_str());
    let mut with_line = path.as_os_str().to_owned();
    with_line.push(format!(":{line}"));
    match program {
        Some("code" | "codium" | "cursor") => vec!["--goto".into(), with_line],
        Some("subl" | "zed") => vec![with_line],
        Some("notepad") => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

/// The command in `$VISUAL` or else `$EDITOR`.
pub(super) fn configured() -> Result<String, String> {
    let set = |name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty());
    set("VISUAL")
        .or_else(|| set("EDITOR"))
        .ok_or_else(|| "Neither $VISUAL nor $EDITOR is set; `:edit` edits the source here.".into())
}

/// Runs `editor` on `path` at `line`, and waits for it to end.
pub(super) fn run(editor: &str, path: &Path, line: usize) -> Result<(), String> {
    // An absolute path cannot be taken for an option.
    let arguments =
        arguments(editor, &std::path::absolute(path).unwrap_or_else(|_| path.into()), line);
    // The variable holds a command for the shell, perhaps with options, but the path must stay one word.
    let status = if cfg!(unix) {
        Command::new("sh").args(["-c", &format!("{editor} \"$@\""), "sh"]).args(arguments).status()
    } else {
        Command::new("cmd").args(["/C", editor]).args(arguments).status()
    };
    match status {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("The editor {} has failed, with {status}.", quoted(editor))),
        Err(cause) => Err(format!("Cannot start the editor {}: {cause}.", quoted(editor))),
    }
}
