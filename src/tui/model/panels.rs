//! What the panes say of the whole term. Each part is made only while its pane is on show.

use std::sync::Arc;

use super::scope_panel::ScopePanel;
use super::{Background, HistoryRows, Presenter, RedexList, ShownTerm};
use crate::jobs::Pool;
use crate::machine::{Answer, Control, Landmarks, Summary};
use crate::measure::Measures;
use crate::rewrite::{Copies, Region, Step, Strategy};
use crate::session::Session;
use crate::term::{Flat, Position};

/// The largest unfolding that is built for showing.
pub(crate) const MAX_UNFOLDING: u32 = 1_000_000;
/// Above this size, a term is not compared with the one before: both would be in memory.
const MAX_COMPARED: u32 = 1_000_000;
/// A larger result is not worth printing for a preview.
const MAX_PREVIEWED: u32 = 5_000;
/// More of a term than any pane shows.
const PREVIEW_WIDTH: usize = 2_000;

/// The measures of a term, and what the last step did.
pub(crate) struct Measured {
    pub measures: Measures,
    /// The number of variables, at the start of the list, whose level is above 0 or has changed.
    pub telling: usize,
    /// What the last step wrote.
    pub written: Option<Region>,
}

impl Measured {
    /// Measures `flat`, which `last` led to: a step, with the term before it.
    pub fn new(flat: &Flat, last: Option<(&Flat, Step)>) -> Measured {
        let mut measures = Measures::new(flat, last.map(|(before, _)| before));
        let written = last.map(|(before, step)| step.written(before, flat));
        Measured { telling: measures.put_telling_variables_first(), measures, written }
    }
}

pub(crate) struct Unfolding {
    pub shown: ShownTerm,
    /// The β-redexes that the selected step projects to, in order.
    pub copies: Vec<Position>,
}

/// What a step would do.
pub(crate) struct Preview {
    pub summary: Summary,
    /// The whole result, if it is short.
    pub reduct: Option<String>,
}

/// The panels that the panes on show have a use for.
#[derive(Clone, Copy)]
pub(crate) struct WantedPanels {
    pub redexes: bool,
    pub measures: bool,
    pub unfolding: bool,
}

/// The panels of one term.
#[derive(Default)]
pub(crate) struct Panels {
    /// By the strategy, and whether permutations are listed.
    pub redexes: Background<(Strategy, bool), RedexList>,
    pub measured: Background<(), Measured>,
    /// `None` inside if the term is too large.
    pub unfolding: Background<Option<Position>, Option<Unfolding>>,
    /// By the step; none for the next one of a machine.
    pub preview: Background<Option<Step>, Preview>,
    pub answer: Background<(), Answer>,
    /// The answer, found ahead of a run that is on its way there.
    pub early_answer: Background<(), Answer>,
    pub scope: ScopePanel,
    /// The rows of the History pane. They outlast a change of term.
    pub history_rows: HistoryRows,
    /// The whole term, while a window on it is on show.
    pub(super) whole: Background<(), Arc<ShownTerm>>,
}

impl Panels {
    pub fn forget(&mut self, pool: &Pool) {
        self.redexes.forget(pool);
        self.measured.forget(pool);
        self.unfolding.forget(pool);
        self.preview.forget(pool);
        self.answer.forget(pool);
        self.early_answer.forget(pool);
        self.scope = ScopePanel::default();
        self.whole.forget(pool);
    }

    /// Gives up the work that takes long, if it is still going on.
    pub fn stop_unfinished(&mut self, pool: &Pool) {
        if self.whole.progress().is_some() {
            self.whole.forget(pool);
        }
        self.scope.stop_unfinished(pool);
    }

    pub(super) fn want_redexes(
        &mut self,
        shown: &Arc<ShownTerm>,
        key: (Strategy, bool),
        pool: &Pool,
    ) {
        self.redexes.want(key, pool, || {
            let shown = Arc::clone(shown);
            (shown.flat.len() as u64, move |_: &Control| Some(RedexList::new(&shown, key.0, key.1)))
        });
    }

    /// Asks for the unfolding, with the copies in it of the redex of `step`.
    pub(super) fn want_unfolding(
        &mut self,
        shown: &Arc<ShownTerm>,
        session: &Session,
        step: Option<Step>,
        pool: &Pool,
    ) {
        let at = step.filter(|step| step.rule.fires_a_lambda()).map(|step| step.at);
        self.unfolding.want(at, pool, || {
            let (shown, presenter) =
                (Arc::clone(shown), Presenter::new(session, shown.look, false));
            // Few cuts can unfold to many nodes.
            ((shown.flat.len() as u64).pow(2), move |_: &Control| {
                let traced = Copies::traced(&shown.flat, at, MAX_UNFOLDING);
                let shown = |(term, copies)| Unfolding { shown: presenter.whole(&term), copies };
                Some(traced.map(shown))
            })
        });
    }

    /// Asks what `step` does to the term of `shown`, or with a window what the next step does.
    pub(super) fn want_preview(
        &mut self,
        shown: &Arc<ShownTerm>,
        session: &Session,
        step: Option<Step>,
        pool: &Pool,
    ) {
        self.preview.want(step, pool, || {
            let (shown, presenter) =
                (Arc::clone(shown), Presenter::new(session, shown.look, false));
            let (start, strategy, budget) =
                (Arc::clone(&session.start), session.strategy, session.budget.for_panes());
            let by_machine = shown.machine_step(strategy, &budget);
            let cost = match by_machine {
                Some(_) if strategy.is_by_need() => 0,
                Some(_) => shown.size / 8,
                None => shown.size,
            };
            (cost, move |control: &Control| {
                let names = shown.look.names.then_some(&start.definitions);
                if let Some(mut driver) = by_machine {
                    let summary = driver.advance_summarised(names, control).ok()?;
                    return Some(Preview { summary, reduct: None });
                }
                let (step, before) = (step?, &shown.flat);
                let (next, landmarks) =
                    ((step.rule, step.charged(before)), Landmarks::of(step, before));
                let summary = Summary::before(next, before, landmarks, names);
                let worth_making = before.root().size().saturating_mul(4).max(50_000);
                let limit = worth_making.min(budget.what_is_left().max_size());
                let Ok(term) = step.take(before, limit) else {
                    return Some(Preview { summary, reduct: None });
                };
                let print =
                    || presenter.whole(&term).printer(Position::ROOT, None).preview(PREVIEW_WIDTH);
                let after = Flat::of(&term);
                let summary = summary.after(&after, step.result(before, &after).into(), names);
                Some(Preview { summary, reduct: (term.size() <= MAX_PREVIEWED).then(print) })
            })
        });
    }

    /// Asks what the term of `shown`, a normal form, comes to.
    pub fn want_answer(&mut self, shown: &Arc<ShownTerm>, session: &Session, pool: &Pool) {
        self.answer.want((), pool, || {
            let shown = Arc::clone(shown);
            let start = Arc::clone(&session.start);
            let budget = session.budget.for_panes().what_is_left();
            let (strategy, is_small) = (session.strategy, shown.size < 300);
            // Few cuts can unfold to many nodes.
            let is_quick = shown.whole_flat().is_some_and(|flat| is_small || flat.root().is_pure());
            let cost = if is_quick { shown.size } else { shown.size.saturating_pow(2) };
            (cost, move |control: &Control| {
                let ends = (&start.term, shown.whole_flat());
                Answer::of_run(ends, strategy, &start.definitions, &budget, control)
            })
        });
    }

    pub(super) fn want_measures(&mut self, shown: &Arc<ShownTerm>, session: &Session, pool: &Pool) {
        self.measured.want((), pool, || {
            let (shown, step) = (Arc::clone(shown), session.current().step);
            let size = shown.flat.root().size();
            let compares = step > 0
                && size
                    <= MAX_COMPARED.min(session.budget.for_panes().what_is_left().max_shown_size());
            let driver = compares.then(|| session.driver(session.line(), step - 1, step));
            let cost = u64::from(size) + driver.as_ref().map_or(0, |driver| driver.cost());
            (cost, move |control: &Control| {
                let Some(driver) = driver else { return Some(Measured::new(&shown.flat, None)) };
                let driver = driver.for_panes_at(step - 1, control)?;
                let before = Flat::readable(&driver.term());
                let last = driver.upcoming(&before).map(|last| (&before, last));
                Some(Measured::new(&shown.flat, last))
            })
        });
    }
}
