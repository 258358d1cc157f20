//! The compare view: the current term under every strategy, side by side.

use ratatui::layout::Rect;

use super::{Entry, View};
use crate::explore::Comparison;
use crate::machine::{Halt, Tally};
use crate::rewrite::{Rule, Strategy};
use crate::session::{Session, Watcher};
use crate::term::Position;
use crate::text::grouped;
use crate::tui::input::{Action, Argument, Motion, Pane, Reply, Spec, Target, cycled};
use crate::tui::model::{Debugger, Desk, Shell};
use crate::tui::widgets::{Canvas, Cursor, Hint, Marks, Role, padded, take_top};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("compare", "v", "all strategies side by side"),
    also: &[],
    open: |_, _, desk| Ok(Box::new(CompareView::new(&desk.debugger.session))),
};

const COMPARE: Pane = Pane("Compare");
const MAX_STEPS: u64 = 1_000_000;

/// A figure that can be compared: its heading, and how to read it off a run.
type Metric = (&'static str, fn(&Tally) -> u64);

const METRICS: [Metric; 4] = [
    ("dB/beta", |tally| tally.counts.of(Rule::DB) + tally.counts.of(Rule::Beta)),
    ("steps", |tally| tally.steps),
    ("copied", |tally| tally.copied),
    ("peak size", |tally| tally.peak_size),
];

struct CompareView {
    comparison: Comparison,
    cursor: Cursor,
    metric: usize,
}

impl CompareView {
    fn new(session: &Session) -> CompareView {
        let own = Strategy::evaluators().position(|strategy| strategy == session.strategy);
        let comparison =
            Comparison::start(&session.current().term, MAX_STEPS, session.memory.share(2));
        CompareView { comparison, cursor: Cursor::at(own.unwrap_or(0)), metric: 0 }
    }
}

impl View for CompareView {
    fn panes(&self, _: &Debugger) -> Vec<Pane> {
        vec![COMPARE]
    }

    fn is_live(&self) -> bool {
        !self.comparison.is_over()
    }

    fn act(&mut self, action: Action, _: Argument<'_>, desk: &mut Desk<'_>) -> Reply {
        if action != Action::Fire {
            return Reply::CloseAndPass;
        }
        let compared = &self.comparison.0[self.cursor.selected];
        let steps = compared.halt().map_or(MAX_STEPS, |_| compared.control.tally().steps);
        desk.debugger.session.strategy = compared.strategy;
        desk.run(compared.strategy, steps, Watcher::default());
        Reply::Close
    }

    fn hints(&self, _: &Debugger, _: &Shell) -> Vec<Hint> {
        Hint::all(&[
            (Action::Fire, "open as a branch"),
            (Action::Right, "other bars"),
            (Action::Back, "back"),
        ])
    }

    fn navigate(&mut self, _: Pane, motion: Motion, _: &mut Desk<'_>) {
        match motion {
            Motion::Left => self.metric = cycled(self.metric, -1, METRICS.len()),
            Motion::Right => self.metric = cycled(self.metric, 1, METRICS.len()),
            _ => self.cursor.apply(motion, self.comparison.0.len()),
        }
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        let (theme, shown) = (canvas.theme, &debugger.shown);
        let (heading, metric) = METRICS[self.metric];
        let remark = format!("bars: {heading} · at most {} steps each", grouped(MAX_STEPS));
        let mut inside = padded(canvas.pane(area, COMPARE, &remark));
        let room = usize::from(inside.width);
        let term = Marks::none(theme, &shown.flat)
            .print(shown.printer(Position::ROOT, Some(Position::ROOT)), 2 * room);
        canvas.text(&mut inside, &term, 2);
        canvas.divider(take_top(&mut inside, 1), Vec::new());
        let column = |index, text: &str| {
            theme.span(
                if index == self.metric { Role::Title } else { Role::Text },
                format!("{text:>12}"),
            )
        };
        let headings = METRICS.iter().enumerate().map(|(index, metric)| column(index, metric.0));
        let header = [theme.span(Role::Dim, format!(" {:<12}{:<13}", "strategy", "outcome"))]
            .into_iter()
            .chain(headings);
        canvas.row(take_top(&mut inside, 1), header.collect(), Vec::new());

        // Runs that were cut off would flatten the bars of those that ended.
        let runs: Vec<_> = self
            .comparison
            .0
            .iter()
            .map(|compared| (compared.strategy, compared.halt(), compared.control.tally()))
            .collect();
        let ended =
            runs.iter().filter(|run| run.1 == Some(Halt::Normal)).map(|run| metric(&run.2)).max();
        let scale = ended.or(runs.iter().map(|run| metric(&run.2)).max()).unwrap_or(0).max(1);
        let height = if usize::from(inside.height) >= 3 * runs.len() { 3 } else { 2 };
        for index in self.cursor.window(runs.len(), usize::from(inside.height) / height) {
            let (strategy, halt, tally) = &runs[index];
            let role = match halt {
                Some(Halt::Normal) => Role::Good,
                Some(_) => Role::Warning,
                None => Role::Dim,
            };
            let label = [
                theme.span(Role::Title, format!("{strategy:<12}")),
                theme.span(role, format!("{:<13}", halt.map_or("running…", Halt::describe))),
            ];
            let figures = METRICS
                .iter()
                .enumerate()
                .map(|(index, metric)| column(index, &grouped(metric.1(tally))));
            let (mut rows, target) = (take_top(&mut inside, height), Target::Row(COMPARE, index));
            canvas.hit(rows, target);
            canvas.item(
                take_top(&mut rows, 1),
                target,
                index == self.cursor.selected,
                label.into_iter().chain(figures).collect(),
                Vec::new(),
            );
            let span = (room / 3).max(24);
            let length = (u128::from(metric(tally).min(scale)) * span as u128)
                .div_ceil(scale.into()) as usize;
            let bar = if *halt == Some(Halt::Normal) { "▄" } else { "░" }.repeat(length);
            let counts = theme.span(Role::Dim, format!(" {}", tally.counts));
            canvas.row(
                rows,
                vec![theme.span(Role::Bar, format!(" {bar:<span$}")), counts],
                Vec::new(),
            );
        }
    }
}
