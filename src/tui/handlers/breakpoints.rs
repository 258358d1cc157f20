//! Adding, listing, disabling and removing breakpoints.

use crate::session::{Breakpoint, Condition};
use crate::term::Flat;
use crate::tui::input::Action;
use crate::tui::model::ActionContext;

impl ActionContext<'_> {
    pub fn add_breakpoint(&mut self, text: &str) {
        if text.is_empty() {
            return self.services.then(Action::Breakpoints, None);
        }
        let condition: Condition = match text.parse() {
            Ok(condition) => condition,
            Err(error) => return self.services.fail(error),
        };
        if let Some(fault) = condition.fault(&self.debugger.session.start.definitions) {
            return self.services.fail(format!("No breakpoint is set: {fault}"));
        }
        let [forwards, backwards, list] =
            [Action::Continue, Action::ContinueBack, Action::Breakpoints]
                .map(|action| self.services.key_for(action));
        self.services.say(format!(
            "Breakpoint `{condition}` set. {forwards} and {backwards} run to it; {list} lists them."
        ));
        let (start, run) = (&self.debugger.session.start, self.debugger.session.traced_from_here());
        if let (Condition::If(..), Err(why)) = (&condition, &run) {
            self.services.warn(format!("Breakpoint set, but its `if` cannot be tested. {why}"));
        } else if let Some(doubt) =
            condition.doubt(&Flat::of(&start.term), &start.timeline, run.is_ok())
        {
            self.services.warn(format!("Breakpoint set, but {doubt}"));
        }
        let breakpoints = &mut self.debugger.session.breakpoints;
        breakpoints.retain(|other| other.condition != condition);
        breakpoints.push(Breakpoint { condition, enabled: true });
        self.worked();
    }

    /// Sets or removes the breakpoint on the line of the source that has this `number`.
    pub fn toggle_line_breakpoint(&mut self, number: usize) {
        let line = Condition::Line(number);
        let session = &self.debugger.session;
        match session.breakpoints.iter().position(|other| *other.condition.place() == line) {
            Some(index) => {
                self.services.say(format!("Breakpoint `{line}` removed."));
                self.change_breakpoint(Action::Delete, Some(index as u64 + 1))
            }
            None if line.origins(&session.start.timeline).is_empty() => {
                self.services.warn("No part of a term is on this line.")
            }
            None => self.add_breakpoint(&line.to_string()),
        }
    }

    /// Toggles or deletes the breakpoint with this number; with no number, lists them.
    pub fn change_breakpoint(&mut self, action: Action, number: Option<u64>) {
        let Some(number) = number else { return self.services.then(Action::Breakpoints, None) };
        let breakpoints = &mut self.debugger.session.breakpoints;
        match (number as usize).checked_sub(1).filter(|&index| index < breakpoints.len()) {
            None => return self.services.warn(format!("There is no breakpoint {number}.")),
            Some(index) if action == Action::Delete => _ = breakpoints.remove(index),
            Some(index) => breakpoints[index].enabled ^= true,
        }
        self.worked();
    }
}
