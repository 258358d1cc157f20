//! Which panes the main view has, and where. A small terminal gets fewer, always with the focused one.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::MainView;
use crate::tui::input::{Action, Pane};
use crate::tui::model::Debugger;

/// The least size that has room for all the panes.
const ROOMY: (u16, u16) = (110, 32);
/// From this width, the Source and the Stack have a column of their own.
const THREE_COLUMNS: u16 = 170;

impl MainView {
    fn is_roomy(&self) -> bool {
        self.area.width >= ROOMY.0 && self.area.height >= ROOMY.1
    }

    /// Whether the Source and the Stack are among the panes.
    pub(super) fn has_program_panes(&self, debugger: &Debugger) -> bool {
        self.shows_program.unwrap_or(
            self.is_roomy() && debugger.session.start.definitions.sources.has_own_definitions(),
        )
    }

    /// The panes in the order of Tab.
    pub(super) fn main_panes(&self, debugger: &Debugger) -> Vec<Pane> {
        let usual = [Pane::REDEXES, Pane::TERM, Pane::HISTORY, Pane::CL, Pane::LEVELS];
        let program =
            &[Pane::SOURCE, Pane::STACK, Pane::LOCALS][..if self.shows_waiting { 2 } else { 3 }];
        match (self.has_program_panes(debugger), self.is_roomy()) {
            (false, _) => usual.into(),
            (true, false) => [program, &[Pane::TERM, Pane::HISTORY]].concat(),
            (true, true) => [&usual[..], program].concat(),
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
    }

    /// The panes that show in `area`.
    pub(super) fn layout(&self, area: Rect, debugger: &Debugger) -> Vec<(Pane, Rect)> {
        let focus = debugger.focus;
        if debugger.zoomed || area.height < 8 {
            return vec![(
                if focus == Pane::REDEXES && !debugger.zoomed { Pane::TERM } else { focus },
                area,
            )];
        }
        if area.width < 70 || area.height < 16 {
            let direction = if area.width < 70 { Layout::vertical } else { Layout::horizontal };
            let [first, second] = direction([Fill(3), Fill(2)]).areas(area);
            return vec![
                (Pane::TERM, first),
                (if focus == Pane::TERM { self.main_panes(debugger)[0] } else { focus }, second),
            ];
        }
        if !self.has_program_panes(debugger) {
            return self.usual_layout(area, debugger);
        }
        let (source, stack, mut panes) = if area.width >= THREE_COLUMNS && self.is_roomy() {
            let [own, rest] = Layout::horizontal([Fill(2), Fill(3)]).areas(area);
            let [source, stack] = Layout::vertical([Fill(3), Fill(2)]).areas(own);
            (source, stack, self.usual_layout(rest, debugger))
        } else {
            let [own, rest] =
                Layout::vertical([Fill(if self.is_roomy() { 5 } else { 11 }), Fill(6)]).areas(area);
            let side =
                if self.is_roomy() { side_column(area) } else { Length(area.width * 9 / 20) };
            let [source, stack] = Layout::horizontal([Fill(1), side]).areas(own);
            let [term, history] = Layout::horizontal([Fill(1), Fill(1)]).areas(rest);
            (
                source,
                stack,
                if self.is_roomy() {
                    self.usual_layout(rest, debugger)
                } else {
                    vec![(Pane::TERM, term), (Pane::HISTORY, history)]
                },
            )
        };
        panes.push((Pane::SOURCE, source));
        if self.shows_waiting {
            panes.push((Pane::STACK, stack));
        } else {
            let [stack, locals] = Layout::vertical([Fill(8), Fill(6)]).areas(stack);
            panes.extend([(Pane::STACK, stack), (Pane::LOCALS, locals)]);
        }
        panes
    }

    fn usual_layout(&self, area: Rect, debugger: &Debugger) -> Vec<(Pane, Rect)> {
        let [left, right] = Layout::horizontal([Fill(1), side_column(area)]).areas(area);
        let share =
            |pane, usual, focused| Fill(if debugger.focus == pane { focused } else { usual });
        let [term, history] = Layout::vertical([Fill(15), share(Pane::HISTORY, 6, 10)]).areas(left);
        let [redexes, cl, levels] = if has_no_cuts(debugger) {
            let levels = if debugger.focus == Pane::LEVELS { Fill(2) } else { Length(3) };
            Layout::vertical([Fill(1), Length(3), levels]).areas(right)
        } else if right.width >= 64 {
            let [redexes, below] = Layout::vertical([Fill(1), Fill(1)]).areas(right);
            let [cl, levels] = Layout::horizontal([Fill(5), Fill(4)]).areas(below);
            [redexes, cl, levels]
        } else {
            Layout::vertical([Fill(9), share(Pane::CL, 7, 12), share(Pane::LEVELS, 6, 14)])
                .areas(right)
        };
        vec![
            (Pane::TERM, term),
            (Pane::HISTORY, history),
            (Pane::REDEXES, redexes),
            (Pane::CL, cl),
            (Pane::LEVELS, levels),
        ]
    }
}

/// Whether the term has no cut, and the strategy will make none.
fn has_no_cuts(debugger: &Debugger) -> bool {
    debugger.session.strategy.is_beta() && debugger.shown.flat.root().is_pure()
}

fn side_column(area: Rect) -> ratatui::layout::Constraint {
    Length((area.width * 2 / 5).min(76))
}
