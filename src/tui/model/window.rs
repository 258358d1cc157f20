//! What the panes ask of a term, whether the whole of it is on show or only a window.
//!
//! Behind a window, the whole term is laid out in the background, and the panels are made from that.
//! Their positions are then not those of the term on show.

use std::sync::Arc;

use super::{Debugger, Measured, RedexList, ShownTerm, WantedPanels, WholeTermFacts};
use crate::machine::Answer;
use crate::rewrite::Step;
use crate::term::{Kind, Part, Position, Spot};
use crate::tui::input::{Motion, Pane};
use crate::tui::widgets::{RowKey, TreeView};

/// Up to this size, the whole term takes the place of an untouched window by itself.
pub(super) const WHOLE_SOON: u64 = 400_000;

/// A larger term than this is laid out for a pane only while that has the focus.
const WHOLE_UNASKED: u64 = 1_000_000;

/// A panel with the term that it was made from, or else what to say in its place.
type Panel<'d, T> = Result<(&'d T, &'d ShownTerm), &'static str>;

impl Debugger {
    /// The whole term, once it is laid out.
    fn whole(&self) -> Option<&Arc<ShownTerm>> {
        if self.shown.whole().is_some() { Some(&self.shown) } else { self.panels.whole.get() }
    }

    fn with_whole<'d, T>(
        &'d self,
        panel: Option<&'d T>,
        placeholder: &'static str,
    ) -> Panel<'d, T> {
        let whole = &self.panels.whole;
        let placeholder = match whole.is_for(&()) {
            true if whole.is_too_large() => whole.placeholder(),
            false if self.shown.size > WHOLE_UNASKED => "Tab here to work it out",
            _ => placeholder,
        };
        panel.zip(self.whole().map(|whole| &**whole)).ok_or(placeholder)
    }

    /// The enabled redexes with the term that they are in, or else what to say in their place.
    pub fn redex_panel(&self) -> Panel<'_, RedexList> {
        self.with_whole(self.listed_redexes(), self.panels.redexes.placeholder())
    }

    /// The measures with the term that they are of, or else what to say in their place.
    pub fn measure_panel(&self) -> Panel<'_, Measured> {
        self.with_whole(self.panels.measured.get(), self.panels.measured.placeholder())
    }

    /// What to say in the place of the unfolding, while there is none.
    pub fn unfolding_placeholder(&self) -> &'static str {
        self.with_whole(None::<&()>, self.panels.unfolding.placeholder()).err().unwrap_or_default()
    }

    /// Puts the cursor back on the strategy's redex if the whole term does not fit, and tells whether it has.
    pub fn return_to_redex(&mut self) -> bool {
        let redex = self.shown.window().and_then(|window| window.machine.landmarks());
        let redex = redex.filter(|_| !self.presenter().fits(&self.session.current().state));
        redex.map(|redex| self.look_at(redex.at)).is_some()
    }

    /// The free variables of the term and whether it is in U, once those are known.
    pub fn facts(&self) -> Option<&WholeTermFacts> {
        self.whole()?.whole()
    }

    /// The enabled redexes, if their positions are those of the term on show.
    pub fn redexes(&self) -> Option<&RedexList> {
        self.shown.whole().and(self.listed_redexes())
    }

    /// The measures, if their positions are those of the term on show.
    pub fn measured_on_show(&self) -> Option<&Measured> {
        self.shown.whole().and(self.panels.measured.get())
    }

    /// Whether the user can pick a redex. In a window there is only the strategy's.
    pub fn offers_a_choice(&self) -> bool {
        self.shown.whole().is_some()
    }

    /// The redex that Enter fires: the user's pick, or else the one that comes next.
    pub fn selected(&self) -> Option<Step> {
        if !self.offers_a_choice() {
            return self.shown.next;
        }
        let listed = |index: usize| self.redexes()?.redexes.get(index).copied();
        let next = || self.shown.next.or_else(|| self.redexes()?.remedy);
        let recorded = || self.replaying.then(|| self.recorded_step())?;
        self.selection.redex.and_then(listed).or_else(recorded).or_else(next)
    }

    /// The index of the selected redex in the list, where the strategy's own comes first.
    pub fn selected_index(&self) -> Option<usize> {
        if !self.offers_a_choice() {
            return self.can_step().then_some(0);
        }
        let (list, step) = (self.redexes()?, self.selected()?);
        list.at(step.at).find(|&(_, other)| other == step).map(|(index, _)| index)
    }

    /// Asks for the `wanted` panels, the answer and the preview. They are made in turn, the quickest first.
    pub fn want_panels(&mut self, wanted: WantedPanels) {
        let (strategy, is_whole) = (self.session.strategy, self.shown.whole().is_some());
        let is_normal = self.is_normal();
        let answer_needs_whole = is_normal && Answer::needs_last_term(strategy);
        if is_normal && (is_whole || !answer_needs_whole) {
            self.panels.want_answer(&self.shown, &self.session, &self.pool);
        }
        let is_asked = [Pane::REDEXES, Pane::CL, Pane::LEVELS].contains(&self.focus)
            || self.shown.size <= WHOLE_UNASKED
            || !self.presenter().fits(&self.session.current().state);
        let is_for_lists = (wanted.redexes || wanted.measures) && is_asked;
        self.want_whole(is_for_lists || wanted.unfolding || answer_needs_whole);
        // The whole term may now be on show. Its tree has tags from two panels.
        let (has_tags, whole) = (self.shown.whole().is_some(), self.whole().cloned());
        let Debugger { session, panels, pool, permutations, .. } = self;
        if let Some(whole) = &whole {
            if wanted.redexes || has_tags {
                panels.want_redexes(whole, (strategy, *permutations), pool);
            }
            if wanted.measures || has_tags {
                panels.want_measures(whole, session, pool);
            }
            if is_normal {
                panels.want_answer(whole, session, pool);
            }
        }
        let selected = self.selected().filter(|_| has_tags);
        if let Some(whole) = whole.filter(|_| wanted.unfolding) {
            self.panels.want_unfolding(&whole, &self.session, selected, &self.pool);
        }
        if selected.is_some() || self.can_step() {
            self.panels.want_preview(&self.shown, &self.session, selected, &self.pool);
        }
    }

    /// Shows `whole`, which a task has laid out, in the place of the window.
    pub fn widen_to(&mut self, whole: ShownTerm) {
        self.panels.whole.set((), Arc::new(whole), &self.pool);
        self.widen();
    }

    /// Asks for the whole term, if it is small or `is_needed` for a pane.
    fn want_whole(&mut self, is_needed: bool) {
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
        if self.shown.size <= WHOLE_SOON && self.selection.follows_redex {
            self.widen();
        }
    }

    /// Shows the whole term, if that is laid out, and tells whether it is on show.
    pub fn widen(&mut self) -> bool {
        if let Some(whole) = self.panels.whole.get().filter(|_| self.shown.whole().is_none()) {
            (self.shown, self.selection.tree) = (Arc::clone(whole), TreeView::default());
            self.follow_redex();
            self.panels.preview.forget(&self.pool);
        }
        self.shown.whole().is_some()
    }

    /// Puts the cursor on the node at `spot`, or for a cut on its argument.
    pub fn look_at(&mut self, spot: Spot) {
        self.centre_on(spot);
        self.selection.follows_redex = false;
        let position = match self.shown.window() {
            Some(window) => window.excerpt.position(spot).unwrap_or_default(),
            None => Position(spot.anchor.0),
        };
        self.selection.is_below_cut = false;
        self.selection.tree.reveal(&self.shown.outline, self.shown.row_key(position));
    }

    /// Puts the cursor at the top of the whole term.
    pub(super) fn move_to_top(&mut self) {
        if let Some(window) = self.shown.window() {
            self.centre_on(window.machine.browse().first());
        }
        (self.selection.tree.cursor, self.selection.follows_redex) = (RowKey::default(), false);
    }

    /// Moves the window, if there is one. The cursor and the folds stay with their nodes.
    fn centre_on(&mut self, spot: Spot) {
        let Some(old) = self.shown.window() else { return };
        let shown = self.presenter().window(Arc::clone(&old.machine), spot);
        if let Some(new) = shown.window() {
            let moved = |key: RowKey| {
                Some(new.excerpt.position(old.excerpt.nodes.get(key.0 as usize)?.0)?.into())
            };
            self.selection.tree = self.selection.tree.rekeyed(moved);
        }
        self.shown = Arc::new(shown);
    }

    /// Puts the cursor of the picture on the node at `at`.
    pub(super) fn put_cursor_on(&mut self, at: Position) {
        let is_cut = self.shown.flat.kind(at).is_cut() && self.shown.names.get(at).is_none();
        (self.selection.follows_redex, self.selection.is_below_cut) = (false, !is_cut);
        self.selection.tree.cursor = if is_cut { self.shown.flat.right(at) } else { at }.into();
    }

    /// If the node at `at` is on the edge of a window, moves the window to what the picture would have there.
    /// A long list of cuts may lie between the two, since a window is a part of the term's tree.
    pub(super) fn move_window_past(&mut self, at: Position, is_top: bool, is_going_down: bool) {
        let Some(window) = self.shown.window() else { return };
        let (term, (spot, part)) = (window.machine.browse(), window.excerpt.nodes[at.index()]);
        let beyond = match part {
            Part::BoundOutside { binder, is_cut: true, .. } if is_going_down => Some(binder),
            Part::Elided => Some(term.core(spot)),
            _ if !is_top => None,
            // Only the stack tells where the variable of a cut occurs: at the head of the cut that waits for it.
            _ if self.shown.flat.kind(at).is_cut() => {
                let mut stack = self.shown.program_position.stack.iter().map(|waiting| waiting.cut);
                stack.find(|&cut| cut == spot).and_then(|_| stack.next()).or(Some(spot))
            }
            _ => term.above_cuts(spot),
        };
        if let Some(spot) = beyond {
            self.centre_on(spot);
            let at = self.shown.excerpt().and_then(|excerpt| excerpt.position(spot));
            self.put_cursor_on(at.unwrap_or_default());
        }
    }

    /// Moves to the next or the previous λ of the run that the cursor is in, and tells whether there is one.
    fn move_in_run(&mut self, motion: Motion) -> bool {
        let (outline, at) = (&self.shown.outline, self.cursor());
        let row = outline.find(at.into());
        let to = match motion {
            Motion::Right if !self.selection.tree.is_folded(outline, row) => at.0 + 1,
            Motion::Left => at.0.wrapping_sub(1),
            _ => return false,
        };
        let is_there = self.shown.lambdas_of_row(outline.row(row).key.into()).contains(&to);
        if is_there {
            self.selection.tree.cursor = RowKey(to);
        }
        is_there
    }

    /// Moves or folds in the tree. A window follows the cursor.
    pub fn move_in_tree(&mut self, motion: Motion) {
        self.selection.follows_redex = false;
        if self.move_in_run(motion) {
            return;
        }
        let Some(window) = self.shown.window() else {
            return self.selection.tree.apply(&self.shown.outline, motion);
        };
        if motion == Motion::To(0) {
            return self.move_to_top();
        }
        let was_at_top = self.cursor() == Position::ROOT;
        self.selection.tree.apply(&self.shown.outline, motion);
        // The top of a window may be anywhere in a long list, so it takes a second key to go there.
        if self.cursor() == Position::ROOT && !(was_at_top && motion == Motion::By(-1)) {
            return;
        }
        self.centre_on(window.excerpt.nodes[self.cursor().index()].0);
        // In the middle of a list, only the argument has a row.
        let at = Position::from(self.selection.tree.cursor);
        if self.cursor() != at && ![Kind::Var, Kind::Abs].contains(&self.shown.flat.kind(at)) {
            self.selection.tree.cursor = self.shown.flat.right(at).into();
        }
    }
}
