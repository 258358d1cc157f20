//! Making the terms just behind the current one ahead of time, so that undo stays a pointer even
//! where their checkpoints were dropped.

use std::ops::RangeInclusive;

use super::work::{Late, Worker};
use crate::machine::Control;
use crate::session::{Session, Snapshot};

/// How many steps back are kept ready, and how many are made at a time.
const STEPS: u64 = 5;
/// A smaller term is quick to make again, and several larger ones would fill the checkpoints.
const SIZES: RangeInclusive<u32> = 20_000..=400_000;

#[derive(Default)]
pub(super) struct Prefetch {
    /// The terms up to a step of a line.
    terms: Late<(usize, u64), Vec<Snapshot>>,
    /// Their line, until they have been handed to the session.
    awaited: Option<usize>,
}

impl Prefetch {
    pub fn refresh(&mut self, session: &mut Session, worker: &Worker) {
        if let Some(line) = self.awaited {
            let Some(snapshots) = self.terms.get() else { return };
            snapshots.iter().for_each(|snapshot| session.remember(line, snapshot.clone()));
            self.awaited = None;
        }
        let (line, Snapshot { term, step, .. }) = (session.line(), session.current());
        let missing =
            (step.saturating_sub(STEPS)..*step).rfind(|&step| !session.has_term(line, step));
        let wanted =
            |&last: &u64| SIZES.contains(&term.size()) && !self.terms.is_for(&(line, last));
        let Some(last) = missing.filter(wanted) else { return };
        let first = last.saturating_sub(STEPS - 1);
        let route = session.route(line, first, last);
        self.awaited = Some(line);
        self.terms.want_now((line, last), worker, move |control: &Control| {
            let mut replay = route.replay();
            let snapshot = |step| {
                replay.skip_to(step, control).ok()?;
                (replay.size() <= u64::from(*SIZES.end())).then(|| replay.snapshot())
            };
            Some((first..=last).filter_map(snapshot).collect())
        });
    }
}
