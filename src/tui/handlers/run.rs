//! Taking many steps by a strategy.

use std::sync::Arc;

use crate::budget::{OutOfMemory, guarded};
use crate::machine::{Control, SavePoint, StopReason};
use crate::rewrite::{Strategy, why_endless};
use crate::session::{Condition, Hit, Run, Watcher};
use crate::text::counted;
use crate::tui::input::Action;
use crate::tui::model::{ActionContext, TaskKind};

/// A run of fewer steps than this may be made between two frames.
const SHORT_RUN: u64 = 100;

/// The largest term that a run's fingerprint is taken of. A larger one would hold up Esc.
const MAX_FINGERPRINTED: u64 = 200_000;

/// The columns that a call gets in a message.
pub(super) const CALL_WIDTH: usize = 100;

/// Why a run or a search has stopped, after the word "Stopped"; nothing if that was its goal.
pub(super) fn describe(hit: &Hit, goal: Option<&Condition>) -> Option<String> {
    let Hit { condition, call, argument, doubt } = hit;
    let stopped = format!("at the breakpoint `{condition}`");
    let place = match (condition, call, argument) {
        _ if Some(condition) == goal => return None,
        (Condition::Repeat, ..) => "at a term that has come up before".into(),
        (_, Some(call), _) => format!("{stopped}, in {}", call.fitted(CALL_WIDTH)),
        (.., Some(argument)) => format!("{stopped}, with the argument {argument}"),
        _ => stopped,
    };
    Some(place + &doubt.as_ref().map(|doubt| format!("; {doubt}")).unwrap_or_default())
}

impl ActionContext<'_> {
    pub fn continue_forwards(&mut self, max_steps: Option<u64>) {
        self.continue_until(max_steps.unwrap_or(u64::MAX), None);
    }

    /// Goes on, along the record or by the strategy, to `goal` or to a breakpoint.
    pub(super) fn continue_until(&mut self, max_steps: u64, goal: Option<Condition>) {
        let session = &self.debugger.session;
        if self.debugger.follows_record() {
            let last = session.current().step.saturating_add(max_steps).min(session.end());
            self.continue_along(last, goal)
        } else if self.debugger.can_step() {
            self.run_to(session.strategy, max_steps, session.watcher(goal.clone()), goal)
        } else {
            self.explain_no_step()
        }
    }

    /// Runs `strategy` from the current term and records the run.
    pub fn run(&mut self, strategy: Strategy, max_steps: u64, watcher: Watcher) {
        self.run_to(strategy, max_steps, watcher, None);
    }

    /// Takes `steps` of `strategy`, from here or `from_start`, and makes it the strategy in use.
    pub fn run_as_branch(&mut self, from_start: bool, strategy: Strategy, steps: u64) {
        let debugger = &mut *self.debugger;
        (debugger.session.strategy, debugger.replaying) = (strategy, false);
        if from_start {
            debugger.session.rewind();
            debugger.show(Arc::new(debugger.presenter().show(&debugger.session.current().state)));
        }
        self.run(strategy, steps, Watcher::default());
    }

    fn run_to(
        &mut self,
        strategy: Strategy,
        max_steps: u64,
        watcher: Watcher,
        goal: Option<Condition>,
    ) {
        let debugger = &mut *self.debugger;
        let (start, presenter, size) = (debugger.step(), debugger.presenter(), debugger.shown.size);
        let (budget, has_breakpoints) = (debugger.session.budget.clone(), !watcher.is_empty());
        let driver = debugger.session.new_run(strategy, max_steps);
        let is_loaded = driver.machine().is_some_and(|machine| machine.resumes_as(strategy));
        let cost = match (strategy.is_by_need(), is_loaded && !presenter.wants_whole) {
            _ if watcher.traces() => u64::MAX,
            (true, true) if max_steps < SHORT_RUN => 0,
            (true, false) if max_steps < SHORT_RUN => 4 * size,
            (false, true) if max_steps == 1 => size,
            _ => u64::MAX,
        };
        let work = move |control: &Control| {
            let run = || {
                let mut run = Run::make(driver, watcher, control);
                if run.end.step - start >= SHORT_RUN {
                    run.fingerprint_up_to(MAX_FINGERPRINTED, &budget);
                }
                (presenter.show(&run.end.state), run)
            };
            guarded(run).map_err(|OutOfMemory| control.save_point())
        };
        if max_steps == u64::MAX
            && !has_breakpoints
            && let Some(why) = why_endless(&debugger.session.start.term, strategy)
        {
            self.services.warn(format!("The term has {why}."));
        }
        // From here on the run is autosaved as it goes.
        self.worked();
        self.work(TaskKind::Run(strategy), cost, work, move |context, result| {
            let (shown, run) = match result {
                Ok(result) => result,
                Err(reached) => return context.after_unshown_run(strategy, reached),
            };
            // Steps that were taken before may use more memory than new ones.
            if run.stop_reason == StopReason::Memory
                && let last =
                    context.debugger.session.end_by(strategy).min(start.saturating_add(max_steps))
                && last > run.end.step
            {
                drop((shown, run));
                return if has_breakpoints {
                    context.continue_along(last, goal)
                } else {
                    context.go_to(last)
                };
            }
            let is_plain_step = max_steps == 1 && run.end.step > start && run.met.is_none();
            let report = (!is_plain_step).then(|| context.report(&run, strategy, start, goal));
            let debugger = &mut *context.debugger;
            let recorded = (debugger.session.line(), debugger.session.end());
            let is_cut_off =
                matches!(run.stop_reason, StopReason::Interrupted | StopReason::Memory)
                    || run.stop_reason == StopReason::Steps && max_steps >= SHORT_RUN;
            debugger.session.record_run(strategy, run);
            debugger.show(Arc::new(shown));
            if is_cut_off {
                debugger.panels.scope.want_repeat(&debugger.session, &debugger.pool);
            }
            context.after_recording(recorded);
            if let Some(report) = report {
                let branch =
                    context.services.message.take().map(|(_, message)| message).unwrap_or_default();
                context.services.say(format!("{report} {branch}"));
            }
        });
    }

    /// What to say of `run`, which began at step number `start`.
    fn report(&self, run: &Run, strategy: Strategy, start: u64, goal: Option<Condition>) -> String {
        let steps = counted(run.end.step - start, "step");
        let key = self.services.key_for(Action::Continue);
        let report = match (
            run.stop_reason,
            run.met.as_ref().and_then(|hit| describe(hit, goal.as_ref())),
        ) {
            (StopReason::Breakpoint, Some(cause)) => format!("Stopped after {steps}, {cause}."),
            (StopReason::Interrupted, _) => format!("Interrupted after {steps}; {key} goes on."),
            (StopReason::Memory, _) => format!(
                "Stopped after {steps}: the next term would not fit the memory limit, which --max-memory raises. `:eval` looks for the answer alone."
            ),
            _ => format!("Took {steps} of {strategy}."),
        };
        let advice = strategy.advice(&run.end.counts).filter(|_| run.end.step - start >= SHORT_RUN);
        report + &advice.map(|advice| format!(" {advice}")).unwrap_or_default()
    }

    /// Keeps the steps of a run whose last term is too large to show, and goes to the last that can be shown.
    pub fn after_unshown_run(&mut self, strategy: Strategy, reached: SavePoint) {
        let last = self.debugger.step() + reached.steps;
        self.debugger.session.record_steps(strategy, reached);
        self.worked();
        let why = format!(
            "Took {}, but their last term is over the memory limit of {}; `:eval` looks for the answer alone.",
            counted(reached.steps, "step"),
            self.services.settings.budget.limit()
        );
        self.go_as_far_as_fits(self.debugger.session.line(), last, why);
    }
}
