//! The whole interface, and the events and times that change it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::input::{Action, Clicks, Count, Hits, Keymap, Pane};
use super::model::{
    ActionContext, Bookmark, Callback, Debugger, Event, FollowUp, OpenDocument, Question, Request,
    Services, Settings, Task, TaskKind,
};
use super::overlays::{ClaimList, Editor, Overlay, TermPicker, TypedText};
use super::views::{MainView, OpenView, StartScreen, VIEWS, View};
use super::widgets::{Role, take_bottom};
use crate::budget::{OutOfMemory, guarded};
use crate::storage::{Autosaves, Config, SettingsError};
use crate::text::counted;

/// How often live figures are redrawn.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(80);

/// How long a file must have been left alone before it is looked at. Editors save in several steps.
const SAVING_TIME: Duration = Duration::from_millis(150);

/// The columns that an answer gets in a message.
const ANSWER_WIDTH: usize = 200;

/// Every action and view, with the keys that `config` gives them.
pub(crate) fn keymap(config: &Config) -> Result<Keymap, SettingsError> {
    Keymap::new(VIEWS.iter().map(|entry| &entry.command)).configured(config)
}

/// A session, and the way that it is looked at.
pub(super) struct Open {
    pub debugger: Debugger,
    /// The main view keeps its state while another is on show.
    pub main: MainView,
    /// The view that is on show in its place.
    pub other: Option<OpenView>,
}

impl Open {
    /// The view on show.
    pub fn view(&self) -> &dyn View {
        self.other.as_ref().map_or(&self.main, |(_, view)| &**view)
    }

    /// The view on show and the session, to change both.
    pub fn parts(&mut self) -> (&mut dyn View, &mut Debugger) {
        (self.other.as_mut().map_or(&mut self.main, |(_, view)| &mut **view), &mut self.debugger)
    }

    /// The panes of the view on show, in the order of Tab.
    pub fn panes(&self) -> Vec<Pane> {
        self.other
            .as_ref()
            .map_or_else(|| self.main.panes(&self.debugger), |(entry, _)| entry.panes.into())
    }

    /// Shows `other`, or with none the main view.
    pub fn enter(&mut self, other: Option<OpenView>) {
        self.debugger.wants_whole = other.as_ref().is_some_and(|(entry, _)| entry.needs_whole);
        (self.other, self.debugger.zoomed) = (other, false);
        if self.other.is_some() || !self.panes().contains(&self.debugger.focus) {
            self.debugger.focus = self.panes()[0];
        }
    }
}

pub(super) struct App {
    pub services: Services,
    pub open: Option<Open>,
    /// The start screen, when it is on show.
    pub start: Option<StartScreen>,
    pub overlay: Option<Box<dyn Overlay>>,
    pub count: Option<Count<Box<Bookmark>>>,
    pub clicks: Clicks,
    /// The version of the term in the last frame, until some input comes.
    pub drawn_version: Option<u64>,
    /// Input that came while a task was running.
    pub typed_ahead: VecDeque<crossterm::event::Event>,
    /// The size of the last frame, and what was where on it.
    pub area: Rect,
    pub hits: Hits,
    /// Whether the last frame showed figures that are still changing.
    pub drawn_live: bool,
}

impl App {
    pub fn new(settings: Settings, events: Sender<Event>) -> App {
        App {
            services: Services::new(settings, events),
            open: None,
            start: None,
            overlay: None,
            count: None,
            clicks: Clicks::default(),
            drawn_version: None,
            typed_ahead: VecDeque::new(),
            area: Rect::default(),
            hits: Hits::default(),
            drawn_live: false,
        }
    }

    pub fn context(&mut self) -> Option<ActionContext<'_>> {
        Some(ActionContext {
            debugger: &mut self.open.as_mut()?.debugger,
            services: &mut self.services,
        })
    }

    /// The open session, unless the start screen hides it.
    pub fn on_show(&self) -> Option<&Open> {
        self.open.as_ref().filter(|_| self.start.is_none())
    }

    /// The pane that moving applies to.
    pub fn focus(&self) -> Pane {
        match (&self.overlay, self.on_show()) {
            (Some(_), _) => Pane::OVERLAY,
            (None, Some(open)) => open.debugger.focus,
            (None, None) => Pane::START,
        }
    }

    /// Does `change` within the memory limit, and then all that follows from it.
    pub fn change(&mut self, change: impl FnOnce(&mut App)) {
        let all = || {
            change(self);
            while self.services.task.is_none() {
                if let Some(follow_up) = self.services.follow_ups.pop_front() {
                    self.follow_up(follow_up);
                } else if let Some(input) = self.typed_ahead.pop_front() {
                    self.input(input);
                } else {
                    break;
                }
            }
        };
        if let Err(OutOfMemory) = guarded(all) {
            self.services.out_of_memory();
        }
        if self.open.is_none() && self.start.is_none() && self.services.task.is_none() {
            self.show_start();
        }
    }

    pub fn handle(&mut self, event: Event) {
        self.change(|app| match event {
            Event::Input(input) => app.input(input),
            Event::Burst(burst) => app.burst(burst),
            Event::Request(request) => app.services.requests.push(request),
            Event::Redraw => {
                if let Some(task) = app.services.task.take_if(|task| task.job.result().is_some()) {
                    app.finish(task.wait());
                }
            }
            Event::AutosaveFailed(cause) if app.services.message.is_none() => {
                app.services.fail(format!(
                    "Autosave failed: {cause}. The work is kept in memory; {} saves it elsewhere.",
                    app.services.key_for(Action::Save)
                ))
            }
            Event::SourceTouched => {
                app.services.source_check_due = Some(Instant::now() + SAVING_TIME)
            }
            // A message on show says more, and the status line has the warning.
            Event::AutosaveFailed(_) => {}
        });
    }

    pub fn finish(&mut self, finish: Callback) {
        match (finish, self.context()) {
            (Callback::OnSession(finish), Some(mut context)) => finish(&mut context),
            (Callback::OnSession(_), None) => {}
            (Callback::OnServices(finish), _) => finish(&mut self.services),
        }
    }

    fn follow_up(&mut self, follow_up: FollowUp) {
        let debugger = self.open.as_ref().map(|open| &open.debugger);
        match follow_up {
            FollowUp::Open(new) => self.open_unless_declined(new),
            FollowUp::Replace(debugger) => self.replace(*debugger, MainView::default()),
            FollowUp::Revise(mut new) => {
                let Some(Open { debugger: old, main, .. }) = &self.open else {
                    return self.replace(*new, MainView::default());
                };
                (new.focus, new.zoomed, new.permutations) =
                    (old.focus, old.zoomed, old.permutations);
                self.replace(*new, main.for_revision())
            }
            FollowUp::Perform(action, text) => {
                self.refresh();
                self.perform(action.typed(text.as_deref()))
            }
            FollowUp::Edit(text) => {
                let editor = |debugger| Editor::on_source(&self.services, debugger).holding(&text);
                self.overlay = debugger.map(|debugger| Box::new(editor(debugger)) as _)
            }
            FollowUp::Type(text) => self.type_new_term(&text),
            FollowUp::Choose(program) if program.parsed.terms.is_empty() => {
                self.overlay = Some(Box::new(Editor::after(&program, &mut self.services, debugger)))
            }
            FollowUp::Choose(program) => self.overlay = Some(Box::new(TermPicker::new(program))),
            FollowUp::ListClaims(claim) => self.overlay = Some(Box::new(ClaimList::new(claim))),
            FollowUp::NewVerdicts(new) => self.show_verdicts(new),
        }
    }

    /// Has the list of claims and the session follow a `new` version of their document. If neither is on it, it is let go.
    fn show_verdicts(&mut self, new: Arc<OpenDocument>) {
        let is_listed = self.overlay.as_mut().is_some_and(|overlay| overlay.follow_document(&new));
        let is_open = self.context().is_some_and(|mut context| context.follow_claim(&new));
        if is_listed && self.services.task.is_none() {
            self.services.say(new.summary());
        }
        self.services.follow_document(Some(new).filter(|_| is_listed || is_open));
    }

    /// The warning that the open session's source has an edit that its file does not.
    fn unwritten_edit(&self) -> Option<String> {
        let source = self.open.as_ref()?.debugger.files.source.as_ref()?;
        let (path, write) = (source.file.path.display(), self.services.key_for(Action::Write));
        source.is_mended.then(|| format!("Your edit is not in {path} yet; {write} writes it."))
    }

    /// Puts `new` on the screen. If that leaves an edit behind, it and all that follows wait for the user's yes.
    fn open_unless_declined(&mut self, new: Box<Debugger>) {
        let has_the_edit = self.open.as_ref().is_some_and(|old| old.debugger.has_text_of(&new));
        let Some(doubt) = self.unwritten_edit().filter(|_| !has_the_edit) else {
            return self.replace(*new, MainView::default());
        };
        let (mut follow_ups, message) =
            (std::mem::take(&mut self.services.follow_ups), self.services.message.take());
        follow_ups.push_front(FollowUp::Replace(new));
        let go_on = |own: &mut Services| (own.follow_ups, own.message) = (follow_ups, message);
        self.start = None;
        self.services.question = Some(Question {
            text: doubt + " Open the other input anyway?",
            on_yes: Callback::OnServices(Box::new(go_on)),
            on_no: Some("Nothing was changed."),
        });
    }

    /// Puts `debugger` on the screen, and says where the work before it is, once that is known.
    fn replace(&mut self, mut debugger: Debugger, main: MainView) {
        debugger.shows_picture |=
            self.open.as_ref().is_some_and(|open| open.debugger.shows_picture);
        self.autosave();
        // Another term of the same text has the same file.
        let old = self.open.as_ref().map(|open| &open.debugger);
        if let Some(old) = old.filter(|old| old.has_text_of(&debugger)) {
            debugger.files.source = debugger.files.source.take().or(old.files.source.clone());
        }
        self.services.watch_source(debugger.files.source.as_ref().map(|source| &*source.file.path));
        if let Some(claim) = &debugger.files.claim {
            self.services.follow_document(Some(Arc::clone(&claim.document)));
        }
        let own_path = debugger.files.autosave.clone();
        let old = self.open.replace(Open { debugger, main, other: None });
        self.start = None;
        if let Some(mut context) = self.context() {
            context.moved();
        }
        let (Some(Open { debugger: old, .. }), services) = (old, &mut self.services) else {
            return;
        };
        if let Some(path) = old.files.autosave.as_ref().filter(|_| old.files.autosave != own_path) {
            let (unsaved, start) = (services.autosaver.flush(), services.key_for(Action::Start));
            if unsaved.records.contains_key(path) {
                services.warn(format!(
                    "The work before is not saved: {}. It is kept in memory, and {start} lists it.",
                    unsaved.cause
                ));
            } else if services.message.is_none() && !old.files.is_saved {
                services.say(format!("The work before is autosaved: {start} lists it."));
            }
        }
        services.pool.discard(old);
    }

    pub fn show_start(&mut self) {
        self.autosave();
        self.start = Some(StartScreen::new(&self.services));
    }

    /// Has the view ask for what it will show.
    pub fn refresh(&mut self) {
        if let Some((view, debugger)) = self.open.as_mut().map(Open::parts) {
            let is_long_run =
                |task: &&Task| matches!(task.kind, TaskKind::Run(_)) && task.is_noticeable();
            let run = self.services.task.as_ref().filter(is_long_run);
            debugger.live = run.map(|task| task.job.control.program_position());
            if let Some(answer) = debugger.panels.early_answer.get() {
                if let Some(text) =
                    answer.text(ANSWER_WIDTH).filter(|_| self.services.task.is_some())
                {
                    self.services.message = Some((Role::Good, format!("Answer: {text}")));
                }
                debugger.panels.early_answer.forget(&debugger.pool);
            }
            if let Some(repeat) = debugger.panels.scope.untold_repeat() {
                let before = self.services.message.take().map(|(_, text)| text).unwrap_or_default();
                let key = self.services.key_for(Action::View("calls"));
                let repeat = repeat.describe(debugger.session.sources());
                let text = format!("{} {repeat}. {key} shows it.", before.trim_end());
                self.services.warn(text.trim_start());
            }
            let mut area = self.area;
            take_bottom(&mut area, 2 + self.services.message_lines(self.area).len());
            view.refresh(debugger, area);
            // A key that follows a frame is meant for the panes as they are in that frame.
            if self.drawn_version.take() != Some(debugger.version) {
                view.arrange(debugger, area, &self.services.settings);
            }
        }
    }

    /// When [`tick`](Self::tick) next has something to do.
    pub fn next_tick(&self) -> Option<Instant> {
        let progress = self.drawn_live.then(|| Instant::now() + PROGRESS_INTERVAL);
        let services = &self.services;
        let [playing, source_check] = [services.player.due, services.source_check_due]
            .map(|due| due.filter(|_| services.task.is_none()));
        let count = self.count.as_ref().and_then(Count::expiry);
        [
            progress,
            playing,
            source_check,
            services.autosave_due,
            services.autosaver.retry_due(),
            count,
        ]
        .into_iter()
        .flatten()
        .min()
    }

    /// Does what has fallen due.
    pub fn tick(&mut self) {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= Instant::now());
        self.count.take_if(|count| is_due(count.expiry()));
        if is_due(self.services.autosave_due) {
            self.autosave();
        }
        if is_due(self.services.autosaver.retry_due()) {
            self.services.autosaver.write_soon();
        }
        if is_due(self.services.source_check_due) && self.services.task.is_none() {
            self.services.source_check_due = None;
            self.change(|app| {
                app.context().iter_mut().for_each(ActionContext::check_source);
                app.services.check_document_again(false);
            });
        }
        if is_due(self.services.player.due) && self.services.task.is_none() {
            self.change(|app| app.context().iter_mut().for_each(ActionContext::play_on));
        }
    }

    pub fn autosave(&mut self) {
        if let Some(mut context) = self.context() {
            context.autosave();
        }
    }

    /// Follows up on the user's own editor, which has `ended` so.
    pub fn after_editing(&mut self, ended: Result<(), String>) {
        self.change(|app| {
            let has_changed = |own: &ActionContext<'_>| {
                own.debugger.files.source.as_ref().is_some_and(|source| source.file.has_changed())
            };
            if let Some(mut context) = app.context().filter(has_changed) {
                context.reload();
            } else if !app.services.check_document_again(false) {
                match ended {
                    Err(cause) => app.services.fail(cause),
                    Ok(()) => app.services.say("The file is as it was."),
                }
            }
        });
    }

    /// Quits, after asking if some work could not be saved or an edit is not written.
    pub fn quit(&mut self) {
        self.autosave();
        let (unwritten_edit, services) = (self.unwritten_edit(), &mut self.services);
        let quit = |services: &mut Services| services.requests.push(Request::Quit);
        let unsaved = services.autosaver.flush();
        let [save, start] = [Action::Save, Action::Start].map(|action| services.key_for(action));
        let doubt = if !unsaved.records.is_empty() {
            let (sessions, cause) = (counted(unsaved.records.len(), "session"), unsaved.cause);
            format!(
                "Not saved: {sessions} ({cause}). {save} saves elsewhere, and {start} lists them."
            )
        } else if let Some(doubt) = unwritten_edit {
            doubt
        } else {
            return quit(services);
        };
        let (text, on_yes) = (doubt + " Quit anyway?", Callback::OnServices(Box::new(quit)));
        services.question = Some(Question { text, on_yes, on_no: None });
    }

    /// Saves for the last time, and says what became of any work that could not be, or was still in the editor.
    pub fn close(&mut self) -> Vec<String> {
        if let Some(mut context) = self.context() {
            // Another instance may have pruned the file meanwhile.
            context.moved();
            context.autosave();
        }
        if let Some(task) = self.services.task.take_if(|task| task.kind == TaskKind::Write) {
            task.job.control.stop();
            task.wait();
        }
        let unsaved = self.services.autosaver.flush();
        let farewell = |record| match Autosaves::rescue(record) {
            Ok(path) => format!("{}; the work is saved in {}", unsaved.cause, path.display()),
            Err(_) => format!("{}; the work is not saved", unsaved.cause),
        };
        let debugger = self.open.as_ref().map(|open| &open.debugger);
        let typed = self.overlay.iter().flat_map(|overlay| overlay.typed_texts(debugger));
        let session =
            debugger.map(|debugger| debugger.autosave_record(&self.services.settings.inputs));
        let folder = &self.services.autosaver.folder;
        let keep = |TypedText { text, is_source }| match folder
            .keep_typed(&text, session.as_ref().filter(|_| is_source))
        {
            Ok(path) => format!("the text in the editor is saved in {}", path.display()),
            Err(cause) => format!("the text in the editor is not saved: {cause}"),
        };
        unsaved.records.values().map(farewell).chain(typed.map(keep)).collect()
    }
}
