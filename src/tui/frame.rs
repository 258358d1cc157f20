//! A whole frame: the view, the overlay, and the two lines at the bottom.

use ratatui::buffer::{Buffer, Cell};

use super::app::App;
use super::input::{Action, Hits};
use super::panes::status;
use super::views::StartScreen;
use super::widgets::{Canvas, Hint, draw_hints, take_bottom};
use crate::text::{ascii, is_control};

impl App {
    /// Asks for what a frame of this size shows, and draws it.
    pub fn show(&mut self, buffer: &mut Buffer) {
        (self.area, self.drawn_version) = (buffer.area, None);
        self.change(App::refresh);
        self.drawn_version = self.open.as_ref().map(|open| open.debugger.version);
        // Refreshing may have started work, whose progress is then drawn as it goes.
        self.drawn_live = self.services.task.is_some()
            || self.on_show().is_some_and(|open| {
                open.view().is_live() || open.debugger.panels.scope.is_working()
            });
        self.hits = self.draw(buffer);
    }

    fn hints(&self) -> Vec<Hint> {
        let mut hints = match (&self.overlay, self.on_show()) {
            _ if self.services.task.is_some() => return Hint::all(&[(Action::Back, "stop")]),
            (Some(overlay), _) => return overlay.hints(),
            (None, Some(open)) => open.view().hints(&open.debugger, &self.services),
            (None, None) => StartScreen::hints(self.open.is_some()),
        };
        hints.extend(Hint::all(&[(Action::Help, "help"), (Action::Quit, "quit")]));
        hints
    }

    /// Draws the frame, and gives what is where on it.
    fn draw(&self, buffer: &mut Buffer) -> Hits {
        let (services, mut area, mut hits) = (&self.services, buffer.area, Hits::default());
        let (theme, keymap, hints) =
            (&services.settings.theme, &services.settings.keymap, self.hints());
        let buffer_area = area;
        let mut canvas = Canvas { buffer, theme, keymap, hits: &mut hits, focus: self.focus() };
        canvas.clear(area);

        let count = self.count.as_ref().filter(|count| count.is_certain()).map(|count| count.value);
        let status = status::of(services, self.on_show().map(|open| &open.debugger), count);
        status::draw(&mut canvas, take_bottom(&mut area, 1), status);
        let above_status = area;
        let hint_row = take_bottom(&mut area, usize::from(above_status.height > 4));
        let message = services.message_lines(buffer_area);
        canvas.footer(&mut area, message);
        match (&self.start, &self.open) {
            (Some(start), _) => start.draw(&mut canvas, area),
            (None, Some(open)) => open.view().draw(&mut canvas, area, &open.debugger),
            (None, None) => {}
        }
        if let Some(overlay) = &self.overlay {
            canvas.hits.0.clear();
            let debugger = self.open.as_ref().map(|open| &open.debugger);
            let has_bottom_rows = hints.is_empty() && services.message.is_none();
            overlay.draw(&mut canvas, if has_bottom_rows { above_status } else { area }, debugger);
        }
        draw_hints(&mut canvas, hint_row, &hints);

        // Widgets draw some of the user's text themselves, so every cell is checked at the end.
        let is_unusual = |cell: &&mut Cell| !matches!(cell.symbol().as_bytes(), [b' '..=b'~']);
        for cell in buffer.content.iter_mut().filter(is_unusual) {
            if cell.symbol().contains(is_control) {
                cell.set_char('?');
            } else if let Some(first) =
                cell.symbol().chars().next().filter(|_| services.settings.ascii)
            {
                cell.set_char(ascii(first));
            }
        }
        hits
    }
}
