//! Taking steps: one by hand, or many by the strategy.

use std::sync::Arc;

use super::cycled;
use crate::machine::{Control, Halt, Memory, Tally};
use crate::rewrite::{Step, Strategy};
use crate::session::{Condition, Stop, Watcher};
use crate::syntax::MAX_NODES;
use crate::syntax::text::{counted, grouped};
use crate::term::{OutOfMemory, guarded};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::Pane;
use crate::tui::scene::Scene;
use crate::tui::work::TaskKind;

/// A run of fewer steps than this, on a small term, is made between two frames.
const SHORT_RUN: u64 = 100;

impl App {
    pub(super) fn step(&mut self, times: u64) {
        let debugger = self.open_debugger();
        match debugger.verdict().step() {
            _ if times != 1 => self.continue_forwards(Some(times)),
            _ if debugger.replaying && debugger.step() < debugger.session.end() => self.redo(1),
            None => self.explain_no_step(),
            Some(step) => self.fire(step),
        }
    }

    fn explain_no_step(&mut self) {
        let debugger = self.open_debugger();
        let reason = debugger.redex_list().reason.clone().unwrap_or_default();
        let strategy = debugger.session.strategy;
        self.say(format!("{strategy} has no step. {reason}"));
    }

    /// Fires the redex with this number, or else acts on what is selected.
    pub(super) fn fire_chosen(&mut self, number: Option<u64>) {
        let debugger = self.open_debugger();
        if number.is_none() && debugger.focus == Pane::History {
            let step = debugger.history_cursor.selected as u64;
            return self.go_to(step);
        }
        let redexes = &debugger.redex_list().redexes;
        let chosen = match number {
            Some(number) => {
                (number as usize).checked_sub(1).and_then(|index| redexes.get(index)).copied()
            }
            None => debugger.selected(),
        };
        match (chosen, number) {
            (Some(step), _) => self.fire(step),
            (None, Some(number)) => self.warn(format!("There is no redex {number}.")),
            (None, None) => self.explain_no_step(),
        }
    }

    pub fn fire(&mut self, step: Step) {
        let debugger = self.open_debugger();
        let max_size = debugger.room_for_terms().max_size();
        let ready = debugger.neighbours.after(debugger.version, step);
        if let Some(scene) = ready.filter(|scene| scene.flat.len() <= max_size as usize) {
            return self.after_step(step, scene);
        }
        let (before, stage) = (Arc::clone(&debugger.scene), debugger.stage(debugger.scene.look));
        let cost = step.size_bound(&before.flat);
        let work = move |_: &_| step.take(&before.flat, max_size).map(|term| stage(&term));
        self.work("stepping", cost, work, move |app, result| match result {
            Err(error) => app.fail(format!("{} cannot be fired: {error}.", step.rule)),
            Ok(scene) => app.after_step(step, Arc::new(scene)),
        });
    }

    /// Records `step`, and shows `scene`, its result.
    fn after_step(&mut self, step: Step, scene: Arc<Scene>) {
        let worker = self.worker.clone();
        let debugger = self.open_debugger();
        let recorded = (debugger.session.line(), debugger.session.end());
        let (snapshot, before) = (debugger.session.current().clone(), Arc::clone(&debugger.scene));
        debugger.session.record_step(step, scene.flat.root().clone(), |strategy| {
            before.verdict(strategy).step()
        });
        debugger.show(scene, &worker);
        debugger.neighbours.left(debugger.version, (snapshot, before), &worker);
        self.after_recording(recorded);
    }

    /// Follows up a step or a run, given the line and its end before it.
    fn after_recording(&mut self, (line, end): (usize, u64)) {
        let debugger = self.open_debugger();
        let now = debugger.session.line();
        debugger.replaying &= (line, end) == (now, debugger.session.end());
        if now != line {
            let keys = format!(
                "{} and {}",
                self.key_for(Action::PreviousBranch),
                self.key_for(Action::NextBranch)
            );
            self.say(format!("On branch {now}. The other steps are kept: {keys} switch."));
        }
        self.worked();
    }

    pub(super) fn continue_forwards(&mut self, max_steps: Option<u64>) {
        let debugger = self.open_debugger();
        match debugger.verdict().step() {
            _ if debugger.replaying && debugger.step() < debugger.session.end() => {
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
        let debugger = self.open_debugger();
        let (start, size) = (debugger.step(), debugger.scene.flat.len() as u64);
        let mut request = debugger.session.run_request(strategy, max_steps, watcher);
        // A machine fills memory in seconds, and a term of that size would take long to show.
        let pause = Memory::for_size((2 * size).max(MAX_NODES.into()));
        let pauses = max_steps == u64::MAX && pause < debugger.room_for_terms();
        request.memory = if pauses { pause } else { debugger.room_for_terms() };
        let stage = debugger.stage(debugger.scene.look);
        let cost = if max_steps < SHORT_RUN && strategy.is_by_need() { size * 4 } else { u64::MAX };
        let work = move |control: &Control| {
            let run = || {
                let run = request.execute(control, None);
                (stage(&run.end.term), run)
            };
            guarded(run).map_err(|OutOfMemory| Box::new(control.tally()))
        };
        // From here on the run is autosaved as it goes.
        self.worked();
        self.work(TaskKind::Run(strategy), cost, work, move |app, result| {
            let (scene, run) = match result {
                Ok(result) => result,
                Err(tally) => return app.after_unshown_run(strategy, &tally),
            };
            let (steps, size) =
                (counted(run.end.step - start, "step"), grouped(run.end.term.size()));
            let again = app.key_for(Action::Continue);
            let report = match &run.stop {
                Stop::Met(Condition::Repeat) => {
                    format!("Stopped after {steps}: this term has come up before.")
                }
                Stop::Met(condition) => {
                    format!("Stopped after {steps}, at the breakpoint `{condition}`.")
                }
                Stop::Halted(Halt::Interrupted) => {
                    format!("Interrupted after {steps}; {again} goes on.")
                }
                Stop::Halted(Halt::Memory) if pauses && run.end.step > start => {
                    format!(
                        "Paused after {steps}: the term has grown to {size} nodes. {again} goes on."
                    )
                }
                Stop::Halted(Halt::Memory) => {
                    format!("Stopped after {steps}: the next term would not fit the memory limit.")
                }
                Stop::Halted(_) => format!("Took {steps} of {strategy}."),
            };
            let worker = app.worker.clone();
            let debugger = app.open_debugger();
            let recorded = (debugger.session.line(), debugger.session.end());
            debugger.session.record_run(run);
            debugger.show(Arc::new(scene), &worker);
            app.after_recording(recorded);
            let branch = app.message.take().map(|(_, message)| message).unwrap_or_default();
            app.say(format!("{report} {branch}"));
        });
    }

    /// Keeps the steps of a run whose last term is too large to show.
    fn after_unshown_run(&mut self, strategy: Strategy, tally: &Tally) {
        self.open_debugger().session.record_steps(strategy, tally);
        self.worked();
        self.warn(format!(
            "Took {}, but their last term is over the memory limit of {}. {} reaches the earlier ones.",
            counted(tally.steps, "step"),
            self.settings.memory,
            self.key_for(Action::Goto)
        ));
    }

    pub(super) fn cycle_strategy(&mut self, by: isize) {
        let current = self.open_debugger().session.strategy;
        self.set_strategy(Strategy::ALL[cycled(current as usize, by, Strategy::ALL.len())]);
    }

    pub(super) fn set_strategy(&mut self, strategy: Strategy) {
        let debugger = self.open_debugger();
        (debugger.session.strategy, debugger.picked, debugger.replaying) = (strategy, None, false);
        self.say(format!("{strategy}: {}", strategy.summary()));
        self.moved();
    }
}
