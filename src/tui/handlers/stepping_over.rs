//! Running to the next dB, over a variable or out of a cut, in either direction.

use crate::rewrite::Rule;
use crate::session::{Condition, Pending};
use crate::tui::input::Action;
use crate::tui::model::Desk;

impl Desk<'_> {
    pub fn step_over(&mut self, action: Action) {
        let (shown, strategy) = (&self.debugger.shown, self.debugger.session.strategy);
        let (height, innermost) = (shown.whereabouts.height, shown.whereabouts.stack.first());
        let value = |name, index, until_copied| {
            Condition::Value(Pending { name, index, strategy, until_copied })
        };
        let of_innermost =
            |until_copied| innermost.map(|frame| value(frame.name, height - 1, until_copied));
        let goal = match action {
            Action::Over | Action::BackOver => shown
                .needed_cut()
                .map(|name| value(name, height, true))
                .or_else(|| of_innermost(true)),
            Action::Out | Action::BackOut => of_innermost(false),
            _ => Some(Condition::Rule(if strategy.is_beta() { Rule::Beta } else { Rule::DB })),
        };
        match (action, goal) {
            (Action::Out | Action::BackOut, None) => {
                self.shell.say("No cut is waiting: the stack is empty.")
            }
            // With no variable needed, there is nothing to step over.
            (Action::Over, None) => self.step(1),
            (Action::BackOver, None) => self.undo(1),
            (Action::NextDb | Action::Over | Action::Out, goal) => {
                self.continue_until(u64::MAX, goal)
            }
            (_, goal) => self.continue_back(goal),
        }
    }
}
