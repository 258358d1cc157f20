//! The diamond view: the two sides of the last join, next to each other.

use std::sync::Arc;

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};

use super::{Entry, View};
use crate::machine::Control;
use crate::rewrite::Rule;
use crate::session::JoinedSides;
use crate::syntax::{Abbreviations, Printer};
use crate::term::{Flat, Position};
use crate::text::{counted, grouped};
use crate::tui::input::{Action, Argument, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Background, Debugger, Services};
use crate::tui::widgets::{Canvas, Cursor, Hint, Role, padded, take_bottom, take_top, wrap};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("diamond", "", "the two sides of the last join"),
    also: &[],
    needs_whole: false,
    open: |_, _, context| match context.debugger.session.last_join {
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
/// A larger term is listed by its size.
const MAX_PRINTED: u64 = 20_000;

struct Row {
    step: u64,
    rule: Option<Rule>,
    term: String,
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
    fn panes(&self, _: &Debugger) -> Vec<Pane> {
        SIDES.into()
    }

    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        for (rows, (from, end)) in self.rows.iter_mut().zip(self.ends) {
            rows.want((), &debugger.pool, || {
                let (first, last) =
                    (self.fork.max(from.saturating_sub(MAX_OLD)), end.step.min(from + MAX_NEW));
                let (driver, start, names) = (
                    debugger.session.driver(end.branch, first, last),
                    Arc::clone(&debugger.session.start),
                    debugger.shown.look.names,
                );
                (driver.cost(), move |control: &Control| {
                    let mut driver = driver.for_panes();
                    driver.skip_to(first, control).ok()?;
                    let row = |step| {
                        let rule =
                            if step > first { Some(driver.advance(control).ok()?) } else { None };
                        let flat =
                            (driver.size() <= MAX_PRINTED).then(|| Flat::readable(&driver.term()));
                        let print = |flat: Flat| {
                            let names =
                                Abbreviations::if_any(&flat, names.then_some(&start.definitions));
                            Printer::new(&flat, Position::ROOT)
                                .labelled(|at| names.get(at))
                                .preview(800)
                        };
                        Some(Row {
                            step,
                            rule,
                            term: flat.map_or_else(|| counted(driver.size(), "node"), print),
                        })
                    };
                    (first..=last).map(row).collect()
                })
            });
        }
    }

    fn act(&mut self, action: Action, _: Argument<'_>, context: &mut ActionContext<'_>) -> Reply {
        let side = usize::from(context.debugger.focus == SIDES[1]);
        match self.selected(side).filter(|_| action == Action::Fire) {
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
        let line = |label: &str, term: String| {
            wrap(&[theme.span(Role::Dim, label), theme.span(Role::Text, term)], room, 2)
        };
        let selected = self.selected(usize::from(canvas.focus == SIDES[1]));
        let met = self.rows[0]
            .get()
            .and_then(|rows| rows.last())
            .filter(|row| row.step == self.ends[0].1.step);
        let mut lines = selected
            .map(|row| line(&format!("step {}  ", grouped(row.step)), row.term.clone()))
            .unwrap_or_default();
        lines.extend(met.map(|row| line("◆ both reach  ", row.term.clone())).unwrap_or_default());
        let below = take_bottom(&mut area, 7);
        let mut inside = padded(canvas.frame(
            below,
            None,
            "Diamond",
            &format!("the sides part at step {} · + is a step of the join", grouped(self.fork)),
        ));
        canvas.lines(&mut inside, lines);
        for (side, area) in
            Layout::horizontal([Fill(1); 2]).areas::<2>(area).into_iter().enumerate()
        {
            let (from, end) = self.ends[side];
            let mut inside = canvas.pane(
                area,
                SIDES[side],
                &format!("branch {}", debugger.session.history.place(end.branch, end.step).branch),
            );
            let Some(rows) = self.rows[side].get() else {
                canvas.row(
                    padded(take_top(&mut inside, 1)),
                    vec![theme.span(Role::Dim, self.rows[side].placeholder())],
                    Vec::new(),
                );
                continue;
            };
            let digits = grouped(end.step).len();
            canvas.list(inside, SIDES[side], &self.cursors[side], rows.len(), |index| {
                let Row { step, rule, term } = &rows[index];
                let left = vec![
                    theme.span(Role::Changed, if *step > from { "+" } else { " " }),
                    theme.span(Role::Dim, format!("{:>digits$} ", grouped(*step))),
                    theme.span(Role::Rule, format!("{:<4} ", rule.map_or("", Rule::name))),
                    theme.span(Role::Text, term),
                ];
                (left, Vec::from_iter((*step == end.step).then(|| theme.span(Role::Good, "◆"))))
            });
        }
    }
}
