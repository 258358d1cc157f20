//! Copying the term to the clipboard.

use crate::syntax::Printer;
use crate::syntax::text::grouped;
use crate::term::Position;
use crate::tui::app::{App, Request};

/// Terminals drop longer clipboard sequences.
const MAX_COPIED_NODES: usize = 200_000;

impl App {
    pub(super) fn copy(&mut self) {
        let flat = &self.open_debugger().scene.flat;
        if flat.len() > MAX_COPIED_NODES {
            return self.warn(format!(
                "A term of over {} nodes is too large for a clipboard; export it.",
                grouped(MAX_COPIED_NODES as u64)
            ));
        }
        let text = Printer::new(flat, Position::ROOT).text();
        self.requests.push(Request::Copy(text));
        self.say("Sent the term to the terminal's clipboard.");
    }
}
