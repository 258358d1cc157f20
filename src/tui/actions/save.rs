//! Saving, exporting and copying.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::machine::Control;
use crate::rewrite::Splitting;
use crate::session::export::{Format, Options, export, split};
use crate::session::{OwnFile, Session, stream_atomically};
use crate::tui::app::App;
use crate::tui::overlays::{Overlay, Question};
use crate::tui::views::View;
use crate::tui::work::TaskKind;

/// What is written to a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tui) enum Output {
    Session,
    Export,
}

/// What an export is of.
enum Subject {
    Session(Box<Session>),
    Proof(String),
    Split(Arc<Splitting>),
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
        let path = debugger.file.as_ref().map(|file| file.path.clone()).unwrap_or_else(|| {
            Path::new(plain.as_deref().unwrap_or("session")).with_extension("json")
        });
        if output == Output::Export { path.with_extension("tex") } else { path }
    }

    /// Writes to the file written `text`, after asking if that would replace another file.
    pub(super) fn write(&mut self, output: Output, text: &str) {
        let path = if text.is_empty() { self.default_path(output) } else { expand_home(text) };
        if let (Output::Export, Err(ending)) = (output, Format::for_path(&path)) {
            return self.fail(format!("Nothing was written: {ending}."));
        }
        let own = self.open_debugger().file.as_ref().filter(|own| own.is_at(&path));
        let question = match own.filter(|_| output == Output::Session) {
            Some(own) if own.has_changed() => Question::OverwriteChanges(path),
            None if path.is_file() => Question::Overwrite(output, path),
            _ => return self.write_now(output, path),
        };
        self.overlay = Some(Overlay::Question(question));
    }

    pub(in crate::tui) fn write_now(&mut self, output: Output, path: PathBuf) {
        match output {
            Output::Session => self.save_to(path),
            Output::Export => self.export_to(path),
        }
    }

    fn cannot_write(&mut self, path: &Path, cause: impl std::fmt::Display) {
        self.fail(format!("Cannot write {}: {cause}.", path.display()));
    }

    fn save_to(&mut self, path: PathBuf) {
        let (record, target) = (self.open_debugger().session.record(), path.clone());
        let work = move |_: &Control| OwnFile::write(&target, &record.to_json());
        self.work(TaskKind::Write, u64::MAX, work, move |app, written| match written {
            Err(cause) => app.cannot_write(&path, cause),
            Ok(file) => {
                app.say(format!("Saved to {}.", path.display()));
                app.worked();
                let debugger = app.open_debugger();
                (debugger.file, debugger.is_saved) = (Some(file), true);
                app.autosave();
            }
        });
    }

    fn export_to(&mut self, path: PathBuf) {
        let debugger = self.open_debugger();
        let (session, target) = (debugger.session.clone(), path.clone());
        let options = Options {
            format: Format::for_path(&path).unwrap_or_default(),
            standalone: true,
            abbreviate: debugger.scene.look.names,
        };
        let subject = match &debugger.view {
            View::Types(view) if options.format == Format::Latex => {
                view.proof(&debugger.scene.flat).map(Subject::Proof)
            }
            View::Skeleton(view) => {
                view.splitting().map(Subject::Split).ok_or("there is no split yet".into())
            }
            _ => Ok(Subject::Session(Box::new(session))),
        };
        let subject = match subject {
            Ok(subject) => subject,
            Err(cause) => return self.fail(format!("Nothing was written: {cause}.")),
        };
        let stepless = matches!(&subject, Subject::Session(session) if session.end() == 0);
        let work = move |control: &Control| {
            stream_atomically(&target, |out| match &subject {
                Subject::Session(session) => export(session, options, control, out),
                Subject::Proof(proof) => Ok(out.write_all(proof.as_bytes())?),
                Subject::Split(splitting) => split::export(splitting, options.format, true, out),
            })
        };
        self.work(TaskKind::Write, u64::MAX, work, move |app, written| match written {
            Err(cause) => app.cannot_write(&path, cause),
            Ok(()) if stepless => {
                app.warn(format!("Exported to {}, with no steps yet.", path.display()))
            }
            Ok(()) => app.say(format!("Exported to {}.", path.display())),
        });
    }
}
