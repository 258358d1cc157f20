//! Saving and exporting.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::export::picture::{self, PictureFormat};
use crate::export::{ExportError, Format, LatexOptions, Options, export};
use crate::machine::Control;
use crate::picture::Subject;
use crate::storage::{OwnFile, is_stream, stream_atomically};
use crate::term::Position;
use crate::tui::model::{ActionContext, Callback, Debugger, Question, TaskKind};

/// Why the debugger keeps away from a stream. Esc could not stop the wait for its other end.
pub(super) const NO_STREAMS: &str = "it is a pipe or a device, and not a file";

/// Writes an export, on any thread.
pub(crate) type Exporter =
    Box<dyn FnOnce(&Control, &mut dyn Write) -> Result<(), ExportError> + Send>;

/// What the name of a file asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ExportKind {
    Document(Format),
    Picture(PictureFormat),
}

impl Debugger {
    /// How LaTeX is exported: as a document, with pictures while the picture is on show.
    pub fn latex_options(&self) -> LatexOptions {
        LatexOptions { standalone: true, pictures: self.shows_picture }
    }

    /// What writes the session, or the picture of the term on show.
    fn exporter(&self, kind: ExportKind) -> Exporter {
        match kind {
            ExportKind::Document(format) => {
                let (latex, title) = (self.latex_options(), self.files.lesson_name());
                let options = Options { format, latex, abbreviate: self.shown.look.names, title };
                let session = self.session.clone();
                Box::new(move |control, out| export(&session, &options, control, out))
            }
            ExportKind::Picture(format) => {
                let (shown, redex, folds) =
                    (Arc::clone(&self.shown), self.selected(), self.selection.tree.folds.clone());
                let shows_picture = self.shows_picture;
                Box::new(move |_, out| {
                    let fold =
                        |at: Position| folds.get(&at.into()).copied().filter(|_| shows_picture);
                    let subject = Subject { fold: &fold, ..shown.subject(false).around(redex) };
                    Ok(picture::write(subject, format.into(), out).map(drop)?)
                })
            }
        }
    }
}

/// The path written `text`, where `~/` is the home folder.
pub(crate) fn expand_home(text: &str) -> PathBuf {
    let in_home = |rest| Some(directories::BaseDirs::new()?.home_dir().join(rest));
    let rest = text.strip_prefix('~').and_then(|rest| rest.strip_prefix(std::path::is_separator));
    rest.and_then(in_home).unwrap_or_else(|| text.into())
}

/// Where the session is saved if the user names no file.
pub(crate) fn default_path(debugger: &Debugger) -> PathBuf {
    let title = debugger.session.start.source.title();
    let name = if title.starts_with(char::is_alphanumeric) { &title } else { "session" };
    let own = debugger.files.file.as_ref().map(|file| file.path.clone());
    own.unwrap_or_else(|| Path::new(name).with_extension("json"))
}

impl ActionContext<'_> {
    /// Saves to the file written `text`, after asking if that would replace what we have not seen.
    pub fn save(&mut self, text: &str) {
        let path = if text.is_empty() { default_path(self.debugger) } else { expand_home(text) };
        if let Err(cause) = self.services.settings.inputs.check(&path) {
            return self.services.fail(format!("Nothing was written: {cause}."));
        }
        let doubt = match self.debugger.files.file.as_ref().filter(|own| own.is_at(&path)) {
            Some(own) if own.has_changed() => Some(format!(
                "{} has changed since this debugger read it. Overwrite those changes?",
                path.display()
            )),
            Some(_) => None,
            None => doubt_about_replacing(&path),
        };
        self.unless_declined(doubt, |context| context.save_to(path));
    }

    /// Exports to the file written `text`: what `of_view` gives, or else the session.
    pub fn export(
        &mut self,
        text: &str,
        of_view: impl FnOnce(&Debugger, ExportKind) -> Option<Result<Exporter, String>>,
    ) {
        let usual = || default_path(self.debugger).with_extension("tex");
        let path = if text.is_empty() { usual() } else { expand_home(text) };
        let kind = || match PictureFormat::for_path(&path) {
            Some(format) => Ok(ExportKind::Picture(format)),
            None => Format::for_path(&path)
                .map(ExportKind::Document)
                .map_err(|ending| ending.to_string()),
        };
        let kind = match self.services.settings.inputs.check(&path).and_then(|()| kind()) {
            Ok(kind) => kind,
            Err(cause) => return self.services.fail(format!("Nothing was written: {cause}.")),
        };
        let own = of_view(self.debugger, kind);
        let is_stepless = own.is_none()
            && matches!(kind, ExportKind::Document(_))
            && self.debugger.session.end() == 0;
        match own.unwrap_or_else(|| Ok(self.debugger.exporter(kind))) {
            Ok(exporter) => self.unless_declined(doubt_about_replacing(&path), move |context| {
                context.export_to(path, exporter, is_stepless)
            }),
            Err(cause) => self.services.fail(format!("Nothing was written: {cause}.")),
        }
    }

    /// Does `change` now, or if there is a `doubt`, once the user has agreed.
    pub(super) fn unless_declined(
        &mut self,
        doubt: Option<String>,
        change: impl FnOnce(&mut ActionContext<'_>) + Send + 'static,
    ) {
        let Some(text) = doubt else { return change(self) };
        let on_yes = Callback::OnSession(Box::new(change));
        self.services.question =
            Some(Question { text, on_yes, on_no: Some("Nothing was changed.") });
    }

    /// Has a task `write` the file at `path`, and then does `finish`, or says why that has failed.
    pub(super) fn write<T: Send + 'static, E: Display + Send + 'static>(
        &mut self,
        path: PathBuf,
        write: impl FnOnce(&Path, &Control) -> Result<T, E> + Send + 'static,
        finish: impl FnOnce(&mut ActionContext<'_>, T) + Send + 'static,
    ) {
        if is_stream(&path) {
            return self.services.fail(format!("Cannot write {}: {NO_STREAMS}.", path.display()));
        }
        let work = move |control: &Control| (write(&path, control), path);
        self.work(TaskKind::Write, u64::MAX, work, |context, (written, path)| match written {
            Err(cause) => {
                context.services.fail(format!("Cannot write {}: {cause}.", path.display()))
            }
            Ok(result) => finish(context, result),
        });
    }

    fn save_to(&mut self, path: PathBuf) {
        let record = self.debugger.session.record();
        let write = move |path: &Path, _: &Control| OwnFile::write(path, &record.to_json());
        self.write(path, write, |context, file| {
            context.services.say(format!("Saved to {}.", file.path.display()));
            context.worked();
            (context.debugger.files.file, context.debugger.files.is_saved) = (Some(file), true);
            context.autosave();
        });
    }

    fn export_to(&mut self, path: PathBuf, exporter: Exporter, is_stepless: bool) {
        let news = format!("Exported to {}", path.display());
        let write =
            |path: &Path, control: &Control| stream_atomically(path, |out| exporter(control, out));
        self.write(path, write, move |context, ()| match is_stepless {
            true => context.services.warn(news + ", with no steps yet."),
            false => context.services.say(news + "."),
        });
    }
}

fn doubt_about_replacing(path: &Path) -> Option<String> {
    path.is_file().then(|| format!("{} exists. Overwrite it?", path.display()))
}
