//! What the panes say of the whole term. Each part is made only while its pane is on show.

use std::sync::Arc;

use super::{Background, RedexList, ShownTerm, Worker};
use crate::machine::Control;
use crate::measure::Measures;
use crate::rewrite::{Region, Rule, Step, Strategy};
use crate::session::Session;
use crate::term::{Flat, Position};

/// The largest unfolding that is built for showing.
pub(crate) const MAX_UNFOLDING: u32 = 1_000_000;
/// Above this size, a term is not compared with the one before: both would be in memory.
const MAX_COMPARED: u32 = 1_000_000;
/// A larger term has no preview of a step: it would take long, and much memory.
const MAX_PREVIEWED: u32 = 400_000;
/// More of a term than any pane shows.
const PREVIEW_WIDTH: usize = 2_000;

/// The step that led to a term.
pub(crate) struct LastStep {
    pub rule: Rule,
    pub written: Region,
}

/// The measures of a term, and what the last step did.
pub(crate) struct Measured {
    pub measures: Measures,
    pub last: Option<LastStep>,
}

impl Measured {
    /// Measures `flat`, which `last` led to: a step, with the term before it.
    pub fn new(flat: &Flat, last: Option<(&Flat, Step)>) -> Measured {
        Measured {
            measures: Measures::new(flat, last.map(|(before, _)| before)),
            last: last.map(|(before, step)| LastStep {
                rule: step.rule,
                written: step.written(before, flat),
            }),
        }
    }
}

/// The panels of one term.
#[derive(Default)]
pub(crate) struct Panels {
    /// By the strategy, and whether permutations are listed.
    pub redexes: Background<(Strategy, bool), RedexList>,
    pub measured: Background<(), Measured>,
    /// `None` inside these two if the term is too large.
    pub unfolding: Background<(), Option<String>>,
    pub preview: Background<Step, Option<String>>,
}

impl Panels {
    pub fn forget(&mut self, worker: &Worker) {
        self.redexes.forget(worker);
        self.measured.forget(worker);
        self.unfolding.forget(worker);
        self.preview.forget(worker);
    }

    pub fn want_redexes(&mut self, shown: &Arc<ShownTerm>, key: (Strategy, bool), worker: &Worker) {
        self.redexes.want(key, worker, || {
            let shown = Arc::clone(shown);
            (shown.flat.len() as u64, move |_: &Control| Some(RedexList::new(&shown, key.0, key.1)))
        });
    }

    pub fn want_unfolding(&mut self, shown: &Arc<ShownTerm>, session: &Session, worker: &Worker) {
        self.unfolding.want((), worker, || {
            let (shown, show) = (Arc::clone(shown), ShownTerm::maker(session, shown.look));
            // Few cuts can unfold to many nodes.
            ((shown.flat.len() as u64).pow(2), move |_: &Control| {
                let unfolding = shown.flat.unfold(MAX_UNFOLDING);
                Some(
                    unfolding.map(|term| {
                        show(&term).printer(Position::ROOT, None).preview(PREVIEW_WIDTH)
                    }),
                )
            })
        });
    }

    pub fn want_preview(
        &mut self,
        shown: &Arc<ShownTerm>,
        session: &Session,
        step: Step,
        worker: &Worker,
    ) {
        self.preview.want(step, worker, || {
            let max_size = MAX_PREVIEWED.min(session.memory.share(16).max_size());
            let (shown, show) = (Arc::clone(shown), ShownTerm::maker(session, shown.look));
            let size = shown.flat.root().size();
            (size.into(), move |_: &Control| {
                let limit = size.saturating_mul(4).max(50_000).min(2 * max_size);
                let term = (size <= max_size).then(|| step.take(&shown.flat, limit).ok()).flatten();
                Some(
                    term.map(|term| {
                        show(&term).printer(Position::ROOT, None).preview(PREVIEW_WIDTH)
                    }),
                )
            })
        });
    }

    pub fn want_measures(&mut self, shown: &Arc<ShownTerm>, session: &Session, worker: &Worker) {
        self.measured.want((), worker, || {
            let (shown, step) = (Arc::clone(shown), session.current().step);
            let size = shown.flat.root().size();
            let compares = step > 0 && size <= MAX_COMPARED.min(session.memory.share(6).max_size());
            let route = compares.then(|| session.route(session.line(), step - 1, step));
            let cost = u64::from(size) + route.as_ref().map_or(0, |route| route.cost());
            (cost, move |control: &Control| {
                let Some(mut replay) = route.map(|route| route.replay()) else {
                    return Some(Measured::new(&shown.flat, None));
                };
                replay.skip_to(step - 1, control).ok()?;
                let before = Flat::readable(&replay.term());
                Some(Measured::new(
                    &shown.flat,
                    replay.upcoming(&before).map(|last| (&before, last)),
                ))
            })
        });
    }
}
