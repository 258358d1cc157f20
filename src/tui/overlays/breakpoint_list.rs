//! The breakpoints, in a popup.

use ratatui::layout::Rect;

use super::Overlay;
use crate::session::{Breakpoint, Condition};
use crate::tui::input::{Action, Motion, Pane, Reply};
use crate::tui::model::{Debugger, Services};
use crate::tui::widgets::{Canvas, Cursor, Hint, Role};

#[derive(Default)]
pub(crate) struct BreakpointList(Cursor);

fn breakpoints(debugger: Option<&Debugger>) -> &[Breakpoint] {
    debugger.map_or(&[], |debugger| &debugger.session.breakpoints)
}

impl Overlay for BreakpointList {
    fn act(&mut self, action: Action, services: &mut Services) -> Reply {
        let number = (self.0.selected + 1).to_string();
        match action {
            Action::Fire | Action::Step | Action::Toggle => {
                services.then(Action::Toggle, Some(&number))
            }
            Action::Delete => {
                services.then(action, Some(&number));
                self.0.selected = self.0.selected.saturating_sub(1);
            }
            Action::Break => return Reply::CloseAndPass,
            Action::Breakpoints => return Reply::Close,
            _ => {}
        }
        Reply::Done
    }

    fn navigate(&mut self, motion: Motion, debugger: Option<&Debugger>) {
        self.0.apply(motion, breakpoints(debugger).len());
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        Hint::all(&[
            (Fire, "disable or enable"),
            (Delete, "remove"),
            (Break, "add"),
            (Back, "close"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: Option<&Debugger>) {
        let (theme, breakpoints, cursor) = (canvas.theme, breakpoints(debugger), &self.0);
        let mut inside = canvas.popup(area, (56, breakpoints.len().max(2) + 2), "Breakpoints", "");
        if breakpoints.is_empty() {
            let advice = format!("None yet. A breakpoint is {}.", Condition::FORMS);
            canvas.text(&mut inside, &[theme.dim(advice)], 2);
        }
        canvas.list(inside, Pane::OVERLAY, cursor, breakpoints.len(), |index| {
            let Breakpoint { condition, enabled } = &breakpoints[index];
            let (role, state) =
                if *enabled { (Role::Text, "enabled") } else { (Role::Dim, "disabled") };
            let text = theme.span(role, format!(" {} {condition}", index + 1));
            (vec![text], vec![theme.span(role, state)])
        });
    }
}
