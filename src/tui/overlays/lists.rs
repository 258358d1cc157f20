//! Small lists in a popup: the terms of a file, and the breakpoints.

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::session::{Breakpoint, Condition, Terms};
use crate::syntax::Printer;
use crate::syntax::text::counted;
use crate::term::{Flat, Position};
use crate::tui::canvas::{Canvas, Pane, place_in};
use crate::tui::cursor::{Cursor, Motion};
use crate::tui::theme::Role;

/// A larger term is listed without a preview.
const MAX_PREVIEWED: u32 = 5_000;

pub(in crate::tui) struct TermPicker {
    terms: Arc<Terms>,
    cursor: Cursor,
}

impl TermPicker {
    pub fn new(terms: Arc<Terms>) -> TermPicker {
        TermPicker { terms, cursor: Cursor::default() }
    }

    pub fn choice(&self) -> (Arc<Terms>, usize) {
        (Arc::clone(&self.terms), self.cursor.selected)
    }

    pub fn navigate(&mut self, motion: Motion) {
        self.cursor.apply(motion, self.terms.document.terms.len());
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let (terms, theme) = (&self.terms.document.terms, canvas.theme);
        let size = (area.width.clamp(80, 124) - 4, terms.len() + 2);
        let inside =
            canvas.popup(area, size, "Pick a term", &place_in(self.cursor.selected, terms.len()));
        canvas.list(inside, Pane::Overlay, &mut self.cursor, terms.len(), |index| {
            let term = &terms[index].term;
            let preview =
                || Printer::new(&Flat::readable(term), Position::ROOT).preview(inside.width.into());
            let text = if term.size() <= MAX_PREVIEWED { preview() } else { "a large term".into() };
            let line = theme.span(Role::Dim, format!(" line {:<4} ", terms[index].line));
            (
                vec![line, theme.span(Role::Text, text)],
                vec![theme.span(Role::Dim, counted(term.size(), "node"))],
            )
        });
    }
}

pub(in crate::tui) fn draw_breakpoints(
    canvas: &mut Canvas<'_>,
    area: Rect,
    breakpoints: &[Breakpoint],
    cursor: &mut Cursor,
) {
    let theme = canvas.theme;
    let mut inside = canvas.popup(area, (56, breakpoints.len().max(2) + 2), "Breakpoints", "");
    if breakpoints.is_empty() {
        canvas.text(
            &mut inside,
            &[theme.span(Role::Dim, format!("None yet. A breakpoint is {}.", Condition::FORMS))],
            2,
        );
    }
    canvas.list(inside, Pane::Overlay, cursor, breakpoints.len(), |index| {
        let Breakpoint { condition, enabled } = &breakpoints[index];
        let (role, state) =
            if *enabled { (Role::Text, "enabled") } else { (Role::Dim, "disabled") };
        (
            vec![theme.span(role, format!(" {} {condition}", index + 1))],
            vec![theme.span(role, state)],
        )
    });
}
