//! The view for a projector: the last step, its rule, its pictures and its note, and nothing of what is to come.

mod pictures;

use std::sync::Arc;

use ratatui::layout::Rect;

use pictures::Pictures;

use super::{Entry, View};
use crate::machine::{Answer, Control};
use crate::picture::{Highlights, Subject};
use crate::rewrite::{Region, Step};
use crate::term::Position;
use crate::text::{counted, grouped};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Background, Debugger, Services, Settings, ShownTerm};
use crate::tui::widgets::{
    Canvas, Hint, Marks, Role, Spans, Theme, paragraphs, take_bottom, take_top, wrap,
};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("present", "", "the layout for a class"),
    panes: &[PRESENT],
    also: &[],
    needs_whole: true,
    open: |_, context| {
        context.debugger.replaying = true;
        let is_recorded = context.debugger.session.end() > 0;
        Ok(Box::new(PresentView { is_recorded, ..PresentView::default() }))
    },
};

const PRESENT: Pane = Pane("Present");
/// Longer lines are hard to read from the back of a room.
const MAX_WIDTH: u16 = 100;

/// The rows of the title, of the bar under it, and a blank one.
const HEADER_ROWS: usize = 3;
/// On a screen with fewer rows, the blank lines around the rule give way to the pictures.
const AIRY_ROWS: u16 = 36;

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
    /// The terms and the rule, and the note, as lines.
    lines: Vec<Spans>,
    note: Vec<Spans>,
    pictures: Option<Pictures>,
    hides_pictures: bool,
    /// What the pictures were made for: the term, whether its step was known, and their area.
    pictured: Option<(u64, bool, Rect)>,
    /// The first line of the note that is in view, and the furthest that it can be.
    top: usize,
    furthest: usize,
}

/// The middle columns of `area`, which have everything.
fn page(area: Rect) -> Rect {
    let width = area.width.saturating_sub(4).min(MAX_WIDTH);
    Rect { x: area.x + (area.width - width) / 2, width, ..area }
}

impl PresentView {
    /// Goes on by `times` steps, but not past the last recorded one.
    fn go_on(&self, times: u64, context: &mut ActionContext<'_>) {
        let left = context.debugger.session.end() - context.debugger.step();
        match if self.is_recorded { times.min(left) } else { times } {
            0 => context.services.say("That was the last step."),
            times => context.step(times),
        }
    }

    /// The step that led to the term on show, if there is one and it is known.
    fn taken(&self, debugger: &Debugger) -> Option<&Taken> {
        self.taken.get().filter(|_| debugger.step() > 0)
    }

    /// The rows that are left for the note, under all else in `area`.
    fn note_area(&self, area: Rect) -> Rect {
        let mut rest = page(area);
        let pictures = self.pictures.as_ref().map_or(0, |pictures| pictures.height() + 1);
        take_top(&mut rest, HEADER_ROWS + self.lines.len() + 1 + pictures);
        rest
    }

    /// Lays out the pictures for `area`, unless they are so already.
    fn picture(&mut self, debugger: &Debugger, area: Rect, ascii: bool) {
        let key = (debugger.version, self.taken(debugger).is_some(), area);
        if self.pictured.replace(key) == Some(key) {
            return;
        }
        let taken = self.taken(debugger);
        let before = taken.map(|taken| taken.before.subject(ascii).around(Some(taken.step)));
        let after =
            Subject { focus: taken.map(|taken| taken.result), ..debugger.shown.subject(ascii) };
        self.pictures = Pictures::of(before, after, area, self.pictures.as_ref());
    }

    /// The terms and the rule between them, each term in at most `rows` lines.
    fn step_lines(
        &self,
        theme: &Theme,
        debugger: &Debugger,
        room: usize,
        rows: usize,
    ) -> Vec<Spans> {
        let (shown, taken) = (&debugger.shown, self.taken(debugger));
        let term = |marks: Marks<'_>, shown: &ShownTerm, at| {
            wrap(&marks.around(at, room * rows, |top| shown.printer(top, Some(at))), room, rows)
        };
        let mut lines = Vec::new();
        if let Some(Taken { before, step, .. }) = taken {
            let needed = before.needed.filter(|_| before.next == Some(*step));
            let marks = Marks { needed, ..Marks::none(theme, &before.flat) };
            lines.extend(term(marks.with_redex(Some(*step)), before, step.at));
            let rule = [
                theme.span(Role::Rule, format!("  ↓ {}  ", step.rule)),
                theme.dim(step.rule.summary()),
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
    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        let step = debugger.step();
        if debugger.is_normal() {
            debugger.panels.want_answer(&debugger.shown, &debugger.session, &debugger.pool);
        }
        self.taken.want(debugger.version, &debugger.pool, || {
            self.top = 0;
            let (session, presenter, after) =
                (&debugger.session, debugger.presenter(), Arc::clone(&debugger.shown));
            let driver = session.driver(session.line(), step.saturating_sub(1), step);
            (driver.cost() / 8 + after.size, move |control: &Control| {
                let driver = driver.for_panes_at(step.checked_sub(1)?, control)?;
                let flat = after.whole_flat()?;
                let before = presenter.whole(&driver.term());
                let step = driver.upcoming(&before.flat)?;
                let (written, result) =
                    (step.written(&before.flat, flat), step.result(&before.flat, flat));
                Some(Taken { before, step, written, result })
            })
        });
    }

    fn arrange(&mut self, debugger: &mut Debugger, area: Rect, settings: &Settings) {
        let (theme, mut rest) = (&settings.theme, page(area));
        let room = usize::from(rest.width);
        take_top(&mut rest, HEADER_ROWS);
        // The note gets what it needs, then the terms, and the pictures the rest.
        self.note =
            paragraphs(debugger.note().map_or("", String::as_str), theme.style(Role::Note), room);
        let rows = (usize::from(rest.height).saturating_sub(self.note.len() + 5) / 2).max(2);
        self.lines = self.step_lines(theme, debugger, room, rows);
        let is_shown = |line: &&Spans| area.height >= AIRY_ROWS || !line.is_empty();
        let above_pictures: Vec<Spans> = self.lines.iter().filter(is_shown).cloned().collect();
        take_top(&mut rest, above_pictures.len() + 1);
        take_bottom(&mut rest, self.note.len() + usize::from(!self.note.is_empty()));
        let room = if self.hides_pictures { Rect::ZERO } else { rest };
        self.picture(debugger, room, theme.is_ascii());
        if self.pictures.is_some() {
            self.lines = above_pictures;
        }
        self.furthest = match self.note.len().saturating_sub(self.note_area(area).height.into()) {
            0 => 0,
            // The line that says how to scroll takes a row.
            hidden => hidden + 1,
        };
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        use Action::*;
        match invoked.action {
            Fire | Step => self.go_on(invoked.times(), context),
            Continue | NextDb
                if self.is_recorded
                    && context.debugger.step() == context.debugger.session.end() =>
            {
                self.go_on(1, context)
            }
            Picture => self.hides_pictures ^= true,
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
                self.top =
                    self.top.saturating_add_signed(motion.distance(1) as isize).min(self.furthest)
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
            (self.hides_pictures, Action::Picture, "pictures"),
            (!self.hides_pictures && self.pictures.is_some(), Action::Picture, "no pictures"),
            (true, Action::Back, "leave"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        let (theme, step, end) = (canvas.theme, debugger.step(), debugger.session.end());
        let mut inside = page(area);
        let room = usize::from(inside.width);
        let title =
            debugger.files.lesson_name().unwrap_or_else(|| debugger.session.start.source.title());
        let progress = (end > 0).then(|| format!("{} of {}", grouped(step), counted(end, "step")));
        let title = theme.span(Role::Title, if title.starts_with('<') { "λR" } else { &title });
        canvas.row(
            take_top(&mut inside, 1),
            vec![title],
            Vec::from_iter(progress.map(|own| theme.dim(own))),
        );
        let done = (room as u128 * u128::from(step) / u128::from(end.max(1))) as usize;
        let bar = vec![
            theme.span(Role::Bar, "━".repeat(done)),
            theme.span(Role::Border, "─".repeat(room.saturating_sub(done))),
        ];
        canvas.row(take_top(&mut inside, 2), bar, Vec::new());

        canvas.lines(&mut inside, self.lines.clone());
        take_top(&mut inside, 1);
        if let Some(pictures) = &self.pictures {
            let taken = self.taken(debugger);
            let before =
                taken.map(|taken| Highlights::new(&taken.before.flat, Some(taken.step), None));
            let after =
                Highlights::new(&debugger.shown.flat, None, taken.map(|taken| &taken.written));
            pictures.draw(canvas, inside, before, after);
        }
        let mut inside = self.note_area(area);
        if self.furthest > 0 {
            let [down, up] = [Action::Down, Action::Up].map(|action| canvas.keymap.label(action));
            canvas.corner(take_bottom(&mut inside, 1), format!("{down} and {up} scroll the note"));
        }
        let note = self.note.iter().skip(self.top.min(self.furthest));
        canvas.lines(&mut inside, note.cloned().collect());
    }
}
