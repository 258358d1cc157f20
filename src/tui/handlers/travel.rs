//! Moving through the history: undo and redo, jumps, branches, playing, and notes on the way.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::run::describe;
use crate::budget::{OutOfMemory, guarded};
use crate::jobs::{Job, Schedule};
use crate::machine::{Control, DriveError, StopReason};
use crate::rewrite::{Move, NextRule};
use crate::session::{Condition, Jump, Run, Scan, Session, Watcher};
use crate::text::{grouped, joined, quoted};
use crate::tui::input::{Action, cycled};
use crate::tui::model::{ActionContext, Debugger, Presenter, QUICK};

/// Makes the searches for a breakpoint, from whatever checkpoints the session has.
type PlanScans = Box<dyn Fn(&Session) -> Vec<Scan> + Send>;

/// A jump waits for its frames if tracing has at most this many steps to take, and for at most this long.
const WORTH_WAITING: u64 = 2_000_000;
const PATIENCE: Duration = Duration::from_millis(88);

const OUT_OF_MEMORY: DriveError = DriveError::Stopped(StopReason::Memory);

impl ActionContext<'_> {
    /// Goes to a step of a line.
    pub fn travel(&mut self, line: usize, step: u64) {
        self.travel_as(line, step, self.debugger.presenter(), 0);
    }

    /// Shows the current term again, after a change of strategy or of look.
    pub fn show_anew(&mut self) {
        let Debugger { session, wants_whole, .. } = &*self.debugger;
        let presenter = Presenter::new(session, self.services.look, *wants_whole);
        self.travel_as(session.line(), session.current().step, presenter, 0);
    }

    /// Goes to a step of a line, and then runs the strategy for this many `further` steps.
    fn travel_as(&mut self, line: usize, step: u64, presenter: Presenter, further: u64) {
        let driver = self.debugger.session.driver(line, step, step);
        let cost =
            driver.cost().saturating_add(driver.state().map_or(0, |state| presenter.cost(state)));
        let (again, frames) = (presenter.clone(), self.look_for_frames(line, step));
        let cost = if frames.is_some() { u64::MAX } else { cost };
        if frames.is_some() {
            // Both cores are wanted for the jump.
            self.debugger.panels.stop_unfinished(&self.debugger.pool);
        }
        let deadline = Instant::now() + PATIENCE;
        let work = move |control: &_| {
            let go =
                || Jump::make(driver, control).map(|jump| (presenter.show(&jump.end.state), jump));
            let result = guarded(go).unwrap_or_else(|OutOfMemory| Err(OUT_OF_MEMORY));
            if let (Some(frames), Ok(_)) = (frames, &result) {
                frames.wait_at_most(deadline.saturating_duration_since(Instant::now()));
            }
            result
        };
        self.work("going there", cost, work, move |context, result| match result {
            Err(OUT_OF_MEMORY) if context.debugger.release() => {
                context.travel_as(line, step, again, further)
            }
            Err(OUT_OF_MEMORY) => {
                let why = format!("Step {} is over the memory limit.", grouped(step));
                context.go_as_far_as_fits(line, step, why)
            }
            Err(error) => {
                context.services.warn(format!("Did not reach step {}: {error}.", grouped(step)))
            }
            Ok((shown, jump)) => {
                context.debugger.session.arrive(line, jump);
                context.debugger.show(Arc::new(shown));
                context.moved();
                if further > 0 {
                    context.run_on(further);
                } else if context.debugger.shown.next_rule == NextRule::Unknown {
                    context.explain_no_step();
                }
            }
        });
    }

    /// Goes along `line` to the last step up to `last` that can be shown, and says `why` that is not `last`.
    pub(super) fn go_as_far_as_fits(&mut self, line: usize, mut last: u64, why: String) {
        let (mut session, presenter) = (self.debugger.session.clone(), self.debugger.presenter());
        let work = move |control: &Control| {
            let (start, mut back) = (session.current().step, last / 256 + 1);
            // A machine stops before the step that does not fit. The ceiling cannot, so each try ends further back.
            while last > start && !control.is_stopped() {
                let mut driver = session.driver(line, last, last);
                driver.budget = driver.budget.for_new_steps();
                let go = || {
                    let run = Run::make(driver, Watcher::default(), control);
                    (presenter.show(&run.end.state), run)
                };
                if let Ok((shown, run)) = guarded(go) {
                    session.arrive(line, run.into());
                    return Some((shown, session));
                }
                (last, back) = (last.saturating_sub(back), 2 * back);
            }
            None
        };
        self.work("going to the last step that fits", u64::MAX, work, move |context, found| {
            if let Some((shown, session)) = found {
                context.debugger.session = session;
                context.debugger.show(Arc::new(shown));
                context.moved();
            }
            let step = grouped(context.debugger.step());
            context.services.warn(format!("{why} This is step {step}."));
        });
    }

    /// Starts to trace the way to a step beside the jump there, if its frames can then show at once with its term.
    fn look_for_frames(&self, line: usize, step: u64) -> Option<Job<()>> {
        let Debugger { session, panels, pool, .. } = &*self.debugger;
        if !panels.scope.is_wanted() {
            return None;
        }
        let run = session.traced_along(line, step, step).ok()?.for_panes();
        let is_worth_it = (QUICK..WORTH_WAITING).contains(&run.cost(step));
        is_worth_it
            .then(|| pool.start(Schedule::Parallel, move |control| drop(run.at(step, control))))
    }

    pub fn go_to(&mut self, step: u64) {
        self.travel(self.debugger.session.line(), step);
    }

    pub fn undo(&mut self, times: u64) {
        match self.debugger.step() {
            0 => self.services.say("This is the start: there is nothing to undo."),
            step => {
                let folded = self.debugger.folded();
                self.go_to(folded.step(folded.row(step).saturating_sub(times as usize)))
            }
        }
    }

    pub fn go_to_typed(&mut self, text: &str, step: Option<u64>) {
        let (line, end) = (self.debugger.session.line(), self.debugger.session.end());
        match step.or((text == "end").then_some(end)) {
            Some(step) if step <= end => self.go_to(step),
            Some(step) => self.travel_as(line, end, self.debugger.presenter(), step - end),
            None => self.services.fail(format!("{} is no step number.", quoted(text))),
        }
    }

    /// Takes `steps` of the strategy, past any breakpoint, or says why it has none.
    pub fn run_on(&mut self, steps: u64) {
        if self.debugger.can_step() {
            self.run(self.debugger.session.strategy, steps, Watcher::default())
        } else {
            self.explain_no_step()
        }
    }

    pub fn redo(&mut self, times: u64) {
        let (step, end) = (self.debugger.step(), self.debugger.session.end());
        if step == end {
            return self.services.say("This is the end of the branch: there is nothing to redo.");
        }
        let folded = self.debugger.folded();
        let row = folded.row(step).saturating_add(times as usize).min(folded.row(end));
        self.go_to(folded.step(row))
    }

    /// Goes along the recorded steps to step `last`, or to `goal` or a breakpoint on the way.
    pub(super) fn continue_along(&mut self, last: u64, goal: Option<Condition>) {
        let (step, own_goal) = (self.debugger.step(), goal.clone());
        let plan = move |session: &Session| vec![session.scan(step, last, own_goal.clone())];
        self.go_to_first(Box::new(plan), false, last, goal);
    }

    /// Goes back to `goal`, to a breakpoint, or else to the start.
    pub fn continue_back(&mut self, goal: Option<Condition>) {
        if self.debugger.step() == 0 {
            return self.undo(1);
        }
        let (step, own_goal) = (self.debugger.step(), goal.clone());
        let plan = move |session: &Session| session.scans_backwards(step, own_goal.clone());
        self.go_to_first(Box::new(plan), true, 0, goal);
    }

    /// Goes to what the first of the scans of `plan` finds, or else to step `last`.
    fn go_to_first(
        &mut self,
        plan: PlanScans,
        backwards: bool,
        last: u64,
        goal: Option<Condition>,
    ) {
        let scans = plan(&self.debugger.session);
        let cost = scans.iter().map(Scan::cost).fold(0, u64::saturating_add);
        let work = move |control: &_| {
            scans.into_iter().find_map(|scan| scan.find(backwards, control).transpose()).transpose()
        };
        self.work("looking for the place", cost, work, move |context, found| match found {
            Ok(Some((step, hit))) => {
                if let Some(cause) = describe(&hit, goal.as_ref()) {
                    context.services.say(format!("Stopped {cause}."));
                }
                context.go_to(step);
            }
            Ok(None) => {
                let breakpoints = &context.debugger.session.breakpoints;
                if backwards && breakpoints.iter().any(|breakpoint| breakpoint.enabled) {
                    let why = "No earlier step meets a breakpoint, so this is the start.";
                    context.services.say(why);
                }
                context.go_to(last)
            }
            Err(OUT_OF_MEMORY) if context.debugger.release() => {
                context.go_to_first(plan, backwards, last, goal)
            }
            Err(broken) => context.services.warn(format!("Stayed here: {broken}.")),
        });
    }

    pub fn cycle_branch(&mut self, by: isize) {
        let session = &self.debugger.session;
        let alone = "There is one branch. Undo and take another step to start a second.";
        match session.history.branch_count() {
            1 => self.services.say(alone),
            count => self.switch_to(cycled(session.line(), by, count)),
        }
    }

    /// Goes to the same step of another branch, or else to the nearest one that it does not share.
    pub fn switch_to(&mut self, branch: usize) {
        let debugger = &mut *self.debugger;
        let history = &debugger.session.history;
        let own = history.fork(branch).map_or(0, |fork| fork.step + 1);
        let step = debugger.step().max(own).min(history.end(branch));
        let after_first = own.max(1).min(history.end(branch));
        let first = history.moves(branch, own.saturating_sub(1), after_first, false);
        if let ([Move::Step(first)], true) = (&first[..], debugger.replaying) {
            debugger.session.strategy = debugger.session.strategy.relation_listing(first.rule);
        }
        self.travel(branch, step);
    }

    pub fn play_or_pause(&mut self) {
        if self.services.player.due.take().is_none() {
            self.play_on();
        }
    }

    /// Takes the next step of a performance: a recorded one, or after those the strategy's.
    pub fn play_on(&mut self) {
        let debugger = &*self.debugger;
        let recorded = debugger.step() < debugger.session.end();
        if recorded {
            self.redo(1);
        } else if debugger.can_step() && !debugger.replaying {
            self.take_next();
        } else {
            self.services.player.due = None;
            return self.services.say("That was the last step.");
        }
        let session = &self.debugger.session;
        self.services.player.wait(session.history.notes.contains_key(&session.place()));
    }

    pub fn change_speed(&mut self, faster: bool) {
        let services = &mut *self.services;
        services.player.change_speed(faster);
        if services.player.due.is_none() {
            let (speed, key) = (services.player.speed(), services.key_for(Action::Play));
            services.say(format!("Speed: {speed}. {key} plays."));
        }
    }

    pub fn annotate(&mut self, text: &str) {
        let paragraphs = joined(text.split('¶').map(str::trim), "\n\n");
        self.debugger.session.annotate(self.debugger.noted_place(), &paragraphs);
        self.worked();
    }
}
