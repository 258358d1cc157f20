//! The compare view: the current term under every strategy, side by side.

use ratatui::layout::Rect;

use super::{Entry, View};
use crate::explore::Comparison;
use crate::machine::{StopReason, Tally};
use crate::rewrite::{Rule, Strategy};
use crate::syntax::Abbreviations;
use crate::term::{Flat, Position};
use crate::text::grouped;
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec, Target, cycled};
use crate::tui::model::{ActionContext, Debugger, Services};
use crate::tui::widgets::{Canvas, Cursor, Hint, Role, padded, place_in, take_top};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("compare", "v", "all strategies side by side"),
    panes: &[COMPARE],
    also: &[],
    needs_whole: false,
    open: |_, context| {
        Ok(Box::new(CompareView::new(context.debugger, context.debugger.is_normal())))
    },
};

const COMPARE: Pane = Pane("Compare");
const MAX_STEPS: u64 = 1_000_000;
/// A larger term would take too long to load for every strategy.
const MAX_SIZE: u64 = 1_000_000;

/// A figure that can be compared: its heading, and how to read it off a run.
type Metric = (&'static str, fn(&Tally) -> u64);

const METRICS: [Metric; 4] = [
    ("dB/beta", |tally| tally.counts.of(Rule::DB) + tally.counts.of(Rule::Beta)),
    ("steps", |tally| tally.steps),
    ("copied", |tally| tally.copied),
    ("peak size", |tally| tally.peak_size),
];

/// `figure`, in at most ten columns.
fn short(figure: u64) -> String {
    if figure < 100_000_000 { grouped(figure) } else { format!("{:.2e}", figure as f64) }
}

struct CompareView {
    comparison: Comparison,
    cursor: Cursor,
    metric: usize,
    /// The step that the runs start from, and the start of its term.
    from: u64,
    term: String,
}

impl CompareView {
    fn new(debugger: &Debugger, from_start: bool) -> CompareView {
        let (session, here) = (&debugger.session, debugger.session.current());
        let own = Strategy::evaluators().position(|strategy| strategy == session.strategy);
        let (from, term) = if from_start || here.size() > MAX_SIZE {
            (0, session.start.term.clone())
        } else {
            (here.step, here.term())
        };
        let budget = session.budget.for_panes().what_is_left();
        let strategies = Vec::from_iter(Strategy::evaluators());
        let comparison = Comparison::start(&term, &strategies, MAX_STEPS, &budget, &debugger.pool);
        let definitions = debugger.shown.look.names.then_some(&session.start.definitions);
        let flat = Flat::readable(&term);
        let names = Abbreviations::if_any(&flat, definitions);
        let term = flat
            .printer()
            .labelled(|at| names.get(at).filter(|_| at != Position::ROOT))
            .preview(600);
        CompareView { comparison, cursor: Cursor::at(own.unwrap_or(0)), metric: 0, from, term }
    }
}

impl View for CompareView {
    fn is_live(&self) -> bool {
        !self.comparison.is_over()
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        if invoked.action == Action::ContinueBack {
            *self = CompareView::new(context.debugger, self.from > 0);
            return Reply::Done;
        } else if invoked.action != Action::Fire {
            return Reply::CloseAndPass;
        }
        let compared = &self.comparison.0[self.cursor.selected];
        let steps = compared.stop_reason().map_or(MAX_STEPS, |_| compared.tally().steps);
        context.run_as_branch(self.from == 0, compared.strategy, steps);
        Reply::Close
    }

    fn hints(&self, debugger: &Debugger, _: &Services) -> Vec<Hint> {
        let may_start_here = self.from < debugger.step() && debugger.shown.size <= MAX_SIZE;
        Hint::those(&[
            (true, Action::Fire, "open as a branch"),
            (self.from > 0, Action::ContinueBack, "from the start"),
            (may_start_here, Action::ContinueBack, "from here"),
            (true, Action::Right, "other bars"),
            (true, Action::Back, "back"),
        ])
    }

    fn navigate(&mut self, _: Pane, motion: Motion, _: &mut ActionContext<'_>) {
        match motion {
            Motion::Left => self.metric = cycled(self.metric, -1, METRICS.len()),
            Motion::Right => self.metric = cycled(self.metric, 1, METRICS.len()),
            _ => self.cursor.apply(motion, self.comparison.0.len()),
        }
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, _: &Debugger) {
        let theme = canvas.theme;
        let (heading, metric) = METRICS[self.metric];
        let remark = format!(
            "from step {} · bars: {heading} · at most {} steps · {}",
            grouped(self.from),
            grouped(MAX_STEPS),
            place_in(self.cursor.selected, self.comparison.0.len())
        );
        let mut inside = padded(canvas.pane(area, COMPARE, &remark));
        let room = usize::from(inside.width);
        canvas.text(&mut inside, &[theme.plain(&self.term)], 2);
        canvas.divider(take_top(&mut inside, 1), Vec::new());
        let column = |index, text: &str| {
            let role = if index == self.metric { Role::Title } else { Role::Text };
            theme.span(role, format!("{text:>11}"))
        };
        let headings = METRICS.iter().enumerate().map(|(index, metric)| column(index, metric.0));
        let header = [theme.dim(format!(" {:<16}{:<13}", "strategy", "outcome"))]
            .into_iter()
            .chain(headings);
        canvas.row(take_top(&mut inside, 1), header.collect(), Vec::new());

        // Runs that were cut off would flatten the bars of those that ended.
        let runs = Vec::from_iter(
            self.comparison.0.iter().map(|run| (run.strategy, run.stop_reason(), run.tally())),
        );
        let ended = runs.iter().filter(|run| run.1 == Some(StopReason::Normal));
        let ended = ended.map(|run| metric(&run.2)).max();
        let scale = ended.or(runs.iter().map(|run| metric(&run.2)).max()).unwrap_or(0).max(1);
        let height = (usize::from(inside.height) / runs.len()).clamp(2, 3);
        for index in self.cursor.window(runs.len(), usize::from(inside.height) / height) {
            let (strategy, stop_reason, tally) = &runs[index];
            let role = match stop_reason {
                Some(StopReason::Normal) => Role::Good,
                Some(_) => Role::Warning,
                None => Role::Dim,
            };
            let outcome = stop_reason.map_or("running…", StopReason::describe);
            let mut label = vec![
                theme.span(Role::Title, format!("{strategy:<16}")),
                theme.span(role, format!("{outcome:<13}")),
            ];
            let figures = METRICS.iter().map(|metric| short(metric.1(tally))).enumerate();
            label.extend(figures.map(|(index, figure)| column(index, &figure)));
            let (mut rows, target) = (take_top(&mut inside, height), Target::Row(COMPARE, index));
            canvas.hit(rows, target);
            canvas.item(take_top(&mut rows, 1), target, index == self.cursor.selected, label);
            let span = (room / 3).max(24);
            let length = (u128::from(metric(tally).min(scale)) * span as u128)
                .div_ceil(scale.into()) as usize;
            let bar =
                if *stop_reason == Some(StopReason::Normal) { "▄" } else { "░" }.repeat(length);
            let counts = theme.dim(format!(" {}", tally.counts));
            let bar = theme.span(Role::Bar, format!(" {bar:<span$}"));
            canvas.row(rows, vec![bar, counts], Vec::new());
        }
    }
}
