//! Running to the next dB, over a variable or out of a cut, in either direction.

use crate::machine::Control;
use crate::rewrite::{Rule, RuleGroup};
use crate::session::{Condition, Pending};
use crate::tui::input::Action;
use crate::tui::model::ActionContext;

impl ActionContext<'_> {
    pub fn step_over(&mut self, action: Action) {
        let (shown, strategy) = (&self.debugger.shown, self.debugger.session.strategy);
        let (height, innermost) =
            (shown.program_position.height, shown.program_position.stack.first());
        let value = |name, index, until_copied| {
            Condition::Value(Pending { name, index, strategy, until_copied })
        };
        let of_innermost =
            |until_copied| innermost.map(|frame| value(frame.name, height - 1, until_copied));
        let goal = match action {
            Action::BackOver => return self.back_over(),
            Action::Over => {
                shown.needed_cut().map(|own| value(own, height, true)).or(of_innermost(true))
            }
            Action::Out | Action::BackOut => of_innermost(false),
            _ => Some(Condition::Rule(if strategy.is_beta() { Rule::Beta } else { Rule::DB })),
        };
        match (action, goal) {
            (Action::Out | Action::BackOut, None) => {
                self.services.say("No cut is waiting: the stack is empty.")
            }
            // With no variable needed, there is nothing to step over.
            (Action::Over, None) => self.step(1),
            (Action::NextDb | Action::Over | Action::Out, goal) => {
                self.continue_until(u64::MAX, goal)
            }
            (_, goal) => self.continue_back(goal),
        }
    }

    /// Undoes a step; if that copied a variable's value, also all the steps that made the value.
    fn back_over(&mut self) {
        let (session, Some(before)) = (&self.debugger.session, self.debugger.step().checked_sub(1))
        else {
            return self.undo(1);
        };
        let (driver, strategy) =
            (session.driver(session.line(), before, before + 1), session.strategy);
        let cost = driver.cost();
        let work = move |control: &Control| {
            let mut driver = driver.for_panes_at(before, control)?;
            driver.peek(control).ok().filter(|(rule, _)| rule.group() == RuleGroup::ByNeed)?;
            let (index, _) = driver.waiting(strategy, 0, control);
            let name = driver.waiting(strategy, index, control).1?;
            Some(Pending { name, index, strategy, until_copied: true })
        };
        self.work("going back", cost, work, |context, pending| match pending {
            Some(pending) => context.continue_back(Some(Condition::Value(pending))),
            None => context.undo(1),
        });
    }
}
