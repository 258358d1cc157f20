//! Taking steps: one by hand, or many by the strategy.

use std::sync::Arc;

use crate::machine::{Control, Halt, Memory, Tally};
use crate::rewrite::{Step, Strategy};
use crate::session::{Condition, Watcher};
use crate::syntax::MAX_NODES;
use crate::term::{OutOfMemory, guarded};
use crate::text::{counted, grouped};
use crate::tui::input::{Action, Pane, cycled};
use crate::tui::model::{Desk, ShownTerm, TaskKind};

/// A run of fewer steps than this, on a small term, is made between two frames.
const SHORT_RUN: u64 = 100;

impl Desk<'_> {
    pub fn step(&mut self, times: u64) {
        let debugger = &mut *self.debugger;
        match debugger.verdict().step() {
            _ if times != 1 => self.continue_forwards(Some(times)),
            _ if debugger.follows_record() => self.redo(1),
            None => self.explain_no_step(),
            Some(step) => self.fire(step),
        }
    }

    fn explain_no_step(&mut self) {
        let debugger = &mut *self.debugger;
        let strategy = debugger.session.strategy;
        let reason = debugger.verdict().explain(&debugger.shown.flat, strategy);
        self.shell.say(format!("{strategy} has no step. {reason}"));
    }

    /// Fires the redex with this number, or else acts on what is selected.
    pub fn fire_chosen(&mut self, number: Option<u64>) {
        let debugger = &mut *self.debugger;
        if number.is_none() && debugger.focus == Pane::HISTORY {
            let step = debugger.history_cursor.selected as u64;
            return self.go_to(step);
        }
        debugger.list_redexes();
        let chosen = match number {
            Some(number) => (number as usize)
                .checked_sub(1)
                .and_then(|index| debugger.redexes()?.redexes.get(index))
                .copied(),
            None => debugger.selected(),
        };
        match (chosen, number) {
            (Some(step), _) => self.fire(step),
            (None, Some(number)) => self.shell.warn(format!("There is no redex {number}.")),
            (None, None) => self.explain_no_step(),
        }
    }

    pub fn fire(&mut self, step: Step) {
        let debugger = &mut *self.debugger;
        let max_size = debugger.room_for_terms().max_size();
        let (before, show) =
            (Arc::clone(&debugger.shown), ShownTerm::maker(&debugger.session, debugger.shown.look));
        let cost = step.size_bound(&before.flat);
        let work = move |_: &_| step.take(&before.flat, max_size).map(|term| show(&term));
        self.work("stepping", cost, work, move |desk, result| match result {
            Err(error) => desk.shell.fail(format!("{} cannot be fired: {error}.", step.rule)),
            Ok(shown) => desk.after_step(step, Arc::new(shown)),
        });
    }

    /// Records `step`, and shows `shown`, its result.
    fn after_step(&mut self, step: Step, shown: Arc<ShownTerm>) {
        let debugger = &mut *self.debugger;
        let recorded = (debugger.session.line(), debugger.session.end());
        let before = Arc::clone(&debugger.shown);
        debugger.session.record_step(step, shown.flat.root().clone(), |strategy| {
            before.verdict(strategy).step()
        });
        debugger.show(shown);
        self.after_recording(recorded);
    }

    /// Follows up a step or a run, given the line and its end before it.
    fn after_recording(&mut self, (line, end): (usize, u64)) {
        let debugger = &mut *self.debugger;
        let now = debugger.session.line();
        debugger.replaying &= (line, end) == (now, debugger.session.end());
        if now != line {
            let keys = format!(
                "{} and {}",
                self.shell.key_for(Action::PreviousBranch),
                self.shell.key_for(Action::NextBranch)
            );
            self.shell.say(format!("On branch {now}. The other steps are kept: {keys} switch."));
        }
        self.worked();
    }

    pub fn continue_forwards(&mut self, max_steps: Option<u64>) {
        let debugger = &mut *self.debugger;
        match debugger.verdict().step() {
            _ if debugger.follows_record() => {
                let wanted = debugger.step().saturating_add(max_steps.unwrap_or(u64::MAX));
                let last = wanted.min(debugger.session.end());
                self.continue_along(last)
            }
            None => self.explain_no_step(),
            Some(_) => {
                let (strategy, watcher) = (debugger.session.strategy, debugger.session.watcher());
                self.run(strategy, max_steps.unwrap_or(u64::MAX), watcher);
            }
        }
    }

    /// Runs `strategy` from the current term and records the run.
    pub fn run(&mut self, strategy: Strategy, max_steps: u64, watcher: Watcher) {
        let debugger = &mut *self.debugger;
        let (start, size) = (debugger.step(), debugger.shown.flat.len() as u64);
        let mut request = debugger.session.run_request(strategy, max_steps, watcher);
        // A machine fills memory in seconds, and a term of that size would take long to show.
        let pause = Memory::for_size((2 * size).max(MAX_NODES.into()));
        let pauses = max_steps == u64::MAX && pause < debugger.room_for_terms();
        request.memory = if pauses { pause } else { debugger.room_for_terms() };
        let show = ShownTerm::maker(&debugger.session, debugger.shown.look);
        let cost = if max_steps < SHORT_RUN && strategy.is_by_need() { size * 4 } else { u64::MAX };
        let work = move |control: &Control| {
            let run = || {
                let run = request.execute(control, None);
                (show(&run.end.term), run)
            };
            guarded(run).map_err(|OutOfMemory| Box::new(control.tally()))
        };
        // From here on the run is autosaved as it goes.
        self.worked();
        self.work(TaskKind::Run(strategy), cost, work, move |desk, result| {
            let (shown, run) = match result {
                Ok(result) => result,
                Err(tally) => return desk.after_unshown_run(strategy, &tally),
            };
            let (steps, size) =
                (counted(run.end.step - start, "step"), grouped(run.end.term.size()));
            let again = desk.shell.key_for(Action::Continue);
            let report = match (run.halt, &run.met) {
                (Halt::Breakpoint, Some(Condition::Repeat)) => {
                    format!("Stopped after {steps}: this term has come up before.")
                }
                (Halt::Breakpoint, Some(condition)) => {
                    format!("Stopped after {steps}, at the breakpoint `{condition}`.")
                }
                (Halt::Interrupted, _) => {
                    format!("Interrupted after {steps}; {again} goes on.")
                }
                (Halt::Memory, _) if pauses && run.end.step > start => {
                    format!(
                        "Paused after {steps}: the term has grown to {size} nodes. {again} goes on."
                    )
                }
                (Halt::Memory, _) => {
                    format!("Stopped after {steps}: the next term would not fit the memory limit.")
                }
                _ => format!("Took {steps} of {strategy}."),
            };
            let debugger = &mut *desk.debugger;
            let recorded = (debugger.session.line(), debugger.session.end());
            debugger.session.record_run(run);
            debugger.show(Arc::new(shown));
            desk.after_recording(recorded);
            let branch = desk.shell.message.take().map(|(_, message)| message).unwrap_or_default();
            desk.shell.say(format!("{report} {branch}"));
        });
    }

    /// Keeps the steps of a run whose last term is too large to show.
    fn after_unshown_run(&mut self, strategy: Strategy, tally: &Tally) {
        self.debugger.session.record_steps(strategy, tally);
        self.worked();
        self.shell.warn(format!(
            "Took {}, but their last term is over the memory limit of {}. {} reaches the earlier ones.",
            counted(tally.steps, "step"),
            self.shell.settings.memory,
            self.shell.key_for(Action::Goto)
        ));
    }

    pub fn cycle_strategy(&mut self, by: isize) {
        let current =
            Strategy::ALL.iter().position(|&other| other == self.debugger.session.strategy);
        self.set_strategy(Strategy::ALL[cycled(current.unwrap_or(0), by, Strategy::ALL.len())]);
    }

    pub fn set_strategy(&mut self, strategy: Strategy) {
        let debugger = &mut *self.debugger;
        (debugger.session.strategy, debugger.picked, debugger.replaying) = (strategy, None, false);
        self.shell.say(format!("{strategy}: {}", strategy.summary()));
        self.moved();
    }
}
