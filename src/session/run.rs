//! An automatic run, made away from the session and recorded in it afterwards.

use super::checkpoints::Trail;
use super::history::TermCheck;
use super::{Hit, Replay, ReplayError, Route, Snapshot, State, Watcher};
use crate::budget::{Budget, guarded};
use crate::machine::{Control, StopReason};
use crate::rewrite::{Move, Rule, Step, Strategy, first_step};
use crate::term::Flat;

/// The nodes that may be read back to learn the first steps of a run one by one.
const OPENING_BUDGET: u64 = 50_000;

/// Where a run has got to, and why it went no further.
pub(crate) struct Reached {
    pub replay: Replay,
    pub stop_reason: StopReason,
    /// The condition that the last step met.
    pub met: Option<Hit>,
}

/// A run to be made.
pub(crate) struct RunRequest {
    pub start: Snapshot,
    pub strategy: Strategy,
    pub max_steps: u64,
    pub budget: Budget,
    pub watcher: Watcher,
    /// The way from step 0 to the start, if the watcher wants it.
    pub past: Option<Route>,
    /// Whether to keep checkpoints on the way, for travelling in the run.
    pub keeps_checkpoints: bool,
}

/// A finished run.
pub(crate) struct Run {
    pub strategy: Strategy,
    pub stop_reason: StopReason,
    pub met: Option<Hit>,
    pub end: Snapshot,
    /// The first steps, each with the fingerprint of its result.
    pub(super) opening: Vec<(Step, u64)>,
    pub(super) trail: Trail,
    pub(super) term_check: TermCheck,
}

/// Called after each step with its rule.
pub(crate) type Trace<'t> = &'t mut dyn FnMut(Rule, &Replay);

impl Run {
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

impl RunRequest {
    /// A run that has no past, and keeps no checkpoints.
    pub fn new(
        start: Snapshot,
        strategy: Strategy,
        max_steps: u64,
        budget: Budget,
        watcher: Watcher,
    ) -> RunRequest {
        RunRequest {
            start,
            strategy,
            max_steps,
            budget,
            watcher,
            past: None,
            keeps_checkpoints: false,
        }
    }

    /// Takes the steps and keeps nothing. See [`Replay::endless`] for `outgrow`.
    pub fn drive(self, outgrow: bool, control: &Control, trace: Option<Trace<'_>>) -> Reached {
        self.drive_past(outgrow, control, trace, |_| false)
    }

    /// `observe` is called now and then, and tells whether it must see the very next step.
    fn drive_past(
        mut self,
        outgrow: bool,
        control: &Control,
        mut trace: Option<Trace<'_>>,
        mut observe: impl FnMut(&mut Replay) -> bool,
    ) -> Reached {
        let last = self.start.step.saturating_add(self.max_steps);
        let mut replay = Replay::endless(self.start, self.strategy, self.budget, outgrow);
        let ahead = [Move::Run { strategy: self.strategy, count: self.max_steps }];
        if let Err(ReplayError::Stopped(stop_reason)) =
            self.watcher.attach(self.past, &ahead, &mut replay, control)
        {
            return Reached { replay, stop_reason, met: None };
        }
        let mut singly = true;
        let met = loop {
            if replay.step == last {
                break None;
            }
            let advanced = if self.watcher.is_empty() {
                let steps = if singly { 1 } else { last - replay.step };
                replay.advance_by(steps, control).map(|rule| (rule, None))
            } else {
                self.watcher.advance(&mut replay, control)
            };
            let (rule, met) = match advanced {
                Ok(advanced) => advanced,
                Err(ReplayError::Stopped(stop_reason)) => {
                    return Reached { replay, stop_reason, met: None };
                }
                Err(_) => break None,
            };
            if let Some(trace) = &mut trace {
                trace(rule, &replay);
            }
            singly = observe(&mut replay) || trace.is_some();
            if met.is_some() {
                break met;
            }
        };
        let asked = if met.is_some() { StopReason::Breakpoint } else { StopReason::Steps };
        Reached { stop_reason: replay.is_over(control).unwrap_or(asked), replay, met }
    }

    /// Makes the run, with what a session needs to record it and to travel in it.
    pub fn execute(self, control: &Control, trace: Option<Trace<'_>>) -> Run {
        let strategy = self.strategy;
        let (mut opening, mut nodes_left) = (Vec::new(), OPENING_BUDGET);
        let mut previous =
            if let State::Term(term) = &self.start.state { Some(term.clone()) } else { None };
        let (mut trail, keeps_checkpoints) = (Trail::new(self.start.step), self.keeps_checkpoints);
        let Reached { replay, stop_reason, met } =
            self.drive_past(trace.is_none(), control, trace, |replay| {
                if let Some(before) = previous.take().filter(|_| replay.size() <= nodes_left) {
                    nodes_left -= replay.size();
                    let term = previous.insert(replay.term());
                    opening.extend(
                        first_step(&Flat::of(&before), strategy)
                            .map(|step| (step, term.fingerprint())),
                    );
                }
                if keeps_checkpoints {
                    trail.consider(replay);
                }
                previous.is_some()
            });
        let end = replay.into_snapshot();
        Run {
            strategy,
            stop_reason,
            met,
            term_check: TermCheck::of(&end.state),
            end,
            opening,
            trail,
        }
    }
}
