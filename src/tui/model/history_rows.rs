//! A line's worth about each step near the ones in view, for the History pane and the CL plot.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Background;
use crate::jobs::Pool;
use crate::machine::{Control, Driver, Summary};
use crate::measure::{Object, leading_objects};
use crate::session::{Place, Session};
use crate::syntax::{Abbreviations, Definitions};
use crate::term::Flat;

/// The largest term that a row spells out. For a larger one, the row says only what the step did.
const MAX_READ: u64 = 3_000;
const PREVIEW_WIDTH: usize = 240;
/// The cache starts afresh when it holds this many.
const MAX_KEPT: usize = 20_000;

#[derive(Clone)]
pub(crate) struct HistoryRow {
    /// The step that led here.
    pub summary: Option<Summary>,
    pub size: u64,
    pub term: Option<RowTerm>,
}

#[derive(Clone)]
pub(crate) struct RowTerm {
    pub preview: String,
    pub fingerprint: u64,
    pub cl: Vec<Object>,
}

impl HistoryRow {
    fn of(driver: &Driver, summary: Option<Summary>, names: Option<&Definitions>) -> HistoryRow {
        let term = (driver.size() <= MAX_READ).then(|| {
            let flat = Flat::readable(&driver.term());
            let (sources, names) =
                (names.map(|own| &*own.sources), Abbreviations::if_any(&flat, names));
            let preview = flat.printer().naming(&names).showing(sources).preview(PREVIEW_WIDTH);
            let cl = leading_objects(&flat);
            RowTerm { preview, fingerprint: flat.root().fingerprint(), cl }
        });
        HistoryRow { summary, size: driver.size(), term }
    }
}

/// How many steps of a machine take as long as laying out one node.
const MACHINE_SPEED: u64 = 16;

fn row_cost(size: u64) -> u64 {
    if size <= MAX_READ { size / 4 } else { 100 }
}

/// The line, and the first and last steps.
type Stretch = (usize, u64, u64);

#[derive(Default)]
pub(crate) struct HistoryRows {
    known: FxHashMap<Place, HistoryRow>,
    /// One stretch for the History pane, and one for the plot.
    pending: [Background<Stretch, Vec<(Place, HistoryRow)>>; 2],
}

impl HistoryRows {
    pub fn get(&self, session: &Session, step: u64) -> Option<&HistoryRow> {
        self.known.get(&session.history.place(session.line(), step))
    }

    /// What to show for a step that is not known.
    pub fn placeholder(&self) -> &'static str {
        self.pending[0].placeholder()
    }

    /// Asks for what is missing of two ranges of steps on the current line.
    pub fn want(
        &mut self,
        ranges: [RangeInclusive<u64>; 2],
        session: &mut Session,
        names: bool,
        pool: &Pool,
    ) {
        if self.known.len() > MAX_KEPT {
            *self = HistoryRows::default();
        }
        let mut asked = None;
        for (slot, range) in ranges.into_iter().enumerate() {
            self.collect(slot, session);
            let covered =
                |step: &u64| asked.is_some_and(|(first, last)| (first..=last).contains(step));
            let mut missing = range.filter(|step| {
                *step <= session.end() && self.get(session, *step).is_none() && !covered(step)
            });
            let Some(first) = missing.next() else { continue };
            let (line, last) = (session.line(), missing.next_back().unwrap_or(first));
            asked = Some((first, last));
            self.pending[slot].want((line, first, last), pool, || {
                let (driver, start) =
                    (session.driver(line, first.saturating_sub(1), last), session.start.clone());
                let places: Vec<Place> =
                    (first..=last).map(|step| session.history.place(line, step)).collect();
                let cost = driver.cost() / MACHINE_SPEED
                    + places.len() as u64 * row_cost(session.current().size());
                (cost, move |control: &Control| {
                    let mut driver = driver.for_panes_at(first.saturating_sub(1), control)?;
                    let names = names.then_some(&start.definitions);
                    let row = |place: Place| {
                        let summary =
                            (place.step > 0).then(|| driver.advance_summarised(names, control));
                        let summary = summary.transpose().ok()?;
                        (!control.is_stopped())
                            .then(|| (place, HistoryRow::of(&driver, summary, names)))
                    };
                    places.into_iter().map(row).collect()
                })
            });
            self.collect(slot, session);
        }
    }

    fn collect(&mut self, slot: usize, session: &mut Session) {
        let Some(history_rows) = self.pending[slot].get() else { return };
        for (place, row) in history_rows {
            if let Some(term) = &row.term {
                session.history.sight(*place, term.fingerprint);
            }
            self.known.insert(*place, row.clone());
        }
        self.pending[slot] = Background::default();
    }
}
