//! Running the user's own editor.

use std::ffi::OsString;
use std::path::Path;

use crate::system::{USUAL_EDITOR, shell_command, shell_words};
use crate::text::quoted;

/// The name of the program that the shell command `editor` runs, in lower case.
fn program_of(editor: &str) -> Option<String> {
    let words = shell_words(editor)?;
    let is_setting = |word: &str| word.split_once('=').is_some_and(|(name, _)| !name.contains('/'));
    let programs = words.iter().filter(|word| !is_setting(word));
    let mut names = programs.filter_map(|word| Path::new(word).file_stem()?.to_str());
    names.find(|&name| name != "env").map(str::to_lowercase)
}

/// The arguments that open `path` at `line` in the editor whose command is `editor`.
fn arguments(editor: &str, path: &Path, line: usize) -> Vec<OsString> {
    let mut with_line = path.as_os_str().to_owned();
    with_line.push(format!(":{line}"));
    match program_of(editor).as_deref() {
        Some("code" | "code-insiders" | "codium" | "cursor") => vec!["--goto".into(), with_line],
        Some("subl" | "sublime_text" | "zed") => vec![with_line],
        Some("idea" | "kate" | "mate") => {
            vec!["--line".into(), line.to_string().into(), path.into()]
        }
        Some("notepad++") => vec![format!("-n{line}").into(), path.into()],
        Some("notepad" | "open") => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

/// The command in `$VISUAL` or else `$EDITOR`, or else the system's usual editor.
pub(super) fn configured() -> Result<String, String> {
    let set = |name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty());
    set("VISUAL")
        .or_else(|| set("EDITOR"))
        .or(USUAL_EDITOR.map(str::to_owned))
        .ok_or_else(|| "Neither $VISUAL nor $EDITOR is set; `:edit` edits the source here.".into())
}

/// Runs `editor` on `path` at `line`, and waits for it to end.
pub(super) fn run(editor: &str, path: &Path, line: usize) -> Result<(), String> {
    // An absolute path cannot be taken for an option.
    let arguments =
        arguments(editor, &std::path::absolute(path).unwrap_or_else(|_| path.into()), line);
    match shell_command(editor, &arguments).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("The editor {} has failed, with {status}.", quoted(editor))),
        Err(cause) => Err(format!("Cannot start the editor {}: {cause}.", quoted(editor))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_editor_is_known_however_its_command_is_quoted() {
        let arguments = |editor| arguments(editor, Path::new("p.lam"), 3);
        let commands = [r#""/My Apps/code" --wait"#, r#"env A=/b "Code" -w"#, "code.cmd"];
        for editor in commands {
            assert_eq!(arguments(editor), ["--goto", "p.lam:3"], "{editor}");
        }
        assert_eq!(arguments(r#""/My code/vim" -c code"#), ["+3", "p.lam"]);
    }
}
