//! What the loop knows of an overlay.

use std::sync::Arc;

use crossterm::event::KeyEvent;
use ratatui::layout::Rect;

use crate::tui::input::{Action, Motion, Reply};
use crate::tui::model::{Debugger, OpenDocument, Services};
use crate::tui::widgets::{Canvas, Hint};

/// A text that is only in an overlay.
pub(crate) struct TypedText {
    pub text: String,
    /// Whether it is a version of the open session's source.
    pub is_source: bool,
}

/// Something over a view, or over the start screen, where there may be no `debugger`.
pub(crate) trait Overlay {
    /// Gets each key before the keymap does.
    fn key(
        &mut self,
        _key: KeyEvent,
        _services: &mut Services,
        _debugger: Option<&Debugger>,
    ) -> Reply {
        Reply::Pass
    }

    /// Whether the keys that type characters type them here.
    fn reads_text(&self) -> bool {
        false
    }

    /// Gets pasted text, and tells whether it has a use for it.
    fn paste(&mut self, _text: &str) -> bool {
        false
    }

    /// Gets each action but those that close it.
    fn act(&mut self, _action: Action, _services: &mut Services) -> Reply {
        Reply::Done
    }

    /// Is told that the document in hand has `new` verdicts, and tells whether it shows those.
    fn follow_document(&mut self, _new: &Arc<OpenDocument>) -> bool {
        false
    }

    /// Whether the key for quitting does so here, rather than closing it.
    fn lets_quit(&self) -> bool {
        false
    }

    /// Whether the overlay gives way to a digit, as to any key that it has no use for.
    fn is_fleeting(&self) -> bool {
        false
    }

    /// The texts that have been typed here, and would be lost if the debugger ended now.
    fn typed_texts(&self, _debugger: Option<&Debugger>) -> Vec<TypedText> {
        Vec::new()
    }

    fn navigate(&mut self, _motion: Motion, _debugger: Option<&Debugger>) {}

    /// The overlay's keys. An overlay with none is drawn over the row of keys too.
    fn hints(&self) -> Vec<Hint>;

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: Option<&Debugger>);
}
