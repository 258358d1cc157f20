//! A line's worth about each step near the ones in view, for the History pane and the CL plot.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::measures::plotted_cl;
use super::work::{Late, Worker};
use crate::machine::Control;
use crate::measure::Object;
use crate::rewrite::Rule;
use crate::session::{Place, Replay, Session};
use crate::syntax::{Abbreviations, Definitions, Printer};
use crate::term::{Flat, Position};

/// A larger term is described by its size alone.
const MAX_READ: u64 = 50_000;
const PREVIEW_WIDTH: usize = 240;
/// The cache starts afresh when it holds this many.
const MAX_KEPT: usize = 20_000;

#[derive(Clone)]
pub(super) struct Glance {
    pub rule: Option<Rule>,
    pub size: u64,
    pub term: Option<TermGlance>,
}

#[derive(Clone)]
pub(super) struct TermGlance {
    pub preview: String,
    pub fingerprint: u64,
    pub cl: Vec<Object>,
}

impl Glance {
    fn of(replay: &Replay, rule: Option<Rule>, definitions: Option<&Definitions>) -> Glance {
        let term = (replay.size() <= MAX_READ).then(|| {
            let flat = Flat::readable(&replay.term());
            let names = Abbreviations::if_any(&flat, definitions);
            let preview = Printer::new(&flat, Position::ROOT)
                .labelled(|at| names.get(at))
                .preview(PREVIEW_WIDTH);
            let cl = plotted_cl(&flat);
            TermGlance { preview, fingerprint: flat.root().fingerprint(), cl }
        });
        Glance { rule, size: replay.size(), term }
    }
}

/// The line, and the first and last steps.
type Stretch = (usize, u64, u64);

#[derive(Default)]
pub(super) struct Glances {
    known: FxHashMap<Place, Glance>,
    /// One stretch for the History pane, and one for the plot.
    pending: [Late<Stretch, Vec<(Place, Glance)>>; 2],
}

impl Glances {
    pub fn get(&self, session: &Session, step: u64) -> Option<&Glance> {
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
        worker: &Worker,
    ) {
        if self.known.len() > MAX_KEPT {
            *self = Glances::default();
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
            self.pending[slot].want((line, first, last), worker, || {
                let (route, origin) =
                    (session.route(line, first.saturating_sub(1), last), session.origin.clone());
                let places: Vec<Place> =
                    (first..=last).map(|step| session.history.place(line, step)).collect();
                let cost =
                    route.cost() + places.len() as u64 * u64::from(session.current().term.size());
                (cost, move |control: &Control| {
                    let mut replay = route.replay();
                    replay.skip_to(first.saturating_sub(1), control).ok()?;
                    let glance = |place: Place| {
                        let rule =
                            if place.step > 0 { Some(replay.advance(control).ok()?) } else { None };
                        (!control.is_stopped()).then(|| {
                            (place, Glance::of(&replay, rule, names.then_some(&origin.definitions)))
                        })
                    };
                    places.into_iter().map(glance).collect()
                })
            });
            self.collect(slot, session);
        }
    }

    fn collect(&mut self, slot: usize, session: &mut Session) {
        let Some(glances) = self.pending[slot].get() else { return };
        for (place, glance) in glances {
            glance.term.iter().for_each(|term| session.history.sight(*place, term.fingerprint));
            self.known.insert(*place, glance.clone());
        }
        self.pending[slot] = Late::default();
    }
}
