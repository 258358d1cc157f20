//! Edit and run again: a new version of the source, from its file or from the editor.

use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;

use super::open::Arrival;
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::session::{Breakpoint, Condition, Source};
use crate::storage::{Input, InputError, LineChanges, OwnFile};
use crate::syntax::Program;
use crate::text::counted;
use crate::tui::input::Action;
use crate::tui::model::{ActionContext, Debugger, Request, Services, SourceFile};

/// What a session hands on to the one for a new version of its source.
pub(crate) struct Revision {
    old: Source,
    strategy: Strategy,
    breakpoints: Vec<Breakpoint>,
    file: Option<SourceFile>,
}

impl Revision {
    pub fn of(debugger: &Debugger) -> Revision {
        let Debugger { session, files, .. } = debugger;
        let (old, breakpoints) = (session.start.source.clone(), session.breakpoints.clone());
        Revision { old, strategy: session.strategy, breakpoints, file: files.source.clone() }
    }

    /// The breakpoints, with those on lines moved to where their lines are in `new`.
    fn breakpoints_in(&self, new: &[String]) -> Vec<Breakpoint> {
        let changes = LazyCell::new(|| LineChanges::between(&self.old.text, new));
        let moved = |Breakpoint { condition, enabled }: &Breakpoint| {
            let line = condition.line().map(|line| changes.line_after(line));
            let condition = match (condition, line) {
                (_, None) => condition.clone(),
                (Condition::If(_, test), Some(line)) => {
                    Condition::If(Box::new(Condition::Line(line?)), test.clone())
                }
                (_, Some(line)) => Condition::Line(line?),
            };
            Some(Breakpoint { condition, enabled: *enabled })
        };
        self.breakpoints.iter().filter_map(moved).collect()
    }
}

impl Services {
    /// Opens `program`, which has a term, as the next version of a source. It `is_typed` or else read from the file.
    pub fn revise(&mut self, program: Program, revision: Revision, is_typed: bool) {
        let index = revision.old.index.min(program.document.terms.len() - 1);
        let text = Source::of(&program, index).text;
        let (breakpoints, is_mended) =
            (revision.breakpoints_in(&text), is_typed && text != revision.old.text);
        let lost = match revision.breakpoints.len() - breakpoints.len() {
            0 => String::new(),
            lost => format!(" {} went with deleted lines.", counted(lost, "breakpoint")),
        };
        let source =
            revision.file.map(|file| SourceFile { is_mended: file.is_mended || is_mended, ..file });
        let key = self.key_for(Action::Write);
        let news = match &source {
            Some(SourceFile { is_mended: true, file, .. }) => {
                format!("{key} writes this to {}.{lost}", file.path.display())
            }
            Some(SourceFile { file, .. }) if !is_typed => {
                format!("Read {} again.{lost}", file.path.display())
            }
            _ => lost.trim_start().into(),
        };
        let autosave = is_typed.then(|| self.autosaver.folder.new_path());
        let arrival =
            Arrival { autosave, source, revises: Some(breakpoints), ..Arrival::default() };
        self.message = None;
        self.open_term(&Arc::new(program), index, revision.strategy, arrival);
        // The notes on the new text come after the news.
        match &mut self.message {
            _ if news.is_empty() => {}
            Some((_, notes)) => *notes = format!("{news}\n{notes}"),
            None => self.say(news),
        }
    }
}

impl ActionContext<'_> {
    /// The file of the program. If it has none, the message says so.
    fn source_file(&mut self) -> Option<SourceFile> {
        let source = self.debugger.files.source.clone();
        if source.is_none() {
            let [edit, save] =
                [Action::Edit, Action::Save].map(|action| self.services.key_for(action));
            self.services.warn(format!("This term was not read from a program's file. {edit} edits it here, and {save} saves it with its session."));
        }
        source
    }

    /// Looks whether the file has changed, and says so once. If it is as it was again, that is taken back.
    pub fn check_source(&mut self) {
        let Some(source) = &mut self.debugger.files.source else { return };
        self.services.watch_source(Some(&source.file.path));
        let had_changed = std::mem::replace(&mut source.has_changed, source.file.has_changed());
        let (path, key) = (source.file.path.display(), self.services.key_for(Action::Reload));
        let news = format!("{path} has changed on disk. {key} reads it again.");
        if !source.has_changed {
            self.services.message.take_if(|(_, message)| *message == news);
        } else if !had_changed {
            self.services.warn(news);
        }
    }

    /// Reads the file again. If it no longer reads, the session stays as it is.
    pub fn reload(&mut self) {
        let Some(SourceFile { file: OwnFile { path, .. }, is_mended, .. }) = self.source_file()
        else {
            return;
        };
        let question = is_mended.then(|| {
            format!("Your edit is not in {}. Read the file and drop the edit?", path.display())
        });
        self.unless_declined(question, move |context| {
            let source = &context.debugger.session.start.source;
            let (name, parse_options) = (source.name.clone(), source.parse_options());
            let work = move |_: &Control| {
                let input = Input::file(&path)?;
                let program = Program::read(&name, &input.text, &parse_options)?;
                Ok::<_, InputError>((program, OwnFile { path, digest: input.digest }))
            };
            context.work("opening", u64::MAX, work, |context, read| match read {
                Err(error) => context.services.fail(format!("Not reloaded: {error}")),
                Ok((program, _)) if program.document.terms.is_empty() => {
                    context.services.fail(format!("Not reloaded: {}.", program.lacks_a_term()))
                }
                Ok((program, file)) => {
                    let file = Some(SourceFile::of(file));
                    let revision = Revision { file, ..Revision::of(context.debugger) };
                    context.services.revise(program, revision, false)
                }
            });
        });
    }

    /// Writes the source, as it has been edited here, to its file.
    pub fn write_source(&mut self) {
        let Some(SourceFile { file, is_mended, .. }) = self.source_file() else { return };
        let name = file.path.display().to_string();
        if !is_mended {
            let key = self.services.key_for(Action::Save);
            let why =
                format!("The source has no edit to write to {name}. {key} saves the session.");
            return self.services.say(why);
        }
        let question = format!("{name} has changed since it was read. Overwrite those changes?");
        self.unless_declined(file.has_changed().then_some(question), move |context| {
            let lines = context.debugger.session.start.source.text.clone();
            let path = file.path.clone();
            let write = move |_: &Path, _: &Control| file.rewrite(&lines);
            context.write(path, write, move |context, file| {
                context.debugger.files.source = Some(SourceFile::of(file));
                context.services.say(format!("Wrote {name}."));
            });
        });
    }

    /// Has the loop open the file in the user's own editor, at the current line.
    pub fn edit_outside(&mut self) {
        let Some(SourceFile { file, is_mended, .. }) = self.source_file() else { return };
        if is_mended {
            let [write, reload] =
                [Action::Write, Action::Reload].map(|action| self.services.key_for(action));
            return self.services.warn(format!(
                "Your edit is not in the file yet: {write} writes it, and {reload} drops it."
            ));
        }
        let line = self.debugger.source_line.unwrap_or(1);
        self.services.requests.push(Request::Edit(file.path, line));
    }
}
