//! The layout of the five panes. A small terminal gets fewer, always with the focused one.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use crate::measure::Object;
use crate::tui::canvas::{Canvas, Pane};
use crate::tui::debugger::{Debugger, PLOT_STEPS};
use crate::tui::measures::Measured;
use crate::tui::panes::{cl, history, levels, redexes, term};

fn layout(area: Rect, focus: Pane, zoomed: bool) -> Vec<(Pane, Rect)> {
    if zoomed || area.height < 8 {
        return vec![(if focus == Pane::Redexes && !zoomed { Pane::Term } else { focus }, area)];
    }
    if area.width < 70 || area.height < 16 {
        let direction = if area.width < 70 { Layout::vertical } else { Layout::horizontal };
        let [first, second] = direction([Fill(3), Fill(2)]).areas(area);
        return vec![
            (Pane::Term, first),
            (if focus == Pane::Term { Pane::Redexes } else { focus }, second),
        ];
    }
    let [left, right] =
        Layout::horizontal([Fill(1), Length((area.width * 2 / 5).min(76))]).areas(area);
    let share = |pane, usual, focused| Fill(if focus == pane { focused } else { usual });
    let [term, history] = Layout::vertical([Fill(15), share(Pane::History, 6, 10)]).areas(left);
    let [redexes, cl, levels] = if right.width >= 64 {
        let [redexes, below] = Layout::vertical([Fill(1), Fill(1)]).areas(right);
        let [cl, levels] = Layout::horizontal([Fill(5), Fill(4)]).areas(below);
        [redexes, cl, levels]
    } else {
        Layout::vertical([Fill(9), share(Pane::Cl, 7, 12), share(Pane::Levels, 6, 14)]).areas(right)
    };
    vec![
        (Pane::Term, term),
        (Pane::History, history),
        (Pane::Redexes, redexes),
        (Pane::Cl, cl),
        (Pane::Levels, levels),
    ]
}

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &mut Debugger) {
    for (pane, area) in layout(area, debugger.focus, debugger.zoomed) {
        let measured = Measured {
            flat: &debugger.scene.flat,
            names: &debugger.scene.names,
            measures: debugger.measures.get(),
            placeholder: debugger.measures.placeholder(),
        };
        match pane {
            Pane::Redexes => redexes::draw(canvas, area, debugger),
            Pane::History => history::draw(canvas, area, debugger),
            Pane::Levels => levels::draw(canvas, area, measured, &mut debugger.levels_cursor),
            Pane::Cl => {
                let (session, step) = (&debugger.session, debugger.step());
                let glances = (step.saturating_sub(PLOT_STEPS)..=step)
                    .map(|step| debugger.glances.get(session, step));
                let course: Vec<&[Object]> =
                    glances.filter_map(|glance| Some(&glance?.term.as_ref()?.cl[..])).collect();
                cl::draw(canvas, area, measured, &mut debugger.cl_cursor, &course);
            }
            _ => term::draw(canvas, area, debugger),
        }
    }
}
