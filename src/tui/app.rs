//! The state of the whole interface, and the events that change it.

use std::collections::VecDeque;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::canvas::Hits;
use super::debugger::Debugger;
use super::input::{Click, Count};
use super::keymap::Keymap;
use super::overlays::{Histories, Overlay};
use super::saver::Saver;
use super::theme::Role;
use super::views::{StartScreen, View};
use super::work::{Task, Worker};
use super::{Folders, Theme};
use crate::machine::Memory;
use crate::rewrite::Strategy;
use crate::session::{Autosaves, Reading};
use crate::syntax::text::counted;

/// How long a change waits to be autosaved, so that a burst of keys is one write.
const AUTOSAVE_DELAY: Duration = Duration::from_millis(200);
/// How often live figures are redrawn.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(80);

/// What the flags and the config file have settled.
pub(crate) struct Settings {
    pub theme: Theme,
    pub keymap: Keymap,
    pub ascii: bool,
    pub mouse: bool,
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
    Failed(String),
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
    pub saver: Option<Saver>,
    autosave_due: Option<Instant>,
    /// Whether the last frame showed figures that are still changing.
    pub drawn_live: bool,
}

impl App {
    pub fn new(settings: Settings, events: Sender<Event>) -> App {
        let autosaves =
            settings.folders.data.as_ref().map(|folder| Autosaves(folder.join("autosave")));
        App {
            settings,
            debugger: None,
            start: None,
            overlay: None,
            message: None,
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
            saver: autosaves.map(|folder| Saver::start(folder, events.clone())),
            autosave_due: None,
            drawn_live: false,
            events,
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Input(input) => self.input(input),
            Event::Request(request) => self.requests.push(request),
            Event::Failed(message) => self.fail(message),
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
            self.play_on();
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
        if let (Some(debugger), Some(saver)) = (&mut self.debugger, &self.saver) {
            debugger.autosave.get_or_insert_with(|| saver.folder.new_path());
        }
        self.moved();
    }

    /// Notes a change that is worth saving only along with some work.
    pub fn moved(&mut self) {
        if self.debugger.as_ref().is_some_and(|debugger| debugger.autosave.is_some()) {
            self.autosave_due.get_or_insert_with(|| Instant::now() + AUTOSAVE_DELAY);
        }
    }

    /// Autosaves now, if anything has changed.
    pub fn autosave(&mut self) {
        if let (Some(_), Some(debugger), Some(saver)) =
            (self.autosave_due.take(), &self.debugger, &self.saver)
            && let Some(path) = debugger.autosave.clone()
        {
            saver.save(path, &debugger.session);
        }
    }

    /// Saves for the last time, and gives the error if that fails.
    pub fn close(&mut self) -> Option<String> {
        // Another instance may have pruned the file meanwhile.
        self.moved();
        self.autosave();
        self.saver.take()?.finish()
    }
}
