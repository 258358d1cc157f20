//! The compare view: the current term under every strategy, side by side.

use ratatui::layout::Rect;

use super::View;
use crate::machine::{Contest, Halt, Tally};
use crate::rewrite::{Rule, Strategy};
use crate::session::{Session, Watcher};
use crate::syntax::text::grouped;
use crate::term::Position;
use crate::tui::actions::cycled;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Pane, Target, padded, take_top};
use crate::tui::cursor::{Cursor, Motion};
use crate::tui::panes::marks::Marks;
use crate::tui::scene::Scene;
use crate::tui::theme::Role;

const MAX_STEPS: u64 = 1_000_000;

/// A figure that can be compared: its heading, and how to read it off a run.
type Metric = (&'static str, fn(&Tally) -> u64);

const METRICS: [Metric; 4] = [
    ("dB/beta", |tally| tally.counts.of(Rule::DB) + tally.counts.of(Rule::Beta)),
    ("steps", |tally| tally.steps),
    ("copied", |tally| tally.copied),
    ("peak size", |tally| tally.peak_size),
];

pub(in crate::tui) struct CompareView {
    contest: Contest,
    cursor: Cursor,
    metric: usize,
}

impl CompareView {
    pub fn new(session: &Session) -> CompareView {
        let mut cursor = Cursor::default();
        cursor.selected = Strategy::EVALUATORS
            .iter()
            .position(|&strategy| strategy == session.strategy)
            .unwrap_or(0);
        CompareView {
            contest: Contest::start(&session.current().term, MAX_STEPS, session.memory.share(2)),
            cursor,
            metric: 0,
        }
    }

    pub fn is_running(&self) -> bool {
        !self.contest.is_over()
    }

    pub fn navigate(&mut self, motion: Motion) {
        match motion {
            Motion::Left => self.metric = cycled(self.metric, -1, METRICS.len()),
            Motion::Right => self.metric = cycled(self.metric, 1, METRICS.len()),
            _ => self.cursor.apply(motion, self.contest.0.len()),
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, scene: &Scene) {
        let theme = canvas.theme;
        let (heading, metric) = METRICS[self.metric];
        let remark = format!("bars: {heading} · at most {} steps each", grouped(MAX_STEPS));
        let mut inside = padded(canvas.frame(area, Some(Pane::Compare), "Compare", &remark));
        let room = usize::from(inside.width);
        let term = Marks::none(theme, &scene.flat)
            .print(scene.printer(Position::ROOT, Some(Position::ROOT)), 2 * room);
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
            .contest
            .0
            .iter()
            .map(|entrant| (entrant.strategy, entrant.halt(), entrant.control.tally()))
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
            let (mut rows, target) =
                (take_top(&mut inside, height), Target::Row(Pane::Compare, index));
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

impl App {
    /// Records the selected run, and goes to its end.
    pub(super) fn open_compared_run(&mut self) {
        let debugger = self.open_debugger();
        let View::Compare(view) = &debugger.view else { return };
        let entrant = &view.contest.0[view.cursor.selected];
        let (strategy, steps) =
            (entrant.strategy, entrant.halt().map_or(MAX_STEPS, |_| entrant.control.tally().steps));
        debugger.session.strategy = strategy;
        debugger.enter(View::Main);
        self.run(strategy, steps, Watcher::default());
    }
}
