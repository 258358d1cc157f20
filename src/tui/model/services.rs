//! What outlives any one session: the settings, messages, the running task and autosaving.
//!
//! A *task* is work that the user waits for, and can interrupt. Keys pressed meanwhile wait too.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::autosaver::Autosaver;
use super::player::Player;
use super::recall::Entered;
use super::{Debugger, Event, Look, OpenClaim, OpenDocument, Request, Settings};
use crate::budget::GivenUp;
use crate::jobs::{Job, Pool, Schedule};
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::storage::{Autosaves, FileWatch};
use crate::syntax::Program;
use crate::tui::input::Action;
use crate::tui::widgets::{Role, Spans, padded, wrap};

/// The most that a task may cost, in nodes touched, and still be done between two frames.
const INLINE_TASK: u64 = 400_000;
/// The most rows that a message takes.
pub(crate) const MESSAGE_ROWS: usize = 5;
/// How long a change waits to be autosaved, so that a burst of keys is one write.
const AUTOSAVE_DELAY: Duration = Duration::from_millis(200);
/// How often a run in progress is autosaved.
const RUN_AUTOSAVE_INTERVAL: Duration = Duration::from_millis(400);

/// What an action on a session is handed: that session, and the services around it.
pub(crate) struct ActionContext<'d> {
    pub debugger: &'d mut Debugger,
    pub services: &'d mut Services,
}

/// What is left to do once a task has ended, or a question has been answered.
pub(crate) enum Callback {
    OnServices(Box<dyn FnOnce(&mut Services) + Send>),
    OnSession(Box<dyn FnOnce(&mut ActionContext<'_>) + Send>),
}

/// What a handler leaves to the loop, which knows the views and overlays.
pub(crate) enum FollowUp {
    /// Put this in the place of the open session, after asking if that has an edit that is not written.
    Open(Box<Debugger>),
    /// Put this in the place of the open session.
    Replace(Box<Debugger>),
    /// Put this, for a new version of the source, in the place of the open session. The layout stays.
    Revise(Box<Debugger>),
    /// Do an action, with this text after its name.
    Perform(Action, Option<String>),
    /// Open the editor on this version of the source.
    Edit(String),
    /// Open the editor on this text of no file.
    Type(String),
    /// Offer the terms of a program, or the editor if it has none.
    Choose(Arc<Program>),
    /// List the claims of a document, with the cursor on this one.
    ListClaims(OpenClaim),
    /// Show these verdicts on a document that has been saved anew.
    NewVerdicts(Arc<OpenDocument>),
}

/// Something to agree to, before work could be lost.
pub(crate) struct Question {
    pub text: String,
    pub on_yes: Callback,
    /// What to say otherwise.
    pub on_no: Option<&'static str>,
}

/// What a task does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TaskKind {
    /// Takes new steps from the current term.
    Run(Strategy),
    /// Writes a file, which must not be left half way.
    Write,
    Other(&'static str),
}

impl From<&'static str> for TaskKind {
    fn from(label: &'static str) -> TaskKind {
        TaskKind::Other(label)
    }
}

pub(crate) struct Task {
    pub job: Job<Callback>,
    pub kind: TaskKind,
    pub started: Instant,
}

impl Task {
    pub fn label(&self) -> &'static str {
        match self.kind {
            _ if self.job.control.is_stopped() => "stopping",
            TaskKind::Run(_) => "running",
            TaskKind::Write => "writing",
            TaskKind::Other(label) => label,
        }
    }

    /// Whether the task has gone on for long enough to show its progress in the panes.
    pub fn is_noticeable(&self) -> bool {
        self.started.elapsed() > Duration::from_millis(100)
    }

    /// Waits for the task to end, and gives what is then left to do.
    pub fn wait(self) -> Callback {
        self.job.wait().unwrap_or(Callback::OnServices(Box::new(Services::out_of_memory)))
    }
}

pub(crate) struct Services {
    pub settings: Settings,
    pub look: Look,
    /// Shown until the next key.
    pub message: Option<(Role, String)>,
    pub question: Option<Question>,
    pub player: Player,
    pub entered: Entered,
    pub last_search: String,
    pub requests: Vec<Request>,
    pub follow_ups: VecDeque<FollowUp>,
    pub pool: Pool,
    pub task: Option<Task>,
    pub autosaver: Autosaver,
    events: Sender<Event>,
    source_watch: Option<FileWatch>,
    /// The document whose verdicts follow its file.
    pub document: Option<Arc<OpenDocument>>,
    document_watch: Option<FileWatch>,
    /// The path of the folder that the debugger was started in.
    folder: PathBuf,
    /// When to look at the source's file, which has been touched.
    pub source_check_due: Option<Instant>,
    pub autosave_due: Option<Instant>,
}

impl Services {
    pub fn new(settings: Settings, events: Sender<Event>) -> Services {
        let autosaves = Autosaves(settings.folders.data.as_ref().map(|data| data.join("autosave")));
        let redraw = events.clone();
        let pool = Pool::notifying(move || _ = redraw.send(Event::Redraw));
        let warnings = &settings.keymap.warnings;
        Services {
            message: (!warnings.is_empty()).then(|| (Role::Warning, warnings.join("; "))),
            settings,
            look: Look::default(),
            question: None,
            player: Player::default(),
            entered: Entered::default(),
            last_search: String::new(),
            requests: Vec::new(),
            follow_ups: VecDeque::new(),
            task: None,
            autosaver: Autosaver::new(autosaves, pool.clone(), events.clone()),
            events,
            source_watch: None,
            document: None,
            document_watch: None,
            folder: std::env::current_dir().unwrap_or_default(),
            source_check_due: None,
            autosave_due: None,
            pool,
        }
    }

    /// Watches the file at `path` for changes, in the place of any other.
    pub fn watch_source(&mut self, path: Option<&Path>) {
        self.source_watch = path.and_then(|path| self.watch(path));
    }

    /// Has the verdicts on `document` follow its file, in the place of any other's.
    pub fn follow_document(&mut self, document: Option<Arc<OpenDocument>>) {
        self.document_watch =
            document.as_ref().and_then(|own| self.watch(&own.file.as_ref()?.path));
        self.document = document;
    }

    fn watch(&self, path: &Path) -> Option<FileWatch> {
        let events = self.events.clone();
        FileWatch::start(&self.folder.join(path), move || _ = events.send(Event::SourceTouched))
    }

    /// Goes into the folder that now has the path of the one that we started in. If that has been replaced,
    /// the names of files would otherwise still mean those in the old one.
    pub fn return_to_folder(&self) {
        std::env::set_current_dir(&self.folder).ok();
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some((Role::Text, message.into()));
    }

    /// Puts `news` before the message, which is about the same action.
    pub fn say_first(&mut self, news: &str) {
        match &mut self.message {
            _ if news.is_empty() => {}
            Some((_, message)) => *message = format!("{news}\n{message}"),
            None => self.say(news),
        }
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.message = Some((Role::Warning, message.into()));
    }

    pub fn fail(&mut self, message: impl ToString) {
        self.message = Some((Role::Error, message.to_string()));
    }

    /// The open question or else the message, as the rows that it takes on a `screen`.
    pub fn message_lines(&self, screen: Rect) -> Vec<Spans> {
        let question =
            self.question.as_ref().map(|own| (Role::Warning, own.text.clone() + " (y/n)"));
        let Some((role, text)) = question.as_ref().or(self.message.as_ref()) else {
            return Vec::new();
        };
        let (room, rows) =
            (padded(screen).width.into(), MESSAGE_ROWS.min(usize::from(screen.height) / 2));
        let wrapped = |line| wrap(&[self.settings.theme.span(*role, line)], room, rows);
        text.lines().flat_map(wrapped).take(rows).collect()
    }

    pub fn out_of_memory(&mut self) {
        self.player.due = None;
        // Without the checkpoints, a second try may fit.
        while self.settings.budget.drop_a_checkpoint() {}
        self.fail(format!("Not done: {}.", self.settings.budget.exceeded()));
    }

    /// Says why an action was not done.
    pub fn given_up(&mut self, cause: GivenUp) {
        match cause {
            GivenUp::Cancelled => self.warn("Interrupted: nothing was changed."),
            GivenUp::OutOfMemory => self.out_of_memory(),
        }
    }

    /// The key for `action`, for a message.
    pub fn key_for(&self, action: Action) -> String {
        self.settings.keymap.label(action)
    }

    /// Has the loop do `action` next.
    pub fn then(&mut self, action: Action, text: Option<&str>) {
        self.follow_ups.push_back(FollowUp::Perform(action, text.map(str::to_owned)));
    }

    fn start_task(
        &mut self,
        kind: TaskKind,
        work: impl FnOnce(&Control) -> Callback + Send + 'static,
    ) {
        let job = self.pool.start(Schedule::Parallel, work);
        self.task = Some(Task { job, kind, started: Instant::now() });
    }

    /// Does `work`, on another thread if it costs much, and then `finish` with its result.
    pub fn work<T: Send + 'static>(
        &mut self,
        kind: impl Into<TaskKind>,
        cost: u64,
        work: impl FnOnce(&Control) -> T + Send + 'static,
        finish: impl FnOnce(&mut Services, T) + Send + 'static,
    ) {
        if cost <= INLINE_TASK {
            return finish(self, work(&Control::default()));
        }
        self.start_task(kind.into(), |control| {
            let result = work(control);
            Callback::OnServices(Box::new(|services| finish(services, result)))
        });
    }
}

impl ActionContext<'_> {
    /// [`Services::work`], for work on the session. No other can be opened meanwhile.
    pub fn work<T: Send + 'static>(
        &mut self,
        kind: impl Into<TaskKind>,
        cost: u64,
        work: impl FnOnce(&Control) -> T + Send + 'static,
        finish: impl FnOnce(&mut ActionContext<'_>, T) + Send + 'static,
    ) {
        if cost <= INLINE_TASK {
            return finish(self, work(&Control::default()));
        }
        self.services.start_task(kind.into(), |control| {
            let result = work(control);
            Callback::OnSession(Box::new(|context| finish(context, result)))
        });
    }

    /// Notes that the user has added something to the session, which must not be lost.
    pub fn worked(&mut self) {
        let files = &mut self.debugger.files;
        files.autosave.get_or_insert_with(|| self.services.autosaver.folder.new_path());
        files.is_saved = false;
        self.moved();
    }

    /// Notes a change that is worth saving only along with some work.
    pub fn moved(&mut self) {
        if self.debugger.files.autosave.is_some() {
            self.services.autosave_due.get_or_insert_with(|| Instant::now() + AUTOSAVE_DELAY);
        }
    }

    /// Autosaves now, if anything has changed. A run in progress is saved as far as it has got.
    pub fn autosave(&mut self) {
        let ActionContext { debugger, services } = self;
        let (Some(_), Some(path)) = (services.autosave_due.take(), &debugger.files.autosave) else {
            return;
        };
        let mut record = debugger.autosave_record(&services.settings.inputs);
        if let Some(Task { kind: TaskKind::Run(strategy), job, .. }) = &services.task {
            record = record.after_run(*strategy, job.control.save_point());
            services.autosave_due = Some(Instant::now() + RUN_AUTOSAVE_INTERVAL);
        }
        services.autosaver.save(path.clone(), record, debugger.files.is_saved);
    }
}
