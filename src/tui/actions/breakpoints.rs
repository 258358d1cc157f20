//! Adding, listing, disabling and removing breakpoints.

use crate::session::{Breakpoint, Condition};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::cursor::Cursor;
use crate::tui::overlays::Overlay;

impl App {
    pub(super) fn add_breakpoint(&mut self, text: &str) {
        if text.is_empty() {
            return self.list_breakpoints();
        }
        let condition: Condition = match text.parse() {
            Ok(condition) => condition,
            Err(error) => return self.fail(error),
        };
        let [forwards, backwards, list] =
            [Action::Continue, Action::ContinueBack, Action::Breakpoints]
                .map(|action| self.key_for(action));
        self.say(format!(
            "Breakpoint `{condition}` set. {forwards} and {backwards} run to it; {list} lists them."
        ));
        let debugger = self.open_debugger();
        if let Some(doubt) =
            condition.doubt(&debugger.scene.flat, &debugger.session.origin.definitions)
        {
            self.warn(format!("Breakpoint set, but {doubt}"));
        }
        let breakpoints = &mut self.open_debugger().session.breakpoints;
        breakpoints.retain(|other| other.condition != condition);
        breakpoints.push(Breakpoint { condition, enabled: true });
        self.worked();
    }

    pub(super) fn list_breakpoints(&mut self) {
        self.overlay = Some(Overlay::Breakpoints(Cursor::default()));
    }

    /// Toggles or deletes the breakpoint with this number; with no number, lists them.
    pub fn change_breakpoint(&mut self, action: Action, number: Option<u64>) {
        let Some(number) = number else { return self.list_breakpoints() };
        let breakpoints = &mut self.open_debugger().session.breakpoints;
        match (number as usize).checked_sub(1).filter(|&index| index < breakpoints.len()) {
            None => return self.warn(format!("There is no breakpoint {number}.")),
            Some(index) if action == Action::Delete => _ = breakpoints.remove(index),
            Some(index) => breakpoints[index].enabled ^= true,
        }
        self.worked();
    }
}
