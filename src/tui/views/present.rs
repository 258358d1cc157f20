//! The view for a projector: the last step, its rule and its note, and nothing of what is to come.

use std::cell::Cell;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::{Entry, View};
use crate::machine::{Answer, Control};
use crate::rewrite::{NextRule, Region, Step};
use crate::term::Position;
use crate::text::{counted, grouped, harmless};
use crate::tui::input::{Action, Argument, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Background, Debugger, Services, ShownTerm};
use crate::tui::widgets::{
    Canvas, Hint, Marks, Role, Spans, Theme, paragraphs, take_bottom, take_top, wrap,
};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("present", "", "the layout for a class"),
    also: &[],
    needs_whole: true,
    open: |_, _, context| {
        context.debugger.replaying = true;
        Ok(Box::new(PresentView {
            is_recorded: context.debugger.session.end() > 0,
            ..PresentView::default()
        }))
    },
};

const PRESENT: Pane = Pane("Present");
/// Longer lines are hard to read from the back of a room.
const MAX_WIDTH: u16 = 100;

/// The step that led to the term on show.
struct Taken {
    before: ShownTerm,
    step: Step,
    written: Region,
    result: Position,
}

#[derive(Default)]
struct PresentView {
    taken: Background<u64, Taken>,
    /// Whether there were steps to present. A term with none is presented by its strategy's.
    is_recorded: bool,
    /// The first line of the note that is in view, and the furthest that it could be when last drawn.
    top: usize,
    furthest: Cell<usize>,
}

impl PresentView {
    /// Goes on by `times` steps, but not past the last recorded one.
    fn go_on(&self, times: u64, context: &mut ActionContext<'_>) {
        let left = if self.is_recorded {
            context.debugger.session.end() - context.debugger.step()
        } else {
            u64::MAX
        };
        match times.min(left) {
            0 => context.services.say("That was the last step."),
            times => context.step(times),
        }
    }

    /// The terms and the rule between them, each term in at most `rows` lines.
    fn step_lines(
        &self,
        theme: &Theme,
        debugger: &Debugger,
        room: usize,
        rows: usize,
    ) -> Vec<Spans> {
        let (shown, taken) = (&debugger.shown, self.taken.get().filter(|_| debugger.step() > 0));
        let term = |marks: Marks<'_>, shown: &ShownTerm, at| {
            wrap(&marks.around(at, room * rows, |top| shown.printer(top, Some(at))), room, rows)
        };
        let mut lines = Vec::new();
        if let Some(Taken { before, step, .. }) = taken {
            let marks = Marks {
                needed: before.needed.filter(|_| before.next == Some(*step)),
                ..Marks::none(theme, &before.flat)
            };
            lines.extend(term(marks.with_redex(Some(*step)), before, step.at));
            let rule = [
                theme.span(Role::Rule, format!("  ↓ {}  ", step.rule)),
                theme.span(Role::Dim, step.rule.summary()),
            ];
            lines.extend([vec![Spans::new()], wrap(&rule, room, 2), vec![Spans::new()]].concat());
        }
        let marks =
            Marks { written: taken.map(|taken| &taken.written), ..Marks::none(theme, &shown.flat) };
        lines.extend(term(marks, shown, taken.map_or(Position::ROOT, |taken| taken.result)));
        if let Some((best, _)) = debugger.panels.answer.get().and_then(Answer::best_reading) {
            lines.extend([Spans::new(), vec![theme.span(Role::Good, format!("Answer: {best}"))]]);
        }
        lines
    }
}

impl View for PresentView {
    fn panes(&self, _: &Debugger) -> Vec<Pane> {
        vec![PRESENT]
    }

    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        let step = debugger.step();
        if debugger.shown.next_rule == NextRule::Normal {
            debugger.panels.want_answer(&debugger.shown, &debugger.session, &debugger.pool);
        }
        self.taken.want(debugger.version, &debugger.pool, || {
            self.top = 0;
            let (session, presenter, after) =
                (&debugger.session, debugger.presenter(), Arc::clone(&debugger.shown));
            let driver = session.driver(session.line(), step.saturating_sub(1), step);
            (driver.cost() / 8 + after.size, move |control: &Control| {
                let mut driver = driver.for_panes();
                driver.skip_to(step.checked_sub(1)?, control).ok()?;
                let flat = after.whole_flat()?;
                let before = presenter.whole(&driver.term());
                let step = driver.upcoming(&before.flat)?;
                Some(Taken {
                    written: step.written(&before.flat, flat),
                    result: step.result(&before.flat, flat),
                    step,
                    before,
                })
            })
        });
    }

    fn act(
        &mut self,
        action: Action,
        argument: Argument<'_>,
        context: &mut ActionContext<'_>,
    ) -> Reply {
        use Action::*;
        match action {
            Fire | Step => self.go_on(argument.times(), context),
            Continue | NextDb
                if self.is_recorded
                    && context.debugger.step() == context.debugger.session.end() =>
            {
                self.go_on(1, context)
            }
            Undo | Redo | Continue | ContinueBack | Goto | Play | Faster | Slower | NextBranch
            | PreviousBranch => return Reply::Pass,
            Note | Names | Garbage | Answer | NextDb | PreviousDb => return Reply::Pass,
            _ => return Reply::CloseAndPass,
        }
        Reply::Done
    }

    fn navigate(&mut self, _: Pane, motion: Motion, context: &mut ActionContext<'_>) {
        match motion {
            // The page keys are what a presenter's remote sends.
            Motion::Right | Motion::Pages(1..) => self.go_on(1, context),
            Motion::Left | Motion::Pages(_) => context.undo(1),
            Motion::To(step) => context.go_to(context.debugger.session.end().min(step as u64)),
            _ => {
                self.top = self
                    .top
                    .saturating_add_signed(motion.distance(1) as isize)
                    .min(self.furthest.get())
            }
        }
    }

    fn hints(&self, debugger: &Debugger, services: &Services) -> Vec<Hint> {
        let has_next =
            debugger.step() < debugger.session.end() || !self.is_recorded && debugger.can_step();
        Hint::those(&[
            (has_next, Action::Step, "next"),
            (debugger.step() > 0, Action::Undo, "back"),
            (has_next, Action::Play, if services.player.due.is_some() { "pause" } else { "play" }),
            (true, Action::Back, "leave"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        let (theme, step, end) = (canvas.theme, debugger.step(), debugger.session.end());
        let width = area.width.saturating_sub(4).min(MAX_WIDTH);
        let (mut inside, room) =
            (Rect { x: area.x + (area.width - width) / 2, width, ..area }, usize::from(width));
        let file = debugger.files.file.as_ref().and_then(|file| file.path.file_stem());
        let title = file.map_or_else(
            || debugger.session.start.source.title(),
            |name| harmless(&name.to_string_lossy()).into_owned(),
        );
        let progress = if end > 0 {
            format!("{} of {}", grouped(step), counted(end, "step"))
        } else {
            String::new()
        };
        canvas.row(
            take_top(&mut inside, 1),
            vec![theme.span(Role::Title, if title.starts_with('<') { "λR" } else { &title })],
            vec![theme.span(Role::Dim, progress)],
        );
        let done = (room as u128 * u128::from(step) / u128::from(end.max(1))) as usize;
        let bar = vec![
            theme.span(Role::Bar, "━".repeat(done)),
            theme.span(Role::Border, "─".repeat(room.saturating_sub(done))),
        ];
        canvas.row(take_top(&mut inside, 2), bar, Vec::new());

        // The note gets what it needs, and the terms the rest.
        let note =
            paragraphs(debugger.note().map_or("", String::as_str), theme.style(Role::Note), room);
        let rows = (usize::from(inside.height).saturating_sub(note.len() + 5) / 2).max(2);
        canvas.lines(&mut inside, self.step_lines(theme, debugger, room, rows));
        take_top(&mut inside, 1);
        if note.len() > inside.height.into() {
            let more = format!(
                "{} and {} scroll the note",
                canvas.keymap.label(Action::Down),
                canvas.keymap.label(Action::Up)
            );
            canvas.row(take_bottom(&mut inside, 1), Vec::new(), vec![theme.span(Role::Dim, more)]);
        }
        self.furthest.set(note.len().saturating_sub(inside.height.into()));
        canvas
            .lines(&mut inside, note.into_iter().skip(self.top.min(self.furthest.get())).collect());
    }
}
