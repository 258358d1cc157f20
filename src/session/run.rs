//! An automatic run, made away from the session and recorded in it afterwards.

use std::ops::ControlFlow;

use super::checkpoints::{Checkpoint, RunCheckpoints};
use super::history::TermCheck;
use super::{Hit, Jump, Watcher};
use crate::budget::{Budget, guarded};
use crate::machine::{Control, DriveError, Driver, Observer, Snapshot, StopReason};
use crate::rewrite::{Rule, Step};
use crate::term::Flat;

/// The nodes that may be read back to learn the first steps of a run one by one.
const OPENING_NODES: u64 = 50_000;

/// A finished run.
pub(crate) struct Run {
    pub stop_reason: StopReason,
    /// The condition that the last step met.
    pub met: Option<Hit>,
    pub end: Snapshot,
    /// The first steps, each with the fingerprint of its result.
    pub(super) opening: Vec<(Step, u64)>,
    pub(super) checkpoints: Vec<Checkpoint>,
    pub(super) term_check: TermCheck,
}

impl From<Run> for Jump {
    fn from(Run { end, checkpoints, .. }: Run) -> Jump {
        Jump { end, checkpoints }
    }
}

impl Run {
    /// The largest last term whose fingerprint is worth the wait, when nobody is at a screen.
    pub const MAX_FINGERPRINTED: u64 = 1_000_000;

    /// Makes the run that is ahead of `driver`, with checkpoints for travelling in it.
    pub fn make(driver: Driver, watcher: Watcher, control: &Control) -> Run {
        let mut observer = RunCheckpoints::along(&driver);
        let run = Run::observed(driver, watcher, control, &mut observer);
        Run { checkpoints: observer.checkpoints, ..run }
    }

    /// Makes the run that is ahead of `driver` in view of `observer`, and takes no checkpoints.
    pub fn observed(
        mut driver: Driver,
        mut watcher: Watcher,
        control: &Control,
        observer: &mut (impl Observer + ?Sized),
    ) -> Run {
        let nodes_left = if driver.machine().is_some() { 0 } else { OPENING_NODES };
        let mut opening = Opening { steps: Vec::new(), next: None, nodes_left };
        let stop_reason = driver.run(control, &mut (&mut watcher, &mut (&mut opening, observer)));
        let (end, met) = (driver.into_snapshot(), watcher.take_hit(control).map(|(_, hit)| hit));
        let term_check = TermCheck::of(&end.state);
        Run { stop_reason, met, end, opening: opening.steps, checkpoints: Vec::new(), term_check }
    }

    /// Has the run checked by the fingerprint of its last term, if that has at most `max_size` nodes and
    /// can be read back. Otherwise only a small term's is known, and a larger one is checked by its size.
    pub fn fingerprint_up_to(&mut self, max_size: u64, budget: &Budget) {
        let state = &self.end.state;
        if state.size() <= max_size && state.fits(&budget.for_new_steps().what_is_left()) {
            self.term_check = guarded(|| state.term().fingerprint())
                .map_or(self.term_check, TermCheck::Fingerprint);
        }
    }
}

/// The observer that learns the first steps of a run, so that it can follow those taken by hand before.
struct Opening {
    steps: Vec<(Step, u64)>,
    /// The step that is being taken.
    next: Option<Step>,
    nodes_left: u64,
}

impl Observer for Opening {
    fn before(&mut self, driver: &mut Driver, _: &Control) -> Result<u64, DriveError> {
        self.next = (driver.size() <= self.nodes_left)
            .then(|| driver.upcoming(&Flat::of(&driver.term())))
            .flatten();
        Ok(if self.next.is_some() { 1 } else { u64::MAX })
    }

    fn after(&mut self, _: Rule, driver: &mut Driver, _: &Control) -> ControlFlow<()> {
        match self.next.zip(self.nodes_left.checked_sub(driver.size())) {
            Some((step, left)) => {
                self.steps.push((step, driver.term().fingerprint()));
                self.nodes_left = left;
            }
            None => self.nodes_left = 0,
        }
        ControlFlow::Continue(())
    }
}
