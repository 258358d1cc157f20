//! Moving through the history: undo and redo, jumps, branches, playing, and notes on the way.

use std::sync::Arc;

use crate::text::{grouped, quoted};
use crate::tui::input::{Action, cycled};
use crate::tui::model::{Desk, ShownTerm};

impl Desk<'_> {
    /// Goes to a step of a line.
    pub fn travel(&mut self, line: usize, step: u64) {
        let session = &self.debugger.session;
        let (route, show) =
            (session.route(line, step, step), ShownTerm::maker(session, self.shell.look));
        let cost = route.cost();
        let work = move |control: &_| {
            route.follow(control).map(|snapshot| (show(&snapshot.term), snapshot))
        };
        self.work("going there", cost, work, move |desk, result| match result {
            Err(error) => {
                desk.shell.warn(format!("Did not reach step {}: {error}.", grouped(step)))
            }
            Ok((shown, snapshot)) => {
                desk.debugger.session.arrive(line, snapshot);
                desk.debugger.show(Arc::new(shown));
                desk.moved();
            }
        });
    }

    pub fn go_to(&mut self, step: u64) {
        self.travel(self.debugger.session.line(), step);
    }

    pub fn undo(&mut self, times: u64) {
        match self.debugger.step() {
            0 => self.shell.say("This is the start: there is nothing to undo."),
            step => self.go_to(step.saturating_sub(times)),
        }
    }

    pub fn go_to_typed(&mut self, text: &str, step: Option<u64>) {
        let end = self.debugger.session.end();
        match step.or((text == "end").then_some(end)) {
            Some(step) if step <= end => self.go_to(step),
            Some(step) => self.shell.warn(format!(
                "This branch ends at {}, before {}.",
                grouped(end),
                grouped(step)
            )),
            None => self.shell.fail(format!("{} is no step number.", quoted(text))),
        }
    }

    pub fn redo(&mut self, times: u64) {
        let debugger = &mut *self.debugger;
        match (debugger.step(), debugger.session.end()) {
            (step, end) if step == end => {
                self.shell.say("This is the end of the branch: there is nothing to redo.")
            }
            (step, end) => self.go_to(end.min(step.saturating_add(times))),
        }
    }

    /// Goes along the recorded steps to step `goal`, or to the first breakpoint on the way.
    pub fn continue_along(&mut self, goal: u64) {
        let session = &self.debugger.session;
        let (step, backwards) = (session.current().step, goal < session.current().step);
        let scan = if backwards { session.scan(goal, step - 1) } else { session.scan(step, goal) };
        self.work(
            "looking for a breakpoint",
            scan.cost(),
            move |control| scan.find(backwards, control),
            move |desk, found| match found {
                Ok(Some((step, condition))) => {
                    desk.shell.say(format!("Stopped at the breakpoint `{condition}`."));
                    desk.go_to(step);
                }
                Ok(None) => desk.go_to(goal),
                Err(broken) => desk.shell.warn(format!("Stayed here: {broken}.")),
            },
        );
    }

    pub fn cycle_branch(&mut self, by: isize) {
        let session = &self.debugger.session;
        match (session.line(), session.history.branch_count()) {
            (_, 1) => {
                self.shell.say("There is one branch. Undo and take another step to start a second.")
            }
            (line, count) => self.switch_to(cycled(line, by, count)),
        }
    }

    /// Goes to the same step of another branch, or else to the nearest one that it does not share.
    pub fn switch_to(&mut self, branch: usize) {
        let debugger = &mut *self.debugger;
        let history = &debugger.session.history;
        let own = history.fork(branch).map_or(0, |fork| fork.step + 1);
        let step = debugger.step().max(own).min(history.end(branch));
        self.travel(branch, step);
    }

    pub fn play_or_pause(&mut self) {
        if self.shell.player.due.take().is_none() {
            self.play_on();
        }
    }

    /// Takes the next step of a performance: a recorded one, or after those the strategy's.
    pub fn play_on(&mut self) {
        let debugger = &*self.debugger;
        let recorded = debugger.step() < debugger.session.end();
        match debugger.verdict().step().filter(|_| !debugger.replaying) {
            _ if recorded => self.redo(1),
            Some(step) => self.fire(step),
            None => {
                self.shell.player.due = None;
                return self.shell.say("That was the last step.");
            }
        }
        let session = &self.debugger.session;
        self.shell.player.wait(session.history.notes.contains_key(&session.place()));
    }

    pub fn change_speed(&mut self, faster: bool) {
        let shell = &mut *self.shell;
        shell.player.change_speed(faster);
        if shell.player.due.is_none() {
            shell.say(format!(
                "Speed: {}. {} plays.",
                shell.player.speed(),
                shell.key_for(Action::Play)
            ));
        }
    }

    pub fn annotate(&mut self, text: &str) {
        self.debugger.session.annotate(self.debugger.noted_place(), text);
        self.worked();
    }
}
