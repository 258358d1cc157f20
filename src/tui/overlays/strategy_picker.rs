//! The strategies by family, each with what it is for.

use ratatui::layout::Rect;

use super::Overlay;
use crate::rewrite::Strategy;
use crate::tui::input::{Action, Motion, Pane, Reply, Target};
use crate::tui::model::{Debugger, Services};
use crate::tui::widgets::{Canvas, Cursor, Hint, Role, take_top};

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
        let mut rows = Vec::new();
        for (index, strategy) in self.all.iter().enumerate() {
            let is_first = index == 0 || self.all[index - 1].family() != strategy.family();
            rows.extend(is_first.then_some((index, true)).into_iter().chain([(index, false)]));
        }
        let mut inside = canvas.popup(area, (72, rows.len() + 2), "Strategy", "● is in use");
        let selected =
            rows.iter().position(|&row| row == (self.cursor.selected, false)).unwrap_or(0);
        for (index, is_heading) in self
            .cursor
            .window_around(selected, rows.len(), inside.height.into())
            .map(|row| rows[row])
        {
            let (line, strategy) = (take_top(&mut inside, 1), self.all[index]);
            if is_heading {
                canvas.divider(line, vec![theme.span(Role::Title, strategy.family())]);
                continue;
            }
            let text = vec![
                theme.span(Role::Marker, if Some(strategy) == current { "● " } else { "  " }),
                theme.span(Role::Rule, format!("{strategy:<17}")),
                theme.span(Role::Text, strategy.summary()),
            ];
            canvas.item(
                line,
                Target::Row(Pane::OVERLAY, index),
                index == self.cursor.selected,
                text,
                Vec::new(),
            );
        }
    }
}
