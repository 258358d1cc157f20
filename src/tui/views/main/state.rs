//! What the main view remembers.

use ratatui::layout::Rect;

use crate::tui::input::Pane;
use crate::tui::panes::term;
use crate::tui::widgets::{Cursor, RowKey};

#[derive(Default)]
pub(crate) struct MainView {
    /// The room that the view has.
    pub(super) area: Rect,
    /// Where the panes are.
    pub(super) areas: Vec<(Pane, Rect)>,
    /// The text of the Term pane, which was made to find the room that it leaves for the tree.
    pub(super) term_text: term::Text,
    /// What the tree was last opened for: the term, whether that is whole, the row to show, and the height.
    pub(super) fitted_for: Option<(u64, bool, RowKey, usize)>,
    /// Whether the Source and the Stack show, once that is settled.
    pub(super) shows_program: Option<bool>,
    /// Whether the Stack has the waiting variables in the place of the frames.
    pub(super) shows_waiting: bool,
    pub(super) shows_unfolding: bool,
    /// Whether the cursor of the Source goes along with the mark, which may come after its term.
    pub(super) follows_mark: bool,
    pub(super) cursors: Cursors,
    /// The version of the term that the cursors of the Source and the Stack were last placed for.
    pub(super) version: Option<u64>,
}

impl MainView {
    /// A view with the same layout, for a new version of the source.
    pub fn for_revision(&self) -> MainView {
        let MainView { shows_program, shows_waiting, shows_unfolding, .. } = *self;
        MainView { shows_program, shows_waiting, shows_unfolding, ..MainView::default() }
    }
}

/// The cursors that only this view has a use for. The others are the debugger's selection.
#[derive(Default)]
pub(super) struct Cursors {
    pub redexes: Cursor,
    pub cl: Cursor,
    pub levels: Cursor,
    pub source: Cursor,
    pub waiting: Cursor,
    pub locals: Cursor,
}
