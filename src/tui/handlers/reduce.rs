//! Taking steps by hand, and choosing the strategy.

use std::sync::Arc;

use crate::machine::{Control, SMALL_TERM};
use crate::rewrite::{NextRule, Step, Strategy};
use crate::session::Watcher;
use crate::tui::input::{Action, Pane, cycled};
use crate::tui::model::{ActionContext, ShownTerm};

impl ActionContext<'_> {
    pub fn step(&mut self, times: u64) {
        let debugger = &mut *self.debugger;
        match times {
            1 if debugger.follows_record() => self.redo(1),
            1 => self.take_next(),
            _ => self.continue_forwards(Some(times)),
        }
    }

    /// Takes the strategy's step: on a large term by its machine, which lays nothing out.
    pub fn take_next(&mut self) {
        let (shown, strategy) = (&self.debugger.shown, self.debugger.session.strategy);
        match shown.next.filter(|_| shown.size <= SMALL_TERM) {
            Some(step) => self.fire(step),
            None if self.debugger.can_step() => self.run(strategy, 1, Watcher::default()),
            None => self.explain_no_step(),
        }
    }

    pub(super) fn explain_no_step(&mut self) {
        let (shown, strategy) = (&self.debugger.shown, self.debugger.session.strategy);
        if shown.next_rule == NextRule::Unknown {
            return self.services.warn(format!(
                "{strategy} cannot take this term over: {}. Choose the earlier strategy again, or start afresh with `:goto 0`.",
                self.services.settings.budget.exceeded()
            ));
        }
        let reason = shown.next_step(strategy).map(|next| next.explain(&shown.flat, strategy));
        let reason = reason.unwrap_or_default();
        let offer = match self.debugger.panels.answer.get() {
            Some(answer) if answer.is_unfinished() => {
                format!(" {} goes on to the answer.", self.services.key_for(Action::Answer))
            }
            _ => String::new(),
        };
        self.services.say(format!("{strategy} has no step. {reason}{offer}"));
    }

    /// Fires the redex with this number, or else acts on what is selected.
    pub fn fire_chosen(&mut self, number: Option<u64>) {
        let debugger = &mut *self.debugger;
        if number.is_none() && debugger.focus == Pane::HISTORY {
            let step = debugger.selection.step.selected as u64;
            return self.go_to(step);
        }
        if number.is_none() && !debugger.offers_a_choice() {
            return self.step(1);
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
            (None, Some(number)) => self.services.warn(format!("There is no redex {number}.")),
            (None, None) => self.explain_no_step(),
        }
    }

    pub fn fire(&mut self, step: Step) {
        let debugger = &mut *self.debugger;
        let max_size = debugger.session.budget.max_shown_size();
        let before = Arc::clone(&debugger.shown);
        let presenter = debugger.presenter();
        if before.size > SMALL_TERM && before.next == Some(step) {
            return self.take_next();
        }
        let cost = step.size_bound(&before.flat);
        let work =
            move |_: &_| step.take(&before.flat, max_size).map(|term| presenter.whole(&term));
        self.work("stepping", cost, work, move |context, result| match result {
            Err(error) => context.services.fail(format!("{} cannot be fired: {error}.", step.rule)),
            Ok(shown) => context.after_step(step, Arc::new(shown)),
        });
    }

    /// Records `step`, and shows `shown`, its result.
    fn after_step(&mut self, step: Step, shown: Arc<ShownTerm>) {
        let debugger = &mut *self.debugger;
        let recorded = (debugger.session.line(), debugger.session.end());
        let before = Arc::clone(&debugger.shown);
        debugger.session.record_step(step, shown.flat.root().clone(), |own| before.step_of(own));
        debugger.show(shown);
        self.after_recording(recorded);
    }

    /// Takes and records `steps`, from here or `from_start`, and then does `finish`.
    pub fn take_steps(
        &mut self,
        from_start: bool,
        steps: Vec<Step>,
        finish: impl FnOnce(&mut ActionContext<'_>) + Send + 'static,
    ) {
        let (mut session, presenter) = (self.debugger.session.clone(), self.debugger.presenter());
        let cost = 8 * steps.len() as u64 * self.debugger.shown.size;
        let work = move |control: &Control| {
            if from_start {
                session.rewind();
            }
            let is_done = session.record_steps_by_hand(&steps, control);
            is_done.then(|| (presenter.show(&session.current().state), session))
        };
        self.work("stepping", cost, work, move |context, taken| {
            let Some((shown, session)) = taken else {
                return context.services.warn("Interrupted: no step was taken.");
            };
            let before = std::mem::replace(&mut context.debugger.session, session);
            context.debugger.show(Arc::new(shown));
            context.after_recording((before.line(), before.end()));
            finish(context);
        });
    }

    /// Follows up a step or a run, given the line and its end before it.
    pub(super) fn after_recording(&mut self, (line, end): (usize, u64)) {
        let debugger = &mut *self.debugger;
        let now = debugger.session.line();
        debugger.replaying &= (line, end) == (now, debugger.session.end());
        if now != line {
            let [previous, next] = [Action::PreviousBranch, Action::NextBranch]
                .map(|action| self.services.key_for(action));
            let keys = format!("{previous} and {next}");
            self.services.say(format!("On branch {now}. The other steps are kept: {keys} switch."));
        }
        self.worked();
    }

    pub fn cycle_strategy(&mut self, by: isize) {
        let all = Strategy::by_family();
        let current = all.iter().position(|&other| other == self.debugger.session.strategy);
        self.set_strategy(all[cycled(current.unwrap_or(0), by, all.len())]);
    }

    pub fn set_strategy(&mut self, strategy: Strategy) {
        let debugger = &mut *self.debugger;
        (debugger.session.strategy, debugger.selection.redex, debugger.replaying) =
            (strategy, None, false);
        self.show_anew();
    }
}
