//! The profile view: which definitions the steps of a run go to, for one strategy or two.

use std::cmp::Reverse;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::{Entry, View};
use crate::explore::{Cost, PROFILED_STEPS, Profile, Profiler};
use crate::machine::{Control, StopReason};
use crate::rewrite::{Rule, Strategy};
use crate::text::{clipped, counted, grouped};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec, cycled};
use crate::tui::model::{ActionContext, Background, Debugger, Services, UNBOUNDED};
use crate::tui::widgets::{
    Canvas, Cursor, Hint, Role, Spans, Theme, padded, take_bottom, take_top,
};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("profile", "%", "which definitions the steps go to"),
    panes: &[PROFILE],
    also: &[],
    needs_whole: false,
    open: |_, context| Ok(Box::new(ProfileView::new(context.debugger.session.strategy))),
};

const PROFILE: Pane = Pane("Profile");
const NAME_WIDTH: usize = 12;
const COLUMN_GAP: usize = 2;

/// A figure to sort by: its heading, and how to read it off a definition's cost.
type Metric = (&'static str, fn(&Cost) -> u64);

const METRICS: [Metric; 4] = [
    ("steps", |cost| cost.counts.total()),
    ("dB/beta", |cost| cost.counts.of(Rule::DB) + cost.counts.of(Rule::Beta)),
    ("calls", |cost| cost.calls),
    ("copied", |cost| cost.copied),
];

#[derive(Default)]
struct ProfileView {
    /// The session's strategy, and perhaps a second one beside it.
    strategies: Vec<Strategy>,
    profiles: [Background<Strategy, Profile>; 2],
    metric: usize,
    cursor: Cursor,
}

/// A definition, with its cost under each strategy.
type Row<'r> = (&'r str, [Option<&'r Cost>; 2]);

impl ProfileView {
    fn new(strategy: Strategy) -> ProfileView {
        ProfileView { strategies: vec![strategy], ..ProfileView::default() }
    }

    /// The greatest first.
    fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = std::collections::BTreeMap::<&str, [Option<&Cost>; 2]>::new();
        for (side, profile) in self.profiles.iter().enumerate().take(self.strategies.len()) {
            for cost in profile.get().iter().flat_map(|profile| &profile.costs) {
                rows.entry(&cost.name).or_default()[side] = Some(cost);
            }
        }
        let mut rows: Vec<Row<'_>> = rows.into_iter().collect();
        rows.sort_by_key(|row| Reverse(self.figures(row)));
        rows
    }

    fn figures(&self, row: &Row<'_>) -> [u64; 2] {
        row.1.map(|cost| cost.map_or(0, METRICS[self.metric].1))
    }

    /// Sets the next strategy beside the first, those of its family first; after the last, none.
    fn cycle_second(&mut self, by: isize) {
        let first = self.strategies[0];
        let mut others: Vec<Strategy> =
            Strategy::evaluators().filter(|&other| other != first).collect();
        others.sort_by_key(|other| {
            (other.family() != first.family(), !other.is_by_need(), other.uses(Rule::Spl))
        });
        let current = others.iter().position(|other| Some(other) == self.strategies.get(1));
        self.strategies.truncate(1);
        let next = cycled(current.unwrap_or(others.len()), by, others.len() + 1);
        self.strategies.extend(others.get(next));
    }

    /// How the run of one strategy has gone.
    fn outcome(&self, theme: &Theme, side: usize) -> Spans {
        let (role, text) = match (self.profiles[side].get(), self.profiles[side].progress()) {
            (Some(Profile { stop_reason, tally, .. }), _) => {
                let role =
                    if *stop_reason == StopReason::Normal { Role::Text } else { Role::Warning };
                let (end, steps) = (stop_reason.describe(), counted(tally.steps, "step"));
                (role, format!("{end} after {steps}: {}", tally.counts))
            }
            (None, Some(tally)) => {
                (Role::Dim, format!("running… {}", counted(tally.steps, "step")))
            }
            (None, None) => (Role::Warning, self.profiles[side].placeholder().into()),
        };
        vec![theme.span(Role::Title, format!("{} ", self.strategies[side])), theme.span(role, text)]
    }
}

impl View for ProfileView {
    fn is_live(&self) -> bool {
        self.profiles.iter().any(|profile| profile.progress().is_some())
    }

    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        let Debugger { session, pool, .. } = debugger;
        for (side, slot) in self.profiles.iter_mut().enumerate() {
            let Some(&strategy) = self.strategies.get(side) else { return slot.forget(pool) };
            slot.want(strategy, pool, || {
                let (start, budget) =
                    (Arc::clone(&session.start), session.budget.for_panes().what_is_left());
                (UNBOUNDED, move |control: &Control| {
                    let profiler = Profiler::new(&start.definitions.sources);
                    Some(profiler.profile(
                        &start.term,
                        (strategy, PROFILED_STEPS),
                        &budget,
                        control,
                    ))
                })
            });
        }
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        match invoked.action {
            Action::NextStrategy => self.cycle_second(1),
            Action::PreviousStrategy => self.cycle_second(-1),
            Action::Answer => *self = ProfileView::new(self.strategies[0].strong_form()),
            Action::Fire => match self.rows().get(self.cursor.selected) {
                Some((_, [Some(Cost { first_call: Some(step), .. }), _])) => {
                    context.run_as_branch(true, self.strategies[0], *step);
                    return Reply::Close;
                }
                Some((name, _)) => {
                    context.services.say(format!("{} never calls {name}.", self.strategies[0]))
                }
                None => {}
            },
            _ => return Reply::CloseAndPass,
        }
        Reply::Done
    }

    fn navigate(&mut self, _: Pane, motion: Motion, _: &mut ActionContext<'_>) {
        match motion {
            Motion::Left => self.metric = cycled(self.metric, -1, METRICS.len()),
            Motion::Right => self.metric = cycled(self.metric, 1, METRICS.len()),
            _ => self.cursor.apply(motion, self.rows().len()),
        }
    }

    fn hints(&self, _: &Debugger, _: &Services) -> Vec<Hint> {
        let first = self.strategies[0];
        Hint::those(&[
            (first.strong_form() != first, Action::Answer, "to the answer"),
            (true, Action::Fire, "first call"),
            (true, Action::Right, "sort"),
            (true, Action::NextStrategy, "second strategy"),
            (true, Action::Back, "back"),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, _: &Debugger) {
        let (theme, rows, sides) = (canvas.theme, self.rows(), self.strategies.len());
        let remark = format!("from the start · sorted by {}", METRICS[self.metric].0);
        let mut inside = padded(canvas.pane(area, PROFILE, &remark));
        canvas.lines(&mut inside, (0..sides).map(|side| self.outcome(theme, side)).collect());
        canvas.divider(take_top(&mut inside, 1), Vec::new());
        if let Some((name, costs)) = rows.get(self.cursor.selected) {
            let mut below = take_bottom(&mut inside, sides + 1);
            canvas.divider(take_top(&mut below, 1), vec![theme.span(Role::Name, name)]);
            let line = |side: usize| {
                let counts = costs[side].map_or("no step".into(), |cost| cost.counts.to_string());
                vec![theme.dim(format!("{}: ", self.strategies[side])), theme.plain(counts)]
            };
            canvas.lines(&mut below, (0..sides).map(line).collect());
        }
        let room = usize::from(inside.width).saturating_sub(NAME_WIDTH + 2);
        let widest = |metric: &Metric| {
            let costs = rows.iter().flat_map(|row| row.1.iter().flatten());
            let figures = costs.map(|cost| grouped(metric.1(cost)).len());
            figures.fold(metric.0.len(), usize::max) + COLUMN_GAP
        };
        let widths = METRICS.each_ref().map(widest);
        let own = widths[self.metric];
        let scale = rows.iter().flat_map(|row| self.figures(row)).fold(1, u64::max);
        let width = if sides == 1 {
            room.saturating_sub(widths.iter().sum::<usize>() + 1)
        } else {
            (room / 2).saturating_sub(own + 1)
        }
        .min(50);
        let bar = |figure: u64| {
            let length = (u128::from(figure) * width as u128).div_ceil(scale.into()) as usize;
            theme.span(Role::Bar, format!(" {:<width$}", "▄".repeat(length)))
        };
        let column = |index: usize, text: &str| {
            let role = if index == self.metric { Role::Title } else { Role::Text };
            theme.span(role, format!("{text:>0$}", widths[index]))
        };
        let mut header = vec![theme.dim(format!(" {:<NAME_WIDTH$}", "definition"))];
        match sides {
            1 => header
                .extend(METRICS.iter().enumerate().map(|(index, metric)| column(index, metric.0))),
            _ => header.extend(self.strategies.iter().map(|strategy| {
                theme.span(Role::Title, format!("  {:<1$}", strategy.name(), width + own - 1))
            })),
        }
        canvas.lines(&mut inside, vec![header]);
        canvas.list(inside, PROFILE, &self.cursor, rows.len(), |index| {
            let (row, figures) = (&rows[index], self.figures(&rows[index]));
            let name = format!("{:<NAME_WIDTH$}", clipped(row.0, NAME_WIDTH));
            let mut spans = vec![theme.span(Role::Name, name)];
            if sides == 1 {
                let all = METRICS.iter().map(|metric| grouped(row.1[0].map_or(0, metric.1)));
                spans.extend(all.enumerate().map(|(index, figure)| column(index, &figure)));
                spans.push(bar(figures[0]));
            } else {
                spans.extend(figures.into_iter().flat_map(|figure| {
                    [theme.plain(format!("{:>own$}", grouped(figure))), bar(figure)]
                }));
            }
            spans
        });
    }
}
