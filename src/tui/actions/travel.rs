//! Moving through the history: undo and redo, jumps, branches, playing, and notes on the way.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cycled;
use crate::session::{Place, Snapshot};
use crate::syntax::text::{grouped, quoted};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::Pane;
use crate::tui::scene::{Look, Scene};

const FASTEST: Duration = Duration::from_micros(15_625);
const SLOWEST: Duration = Duration::from_secs(8);
/// A note stays this many times longer than a step without one.
const READING_TIME: u32 = 3;

impl App {
    /// Goes to a step of a line, and shows it in `look`.
    pub fn travel(&mut self, line: usize, step: u64, look: Look) {
        let debugger = self.open_debugger();
        let is_undo = (line, step + 1, look)
            == (debugger.session.line(), debugger.step(), debugger.scene.look);
        if let Some((snapshot, scene)) =
            is_undo.then(|| debugger.neighbours.previous(debugger.version).cloned()).flatten()
        {
            return self.arrive(line, snapshot, scene);
        }
        let (route, stage) = (debugger.session.route(line, step, step), debugger.stage(look));
        let cost = route.cost();
        let work = move |control: &_| {
            route.follow(control).map(|snapshot| (stage(&snapshot.term), snapshot))
        };
        self.work("going there", cost, work, move |app, result| match result {
            Err(broken) => app.warn(format!("Did not reach step {}: {broken}.", grouped(step))),
            Ok((scene, snapshot)) => app.arrive(line, snapshot, Arc::new(scene)),
        });
    }

    fn arrive(&mut self, line: usize, snapshot: Snapshot, scene: Arc<Scene>) {
        let worker = self.worker.clone();
        let debugger = self.open_debugger();
        debugger.session.arrive(line, snapshot);
        debugger.show(scene, &worker);
        self.moved();
    }

    pub fn go_to(&mut self, step: u64) {
        let debugger = self.open_debugger();
        let (line, look) = (debugger.session.line(), debugger.scene.look);
        self.travel(line, step, look);
    }

    pub(super) fn go_to_typed(&mut self, text: &str, step: Option<u64>) {
        let end = self.open_debugger().session.end();
        match step.or((text == "end").then_some(end)) {
            Some(step) if step <= end => self.go_to(step),
            Some(step) => self.warn(format!(
                "This branch ends at {}, before {}.",
                grouped(end),
                grouped(step)
            )),
            None => self.fail(format!("{} is no step number.", quoted(text))),
        }
    }

    pub(super) fn redo(&mut self, times: u64) {
        let debugger = self.open_debugger();
        match (debugger.step(), debugger.session.end()) {
            (step, end) if step == end => {
                self.say("This is the end of the branch: there is nothing to redo.")
            }
            (step, end) => self.go_to(end.min(step.saturating_add(times))),
        }
    }

    /// Goes along the recorded steps to step `goal`, or to the first breakpoint on the way.
    pub(super) fn continue_along(&mut self, goal: u64) {
        let session = &self.open_debugger().session;
        let (step, backwards) = (session.current().step, goal < session.current().step);
        let scan = if backwards { session.scan(goal, step - 1) } else { session.scan(step, goal) };
        self.work(
            "looking for a breakpoint",
            scan.cost(),
            move |control| scan.find(backwards, control),
            move |app, found| match found {
                Ok(Some((step, condition))) => {
                    app.say(format!("Stopped at the breakpoint `{condition}`."));
                    app.go_to(step);
                }
                Ok(None) => app.go_to(goal),
                Err(broken) => app.warn(format!("Stayed here: {broken}.")),
            },
        );
    }

    pub(super) fn cycle_branch(&mut self, by: isize) {
        let session = &self.open_debugger().session;
        match (session.line(), session.history.branch_count()) {
            (_, 1) => {
                self.say("There is one branch. Undo and take another step to start a second.")
            }
            (line, count) => self.switch_to(cycled(line, by, count)),
        }
    }

    /// Goes to the same step of another branch, or else to the nearest one that it does not share.
    pub fn switch_to(&mut self, branch: usize) {
        let debugger = self.open_debugger();
        let (history, look) = (&debugger.session.history, debugger.scene.look);
        let own = history.fork(branch).map_or(0, |fork| fork.step + 1);
        let step = debugger.step().max(own).min(history.end(branch));
        self.travel(branch, step, look);
    }

    pub(super) fn play_or_pause(&mut self) {
        if self.player.due.take().is_none() {
            self.play_on();
        }
    }

    /// Takes the next step of a performance: a recorded one, or after those the strategy's.
    pub fn play_on(&mut self) {
        let Some(debugger) = &self.debugger else { return };
        let recorded = debugger.step() < debugger.session.end();
        match debugger.verdict().step().filter(|_| !debugger.replaying) {
            _ if recorded => self.redo(1),
            Some(step) => self.fire(step),
            None => {
                self.player.due = None;
                return self.say("That was the last step.");
            }
        }
        let session = &self.open_debugger().session;
        let noted = session.history.notes.contains_key(&session.place());
        self.player.due =
            Some(Instant::now() + self.player.delay * if noted { READING_TIME } else { 1 });
    }

    pub(super) fn change_speed(&mut self, faster: bool) {
        let delay = if faster { self.player.delay / 2 } else { self.player.delay * 2 }
            .clamp(FASTEST, SLOWEST);
        self.player.delay = delay;
        self.player.due = self.player.due.map(|due| due.min(Instant::now() + delay));
        if self.player.due.is_none() {
            self.say(format!(
                "Speed: {}. {} plays.",
                self.player.speed(),
                self.key_for(Action::Play)
            ));
        }
    }

    /// The step that a note is for: the one selected in History, if that has the focus.
    pub fn noted_place(&self) -> Option<Place> {
        let debugger = self.debugger.as_ref()?;
        let step = if debugger.focus == Pane::History {
            debugger.history_cursor.selected as u64
        } else {
            debugger.step()
        };
        Some(debugger.session.history.place(debugger.session.line(), step))
    }

    pub(super) fn annotate(&mut self, text: &str) {
        if let Some(place) = self.noted_place() {
            self.open_debugger().session.annotate(place, text);
            self.worked();
        }
    }
}
