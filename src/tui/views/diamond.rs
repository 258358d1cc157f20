//! The diamond view: the two sides of the last join, next to each other.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};

use super::{Entry, View};
use crate::machine::Control;
use crate::rewrite::{Region, Rule};
use crate::session::JoinedSides;
use crate::term::Position;
use crate::text::{counted, grouped};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec, Target};
use crate::tui::model::{ActionContext, Background, Debugger, Services, ShownTerm};
use crate::tui::widgets::{
    Canvas, Cursor, Hint, Marks, Role, Spans, Theme, led_by, padded, take_bottom, take_top, width,
    wrap,
};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("diamond", "", "the two sides of the last join"),
    panes: &SIDES,
    also: &[],
    needs_whole: false,
    open: |_, context| match context.debugger.session.last_join {
        Some(ends) => Ok(Box::new(DiamondView::new(ends, context.debugger))),
        None => Err(format!(
            "Nothing has been joined yet: {} does that.",
            context.services.key_for(Action::Join)
        )),
    },
};

const SIDES: [Pane; 2] = [Pane("This side"), Pane("The other side")];
/// The most steps that are listed from before the join, and the most of the join's own.
const MAX_OLD: u64 = 100;
const MAX_NEW: u64 = 2_000;
/// A larger term is listed by its size, and so are all once a side has laid out `MAX_LAID_OUT` nodes.
const MAX_PRINTED: u64 = 20_000;
const MAX_LAID_OUT: u64 = 300_000;
/// The most rows that a term takes.
const MAX_ROWS: usize = 4;

struct Row {
    step: u64,
    rule: Option<Rule>,
    size: u64,
    term: Option<ShownTerm>,
    /// What the step wrote, and where that shows best.
    written: Option<(Region, Position)>,
}

impl Row {
    /// The term in `room` columns. If it does not fit, this is the part that its step changed.
    fn spans(&self, theme: &Theme, room: usize) -> Spans {
        let Some(shown) = &self.term else {
            return vec![theme.dim(counted(self.size, "node"))];
        };
        let (written, focus) =
            self.written.as_ref().map(|(region, focus)| (region, *focus)).unzip();
        let (marks, focus) =
            (Marks { written, ..Marks::none(theme, &shown.flat) }, focus.unwrap_or_default());
        marks.around(focus, room, |top| shown.printer(top, None).hiding(None))
    }
}

struct DiamondView {
    ends: JoinedSides,
    /// The last step that the sides share.
    fork: u64,
    rows: [Background<(), Vec<Row>>; 2],
    cursors: [Cursor; 2],
}

impl DiamondView {
    fn new(ends: JoinedSides, debugger: &Debugger) -> DiamondView {
        let (history, last) = (&debugger.session.history, ends[0].0.min(ends[1].0));
        let forks =
            (0..history.branch_count()).filter_map(|branch| Some(history.fork(branch)?.step));
        let is_shared = |&step: &u64| {
            step <= last
                && history.place(ends[0].1.branch, step) == history.place(ends[1].1.branch, step)
        };
        let fork = forks.chain([last]).filter(is_shared).max().unwrap_or(0);
        DiamondView { ends, fork, rows: Default::default(), cursors: Default::default() }
    }

    fn selected(&self, side: usize) -> Option<&Row> {
        self.rows[side].get()?.get(self.cursors[side].selected)
    }
}

impl View for DiamondView {
    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        for (rows, (from, end)) in self.rows.iter_mut().zip(self.ends) {
            rows.want((), &debugger.pool, || {
                let (first, last) =
                    (self.fork.max(from.saturating_sub(MAX_OLD)), end.step.min(from + MAX_NEW));
                let (driver, presenter) =
                    (debugger.session.driver(end.branch, first, last), debugger.presenter());
                (driver.cost(), move |control: &Control| {
                    let mut driver = driver.for_panes_at(first, control)?;
                    let (mut rows, mut laid_out) = (Vec::<Row>::new(), 0);
                    for step in first..=last {
                        let before =
                            rows.last().and_then(|row| row.term.as_ref()).map(|shown| &shown.flat);
                        let taken =
                            before.and_then(|before| Some((before, driver.upcoming(before)?)));
                        let rule =
                            if step > first { Some(driver.advance(control).ok()?) } else { None };
                        let size = driver.size();
                        let term = (size <= MAX_PRINTED
                            && (laid_out <= MAX_LAID_OUT || step == last))
                            .then(|| presenter.whole(&driver.term()));
                        laid_out += size;
                        let written = taken.zip(term.as_ref()).map(|((before, step), after)| {
                            (step.written(before, &after.flat), step.result(before, &after.flat))
                        });
                        rows.push(Row { step, rule, size, term, written });
                    }
                    Some(rows)
                })
            });
        }
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        let side = usize::from(context.debugger.focus == SIDES[1]);
        match self.selected(side).filter(|_| invoked.action == Action::Fire) {
            Some(row) => context.travel(self.ends[side].1.branch, row.step),
            None => return Reply::CloseAndPass,
        }
        Reply::Close
    }

    fn navigate(&mut self, pane: Pane, motion: Motion, context: &mut ActionContext<'_>) {
        let side = usize::from(pane == SIDES[1]);
        match motion {
            Motion::Left | Motion::Right => {
                context.debugger.focus = SIDES[usize::from(motion == Motion::Right)]
            }
            _ => self.cursors[side].apply(motion, self.rows[side].get().map_or(0, Vec::len)),
        }
    }

    fn hints(&self, _: &Debugger, _: &Services) -> Vec<Hint> {
        Hint::all(&[
            (Action::Back, "back"),
            (Action::Down, "down"),
            (Action::NextPane, "other side"),
            (Action::Fire, "go there"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, debugger: &Debugger) {
        let (theme, room) = (canvas.theme, usize::from(area.width).saturating_sub(4));
        let line = |label: &str, row: &Row| {
            let term = row.spans(theme, (2 * room).saturating_sub(20));
            wrap(&led_by(theme.dim(label), term), room, 2)
        };
        let selected = self.selected(usize::from(canvas.focus == SIDES[1]));
        let last = self.rows[0].get().and_then(|rows| rows.last());
        let met = last.filter(|row| row.step == self.ends[0].1.step);
        let mut lines = selected
            .map(|row| line(&format!("step {}  ", grouped(row.step)), row))
            .unwrap_or_default();
        lines.extend(met.map(|row| line("◆ both reach  ", row)).unwrap_or_default());
        let remark =
            format!("the sides part at step {} · + is a step of the join", grouped(self.fork));
        canvas.framed(take_bottom(&mut area, lines.len() + 2), "Diamond", &remark, lines);
        for (side, area) in
            Layout::horizontal([Fill(1); 2]).areas::<2>(area).into_iter().enumerate()
        {
            let (from, end) = self.ends[side];
            let branch = debugger.session.history.place(end.branch, end.step).branch;
            let mut inside = canvas.pane(area, SIDES[side], &format!("branch {branch}"));
            let Some(rows) = self.rows[side].get() else {
                canvas.line(padded(inside), Role::Dim, self.rows[side].placeholder());
                continue;
            };
            let digits = grouped(end.step).len();
            let room = usize::from(inside.width).saturating_sub(digits + 10).max(1);
            // The rows that are to spare go to the terms.
            let each = (usize::from(inside.height) / rows.len().max(1)).clamp(1, MAX_ROWS);
            for index in self.cursors[side].window(rows.len(), usize::from(inside.height) / each) {
                let row = &rows[index];
                let is_selected =
                    index == self.cursors[side].selected && canvas.focus == SIDES[side];
                let mut lead = vec![
                    theme.span(Role::Changed, if row.step > from { "+" } else { " " }),
                    theme.dim(format!("{:>digits$} ", grouped(row.step))),
                    theme.span(Role::Rule, format!("{:<4} ", row.rule.map_or("", Rule::name))),
                ];
                let mut mark =
                    Vec::from_iter((row.step == end.step).then(|| theme.span(Role::Good, "◆")));
                for (part, line) in
                    wrap(&row.spans(theme, room * each), room, each).into_iter().enumerate()
                {
                    let indent = vec![theme.plain(" ".repeat(width(&lead)))];
                    let left = [std::mem::replace(&mut lead, indent), line].concat();
                    let (row, target) = (take_top(&mut inside, 1), Target::Row(SIDES[side], index));
                    canvas.item(
                        row,
                        target,
                        is_selected && part == 0,
                        (left, std::mem::take(&mut mark)),
                    );
                }
            }
        }
    }
}
