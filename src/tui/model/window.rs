//! Moving the window on a large term, and trading it for the whole once that is laid out.

use std::sync::Arc;

use super::{Debugger, ShownTerm};
use crate::term::{Kind, Position, Spot};
use crate::tui::input::Motion;
use crate::tui::widgets::{RowKey, TreeView};

/// Up to this size, the whole term takes the place of an untouched window by itself.
pub(super) const WHOLE_SOON: u64 = 400_000;

impl Debugger {
    /// The whole term, once it is laid out.
    pub fn whole(&self) -> Option<&Arc<ShownTerm>> {
        if self.shown.whole().is_some() { Some(&self.shown) } else { self.panels.whole.get() }
    }

    /// Asks for the whole term, if it is small or `is_needed` for a pane.
    pub fn want_whole(&mut self, is_needed: bool) {
        let (state, presenter) = (&self.session.current().state, self.presenter());
        if self.shown.whole().is_some() || !(is_needed || self.shown.size <= WHOLE_SOON) {
            return;
        }
        self.panels.whole.want((), &self.pool, || {
            let (state, fits) = (state.clone(), presenter.fits(state));
            (if fits { state.size().max(WHOLE_SOON) } else { 0 }, move |_: &_| {
                fits.then(|| Arc::new(presenter.whole(&state.term())))
            })
        });
        if self.shown.size <= WHOLE_SOON && self.follows_redex {
            self.widen();
        }
    }

    /// Shows the whole term, if that is laid out, and tells whether it is on show.
    pub fn widen(&mut self) -> bool {
        if let Some(whole) = self.panels.whole.get().filter(|_| self.shown.whole().is_none()) {
            (self.shown, self.tree) = (Arc::clone(whole), TreeView::default());
            self.follow_redex();
            self.panels.preview.forget(&self.pool);
        }
        self.shown.whole().is_some()
    }

    /// Puts the cursor on the node at `spot`, or for a cut on its argument.
    pub fn look_at(&mut self, spot: Spot) {
        self.centre_on(spot);
        self.follows_redex = false;
        let position = match self.shown.window() {
            Some(window) => window.excerpt.position(spot).unwrap_or_default(),
            None => Position(spot.anchor.0),
        };
        self.tree.reveal(&self.shown.outline, self.shown.row_key(position));
    }

    /// Moves the window, if there is one. The cursor and the folds stay with their nodes.
    fn centre_on(&mut self, spot: Spot) {
        let Some(old) = self.shown.window() else { return };
        let shown = self.presenter().window(Arc::clone(&old.machine), spot);
        if let Some(new) = shown.window() {
            let moved = |key: RowKey| {
                Some(new.excerpt.position(old.excerpt.nodes.get(key.0 as usize)?.0)?.into())
            };
            self.tree = self.tree.rekeyed(moved);
        }
        self.shown = Arc::new(shown);
    }

    /// Moves or folds in the tree. A window follows the cursor.
    pub fn move_in_tree(&mut self, motion: Motion) {
        self.follows_redex = false;
        let Some(window) = self.shown.window() else {
            return self.tree.apply(&self.shown.outline, motion);
        };
        if motion == Motion::To(0) {
            self.centre_on(window.machine.browse().first());
            return self.tree.cursor = RowKey::default();
        }
        let was_at_top = self.cursor() == Position::ROOT;
        self.tree.apply(&self.shown.outline, motion);
        // The top of a window may be anywhere in a long list, so it takes a second key to go there.
        if self.cursor() == Position::ROOT && !(was_at_top && motion == Motion::By(-1)) {
            return;
        }
        self.centre_on(window.excerpt.nodes[self.cursor().index()].0);
        // In the middle of a list, only the argument has a row.
        let at = Position::from(self.tree.cursor);
        if self.cursor() != at && ![Kind::Var, Kind::Abs].contains(&self.shown.flat.kind(at)) {
            self.tree.cursor = self.shown.flat.right(at).into();
        }
    }
}
