//! A whole frame: the view, the overlay, and the two lines at the bottom.

use ratatui::buffer::Buffer;

use super::app::App;
use super::canvas::{Canvas, padded, take_bottom, wrap};
use super::overlays::{Overlay, draw_breakpoints};
use super::panes::{hints, status};
use super::theme::Role;
use super::views;
use crate::syntax::text::{ascii, is_control};

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let history_rows = |app: &App| app.debugger.as_ref().map(|d| d.history_cursor.height);
        let before = history_rows(self);
        self.draw_once(buffer);
        // Only the rows that were known to be in view have been asked for.
        if history_rows(self) != before {
            self.draw_once(buffer);
        }
    }

    fn draw_once(&mut self, buffer: &mut Buffer) {
        self.drawn_live = self.is_live();
        if let Some(debugger) = &mut self.debugger {
            debugger.refresh(&self.worker);
        }
        let (focus, hints, status) = (self.focus(), hints::for_state(self), status::of(self));
        let note = self
            .debugger
            .as_ref()
            .filter(|_| self.start.is_none())
            .and_then(|debugger| debugger.note().cloned());
        let (whole, theme) = (buffer.area, &self.settings.theme);
        self.hits.0.clear();
        let mut canvas =
            Canvas { buffer, theme, keymap: &self.settings.keymap, hits: &mut self.hits, focus };
        canvas.clear(whole);

        let mut area = whole;
        status::draw(&mut canvas, take_bottom(&mut area, 1), status);
        let (above_status, room) = (area, usize::from(padded(area).width));
        let hint_row = take_bottom(&mut area, usize::from(whole.height > 5));
        let above_hints = area;
        let note = note.map(|note| {
            wrap(
                &[theme.span(Role::Note, format!("✎ {note}"))],
                room,
                usize::from(whole.height) / 8,
            )
        });
        let note = note.unwrap_or_default();
        canvas.lines(&mut padded(take_bottom(&mut area, note.len())), note);
        match (&mut self.start, &mut self.debugger) {
            (Some(start), _) => start.draw(&mut canvas, area),
            (None, Some(debugger)) => views::draw(&mut canvas, area, debugger),
            (None, None) => {}
        }

        if self.overlay.is_some() {
            canvas.hits.0.clear();
        }
        let mut message = self.message.clone();
        hints::draw(&mut canvas, hint_row, &hints);
        match (&mut self.overlay, &self.debugger) {
            (Some(Overlay::Help(help)), _) => help.draw(&mut canvas, above_hints),
            (Some(Overlay::Editor(editor)), _) => editor.draw(&mut canvas, above_hints),
            (Some(Overlay::Prompt(prompt)), _) => prompt.draw(&mut canvas, above_status),
            (Some(Overlay::Terms(picker)), _) => picker.draw(&mut canvas, above_hints),
            (Some(Overlay::Breakpoints(cursor)), Some(debugger)) => {
                draw_breakpoints(&mut canvas, above_hints, &debugger.session.breakpoints, cursor);
            }
            (Some(Overlay::Question(question)), _) => {
                message = Some((Role::Warning, question.text(&self.settings.keymap)))
            }
            _ => {}
        }
        if let Some((role, text)) = message {
            // A long message covers the panes for a moment, rather than making them jump.
            let lines = wrap(&[theme.span(role, text)], room, 4);
            // A warning may be the first thing on the screen, so it leaves the hints in view.
            let mut above =
                if role == Role::Text || matches!(self.overlay, Some(Overlay::Question(_))) {
                    above_status
                } else {
                    above_hints
                };
            let rows = take_bottom(&mut above, lines.len());
            canvas.clear(rows);
            canvas.hits.0.retain(|(area, _)| !area.intersects(rows) || area.height > 1);
            canvas.lines(&mut padded(rows), lines);
        }

        // Widgets draw some of the user's text themselves, so every cell is checked at the end.
        for cell in buffer
            .content
            .iter_mut()
            .filter(|cell| !matches!(cell.symbol().as_bytes(), [b' '..=b'~']))
        {
            if cell.symbol().contains(is_control) {
                cell.set_char('?');
            } else if let Some(first) = cell.symbol().chars().next().filter(|_| self.settings.ascii)
            {
                cell.set_char(ascii(first));
            }
        }
    }
}
