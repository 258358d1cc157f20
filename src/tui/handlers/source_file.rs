//! The files of a program: noticing a change, reading them again, and writing an edit.

use std::path::{Path, PathBuf};

use super::revise::{NewVersion, Revision};
use super::save::NO_STREAMS;
use crate::budget::GivenUp;
use crate::machine::Control;
use crate::storage::{Input, InputError, OwnFile, is_stream};
use crate::syntax::Program;
use crate::text::{counted, listed};
use crate::tui::input::Action;
use crate::tui::model::{ActionContext, Request, SourceFile};

impl ActionContext<'_> {
    /// The file of the program. If it has none, the message says so.
    fn source_file(&mut self) -> Option<SourceFile> {
        self.services.return_to_folder();
        let source = self.debugger.files.source.clone();
        if self.debugger.files.claim.is_some() {
            let key = self.services.key_for(Action::ExternalEditor);
            self.services.warn(format!(
                "lambdar never writes to a document. {key} opens it in your editor."
            ));
        } else if source.is_none() {
            let [edit, save] =
                [Action::Edit, Action::Save].map(|action| self.services.key_for(action));
            self.services.warn(format!("This term was not read from a program's file. {edit} edits it here, and {save} saves it with its session."));
        }
        source
    }

    /// Looks whether the file has changed, and says so once. If it is as it was again, that is taken back.
    pub fn check_source(&mut self) {
        let Some(source) = &mut self.debugger.files.source else { return };
        self.services.return_to_folder();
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

    /// Reads the program's file and the loaded files again. If they no longer read, the session stays as it is.
    pub fn reload(&mut self) {
        if self.debugger.files.claim.is_some() && self.services.check_document_again(true) {
            return;
        }
        self.services.return_to_folder();
        let (files, inputs) = (&self.debugger.files, &self.services.settings.inputs);
        let file_of = |name: &String| inputs.file_named(name).map(PathBuf::from);
        let loaded = Vec::from_iter(files.loaded.iter().map(file_of));
        let source = files.source.clone();
        if loaded.iter().all(Option::is_none) && self.source_file().is_none() {
            return;
        }
        let path = source.as_ref().map(|source| source.file.path.clone());
        if let Some(path) = path.as_ref().filter(|path| is_stream(path)) {
            return self.services.fail(format!("Cannot read {}: {NO_STREAMS}.", path.display()));
        }
        let question = source.filter(|source| source.is_mended).map(|source| {
            let path = source.file.path.display();
            format!("Your edit is not in {path}. Read the file and drop the edit?")
        });
        self.unless_declined(question, move |context| context.read_again(path, loaded));
    }

    /// Opens the source anew. It has the text of the file at `path`, if there is one, and each loaded text
    /// likewise has that of its file in `loaded`.
    fn read_again(&mut self, path: Option<PathBuf>, mut loaded: Vec<Option<PathBuf>>) {
        let (mut revision, mut parse_options) =
            (Revision::of(self.debugger), self.debugger.parse_options());
        let fileless = parse_options.loaded.len() - loaded.iter().flatten().count();
        let streams =
            Vec::from_iter(loaded.iter_mut().filter_map(|own| own.take_if(|path| is_stream(path))));
        let read = path.iter().chain(loaded.iter().flatten()).map(|path| path.display());
        let mut news = format!("Read {} again.", listed(read, " and ", "nothing"));
        for stream in streams {
            news += &format!(" Kept the old text of {}: {NO_STREAMS}.", stream.display());
        }
        if fileless > 0 {
            news += &format!(" No file is known for {}.", counted(fileless, "loaded text"));
        }
        let work = move |control: &Control| {
            for (text, path) in parse_options.loaded.iter_mut().zip(&loaded) {
                if let Some(path) = path {
                    *text = Input::file(path)?.into_loaded(path);
                }
            }
            let mut text = revision.old.text.join("\n");
            if let Some(path) = path {
                let input = Input::file(&path)?;
                revision.file = Some(SourceFile::of(OwnFile { path, digest: input.digest }));
                text = input.text;
            }
            let program = Program::read(&revision.old.name, &text, &parse_options)?;
            Ok::<_, InputError>((revision.leading_to(program), control.is_stopped()))
        };
        self.work("opening", u64::MAX, work, |ActionContext { services, .. }, read| match read {
            Err(error) => services.fail(format!("Not reloaded: {error}")),
            Ok((_, true)) => services.given_up(GivenUp::Cancelled),
            Ok((Err(lack), _)) => services.fail(format!("Not reloaded: {lack}.")),
            Ok((Ok(revised), _)) => {
                // Whatever is opened next has the new definitions too.
                for text in &mut services.settings.parse_options.loaded {
                    let mut read = revised.program.parse_options.loaded.iter();
                    if let Some(new) = read.find(|new| new.name == text.name) {
                        text.clone_from(new);
                    }
                }
                services.revise(revised, NewVersion::Read { news })
            }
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
                context.moved();
                context.services.say_first(&format!("Wrote {name}."));
            });
        });
    }

    /// Has the loop open the file in the user's own editor, at the current line.
    pub fn edit_outside(&mut self) {
        if let Some(claim) = &self.debugger.files.claim {
            return self.services.edit_claim(claim);
        }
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
