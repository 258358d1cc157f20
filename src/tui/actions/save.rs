//! Saving, exporting and copying.

use std::path::{Path, PathBuf};

use crate::machine::Control;
use crate::session::export::{Format, Options, export};
use crate::session::write_atomically;
use crate::tui::app::App;
use crate::tui::overlays::Overlay;
use crate::tui::views::View;

/// What is written to a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tui) enum Output {
    Session,
    Export,
}

/// The path written `text`, where `~/` is the home folder.
pub(in crate::tui) fn expand_home(text: &str) -> PathBuf {
    let in_home = text
        .strip_prefix("~/")
        .and_then(|rest| Some(directories::BaseDirs::new()?.home_dir().join(rest)));
    in_home.unwrap_or_else(|| text.into())
}

impl App {
    /// Where `output` goes if the user names no file.
    pub(in crate::tui) fn default_path(&self, output: Output) -> PathBuf {
        let Some(debugger) = &self.debugger else { return PathBuf::new() };
        let title = debugger.session.origin.source.title();
        let plain = title.starts_with(char::is_alphanumeric).then_some(title);
        let path = debugger.file.clone().unwrap_or_else(|| {
            Path::new(plain.as_deref().unwrap_or("session")).with_extension("json")
        });
        if output == Output::Export { path.with_extension("tex") } else { path }
    }

    /// Writes to the file written `text`, after asking if that would replace another file.
    pub(super) fn write(&mut self, output: Output, text: &str) {
        let path = if text.is_empty() { self.default_path(output) } else { expand_home(text) };
        let same = |own: &PathBuf| own.canonicalize().ok() == path.canonicalize().ok();
        let own = output == Output::Session && self.open_debugger().file.as_ref().is_some_and(same);
        if path.is_file() && !own {
            self.overlay = Some(Overlay::Overwrite(output, path));
        } else {
            self.write_now(output, path);
        }
    }

    pub(in crate::tui) fn write_now(&mut self, output: Output, path: PathBuf) {
        let debugger = self.open_debugger();
        let (session, target) = (debugger.session.clone(), path.clone());
        let options = Options {
            format: Format::for_path(&path).unwrap_or_default(),
            standalone: true,
            abbreviate: debugger.scene.look.names,
        };
        let proof = match &debugger.view {
            View::Types(view) if options.format == Format::Latex => {
                Some(view.proof(&debugger.scene.flat))
            }
            _ => None,
        };
        let stepless = proof.is_none() && session.end() == 0;
        let work = move |control: &Control| {
            let text = match (output, proof) {
                (Output::Session, _) => session.to_json(),
                (Output::Export, Some(proof)) => {
                    proof.ok_or("there is no derivation small enough for a page")?
                }
                (Output::Export, None) => {
                    let mut text = Vec::new();
                    export(&session, options, control, &mut text)
                        .map_err(|broken| broken.to_string())?;
                    String::from_utf8_lossy(&text).into_owned()
                }
            };
            write_atomically(&target, &text).map_err(|error| error.to_string())
        };
        self.work("writing", u64::MAX, work, move |app, result: Result<(), String>| match result {
            Err(cause) => {
                app.fail(format!("Cannot write {}: {cause}. Nothing is lost.", path.display()))
            }
            Ok(()) if output == Output::Export && stepless => {
                app.warn(format!("Exported to {}, with no steps yet.", path.display()))
            }
            Ok(()) if output == Output::Export => {
                app.say(format!("Exported to {}.", path.display()))
            }
            Ok(()) => {
                app.say(format!("Saved to {}.", path.display()));
                app.open_debugger().file = Some(path);
                app.worked();
            }
        });
    }
}
