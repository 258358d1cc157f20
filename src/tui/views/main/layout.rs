//! Which panes the main view has, and where. A small terminal gets fewer, always with the focused one.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Constraint, Layout, Rect};

use super::MainView;
use crate::tui::input::{Action, Pane};
use crate::tui::model::{Debugger, Settings};
use crate::tui::panes::{cl, history, levels, locals, redexes, stack, term};
use crate::tui::widgets::{Wish, stacked};

/// The least size that has room for all the panes.
const ROOMY: (u16, u16) = (110, 32);
/// From this width, the Source and the Stack have a column of their own.
const THREE_COLUMNS: u16 = 170;

/// The greatest width of the right column.
const MAX_SIDE: u16 = 76;

impl MainView {
    fn is_roomy(&self) -> bool {
        self.area.width >= ROOMY.0 && self.area.height >= ROOMY.1
    }

    /// Whether the Source and the Stack are among the panes.
    pub(super) fn has_program_panes(&self, debugger: &Debugger) -> bool {
        self.shows_program.unwrap_or(self.is_roomy() && debugger.sources().has_own_definitions())
    }

    /// Whether a small terminal has the term beside the Source. A program is followed without it.
    fn has_term_beside_source(&self, debugger: &Debugger) -> bool {
        self.shows_waiting || !debugger.sources().is_program()
    }

    /// Whether the History has calls and not steps, as it does while the user is at work on a program's panes.
    pub(super) fn lists_calls(&self, debugger: &Debugger) -> bool {
        [Pane::SOURCE, Pane::STACK, Pane::LOCALS].contains(&debugger.focus)
            && !self.has_term_beside_source(debugger)
            && !debugger.panels.scope.is_untraceable()
    }

    /// The panes in the order of Tab.
    pub fn panes(&self, debugger: &Debugger) -> Vec<Pane> {
        let usual = [Pane::REDEXES, Pane::TERM, Pane::HISTORY, Pane::CL, Pane::LEVELS];
        let program =
            &[Pane::SOURCE, Pane::STACK, Pane::LOCALS][..if self.shows_waiting { 2 } else { 3 }];
        match (self.has_program_panes(debugger), self.is_roomy()) {
            (false, _) => usual.into(),
            (true, false) if self.has_term_beside_source(debugger) => {
                [program, &[Pane::TERM, Pane::HISTORY]].concat()
            }
            (true, false) => [program, &[Pane::HISTORY]].concat(),
            (true, true) if debugger.sources().is_program() => [program, &usual].concat(),
            (true, true) => [&usual, program].concat(),
        }
    }

    /// Shows or hides the Source and the Stack, or goes to one of them.
    pub(super) fn change_layout(&mut self, action: Action, debugger: &mut Debugger) {
        debugger.zoomed = false;
        self.shows_program = Some(action != Action::Layout || !self.has_program_panes(debugger));
        match action {
            Action::Source => debugger.focus = Pane::SOURCE,
            Action::Waiting => self.shows_waiting ^= true,
            Action::Stack => {
                debugger.focus = Pane::STACK;
                self.look_at_waiting(debugger);
            }
            _ => {}
        }
        self.keep_focus_in_sight(debugger);
    }

    /// Hides the Source if it has taken the place of the Term pane, and tells whether it had.
    pub(super) fn bring_term_back(&mut self, debugger: &Debugger) -> bool {
        let is_hidden = !self.panes(debugger).contains(&Pane::TERM);
        if is_hidden {
            self.shows_program = Some(false);
        }
        is_hidden
    }

    /// Gives the focus to the first pane, if the one that has it does not show.
    pub(super) fn keep_focus_in_sight(&self, debugger: &mut Debugger) {
        let panes = self.panes(debugger);
        if !panes.contains(&debugger.focus) {
            debugger.focus = panes[0];
        }
    }

    /// The panes that show in `area`. `wish` gives what a pane wants of a column.
    pub(super) fn layout(
        &self,
        area: Rect,
        debugger: &Debugger,
        wish: &dyn Fn(Pane, Rect) -> Wish,
    ) -> Vec<(Pane, Rect)> {
        let focus = debugger.focus;
        if debugger.zoomed || area.height < 8 {
            let is_term = focus == Pane::REDEXES && !debugger.zoomed;
            return vec![(if is_term { Pane::TERM } else { focus }, area)];
        }
        if area.width < 70 || area.height < 16 {
            let direction = if area.width < 70 { Layout::vertical } else { Layout::horizontal };
            let [first, second] = direction([Fill(3), Fill(2)]).areas(area);
            let panes = self.panes(debugger);
            let main = if panes.contains(&Pane::TERM) { Pane::TERM } else { Pane::SOURCE };
            let other = [focus].into_iter().chain(panes).find(|&pane| pane != main);
            return vec![(main, first), (other.unwrap_or(focus), second)];
        }
        if !self.has_program_panes(debugger) {
            return term_layout(area, debugger, wish);
        }
        let frames = |area| match self.shows_waiting {
            true => vec![(Pane::STACK, area)],
            false => column(area, [Pane::STACK, Pane::LOCALS], 0, wish),
        };
        let side = Length((area.width * 9 / 20).min(MAX_SIDE));
        if area.width >= THREE_COLUMNS && self.is_roomy() {
            let [own, rest] = Layout::horizontal([Fill(2), Fill(3)]).areas(area);
            let [source, stack] = Layout::vertical([Fill(3), Fill(2)]).areas(own);
            [vec![(Pane::SOURCE, source)], frames(stack), term_layout(rest, debugger, wish)]
                .concat()
        } else if self.is_roomy() {
            let [own, rest] = Layout::vertical([Fill(5), Fill(6)]).areas(area);
            let [source, stack] =
                Layout::horizontal([Fill(1), side_column(area, debugger)]).areas(own);
            [vec![(Pane::SOURCE, source)], frames(stack), term_layout(rest, debugger, wish)]
                .concat()
        } else if self.has_term_beside_source(debugger) {
            let [own, rest] = Layout::vertical([Fill(1), Fill(1)]).areas(area);
            let [[source, stack], [term, history]] =
                [own, rest].map(|row| Layout::horizontal([Fill(1), side]).areas(row));
            let others = vec![(Pane::SOURCE, source), (Pane::TERM, term), (Pane::HISTORY, history)];
            [others, frames(stack)].concat()
        } else {
            let [source, right] = Layout::horizontal([Fill(1), side]).areas(area);
            let right = column(right, [Pane::STACK, Pane::LOCALS, Pane::HISTORY], 2, wish);
            [vec![(Pane::SOURCE, source)], right].concat()
        }
    }

    /// What `pane` wants of `column`.
    pub(super) fn wish(
        &self,
        pane: Pane,
        column: Rect,
        debugger: &Debugger,
        settings: &Settings,
    ) -> Wish {
        let (measured, has_focus) =
            (debugger.measure_panel().ok().map(|(measured, _)| measured), debugger.focus == pane);
        let weight = |usual| if has_focus { 2 * usual } else { usual };
        match pane {
            // The pane of a picture keeps its size, and so the picture its place.
            Pane::TERM if debugger.shows_picture => Wish { rows: column.height.into(), weight: 8 },
            Pane::HISTORY if debugger.shows_picture => {
                Wish { rows: column.height.into(), weight: if has_focus { 3 } else { 1 } }
            }
            Pane::TERM => {
                let text = term::Text::of(settings, debugger, self.term_options(debugger), column);
                let (mut tree, target) = (debugger.selection.tree.clone(), term::target(debugger));
                let tree = tree.fit(&debugger.shown.outline, target, column.height.into());
                Wish { rows: text.rows() + (tree - 1).max(2), weight: 5 }
            }
            Pane::HISTORY => Wish::inside(history::rows(debugger), if has_focus { 4 } else { 1 }),
            Pane::REDEXES => {
                Wish::inside(redexes::rows(&settings.theme, debugger, column.width), 3)
            }
            Pane::CL => Wish::inside(cl::rows(measured), weight(2)),
            Pane::LEVELS => Wish::inside(levels::rows(measured, has_focus), weight(2)),
            Pane::STACK => Wish::inside(stack::rows(debugger), weight(2)),
            _ => Wish::inside(locals::rows(debugger, column.width), weight(2)),
        }
    }
}

/// `panes` one above another in `area`. The one at index `spare` gets the rows that none wants.
fn column<const N: usize>(
    area: Rect,
    panes: [Pane; N],
    spare: usize,
    wish: &dyn Fn(Pane, Rect) -> Wish,
) -> Vec<(Pane, Rect)> {
    panes.into_iter().zip(stacked(area, panes.map(|pane| wish(pane, area)), spare)).collect()
}

/// The five panes about the term.
fn term_layout(
    area: Rect,
    debugger: &Debugger,
    wish: &dyn Fn(Pane, Rect) -> Wish,
) -> Vec<(Pane, Rect)> {
    let [left, right] = Layout::horizontal([Fill(1), side_column(area, debugger)]).areas(area);
    let measures = column(right, [Pane::REDEXES, Pane::CL, Pane::LEVELS], 2, wish);
    [column(left, [Pane::TERM, Pane::HISTORY], 1, wish), measures].concat()
}

/// The width of the right column. It has room for the columns of Redexes beside a few words of each redex.
fn side_column(area: Rect, debugger: &Debugger) -> Constraint {
    let least = if redexes::columns(debugger.session.strategy).len() > 3 { 36 } else { 33 };
    Length((area.width * 2 / 5).clamp(least, MAX_SIDE))
}
