//! The main view: the term, and the panes around it.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::View;
use crate::measure::Object;
use crate::rewrite::Rule;
use crate::text::harmless;
use crate::tui::input::{Action, Argument, Motion, Pane, Reply};
use crate::tui::model::{ActionContext, Debugger, Services, WantedPanels};
use crate::tui::panes::{cl, history, levels, redexes, source, stack, term};
use crate::tui::widgets::{Canvas, Hint, Role, Spans, padded, take_bottom, wrap};

/// The steps that the CL plot looks back over.
const PLOT_STEPS: u64 = 24;
/// However many steps the History pane folds, it asks for no more than this either way.
const MAX_LISTED: u64 = 4_000;

pub(crate) struct MainView;

/// Takes the note on the current step off the bottom of `area`.
fn take_note(area: &mut Rect, debugger: &Debugger, style: Style) -> (Rect, Vec<Spans>) {
    let (room, rows) = (padded(*area).width.into(), usize::from(area.height) / 4);
    let note = debugger.note().map(|note| Span::styled(format!("✎ {}", harmless(note)), style));
    let mut lines = wrap(note.as_slice(), room, rows + 1);
    if lines.len() > rows && rows > 0 {
        lines.truncate(rows - 1);
        lines.push(vec![Span::styled("… `:present` shows the whole note.", style)]);
    }
    lines.truncate(rows);
    (padded(take_bottom(area, lines.len())), lines)
}

impl View for MainView {
    fn panes(&self, debugger: &Debugger) -> Vec<Pane> {
        debugger.main_panes()
    }

    fn refresh(&mut self, debugger: &mut Debugger, area: Rect) {
        if !debugger.main_panes().contains(&debugger.focus) {
            debugger.focus = debugger.main_panes()[0];
        }
        let panes = debugger.layout(area);
        let height = |pane| {
            panes.iter().find(|shown| shown.0 == pane).map(|shown| u64::from(shown.1.height))
        };
        let (lists, measures) =
            (height(Pane::REDEXES).is_some(), height(Pane::CL).or(height(Pane::LEVELS)).is_some());
        // A run would only be slowed by work on a term that it is leaving behind.
        if debugger.live.is_some() {
            return debugger.panels.stop_unfinished(&debugger.pool);
        }

        // The worker takes these in turn, so what is quick comes first.
        let (step, selected) = (debugger.step(), debugger.history_cursor.selected as u64);
        let (rows, plotted) =
            (height(Pane::HISTORY).unwrap_or(0), if measures { PLOT_STEPS } else { 0 });
        let (folded, rows) = (debugger.folded(), rows as usize);
        let [first, last] =
            [folded.row(selected).saturating_sub(rows), folded.row(selected) + rows]
                .map(|row| folded.step(row));
        let ranges = [
            first.max(selected.saturating_sub(MAX_LISTED))..=last.min(selected + MAX_LISTED),
            step.saturating_sub(plotted)..=step,
        ];
        debugger.history_rows.want(
            ranges,
            &mut debugger.session,
            debugger.shown.look.names,
            &debugger.pool,
        );
        debugger.want_panels(WantedPanels {
            redexes: lists,
            measures,
            unfolding: debugger.shows_unfolding,
        });
        if debugger.focus != Pane::SOURCE || debugger.source_follows != Some(debugger.version) {
            debugger.source_follows = Some(debugger.version);
            debugger.source_cursor.selected =
                source::marked_line(debugger).unwrap_or(debugger.source_cursor.selected);
        }
    }

    fn act(&mut self, _: Action, _: Argument<'_>, _: &mut ActionContext<'_>) -> Reply {
        Reply::Pass
    }

    fn navigate(&mut self, pane: Pane, motion: Motion, context: &mut ActionContext<'_>) {
        context.navigate(pane, motion);
    }

    fn hints(&self, debugger: &Debugger, services: &Services) -> Vec<Hint> {
        use Action::*;
        if services.player.due.is_some() {
            return Hint::all(&[
                (Play, "pause"),
                (Faster, "faster"),
                (Slower, "slower"),
                (Zoom, "zoom"),
            ]);
        }
        let (step, ahead) = (debugger.step(), debugger.step() < debugger.session.end());
        let (can_step, selected) = (debugger.can_step(), debugger.selected());
        let (focus, replaying) = (debugger.focus, debugger.follows_record());
        let splits =
            selected.is_some_and(|step| matches!(step.rule, Rule::Spl | Rule::SkeletalSpl));
        let has_branches = debugger.session.history.branch_count() > 1;
        let is_short = debugger.panels.answer.get().is_some_and(|answer| answer.is_unfinished());
        let (is_program, shows_program) = (
            debugger.session.start.definitions.sources.has_own_definitions(),
            debugger.has_program_panes(),
        );
        let waits = debugger.shown.program_position.height > 0;
        Hint::those(&[
            (is_short, Answer, "answer"),
            (can_step || replaying, Step, if replaying { "next" } else { "step" }),
            (step > 0, Undo, if replaying { "back" } else { "undo" }),
            (replaying, Play, "play"),
            (debugger.zoomed, Zoom, "unzoom"),
            (is_program && !shows_program, Layout, "source"),
            (is_program && can_step && !replaying, Answer, "answer"),
            (focus == Pane::SOURCE, Break, "break here"),
            (shows_program && can_step, NextDb, "next dB"),
            (shows_program && can_step, Over, "over"),
            (shows_program && waits, Out, "out"),
            (shows_program && !debugger.main_panes().contains(&Pane::REDEXES), Layout, "redexes"),
            (splits, StepInto, "step into"),
            (ahead && !replaying, Redo, "redo"),
            (focus == Pane::HISTORY, Fire, "go there"),
            (focus == Pane::HISTORY, Note, "note"),
            (focus == Pane::HISTORY && has_branches, NextBranch, "branch"),
            (focus != Pane::HISTORY && selected.is_some(), Fire, "fire"),
            (has_branches || debugger.mark.is_some(), Join, "join"),
            (focus == Pane::TERM, Fold, "fold"),
            (focus == Pane::TERM, View("skeleton"), "skeleton"),
            (can_step && !replaying, Continue, "run"),
            (true, NextPane, "pane"),
            (true, NextStrategy, "strategy"),
            (true, Edit, "edit"),
            (true, Legend, "marks"),
            (is_program, View("profile"), "profile"),
            (step > 0, Save, "save"),
            (step > 0, Export, "export"),
            (focus != Pane::TERM, View("skeleton"), "skeleton"),
            (true, View("graph"), "graph"),
            (true, View("types"), "types"),
            (true, View("compare"), "compare"),
            (!debugger.zoomed, Zoom, "zoom"),
            (true, Open, "open"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, debugger: &Debugger) {
        let (mut note_area, note) = take_note(&mut area, debugger, canvas.theme.style(Role::Note));
        canvas.lines(&mut note_area, note);
        let panel = debugger.measure_panel();
        let term = panel.map_or(&*debugger.shown, |(_, term)| term);
        let subject = levels::Subject {
            flat: &term.flat,
            names: &term.names,
            measured: panel.ok().map(|(measured, _)| measured),
            placeholder: panel.err().unwrap_or_default(),
        };
        for (pane, area) in debugger.layout(area) {
            match pane {
                Pane::REDEXES => redexes::draw(canvas, area, debugger),
                Pane::SOURCE => source::draw(canvas, area, debugger),
                Pane::STACK => stack::draw(canvas, area, debugger),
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
