//! The terms of a file, to choose from.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::Overlay;
use crate::syntax::{Abbreviations, Program};
use crate::term::Flat;
use crate::text::counted;
use crate::tui::handlers::Arrival;
use crate::tui::input::{Action, Motion, Pane, Reply};
use crate::tui::model::{Debugger, Services};
use crate::tui::widgets::{Canvas, Cursor, Hint, place_in};

/// A larger term is listed without a preview.
const MAX_PREVIEWED: u32 = 5_000;

pub(crate) struct TermPicker {
    program: Arc<Program>,
    cursor: Cursor,
}

impl TermPicker {
    pub fn new(program: Arc<Program>) -> TermPicker {
        TermPicker { program, cursor: Cursor::default() }
    }
}

impl Overlay for TermPicker {
    fn act(&mut self, action: Action, services: &mut Services) -> Reply {
        if action != Action::Fire {
            return Reply::Done;
        }
        let strategy = services.settings.strategy_for(&self.program.definitions.sources, None);
        services.open_term(&self.program, self.cursor.selected, strategy, Arrival::default());
        Reply::Close
    }

    fn lets_quit(&self) -> bool {
        true
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        Hint::all(&[(Down, "down"), (Up, "up"), (Fire, "open"), (Back, "close")])
    }

    fn navigate(&mut self, motion: Motion, _: Option<&Debugger>) {
        self.cursor.apply(motion, self.program.parsed.terms.len());
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, _: Option<&Debugger>) {
        let (terms, theme) = (&self.program.parsed.terms, canvas.theme);
        let size = (area.width.clamp(80, 124) - 4, terms.len() + 2);
        let title = if self.program.has_blocks() { "Pick a block" } else { "Pick a term" };
        let inside = canvas.popup(area, size, title, &place_in(self.cursor.selected, terms.len()));
        canvas.list(inside, Pane::OVERLAY, &self.cursor, terms.len(), |index| {
            let (term, block) = (&terms[index].term, terms[index].block.as_ref());
            let preview = || {
                let flat = Flat::readable(term);
                let names = Abbreviations::of(&flat, &self.program.definitions);
                flat.printer().naming(&names).preview(inside.width.into())
            };
            let name =
                theme.plain(block.map(|block| format!("{} : ", block.name)).unwrap_or_default());
            let text = if term.size() <= MAX_PREVIEWED { preview() } else { "a large term".into() };
            let line = theme.dim(format!(" line {:<4} ", terms[index].line));
            let size = theme.dim(counted(term.size(), "node"));
            (vec![line, name, theme.plain(text)], vec![size])
        });
    }
}
