//! Opening terms, sequences and sessions. The work that was open is autosaved first.

use std::path::PathBuf;
use std::sync::Arc;

use super::save::expand_home;
use crate::machine::Control;
use crate::session::{
    Checked, DEFAULT_FUEL, Input, InputError, Loaded, Opened, Session, Terms, check, samples,
};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::debugger::Debugger;
use crate::tui::overlays::{Overlay, TermPicker};
use crate::tui::scene::Scene;
use crate::tui::views::StartScreen;

/// What the debugger starts with.
#[derive(Default)]
pub(crate) struct Launch {
    /// Nothing, for the start screen.
    pub opened: Option<Opened>,
    /// The file that it came from.
    pub path: Option<PathBuf>,
    /// Whether to start at step 0 and follow the recorded steps.
    pub replay: bool,
    /// Whether the user typed it, so that no file has it.
    pub typed: bool,
}

impl App {
    pub fn launch(&mut self, Launch { opened, path, replay, typed }: Launch) {
        match opened {
            None => self.show_start(),
            Some(Opened::Terms(terms)) if terms.is_sequence() => self.open_sequence(*terms),
            Some(Opened::Terms(terms)) if terms.document.terms.is_empty() => self.edit_with(*terms),
            Some(Opened::Terms(terms)) => {
                let terms = Arc::from(terms);
                self.open_term(&terms, 0, typed);
                if terms.document.terms.len() > 1 {
                    self.overlay = Some(Overlay::Terms(TermPicker::new(terms)));
                }
            }
            Some(Opened::Session(loaded)) => {
                let Loaded { mut session, mismatch } = *loaded;
                session.strategy = self.settings.forced_strategy.unwrap_or(session.strategy);
                // A damaged file is left as it is, unless the user agrees to replace it.
                let file = path.filter(|_| mismatch.is_none());
                mismatch.into_iter().for_each(|cause| {
                    self.warn(format!("Opened the steps that still hold: {cause}."))
                });
                self.install(move || session, 0, file, replay, false);
            }
        }
    }

    pub fn show_start(&mut self) {
        self.autosave();
        let recent = self.saver.as_ref().map(|saver| {
            saver.flush();
            saver.folder.recent()
        });
        self.start = Some(StartScreen::new(recent.unwrap_or_default()));
    }

    /// Opens the file `name`, or else the sample of that name.
    pub fn open(&mut self, name: &str) {
        if name.is_empty() {
            return self.show_start();
        }
        let path = expand_home(name);
        match samples::find(name).filter(|_| !path.is_file()) {
            Some(sample) => self.load(move || Ok(sample), None),
            None => self.open_file(path.clone(), Some(path)),
        }
    }

    /// Opens `path`; `file` is where saving goes.
    pub fn open_file(&mut self, path: PathBuf, file: Option<PathBuf>) {
        self.load(move || Input::file(&path), file);
    }

    pub fn load(
        &mut self,
        input: impl FnOnce() -> Result<Input, InputError> + Send + 'static,
        path: Option<PathBuf>,
    ) {
        let (reading, memory) = (self.settings.reading.clone(), self.settings.memory);
        let work = move |control: &Control| {
            let input = input()?;
            Ok((input.open(&reading, memory, control)?, input.is_sample))
        };
        self.work("opening", u64::MAX, work, |app, opened: Result<_, InputError>| match opened {
            Ok((opened, replay)) => {
                app.launch(Launch { opened: Some(opened), path, replay, typed: false })
            }
            Err(error) => app.fail(error),
        });
    }

    /// Starts a session at one of `terms`.
    pub fn open_term(&mut self, terms: &Arc<Terms>, index: usize, typed: bool) {
        let in_use =
            self.debugger.as_ref().filter(|_| typed).map(|debugger| debugger.session.strategy);
        let strategy = in_use
            .or(self.settings.forced_strategy)
            .or(terms.input.strategy)
            .unwrap_or(self.settings.default_strategy);
        if !terms.document.notes.is_empty() {
            self.warn(format!("Note: {}", terms.document.notes.join("; ")));
        }
        let (terms, memory) = (Arc::clone(terms), self.settings.memory);
        let cost = terms.document.terms[index].term.size().into();
        self.install(move || terms.session(index, strategy, memory), cost, None, false, typed);
    }

    fn open_sequence(&mut self, terms: Terms) {
        let (strategy, memory) = (
            self.settings.forced_strategy.unwrap_or(self.settings.default_strategy),
            self.settings.memory,
        );
        let work = move |control: &Control| check(&terms, strategy, DEFAULT_FUEL, memory, control);
        self.work("checking", u64::MAX, work, |app, checked| match checked {
            Err(error) => app.fail(error),
            Ok(Checked { session, finding }) => {
                finding.iter().for_each(|finding| {
                    app.warn(format!("Opened up to line {}: {}.", finding.line, finding.message))
                });
                app.install(move || session, 0, None, finding.is_none(), false);
            }
        });
    }

    fn install(
        &mut self,
        session: impl FnOnce() -> Session + Send + 'static,
        cost: u64,
        file: Option<PathBuf>,
        replay: bool,
        typed: bool,
    ) {
        let look = self.debugger.as_ref().map(|debugger| debugger.scene.look).unwrap_or_default();
        let work = move |_: &Control| {
            let mut session = session();
            if replay {
                session.rewind();
            }
            (
                Scene::new(
                    &session.current().term,
                    &session.origin.definitions,
                    look,
                    session.strategy,
                ),
                session,
            )
        };
        self.work("opening", cost, work, move |app, (scene, session)| {
            app.autosave();
            let old = app.debugger.replace(Debugger {
                file,
                replaying: replay,
                ..Debugger::new(session, scene)
            });
            if old.as_ref().is_some_and(|old| old.autosave.is_some()) && app.message.is_none() {
                app.say(format!(
                    "The work before is autosaved: {} lists it.",
                    app.key_for(Action::Start)
                ));
            }
            app.worker.discard(old);
            app.start = None;
            if typed {
                app.worked();
            }
        });
    }

    pub(super) fn pick_another_term(&mut self) {
        let source = &self.open_debugger().session.origin.source;
        match Input::typed(&source.name, &source.text.join("\n")).terms(&source.reading()) {
            Ok(terms) if terms.document.terms.len() > 1 => {
                self.overlay = Some(Overlay::Terms(TermPicker::new(Arc::new(terms))))
            }
            Ok(_) => self.say("The source has only this term."),
            Err(error) => self.fail(error),
        }
    }
}
