//! The five panes. A small terminal gets fewer, always with the focused one.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::Span;

use super::View;
use crate::measure::Object;
use crate::rewrite::Rule;
use crate::text::harmless;
use crate::tui::input::{Action, Argument, Motion, Pane, Reply};
use crate::tui::model::{Debugger, Desk, Shell};
use crate::tui::panes::{cl, history, levels, redexes, term};
use crate::tui::widgets::{Canvas, Hint, Role, Spans, padded, take_bottom, wrap};

/// The steps that the CL plot looks back over.
const PLOT_STEPS: u64 = 24;

fn layout(area: Rect, focus: Pane, zoomed: bool) -> Vec<(Pane, Rect)> {
    if zoomed || area.height < 8 {
        return vec![(if focus == Pane::REDEXES && !zoomed { Pane::TERM } else { focus }, area)];
    }
    if area.width < 70 || area.height < 16 {
        let direction = if area.width < 70 { Layout::vertical } else { Layout::horizontal };
        let [first, second] = direction([Fill(3), Fill(2)]).areas(area);
        return vec![
            (Pane::TERM, first),
            (if focus == Pane::TERM { Pane::REDEXES } else { focus }, second),
        ];
    }
    let [left, right] =
        Layout::horizontal([Fill(1), Length((area.width * 2 / 5).min(76))]).areas(area);
    let share = |pane, usual, focused| Fill(if focus == pane { focused } else { usual });
    let [term, history] = Layout::vertical([Fill(15), share(Pane::HISTORY, 6, 10)]).areas(left);
    let [redexes, cl, levels] = if right.width >= 64 {
        let [redexes, below] = Layout::vertical([Fill(1), Fill(1)]).areas(right);
        let [cl, levels] = Layout::horizontal([Fill(5), Fill(4)]).areas(below);
        [redexes, cl, levels]
    } else {
        Layout::vertical([Fill(9), share(Pane::CL, 7, 12), share(Pane::LEVELS, 6, 14)]).areas(right)
    };
    vec![
        (Pane::TERM, term),
        (Pane::HISTORY, history),
        (Pane::REDEXES, redexes),
        (Pane::CL, cl),
        (Pane::LEVELS, levels),
    ]
}

pub(crate) struct MainView;

/// Takes the note on the current step off the bottom of `area`.
fn take_note(area: &mut Rect, debugger: &Debugger, style: Style) -> (Rect, Vec<Spans>) {
    let (room, rows) = (padded(*area).width.into(), usize::from(area.height + 2) / 8);
    let note = debugger.note().map(|note| Span::styled(format!("✎ {}", harmless(note)), style));
    let lines = wrap(note.as_slice(), room, rows);
    (padded(take_bottom(area, lines.len())), lines)
}

impl View for MainView {
    fn panes(&self, _: &Debugger) -> Vec<Pane> {
        vec![Pane::REDEXES, Pane::TERM, Pane::HISTORY, Pane::CL, Pane::LEVELS]
    }

    fn refresh(&mut self, debugger: &mut Debugger, area: Rect) {
        let panes = layout(area, debugger.focus, debugger.zoomed);
        let height = |pane| {
            panes.iter().find(|shown| shown.0 == pane).map(|shown| u64::from(shown.1.height))
        };
        let Debugger { session, shown, panels, worker, .. } = debugger;
        panels.want_redexes(shown, (session.strategy, debugger.permutations), worker);
        panels.want_measures(shown, session, worker);
        if debugger.shows_unfolding {
            panels.want_unfolding(shown, session, worker);
        }
        let (step, selected) = (session.current().step, debugger.history_cursor.selected as u64);
        let rows = height(Pane::HISTORY).unwrap_or(0);
        let ranges = [
            selected.saturating_sub(rows)..=selected + rows,
            step.saturating_sub(PLOT_STEPS)..=step,
        ];
        debugger.history_rows.want(ranges, session, shown.look.names, worker);
        if let Some(step) = debugger.selected() {
            debugger.panels.want_preview(
                &debugger.shown,
                &debugger.session,
                step,
                &debugger.worker,
            );
        }
    }

    fn act(&mut self, _: Action, _: Argument<'_>, _: &mut Desk<'_>) -> Reply {
        Reply::Pass
    }

    fn navigate(&mut self, pane: Pane, motion: Motion, desk: &mut Desk<'_>) {
        desk.navigate(pane, motion);
    }

    fn hints(&self, debugger: &Debugger, shell: &Shell) -> Vec<Hint> {
        use Action::*;
        if shell.player.due.is_some() {
            return Hint::all(&[
                (Play, "pause"),
                (Faster, "faster"),
                (Slower, "slower"),
                (Zoom, "zoom"),
            ]);
        }
        let (step, ahead) = (debugger.step(), debugger.step() < debugger.session.end());
        let (can_step, selected) = (debugger.verdict().step().is_some(), debugger.selected());
        let (focus, replaying) = (debugger.focus, debugger.follows_record());
        let splits =
            selected.is_some_and(|step| matches!(step.rule, Rule::Spl | Rule::SkeletalSpl));
        let has_branches = debugger.session.history.branch_count() > 1;
        Hint::those(&[
            (can_step || replaying, Step, if replaying { "next" } else { "step" }),
            (step > 0, Undo, if replaying { "back" } else { "undo" }),
            (replaying, Play, "play"),
            (debugger.zoomed, Zoom, "unzoom"),
            (splits, StepInto, "step into"),
            (ahead && !replaying, Redo, "redo"),
            (focus == Pane::HISTORY, Fire, "go there"),
            (focus == Pane::HISTORY, Note, "note"),
            (focus == Pane::HISTORY && has_branches, NextBranch, "branch"),
            (focus != Pane::HISTORY && selected.is_some(), Fire, "fire"),
            (focus == Pane::TERM, Fold, "fold"),
            (focus == Pane::TERM, View("skeleton"), "skeleton"),
            (can_step && !replaying, Continue, "run"),
            (true, NextPane, "pane"),
            (true, NextStrategy, "strategy"),
            (true, Edit, "edit"),
            (step > 0, Save, "save"),
            (step > 0, Export, "export"),
            (focus != Pane::TERM, View("skeleton"), "skeleton"),
            (true, View("types"), "types"),
            (true, View("compare"), "compare"),
            (!debugger.zoomed, Zoom, "zoom"),
            (true, Open, "open"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, debugger: &Debugger) {
        let (mut note_area, note) = take_note(&mut area, debugger, canvas.theme.style(Role::Note));
        canvas.lines(&mut note_area, note);
        let subject = levels::Subject {
            flat: &debugger.shown.flat,
            names: &debugger.shown.names,
            measured: debugger.panels.measured.get(),
            placeholder: debugger.panels.measured.placeholder(),
        };
        for (pane, area) in layout(area, debugger.focus, debugger.zoomed) {
            match pane {
                Pane::REDEXES => redexes::draw(canvas, area, debugger),
                Pane::HISTORY => history::draw(canvas, area, debugger),
                Pane::LEVELS => levels::draw(canvas, area, subject, &debugger.levels_cursor),
                Pane::CL => {
                    let (session, step) = (&debugger.session, debugger.step());
                    let rows = (step.saturating_sub(PLOT_STEPS)..=step)
                        .map(|step| debugger.history_rows.get(session, step));
                    let course: Vec<&[Object]> =
                        rows.filter_map(|row| Some(&row?.term.as_ref()?.cl[..])).collect();
                    cl::draw(canvas, area, subject, &debugger.cl_cursor, &course);
                }
                _ => term::draw(canvas, area, debugger),
            }
        }
    }
}
