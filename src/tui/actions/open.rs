//! Opening terms, sequences and sessions. The work that was open is autosaved first.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::save::expand_home;
use crate::machine::Control;
use crate::session::{
    Checked, DEFAULT_FUEL, Input, InputError, Loaded, Opened, OwnFile, Recent, Session, Terms,
    Unreplayed, check, samples,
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
    /// For work that could not be autosaved, where it belongs.
    pub unsaved: Option<PathBuf>,
}

/// How a session stands when it is put on the screen.
#[derive(Default)]
struct Arrival {
    file: Option<OwnFile>,
    replay: bool,
    typed: bool,
    unsaved: Option<PathBuf>,
}

impl App {
    pub fn launch(&mut self, Launch { opened, path, replay, typed, unsaved }: Launch) {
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
            Some(Opened::Session(saved)) => {
                let file = path.map(|path| OwnFile { path, digest: saved.digest });
                self.open_session(*saved, Arrival { file, replay, typed, unsaved });
            }
        }
    }

    fn open_session(&mut self, saved: Unreplayed, mut arrival: Arrival) {
        let cost = saved.cost();
        self.work(
            "opening",
            cost,
            |control| saved.replay(control),
            |app, loaded| {
                let Loaded { mut session, mismatch } = match loaded {
                    Ok(loaded) => loaded,
                    Err(error) => return app.not_opened(error),
                };
                session.strategy = app.settings.forced_strategy.unwrap_or(session.strategy);
                if let Some(cause) = mismatch {
                    app.warn(format!("Opened the steps that still hold: {cause}."));
                    // A damaged file is left as it is, unless the user agrees to replace it.
                    arrival.file = None;
                }
                let cost = session.current().term.size().into();
                app.install(move || session, cost, arrival);
            },
        );
    }

    fn not_opened(&mut self, error: InputError) {
        if self.debugger.is_none() && self.start.is_none() {
            self.show_start();
        }
        self.fail(format!("Not opened: {error}."));
    }

    pub fn show_start(&mut self) {
        self.autosave();
        let unsaved = self.saver.flush().records;
        let mut recent = self.saver.folder.recent();
        recent.retain(|recent| !unsaved.contains_key(&recent.path));
        let unsaved =
            unsaved.into_iter().rev().map(|(path, record)| (Recent::of(path, &record), record));
        self.start = Some(StartScreen::new(unsaved.collect(), recent));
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
        let work = move |_: &Control| {
            let input = input()?;
            Ok((input.open(&reading, memory)?, input.is_sample))
        };
        self.work("opening", u64::MAX, work, |app, opened: Result<_, InputError>| match opened {
            Ok((opened, replay)) => {
                app.launch(Launch { opened: Some(opened), path, replay, ..Launch::default() })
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
        self.install(
            move || terms.session(index, strategy, memory),
            cost,
            Arrival { typed, ..Arrival::default() },
        );
    }

    fn open_sequence(&mut self, terms: Terms) {
        let (strategy, memory) = (
            self.settings.forced_strategy.unwrap_or(self.settings.default_strategy),
            self.settings.memory,
        );
        let work = move |control: &Control| check(&terms, strategy, DEFAULT_FUEL, memory, control);
        self.work("checking", u64::MAX, work, |app, checked| match checked {
            Err(error) => app.not_opened(error),
            Ok(Checked { session, finding }) => {
                finding.iter().for_each(|finding| {
                    app.warn(format!("Opened up to line {}: {}.", finding.line, finding.message))
                });
                app.install(
                    move || session,
                    0,
                    Arrival { replay: finding.is_none(), ..Arrival::default() },
                );
            }
        });
    }

    fn install(
        &mut self,
        session: impl FnOnce() -> Session + Send + 'static,
        cost: u64,
        Arrival { file, replay, typed, unsaved }: Arrival,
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
                is_saved: file.is_some(),
                file,
                autosave: unsaved,
                replaying: replay,
                ..Debugger::new(session, scene)
            });
            if let Some(path) = old.as_ref().and_then(|old| old.autosave.as_ref()) {
                app.tell_of_earlier_work(path, old.as_ref().is_some_and(|old| old.is_saved));
            }
            app.worker.discard(old);
            app.start = None;
            if typed {
                app.worked();
            }
        });
    }

    /// Says where the work that belongs at `path` is, once that is known.
    fn tell_of_earlier_work(&mut self, path: &Path, is_saved: bool) {
        let (unsaved, start) = (self.saver.flush(), self.key_for(Action::Start));
        let is_open = self.open_debugger().autosave.as_deref() == Some(path);
        if unsaved.records.contains_key(path) && !is_open {
            self.warn(format!(
                "The work before is not saved: {}. It is kept in memory, and {start} lists it.",
                unsaved.cause
            ));
        } else if self.message.is_none() && !is_saved && !is_open {
            self.say(format!("The work before is autosaved: {start} lists it."));
        }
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
