//! The state of the whole interface, and the events that change it.

use std::collections::VecDeque;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::action::Action;
use super::canvas::Hits;
use super::debugger::Debugger;
use super::input::{Click, Count};
use super::keymap::Keymap;
use super::overlays::{Histories, Overlay, Question};
use super::saver::Saver;
use super::theme::Role;
use super::views::{StartScreen, View};
use super::work::{Task, TaskKind, Worker};
use super::{Colours, Folders, Theme};
use crate::machine::Memory;
use crate::rewrite::Strategy;
use crate::session::{Autosaves, Reading};
use crate::syntax::text::counted;
use crate::term::{OutOfMemory, guarded};

/// How long a change waits to be autosaved, so that a burst of keys is one write.
const AUTOSAVE_DELAY: Duration = Duration::from_millis(200);
/// How often a run in progress is autosaved.
const RUN_AUTOSAVE_INTERVAL: Duration = Duration::from_millis(400);
/// How often live figures are redrawn.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(80);

/// What the flags and the config file have settled.
pub(crate) struct Settings {
    pub theme: Theme,
    pub keymap: Keymap,
    pub colours: Colours,
    pub ascii: bool,
    pub mouse: bool,
    pub in_tmux: bool,
    /// What the config file asks for in vain.
    pub warnings: Vec<String>,
    /// The strategy asked for by a flag, which overrides that of a sample or a session.
    pub forced_strategy: Option<Strategy>,
    pub default_strategy: Strategy,
    pub reading: Reading,
    pub memory: Memory,
    pub folders: Folders,
}

/// Something for the event loop to do to the terminal.
pub(super) enum Request {
    Quit,
    Suspend,
    /// Take the terminal again, after a stop.
    Retake,
    Copy(String),
}

pub(super) enum Event {
    Input(crossterm::event::Event),
    Request(Request),
    /// The task is done; this applies its result.
    Finished(Box<dyn FnOnce(&mut App) + Send>),
    /// A late panel is ready.
    Filled,
    AutosaveFailed(String),
}

/// Automatic stepping, for an audience.
pub(super) struct Player {
    pub delay: Duration,
    /// When the next step is due, while playing.
    pub due: Option<Instant>,
}

impl Player {
    pub fn speed(&self) -> String {
        match self.delay.as_secs() {
            2.. => format!("a step every {} s", self.delay.as_secs()),
            _ => format!("{} a second", counted((1.0 / self.delay.as_secs_f64()) as u64, "step")),
        }
    }
}

pub(super) struct App {
    pub settings: Settings,
    pub debugger: Option<Debugger>,
    /// The start screen, when it is on show.
    pub start: Option<StartScreen>,
    pub overlay: Option<Overlay>,
    /// Shown until the next key.
    pub message: Option<(Role, String)>,
    pub player: Player,
    pub histories: Histories,
    pub last_search: String,

    pub count: Option<Count>,
    pub last_click: Option<Click>,
    pub hits: Hits,
    pub requests: Vec<Request>,

    pub events: Sender<Event>,
    pub worker: Worker,
    pub task: Option<Task>,
    /// Input that came while the task was running.
    pub typed_ahead: VecDeque<crossterm::event::Event>,
    pub saver: Saver,
    autosave_due: Option<Instant>,
    /// Whether the last frame showed figures that are still changing.
    pub drawn_live: bool,
}

impl App {
    pub fn new(settings: Settings, events: Sender<Event>) -> App {
        let autosaves =
            Autosaves(settings.folders.data.as_ref().map(|folder| folder.join("autosave")));
        let message =
            (!settings.warnings.is_empty()).then(|| (Role::Warning, settings.warnings.join("; ")));
        App {
            settings,
            debugger: None,
            start: None,
            overlay: None,
            message,
            player: Player { delay: Duration::from_secs(1), due: None },
            histories: Histories::default(),
            last_search: String::new(),
            count: None,
            last_click: None,
            hits: Hits::default(),
            requests: Vec::new(),
            worker: Worker::start(events.clone()),
            task: None,
            typed_ahead: VecDeque::new(),
            saver: Saver::start(autosaves, events.clone()),
            autosave_due: None,
            drawn_live: false,
            events,
        }
    }

    pub fn handle(&mut self, event: Event) {
        if let Err(OutOfMemory) = guarded(|| self.react(event)) {
            self.out_of_memory();
        }
    }

    pub fn out_of_memory(&mut self) {
        self.player.due = None;
        self.fail(format!("Not done: {}.", self.settings.memory.exceeded()));
        if self.debugger.is_none() && self.start.is_none() {
            self.show_start();
        }
    }

    fn react(&mut self, event: Event) {
        match event {
            Event::Input(input) => self.input(input),
            Event::Request(request) => self.requests.push(request),
            Event::AutosaveFailed(cause) if self.message.is_none() => self.fail(format!(
                "Autosave failed: {cause}. The work is kept in memory; {} saves it elsewhere.",
                self.key_for(Action::Save)
            )),
            // A message on show says more, and the status line has the warning.
            Event::AutosaveFailed(_) => {}
            Event::Filled => {}
            Event::Finished(finish) => {
                self.task = None;
                finish(self);
                while let Some(input) =
                    self.task.is_none().then(|| self.typed_ahead.pop_front()).flatten()
                {
                    self.input(input);
                }
            }
        }
    }

    /// Whether figures on the screen change by themselves.
    pub fn is_live(&self) -> bool {
        self.task.is_some()
            || self
                .debugger
                .as_ref()
                .is_some_and(|d| matches!(&d.view, View::Compare(view) if view.is_running()))
    }

    /// When [`tick`](Self::tick) next has something to do.
    pub fn next_tick(&self) -> Option<Instant> {
        let progress = self.drawn_live.then(|| Instant::now() + PROGRESS_INTERVAL);
        let playing = self.player.due.filter(|_| self.task.is_none());
        [progress, playing, self.autosave_due, self.count.as_ref().and_then(Count::expiry)]
            .into_iter()
            .flatten()
            .min()
    }

    /// Does what has fallen due.
    pub fn tick(&mut self) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= Instant::now());
        if is_due(self.count.as_ref().and_then(Count::expiry)) {
            self.count = None;
        }
        if is_due(self.autosave_due) {
            self.autosave();
        }
        if is_due(self.player.due) && self.task.is_none() {
            if let Err(OutOfMemory) = guarded(|| self.play_on()) {
                self.out_of_memory();
            }
        }
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some((Role::Text, message.into()));
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.message = Some((Role::Warning, message.into()));
    }

    pub fn fail(&mut self, message: impl ToString) {
        self.message = Some((Role::Error, message.to_string()));
    }

    /// Notes that the user has added something to the session, which must not be lost.
    pub fn worked(&mut self) {
        if let Some(debugger) = &mut self.debugger {
            debugger.autosave.get_or_insert_with(|| self.saver.folder.new_path());
            debugger.is_saved = false;
        }
        self.moved();
    }

    /// Notes a change that is worth saving only along with some work.
    pub fn moved(&mut self) {
        if self.debugger.as_ref().is_some_and(|debugger| debugger.autosave.is_some()) {
            self.autosave_due.get_or_insert_with(|| Instant::now() + AUTOSAVE_DELAY);
        }
    }

    /// Autosaves now, if anything has changed. A run in progress is saved as far as it has got.
    pub fn autosave(&mut self) {
        let (Some(_), Some(debugger)) = (self.autosave_due.take(), &self.debugger) else { return };
        let Some(path) = &debugger.autosave else { return };
        let mut record = debugger.session.record();
        if let Some(Task { kind: TaskKind::Run(strategy), control, .. }) = &self.task {
            record = record.after_run(*strategy, &control.tally());
            self.autosave_due = Some(Instant::now() + RUN_AUTOSAVE_INTERVAL);
        }
        self.saver.save(path.clone(), record);
        if debugger.is_saved {
            self.saver.release(path);
        }
    }

    /// Quits, after asking if some work could not be saved.
    pub fn quit(&mut self) {
        self.autosave();
        let unsaved = self.saver.flush();
        if unsaved.records.is_empty() {
            self.requests.push(Request::Quit);
        } else {
            let question = Question::Quit { sessions: unsaved.records.len(), cause: unsaved.cause };
            self.overlay = Some(Overlay::Question(question));
        }
    }

    /// Saves for the last time, and says what became of any work that could not be.
    pub fn close(&mut self) -> Vec<String> {
        // Another instance may have pruned the file meanwhile.
        self.moved();
        self.autosave();
        if let Some(task) = self.task.take_if(|task| task.kind == TaskKind::Write) {
            task.finish();
        }
        let unsaved = self.saver.flush();
        let farewell = |record| match Autosaves::rescue(record) {
            Ok(path) => format!("{}; the work is saved in {}", unsaved.cause, path.display()),
            Err(_) => format!("{}; the work is not saved", unsaved.cause),
        };
        unsaved.records.values().map(farewell).collect()
    }
}
