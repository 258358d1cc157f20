//! Moving the cursors of the main view's panes.

use super::MainView;
use crate::machine::SMALL_TERM;
use crate::picture::NodeId;
use crate::term::Variable;
use crate::tui::input::{Motion, Pane};
use crate::tui::model::{ActionContext, Debugger, LargerMove, Measured};
use crate::tui::panes::term;
use crate::tui::widgets::Cursor;

/// All the frames up to the selected one are read, so one further out than this cannot be selected.
const MAX_SELECTABLE: usize = 5_000;

impl MainView {
    /// Moves in one of the panes of the main view.
    pub(super) fn move_in(&mut self, pane: Pane, motion: Motion, context: &mut ActionContext<'_>) {
        let debugger = &mut *context.debugger;
        let (objects, variables) =
            debugger.measure_panel().map_or((0, 0), |(Measured { measures, .. }, _)| {
                (measures.cl.0.len(), measures.variables.len())
            });
        let scope = debugger.panels.scope.get();
        let (depth, locals) = scope.map_or((0, 0), |scope| (scope.depth, scope.locals.len()));
        match (pane, motion) {
            (Pane::HISTORY, Motion::Left) => {
                context.go_to(context.debugger.step().saturating_sub(1))
            }
            (Pane::HISTORY, Motion::Right) => context.redo(1),
            (Pane::HISTORY, Motion::Fold) if fold_larger_move(debugger) => {}
            (Pane::TERM, _) => {
                move_in_term(debugger, motion);
                pick_under_cursor(debugger);
            }
            // Folding means the term, wherever the focus is.
            (_, Motion::Left | Motion::Right | Motion::Fold | Motion::FoldAll) => {
                move_in_term(debugger, motion)
            }
            // Listing them now would hold up the key.
            (Pane::REDEXES, _)
                if debugger.listed_redexes().is_none() && debugger.shown.size > SMALL_TERM => {}
            (Pane::REDEXES, _) => {
                move_among_redexes(debugger, self.cursors.redexes.clone(), motion)
            }
            (Pane::SOURCE, _) => {
                let sources = debugger.sources();
                let lines = sources.main_text().map_or(0, |text| sources.text(text).line_count());
                self.cursors.source.apply(motion, lines);
                self.follows_mark = false;
            }
            (Pane::STACK, _) if !self.shows_waiting => {
                debugger.selection.frame.apply(motion, depth.min(MAX_SELECTABLE) + 1);
                self.follows_mark = true;
            }
            (Pane::LOCALS, _) => self.cursors.locals.apply(motion, locals),
            (Pane::STACK, _) => {
                self.cursors.waiting.apply(motion, debugger.shown.program_position.stack.len());
                self.look_at_waiting(debugger);
            }
            (Pane::HISTORY, _) => move_in_history(debugger, motion),
            (Pane::CL, _) => self.cursors.cl.apply(motion, objects),
            (Pane::LEVELS, _) => self.cursors.levels.apply(motion, variables),
            _ => {}
        }
    }

    /// The selected row of the Stack, if that has the waiting variables.
    pub(super) fn selected_waiting(&self) -> Option<usize> {
        self.shows_waiting.then_some(self.cursors.waiting.selected)
    }

    /// Puts the tree's cursor on the cut of the waiting variable that is selected in the Stack.
    pub(super) fn look_at_waiting(&self, debugger: &mut Debugger) {
        if let Some(frame) =
            self.selected_waiting().and_then(|row| debugger.shown.program_position.stack.get(row))
        {
            debugger.look_at(frame.cut);
        }
    }

    /// Selects `variable` in the Levels pane.
    pub(super) fn select_variable(&mut self, variable: Variable, debugger: &Debugger) {
        let variables =
            debugger.measured_on_show().map_or(&[][..], |measured| &measured.measures.variables);
        if let Some(index) = variables.iter().position(|&other| other == variable) {
            self.cursors.levels.selected = index;
        }
    }

    pub(super) fn term_options(&self, debugger: &Debugger) -> term::Options {
        let variable = self.marked_variable(debugger);
        term::Options { variable, shows_unfolding: self.shows_unfolding }
    }

    /// The variable whose binder and occurrences are marked: the one selected in the focused pane.
    pub(super) fn marked_variable(&self, debugger: &Debugger) -> Option<Variable> {
        let measures = || Some(&debugger.measured_on_show()?.measures);
        match debugger.focus {
            Pane::LEVELS => measures()?.variables.get(self.cursors.levels.selected).copied(),
            Pane::CL => Some(Variable::Bound(measures()?.cl.0.get(self.cursors.cl.selected)?.1)),
            Pane::STACK if !self.shows_waiting => None,
            Pane::TERM | Pane::STACK => {
                let (flat, at) = (&debugger.shown.flat, debugger.cursor());
                let own = flat.variable(at).filter(|_| !flat.kind(at).is_cut());
                debugger.shown.cut_of(at).map(Variable::Bound).or(own)
            }
            _ => None,
        }
    }
}

fn move_in_term(debugger: &mut Debugger, motion: Motion) {
    if debugger.shows_picture {
        debugger.move_in_picture(motion)
    } else {
        debugger.move_in_tree(motion)
    }
}

/// Selects the redex of the row or the node under the cursor, if it has one.
fn pick_under_cursor(debugger: &mut Debugger) {
    let own = debugger.redexes().and_then(|list| match debugger.picture() {
        Some(picture) => {
            let at = debugger.position_in_picture().unwrap_or(picture.nodes[NodeId::TOP].at);
            list.of_node(&debugger.shown.flat, at).map(|(index, _)| index).min()
        }
        None => list
            .of_row(&debugger.shown, debugger.shown.outline.find(debugger.cursor().into()))
            .next(),
    });
    debugger.selection.redex = own.or(debugger.selection.redex);
}

fn move_in_history(debugger: &mut Debugger, motion: Motion) {
    let (folded, mut cursor, end) =
        (debugger.folded(), debugger.selection.step.clone(), debugger.session.end());
    cursor.selected = folded.row(cursor.selected as u64);
    let motion = match motion {
        Motion::To(step) => Motion::To(folded.row(end.min(step as u64))),
        other => other,
    };
    cursor.apply(motion, folded.row(end) + 1);
    debugger.selection.step.selected = folded.step(cursor.selected) as usize;
}

/// Folds or unfolds the larger move that is selected in History, and tells whether one is.
fn fold_larger_move(debugger: &mut Debugger) -> bool {
    let (step, session) = (debugger.selection.step.selected as u64, &debugger.session);
    let is_selected = |one: &&mut LargerMove| {
        (one.from + 1..=one.end.step).contains(&step)
            && session.history.passes(session.line(), one.end)
    };
    let Some(one) = debugger.larger_moves.iter_mut().find(is_selected) else { return false };
    one.is_open ^= true;
    true
}

fn move_among_redexes(debugger: &mut Debugger, mut cursor: Cursor, motion: Motion) {
    debugger.list_redexes();
    let len = debugger.redexes().map_or(0, |list| list.redexes.len());
    let selected = debugger.selected_index();
    cursor.selected = selected.unwrap_or(0);
    let is_first_move = selected.is_none() && motion == Motion::By(1);
    cursor.apply(if is_first_move { Motion::To(0) } else { motion }, len);
    debugger.selection.redex = (len > 0).then_some(cursor.selected);
}
