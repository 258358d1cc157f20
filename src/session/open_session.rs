//! A session: a history, the place in it where the user stands, and how it goes on from there.

use std::sync::Arc;

use super::checkpoints::{Checkpoint, Checkpoints};
use super::history::TermCheck;
use super::{Breakpoint, Condition, History, Jump, Place, Record, Run, Scan, Start, Watcher};
use crate::budget::Budget;
use crate::machine::{Control, DriveError, Driver, SavePoint, Snapshot, State, StopReason};
use crate::program::{Emphasis, TracedRun, Untraceable};
use crate::rewrite::{Move, Step, Strategy, first_step};
use crate::syntax::SourceMap;
use crate::term::{Flat, Term};

/// A term with all that has been done to it.
#[derive(Clone)]
pub(crate) struct Session {
    pub start: Arc<Start>,
    pub history: History,
    pub strategy: Strategy,
    pub breakpoints: Vec<Breakpoint>,
    pub budget: Budget,
    /// The sides of the last join, once there has been one.
    pub last_join: Option<[(u64, Place); 2]>,
    /// The branch that redo follows.
    pub(super) line: usize,
    pub(super) current: Snapshot,
    pub(super) checkpoints: Checkpoints,
}

impl Session {
    /// A session with no steps.
    pub fn new(start: Start, strategy: Strategy, budget: Budget) -> Session {
        let term = start.term.clone();
        Session {
            start: Arc::new(start),
            history: History::new(term.fingerprint()),
            strategy,
            breakpoints: Vec::new(),
            budget,
            last_join: None,
            line: 0,
            current: Snapshot::start(term.clone()),
            checkpoints: Checkpoints::new(term),
        }
    }

    /// The term where the user stands.
    pub fn current(&self) -> &Snapshot {
        &self.current
    }

    /// The branch that redo follows.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Where the user stands.
    pub fn place(&self) -> Place {
        self.history.place(self.line, self.current.step)
    }

    /// The number of the last step of the current line.
    pub fn end(&self) -> u64 {
        self.history.end(self.line)
    }

    /// A driver along `line` to step `to`, which stands at a checkpoint at or before step `from`.
    pub fn driver(&self, line: usize, from: u64, to: u64) -> Driver {
        let checkpoint = |step| match self.history.place(line, step) {
            place if place == self.place() => self.current.clone(),
            place => self.checkpoints.up_to(&self.history, place),
        };
        let driver = |start: Snapshot| {
            let moves =
                self.history.moves(line, start.step, to, matches!(start.state, State::Machine(_)));
            Driver::new(start, moves, self.budget.clone())
        };
        let nearest = checkpoint(from);
        // Loading a large term into a machine can take longer than running up to it again.
        let earlier = std::iter::successors(Some(nearest.clone()), |later| {
            Some(checkpoint(later.step.checked_sub(1)?))
        });
        let is_large_term = matches!(&nearest.state, State::Term(term) if term.size() > 50_000);
        let worth_trying = if is_large_term && nearest.step < to { 32 } else { 1 };
        let cheapest = earlier.take(worth_trying).map(driver).min_by_key(Driver::cost);
        cheapest.unwrap_or_else(|| driver(nearest))
    }

    /// Where the nodes of the session's terms were written.
    pub fn sources(&self) -> &SourceMap {
        &self.start.definitions.sources
    }

    /// Keeps the checkpoints that were taken along `line`.
    fn remember(&mut self, line: usize, checkpoints: Vec<Checkpoint>) {
        for checkpoint in checkpoints {
            let place = self.history.place(line, checkpoint.step);
            if let Some(Snapshot { state: State::Term(term), .. }) = checkpoint.snapshot() {
                self.history.sight(place, term.fingerprint());
            }
            self.checkpoints.add(place, checkpoint);
        }
    }

    /// Stands where a jump along `line` has led.
    pub fn arrive(&mut self, line: usize, Jump { end, checkpoints }: Jump) {
        self.remember(line, checkpoints);
        self.stand_at(line, end);
    }

    pub(super) fn stand_at(&mut self, line: usize, snapshot: Snapshot) {
        (self.line, self.current) = (line, snapshot.clone());
        let place = self.place();
        if let State::Term(term) = &snapshot.state {
            self.history.sight(place, term.fingerprint());
        }
        self.checkpoints.visit(&self.history, place, snapshot, &self.budget);
    }

    /// Goes to a step of `line`. If there is no room for that beside the current term, it starts
    /// again from step 0, and if that fails too it stays there.
    pub fn go_to(&mut self, line: usize, step: u64, control: &Control) -> Result<(), DriveError> {
        match Jump::make(self.driver(line, step, step), control) {
            Err(DriveError::Stopped(StopReason::Memory)) if self.release() => {
                self.go_to(line, step, control)
            }
            jump => jump.map(|jump| self.arrive(line, jump)),
        }
    }

    /// Lets go of every term but the first, and stands there. Tells whether it stood elsewhere.
    ///
    /// Whatever step was reached under the budget can be reached from here, since nothing else is held.
    pub fn release(&mut self) -> bool {
        let has_moved = self.current.step > 0;
        self.checkpoints = Checkpoints::new(self.start.term.clone());
        self.rewind();
        has_moved
    }

    /// The last step that the current line reaches from here by `strategy` alone.
    pub fn end_by(&self, strategy: Strategy) -> u64 {
        let (step, end) = (self.current.step, self.end());
        let is_own =
            |taken: &Move| matches!(*taken, Move::Run { strategy: own, .. } if own == strategy);
        let moves = self.history.moves(self.line, step, end, true).into_iter();
        step + moves.take_while(is_own).map(Move::count).sum::<u64>()
    }

    /// Goes back to step 0.
    pub fn rewind(&mut self) {
        self.current = self.checkpoints.start.clone();
    }

    /// Stands at `place`, staying on the current line if that leads through it.
    fn arrive_at(&mut self, place: Place, snapshot: Snapshot) {
        let line = if self.history.passes(self.line, place) { self.line } else { place.branch };
        self.stand_at(line, snapshot);
    }

    /// Records that `step` took the current term to `term`; `next_of` gives each strategy's step
    /// there. A step that was taken before is followed; any other starts a branch if it has to.
    pub fn record_step(
        &mut self,
        step: Step,
        term: Term,
        next_of: impl Fn(Strategy) -> Option<Step>,
    ) {
        let from = self.place();
        let known = self.history.continuations(from).find(|&(_, next)| match next {
            Move::Step(other) => other == step,
            Move::Run { strategy, .. } => next_of(strategy) == Some(step),
        });
        let place = match known {
            Some((branch, _)) => Place { branch, step: from.step + 1 },
            None => {
                let agrees_with =
                    Some(self.strategy).filter(|&strategy| next_of(strategy) == Some(step));
                let term_check = TermCheck::Fingerprint(term.fingerprint());
                self.history.add(from, Move::Step(step), term_check, agrees_with)
            }
        };
        let mut counts = self.current.counts;
        counts.add(step.rule);
        self.arrive_at(place, Snapshot::of(term, place.step, counts));
    }

    /// Makes and records `moves`, as far as they apply to the current term.
    pub fn record_moves(&mut self, moves: &[Move], control: &Control) {
        for &taken in moves {
            match taken {
                Move::Run { strategy, count } => {
                    let run = Run::make(self.new_run(strategy, count), Watcher::default(), control);
                    self.record_run(strategy, run);
                }
                Move::Step(step) => {
                    let flat = Flat::of(&self.current.term());
                    let Some(step) = step.found_in(&flat) else { return };
                    let Ok(term) = step.take(&flat, self.budget.max_size()) else { return };
                    self.record_step(step, term, |strategy| first_step(&flat, strategy));
                }
            }
        }
    }

    /// Takes and records `steps`, and tells whether it got to the last.
    pub fn record_steps_by_hand(&mut self, steps: &[Step], control: &Control) -> bool {
        let end = self.current.step + steps.len() as u64;
        for &step in steps.iter().take_while(|_| !control.is_stopped()) {
            self.record_moves(&[Move::Step(step)], control);
        }
        self.current.step == end
    }

    /// A watcher for the enabled breakpoints, after the `goal` of a run if it has one.
    pub fn watcher(&self, goal: Option<Condition>) -> Watcher {
        self.watcher_between(self.current.step, self.current.step, self.conditions(goal))
    }

    fn conditions(&self, goal: Option<Condition>) -> Vec<Condition> {
        let enabled = self.breakpoints.iter().filter(|breakpoint| breakpoint.enabled);
        goal.into_iter().chain(enabled.map(|breakpoint| breakpoint.condition.clone())).collect()
    }

    /// The run of `line` from step number `from`. After step `to` it follows the strategy.
    pub fn traced_along(&self, line: usize, from: u64, to: u64) -> Result<TracedRun, Untraceable> {
        let moves = self.history.moves(line, 0, to, true);
        let run = TracedRun::new(&self.start.timeline, &moves, self.strategy, &self.budget)?;
        Ok(TracedRun { start: from, emphasis: self.emphasis(), ..run })
    }

    /// The run of the strategy from the current term.
    pub fn traced_from_here(&self) -> Result<TracedRun, Untraceable> {
        self.traced_along(self.line, self.current.step, self.current.step)
    }

    /// The lines that have breakpoints.
    pub fn emphasis(&self) -> Emphasis {
        Emphasis(self.conditions(None).iter().filter_map(Condition::line).collect())
    }

    /// A watcher for `conditions` from step number `step` on, along the current line as far as step `to`.
    pub fn watcher_between(&self, step: u64, to: u64, conditions: Vec<Condition>) -> Watcher {
        if conditions.is_empty() {
            return Watcher::default();
        }
        let run = self.traced_along(self.line, step, to).ok();
        let mut watcher = Watcher::new(conditions, &self.start.timeline, run);
        watcher.past = watcher.wants_the_past.then(|| Box::new(self.driver(self.line, 0, step)));
        watcher
    }

    /// A driver for up to `max_steps` new steps of `strategy` from the current term.
    pub fn new_run(&self, strategy: Strategy, max_steps: u64) -> Driver {
        let run = Move::Run { strategy, count: max_steps };
        Driver::new(self.current.clone(), vec![run], self.budget.for_new_steps())
    }

    /// A search of the current line, between two step numbers, for `goal` and the breakpoints.
    pub fn scan(&self, after: u64, to: u64, goal: Option<Condition>) -> Scan {
        Scan {
            watcher: self.watcher_between(after, to, self.conditions(goal)),
            driver: self.driver(self.line, after, to),
            after,
        }
    }

    /// Searches of the steps before number `step`, nearest first, each far longer than the last.
    pub fn scans_backwards(&self, step: u64, goal: Option<Condition>) -> Vec<Scan> {
        const FIRST: u64 = 2_000;
        const GROWTH: u64 = 32;
        let (mut scans, mut to, mut length) = (Vec::new(), step.saturating_sub(1), FIRST);
        while to > 0 {
            let after = to.saturating_sub(length);
            scans.push(self.scan(after, to, goal.clone()));
            (to, length) = (after, length.saturating_mul(GROWTH));
        }
        scans
    }

    /// Records a run from the current term, following the history for as long as it agrees.
    pub fn record_run(&mut self, strategy: Strategy, run: Run) {
        self.record_run_from(self.place(), strategy, run);
    }

    /// [`record_run`](Self::record_run), for a run from `from`, which the session has left for want of room.
    pub fn record_run_from(&mut self, from: Place, strategy: Strategy, run: Run) {
        let taken = (strategy, run.end.step - from.step);
        let place = self.history.add_run(from, taken, &run.opening, run.term_check);
        self.absorb(from.step, place, run);
    }

    /// Records the steps of a run from the current term whose last term cannot be had, and stays.
    pub fn record_steps(&mut self, strategy: Strategy, reached: SavePoint) {
        let Record { history, position, .. } = self.record().after_run(strategy, reached);
        (self.history, self.line) = (history, position.branch);
    }

    /// All that a file keeps of the session.
    pub fn record(&self) -> Record {
        Record {
            start: Arc::clone(&self.start),
            history: self.history.clone(),
            files: None,
            strategy: self.strategy,
            breakpoints: self.breakpoints.clone(),
            position: Place { branch: self.line, step: self.current.step },
        }
    }

    /// Keeps what `run` learned on its way from step number `start` to `place`, and stands there.
    pub(super) fn absorb(&mut self, start: u64, place: Place, run: Run) {
        for (step, &(_, fingerprint)) in (start + 1..).zip(&run.opening) {
            self.history.sight(self.history.place(place.branch, step), fingerprint);
        }
        self.remember(place.branch, run.checkpoints);
        self.arrive_at(place, run.end);
    }

    /// Sets the note of `place`; an empty text removes it.
    pub fn annotate(&mut self, place: Place, text: &str) {
        match text.trim() {
            "" => self.history.notes.remove(&place),
            text => self.history.notes.insert(place, text.to_owned()),
        };
    }
}
