//! The picture of the term on show.

use std::sync::Weak;

use rustc_hash::FxHashMap;

use super::ShownTerm;
use crate::picture::{Lettering, Picture, Room, Subject};
use crate::term::Position;
use crate::tui::widgets::RowKey;

/// A picture, with what it was made for.
pub(crate) struct TermPicture {
    pub picture: Picture,
    pub(super) shown: Weak<ShownTerm>,
    pub(super) room: Room,
    pub(super) focus: Option<Position>,
    pub(super) folds: FxHashMap<RowKey, bool>,
}

impl TermPicture {
    /// Whether the node at `focus` is drawn with its children, or is as much so as it can be.
    pub(super) fn shows(&self, focus: Option<Position>) -> bool {
        let drawn = focus.and_then(|at| self.picture.node_at(at));
        focus == self.focus || drawn.is_some_and(|id| !self.picture.nodes[id].is_cut_short)
    }
}

impl ShownTerm {
    /// This term as the subject of a picture, in the current look.
    pub fn subject(&self, ascii: bool) -> Subject<'_> {
        Subject {
            shows_unused: !self.unused.are_hidden,
            excerpt: self.excerpt(),
            lettering: Lettering::of_terminal(ascii),
            ..Subject::new(&self.flat, &self.names)
        }
    }
}
