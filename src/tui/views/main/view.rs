//! What the main view asks for, does and draws.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::MainView;
use crate::measure::Object;
use crate::rewrite::Rule;
use crate::text::harmless;
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply};
use crate::tui::model::{ActionContext, Debugger, Services, Settings, WantedPanels};
use crate::tui::panes::{cl, history, levels, locals, redexes, source, stack, term, waiting};
use crate::tui::views::View;
use crate::tui::widgets::{Canvas, Hint, Role, Spans, Wish, padded, take_bottom, wrap};

/// The steps that the CL plot looks back over.
const PLOT_STEPS: u64 = 24;
/// However many steps the History pane folds, it asks for no more than this either way.
const MAX_LISTED: u64 = 4_000;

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
    fn refresh(&mut self, debugger: &mut Debugger, area: Rect) {
        let is_first = self.version.is_none();
        let is_new_term = self.version.replace(debugger.version) != Some(debugger.version);
        if is_new_term {
            (self.cursors.waiting.selected, self.follows_mark) = (0, true);
        }
        self.area = area;
        if is_first
            && self.shows_program.is_none()
            && debugger.sources().is_program()
            && debugger.session.strategy.is_by_need()
        {
            self.shows_program = Some(true);
            debugger.focus = Pane::SOURCE;
        }
        // A key that goes to a place in the term brings the Term pane back.
        if debugger.focus == Pane::TERM {
            self.bring_term_back(debugger);
        }
        self.keep_focus_in_sight(debugger);
        // The heights are not settled yet, so any pane that shows may come to have all of them.
        let panes = self.layout(area, debugger, &|_, _| Wish::inside(1, 1));
        let height =
            |pane| panes.iter().any(|shown| shown.0 == pane).then_some(u64::from(area.height));
        let (lists, measures) =
            (height(Pane::REDEXES).is_some(), height(Pane::CL).or(height(Pane::LEVELS)).is_some());
        // A run would only be slowed by work on a term that it is leaving behind.
        if debugger.live.is_some() {
            let Debugger { panels, session, pool, .. } = debugger;
            // The answer comes first, and two cores have no room for both beside the run.
            if panels.early_answer.progress().is_none() {
                panels.scope.follow_run(session, pool);
            }
            return panels.stop_unfinished(pool);
        }

        // The worker takes these in turn, so what is quick comes first.
        let (step, selected) = (debugger.step(), debugger.selection.step.selected as u64);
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
        let Debugger { panels, session, shown, pool, .. } = debugger;
        panels.history_rows.want(ranges, session, shown.look.names, pool);
        let unfolding = self.shows_unfolding;
        debugger.want_panels(WantedPanels { redexes: lists, measures, unfolding });
        if [Pane::SOURCE, Pane::STACK, Pane::LOCALS].map(height) != [None; 3] && !self.shows_waiting
        {
            let Debugger { panels, session, selection, pool, .. } = debugger;
            panels.scope.want(session, selection.frame.selected, pool);
        }
        if debugger.focus != Pane::SOURCE || self.follows_mark {
            let marked =
                source::marked_line(debugger, &source::marks(debugger, self.selected_waiting()));
            self.cursors.source.selected = marked.unwrap_or(self.cursors.source.selected);
        }
        debugger.source_line =
            self.has_program_panes(debugger).then_some(self.cursors.source.selected + 1);
    }

    fn arrange(&mut self, debugger: &mut Debugger, mut area: Rect, settings: &Settings) {
        take_note(&mut area, debugger, Style::new());
        self.areas = self
            .layout(area, debugger, &|pane, column| self.wish(pane, column, debugger, settings));
        let Some(&(_, area)) = self.areas.iter().find(|shown| shown.0 == Pane::TERM) else {
            return;
        };
        self.term_text = term::Text::of(settings, debugger, self.term_options(debugger), area);
        if debugger.shows_picture {
            return term::lay_out_picture(
                debugger,
                area,
                &self.term_text,
                settings.theme.is_ascii(),
            );
        }
        let key = (
            debugger.version,
            debugger.offers_a_choice(),
            term::target(debugger),
            usize::from(area.height).saturating_sub(self.term_text.rows()),
        );
        // Rows must not open and close under the cursor while the user moves it.
        let is_browsing = debugger.focus == Pane::TERM && debugger.has_own_cursor();
        if self.fitted_for.is_none_or(|old| {
            if is_browsing { (old.0, old.1) != (key.0, key.1) } else { old != key }
        }) {
            debugger.selection.tree.fit(&debugger.shown.outline, key.2, key.3 + 1);
            self.fitted_for = Some(key);
        }
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        let (action, text) = (invoked.action, invoked.text.unwrap_or_default());
        match action {
            Action::Layout | Action::Source | Action::Stack | Action::Waiting => {
                self.change_layout(action, context.debugger)
            }
            // These actions are about calls, so the panes that have the calls come along.
            Action::NextCall | Action::PreviousCall | Action::Finish => {
                (self.shows_program, self.shows_waiting) = (Some(true), false);
                self.keep_focus_in_sight(context.debugger);
                return Reply::Pass;
            }
            Action::Picture => {
                let was_hidden = self.bring_term_back(context.debugger);
                context.debugger.shows_picture = was_hidden || !context.debugger.shows_picture;
                self.fitted_for = None;
            }
            Action::Unfolding => {
                self.shows_unfolding ^= true;
                self.bring_term_back(context.debugger);
                context.services.say(if self.shows_unfolding {
                    "The unfolding shows under the term."
                } else {
                    "The unfolding is hidden."
                });
            }
            Action::Break if text.is_empty() && context.debugger.focus == Pane::SOURCE => {
                context.toggle_line_breakpoint(self.cursors.source.selected + 1)
            }
            Action::Search | Action::SearchAgain => {
                if context.has_whole_for(invoked)
                    && let Some(variable) = context.search(text)
                {
                    self.select_variable(variable, context.debugger);
                }
            }
            _ => return Reply::Pass,
        }
        Reply::Done
    }

    fn focused(&mut self, pane: Pane, debugger: &mut Debugger) {
        if pane == Pane::STACK {
            self.look_at_waiting(debugger);
        }
    }

    fn navigate(&mut self, pane: Pane, motion: Motion, context: &mut ActionContext<'_>) {
        self.move_in(pane, motion, context);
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
        let (is_program, shows_program) =
            (debugger.sources().has_own_definitions(), self.has_program_panes(debugger));
        let waits = debugger.shown.program_position.height > 0;
        let is_by_need = debugger.session.strategy.is_by_need();
        let shows_frames = shows_program && !self.shows_waiting && is_by_need;
        let shows_waiting = shows_program && self.shows_waiting;
        let is_in_call = debugger.panels.scope.get().is_ok_and(|scope| scope.depth > 0);
        let (file, claim) = (debugger.files.source.as_ref(), debugger.files.claim.as_ref());
        Hint::those(&[
            (file.is_some_and(|file| file.has_changed), Reload, "reload"),
            (file.is_some_and(|file| file.is_mended), Write, "write"),
            (claim.is_some() && !debugger.zoomed, Back, "claims"),
            (claim.is_some_and(|own| own.document.file.is_some()), ExternalEditor, "edit the line"),
            (is_short, Answer, "answer"),
            (can_step || replaying, Step, if replaying { "next" } else { "step" }),
            (step > 0, Undo, if replaying { "back" } else { "undo" }),
            (replaying, Play, "play"),
            (debugger.zoomed, Zoom, "unzoom"),
            (is_program && is_by_need, View("calls"), "calls"),
            (is_program && !shows_program, Layout, "source"),
            (shows_frames && can_step, NextCall, "next call"),
            (shows_frames && can_step && is_in_call, Finish, "finish"),
            (is_program && can_step && !replaying, Answer, "answer"),
            (focus == Pane::SOURCE, Break, "break here"),
            (shows_waiting && can_step, NextDb, "next dB"),
            (shows_waiting && can_step, Over, "over"),
            (shows_waiting && waits, Out, "out"),
            (shows_waiting, Waiting, "frames"),
            (!shows_waiting && focus == Pane::STACK, Waiting, "waiting"),
            (shows_program && !self.panes(debugger).contains(&Pane::REDEXES), Layout, "term"),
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
            (debugger.shows_picture, Picture, "tree"),
            (true, NextPane, "pane"),
            (true, NextStrategy, "strategy"),
            (!debugger.shows_picture, Picture, "picture"),
            (true, Edit, "edit"),
            (file.is_some(), ExternalEditor, "own editor"),
            (true, Legend, "marks"),
            (is_program, View("profile"), "profile"),
            (step > 0, Save, "save"),
            (step > 0 || debugger.shows_picture, Export, "export"),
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
        let cursors = &self.cursors;
        for &(pane, area) in &self.areas {
            match pane {
                Pane::REDEXES => {
                    redexes::draw(canvas, area, debugger, &cursors.redexes, self.shows_unfolding)
                }
                Pane::SOURCE => {
                    let marks = source::marks(debugger, self.selected_waiting());
                    source::draw(canvas, area, debugger, &cursors.source, &marks)
                }
                Pane::STACK if self.shows_waiting => {
                    waiting::draw(canvas, area, debugger, &cursors.waiting)
                }
                Pane::STACK => stack::draw(canvas, area, debugger),
                Pane::LOCALS => locals::draw(canvas, area, debugger, &cursors.locals),
                Pane::HISTORY if self.lists_calls(debugger) => {
                    history::draw_calls(canvas, area, debugger)
                }
                Pane::HISTORY => history::draw(canvas, area, debugger),
                Pane::LEVELS => levels::draw(canvas, area, subject, &cursors.levels),
                Pane::CL => {
                    let (session, step) = (&debugger.session, debugger.step());
                    let rows = (step.saturating_sub(PLOT_STEPS)..=step)
                        .map(|step| debugger.panels.history_rows.get(session, step));
                    let course: Vec<&[Object]> =
                        rows.filter_map(|row| Some(&row?.term.as_ref()?.cl[..])).collect();
                    cl::draw(canvas, area, subject, &cursors.cl, &course);
                }
                _ => {
                    term::draw(canvas, area, debugger, self.term_options(debugger), &self.term_text)
                }
            }
        }
    }
}
