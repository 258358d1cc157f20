//! The strategies by family, each with what it is for.

use ratatui::layout::Rect;

use super::Overlay;
use crate::rewrite::Strategy;
use crate::tui::input::{Action, Motion, Pane, Reply};
use crate::tui::model::{Debugger, Services};
use crate::tui::widgets::{Canvas, Cursor, GroupedList, Hint, Role};

pub(crate) struct StrategyPicker {
    all: Vec<Strategy>,
    cursor: Cursor,
}

impl StrategyPicker {
    pub fn new(current: Strategy) -> StrategyPicker {
        let all = Strategy::by_family();
        StrategyPicker {
            cursor: Cursor::at(all.iter().position(|&other| other == current).unwrap_or(0)),
            all,
        }
    }
}

impl Overlay for StrategyPicker {
    fn act(&mut self, action: Action, services: &mut Services) -> Reply {
        if action != Action::Fire {
            return Reply::CloseAndPass;
        }
        services.then(Action::Strategy, Some(self.all[self.cursor.selected].name()));
        Reply::Close
    }

    fn lets_quit(&self) -> bool {
        true
    }

    fn is_fleeting(&self) -> bool {
        true
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        Hint::all(&[
            (NextStrategy, "next"),
            (PreviousStrategy, "previous"),
            (Step, "step"),
            (Down, "down"),
            (Up, "up"),
            (Fire, "choose"),
            (Back, "close"),
        ])
    }

    fn navigate(&mut self, motion: Motion, _: Option<&Debugger>) {
        self.cursor.apply(motion, self.all.len());
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: Option<&Debugger>) {
        let (theme, current) = (canvas.theme, debugger.map(|debugger| debugger.session.strategy));
        let list = GroupedList::of(&self.all, |strategy| strategy.family(), self.cursor.selected);
        let inside = canvas.popup(area, (72, list.rows() + 2), "Strategy", "● is in use");
        let heading = |first: usize| self.all[first].family();
        list.draw(canvas, inside, (Pane::OVERLAY, &self.cursor), heading, |index| {
            let strategy = self.all[index];
            vec![
                theme.span(Role::Marker, if Some(strategy) == current { "● " } else { "  " }),
                theme.span(Role::Rule, format!("{strategy:<17}")),
                theme.plain(strategy.summary()),
            ]
        });
    }
}
