//! Going forwards from a checkpoint: hand steps by the rules, runs on a machine.

use std::sync::Arc;

use super::{Snapshot, State};
use crate::budget::{Budget, Memory, OutOfMemory};
use crate::machine::{Control, Landmarks, Runner, SMALL_TERM, StopReason, Summary, Watch};
use crate::rewrite::{
    Counts, Move, Rule, RuleGroup, Step, StepError, Strategy, Waiting, first_step, stack,
};
use crate::syntax::Definitions;
use crate::term::{Browse, Flat, Name, Origin, Term};

/// Why a replay cannot take another step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ReplayError {
    #[error("{}", .0.describe())]
    Stopped(StopReason),
    #[error("the term has no {} redex at position {}", .0.rule, .0.at.0)]
    NotEnabled(Step),
    #[error("there are no more steps")]
    End,
}

enum Held {
    Still(State),
    /// Laid out for this hand step.
    Before(Flat, Step),
    Running {
        runner: Box<Runner>,
        /// The steps left in this run.
        left: u64,
        /// Whether the machine looks out for the watches itself.
        watching: bool,
    },
}

/// A position that moves along a route.
pub(crate) struct Replay {
    held: Held,
    moves: std::vec::IntoIter<Move>,
    /// The number of the step last taken.
    pub step: u64,
    /// The steps by rule, without those of the run in progress.
    counts: Counts,
    pub(super) budget: Budget,
    outgrow: bool,
    watches: Vec<Watch>,
}

impl Replay {
    /// Stands at `start`, with `moves` ahead.
    pub(super) fn new(start: Snapshot, moves: Vec<Move>, budget: Budget) -> Replay {
        let (Snapshot { state, step, counts, .. }, moves) = (start, moves.into_iter());
        Replay {
            held: Held::Still(state),
            moves,
            step,
            counts,
            budget,
            outgrow: true,
            watches: Vec::new(),
        }
    }

    /// A run of `strategy` that ends only when it must. If it may `outgrow` the memory limit, its
    /// term can be read only while [`term_fits`](Self::term_fits).
    pub fn endless(start: Snapshot, strategy: Strategy, budget: Budget, outgrow: bool) -> Replay {
        Replay {
            outgrow,
            ..Replay::new(start, vec![Move::Run { strategy, count: u64::MAX }], budget)
        }
    }

    /// The same position, under another `budget`.
    pub fn within(self, budget: Budget) -> Replay {
        Replay { budget, ..self }
    }

    /// The machine that holds the term, if one does.
    pub fn runner(&self) -> Option<&Runner> {
        match &self.held {
            Held::Still(State::Machine(runner)) => Some(runner),
            Held::Running { runner, .. } => Some(runner),
            Held::Still(State::Term(_)) | Held::Before(..) => None,
        }
    }

    /// Makes ready for the next step.
    #[inline]
    fn prepare(&mut self, control: &Control) -> Result<(), ReplayError> {
        while !matches!(self.held, Held::Running { left: 1.., .. } | Held::Before(..)) {
            self.begin_move(control)?;
        }
        Ok(())
    }

    #[cold]
    fn begin_move(&mut self, control: &Control) -> Result<(), ReplayError> {
        if control.is_stopped() {
            return Err(ReplayError::Stopped(StopReason::Interrupted));
        }
        let next = *self.moves.as_slice().first().ok_or(ReplayError::End)?;
        let counts = self.counts();
        self.held = match next {
            Move::Step(step) => {
                let flat = Flat::of(&self.read_back()?);
                if step.is_enabled(&flat) {
                    Held::Before(flat, step)
                } else {
                    return Err(ReplayError::NotEnabled(step));
                }
            }
            Move::Run { strategy, count } => {
                let runner = match self.take_runner(strategy)? {
                    Some(runner) => runner.resumed(strategy, &self.budget),
                    None => Runner::new(&self.read_back()?, strategy, &self.budget),
                };
                let mut runner = Box::new(if self.outgrow { runner.outgrowing() } else { runner });
                let watching = !self.watches.is_empty() && runner.watch(&self.watches, control);
                Held::Running { runner, left: count, watching }
            }
        };
        self.counts = counts;
        self.moves.next();
        Ok(())
    }

    /// Holds the term as a term from here on, so that a machine makes way for what comes next.
    fn read_back(&mut self) -> Result<Term, ReplayError> {
        if !self.term_fits() {
            return Err(ReplayError::Stopped(StopReason::Memory));
        }
        let term = self.term();
        (self.counts, self.held) = (self.counts(), Held::Still(State::Term(term.clone())));
        Ok(term)
    }

    /// Takes out the machine, if it can go on with `strategy`. It is copied only if another holds it too.
    fn take_runner(&mut self, strategy: Strategy) -> Result<Option<Runner>, ReplayError> {
        if !self.runner().is_some_and(|runner| runner.resumes_as(strategy)) {
            return Ok(None);
        }
        if let Held::Still(State::Machine(runner)) = &self.held
            && Arc::strong_count(runner) > 1
        {
            match runner.copy(&self.budget) {
                Ok(copy) => return Ok(Some(copy)),
                // In looking for room, the account has dropped any checkpoint that held it.
                Err(OutOfMemory) if Arc::strong_count(runner) == 1 => {}
                Err(OutOfMemory) => return Err(ReplayError::Stopped(StopReason::Memory)),
            }
        }
        Ok(match std::mem::replace(&mut self.held, Held::Still(State::Term(Term::bound(0)))) {
            Held::Running { runner, .. } => Some(*runner),
            Held::Still(State::Machine(runner)) => Arc::into_inner(runner),
            Held::Still(State::Term(_)) | Held::Before(..) => None,
        })
    }

    /// Takes one step.
    pub fn advance(&mut self, control: &Control) -> Result<Rule, ReplayError> {
        self.advance_by(1, control)
    }

    /// Takes at least one step and at most `steps`, and gives the rule of the first.
    pub(super) fn advance_by(
        &mut self,
        steps: u64,
        control: &Control,
    ) -> Result<Rule, ReplayError> {
        self.prepare(control)?;
        match &mut self.held {
            Held::Running { runner, left, .. } => {
                let before = runner.tally.steps;
                let rule = runner.burst(steps.min(*left), control).map_err(ReplayError::Stopped)?;
                *left -= runner.tally.steps - before;
                self.step += runner.tally.steps - before;
                Ok(rule)
            }
            &mut Held::Before(ref flat, step) => {
                let term =
                    step.take(flat, self.budget.max_size()).map_err(|error| match error {
                        StepError::TooLarge => ReplayError::Stopped(StopReason::Memory),
                        StepError::NotEnabled => ReplayError::NotEnabled(step),
                    })?;
                (self.held, self.step) = (Held::Still(State::Term(term)), self.step + 1);
                self.counts.add(step.rule);
                Ok(step.rule)
            }
            Held::Still(_) => Err(ReplayError::End),
        }
    }

    /// Goes on to step number `step`.
    pub fn skip_to(&mut self, step: u64, control: &Control) -> Result<(), ReplayError> {
        while self.step < step {
            self.advance_by(step - self.step, control)?;
        }
        Ok(())
    }

    /// The rule of the next step, and the origin that it is charged to.
    #[inline]
    pub fn peek(&mut self, control: &Control) -> Result<(Rule, Origin), ReplayError> {
        self.prepare(control)?;
        match &mut self.held {
            Held::Running { runner, .. } => {
                Ok((runner.peek(control).map_err(ReplayError::Stopped)?, runner.charged()))
            }
            Held::Before(flat, step) => Ok((step.rule, step.charged(flat))),
            Held::Still(_) => Err(ReplayError::End),
        }
    }

    /// The term, and where in it the step is that [`peek`](Self::peek) has found.
    pub fn redex(&self) -> Option<(&dyn Browse, Landmarks)> {
        match &self.held {
            Held::Before(flat, step) => Some((flat, Landmarks::of(*step, flat))),
            _ => self.runner().and_then(|runner| Some((runner.browse(), runner.landmarks()?))),
        }
    }

    /// Takes one step, and sums it up with subterms by their `names`.
    pub fn advance_summarised(
        &mut self,
        names: Option<&Definitions>,
        control: &Control,
    ) -> Result<Summary, ReplayError> {
        let (next, (term, landmarks)) =
            (self.peek(control)?, self.redex().ok_or(ReplayError::End)?);
        let summary = Summary::before(next, term, landmarks, names);
        let by_hand = if let Held::Before(flat, step) = &self.held {
            Some((flat.root().clone(), *step))
        } else {
            None
        };
        self.advance(control)?;
        Ok(match (by_hand, self.runner()) {
            (Some((before, step)), _) => {
                let after = Flat::of(&self.term());
                summary.after(&after, step.result(&Flat::of(&before), &after).into(), names)
            }
            (None, Some(runner)) if summary.rule == Rule::Unfold => {
                summary.after(runner.browse(), runner.browse().first(), names)
            }
            (None, Some(runner)) => summary.after(runner.browse(), runner.result(), names),
            (None, None) => summary,
        })
    }

    /// The height of the stack under `strategy`, and the variable at `index` of it. One past its
    /// top is that of the redex, if the redex is a needed cut.
    pub fn waiting(
        &mut self,
        strategy: Strategy,
        index: usize,
        control: &Control,
    ) -> (usize, Option<Name>) {
        if let Held::Running { runner, .. } = &mut self.held {
            runner.peek(control).ok();
        }
        let runner = self.runner().filter(|runner| runner.strategy() == strategy);
        if let Some((runner, height)) =
            runner.and_then(|runner| Some((runner, runner.stack_height()?)))
        {
            return (height, runner.waiting(index).map(|waiting| waiting.name));
        }
        let flat = Flat::of(&self.term());
        let names = stack(&flat, strategy).into_iter().map(|waiting| waiting.name);
        let needed =
            first_step(&flat, strategy).filter(|step| step.rule.group() == RuleGroup::ByNeed);
        (names.len(), names.chain(needed.map(|step| flat.name(step.at))).nth(index))
    }

    /// The whole stack under `strategy`, outermost first, unless that needs a term that is too large.
    pub fn stack(&self, strategy: Strategy) -> Option<Vec<Waiting>> {
        match self.runner().and_then(|runner| Some((runner, runner.stack_height()?))) {
            Some((runner, height)) => (0..height).map(|index| runner.waiting(index)).collect(),
            None => self.term_fits().then(|| stack(&Flat::readable(&self.term()), strategy)),
        }
    }

    /// The steps so far, by rule.
    pub fn counts(&self) -> Counts {
        match &self.held {
            Held::Running { runner, .. } => self.counts.plus(&runner.tally.counts),
            Held::Still(_) | Held::Before(..) => self.counts,
        }
    }

    /// For an endless run, `Normal` or `Stuck` if it has no further step.
    pub fn is_over(&mut self, control: &Control) -> Option<StopReason> {
        match self.peek(control) {
            Err(ReplayError::Stopped(stop_reason @ (StopReason::Normal | StopReason::Stuck))) => {
                Some(stop_reason)
            }
            _ => None,
        }
    }

    /// The next step, with its position in `flat`, the current term.
    pub fn upcoming(&self, flat: &Flat) -> Option<Step> {
        match *self.moves_left().first()? {
            Move::Run { strategy, .. } => first_step(flat, strategy),
            Move::Step(step) => Some(step),
        }
    }

    /// The size of the current term.
    #[inline]
    pub fn size(&self) -> u64 {
        match &self.held {
            Held::Still(state) => state.size(),
            Held::Before(flat, _) => flat.len() as u64,
            Held::Running { runner, .. } => runner.tally.size,
        }
    }

    /// Whether the current term can be read within the memory limit.
    pub fn term_fits(&self) -> bool {
        match &self.held {
            Held::Still(state) => state.fits(&self.budget),
            Held::Before(..) => true,
            Held::Running { runner, .. } => {
                runner.tally.steps == 0 && self.step == 0 || runner.term_fits(&self.budget)
            }
        }
    }

    /// The current term. In a run this takes time linear in its size.
    pub fn term(&self) -> Term {
        match &self.held {
            Held::Still(state) => state.term(),
            Held::Before(flat, _) => flat.root().clone(),
            Held::Running { runner, .. } => runner.term(),
        }
    }

    /// A snapshot of here, unless that means copying more than `max_copied`, or more than there is room for.
    pub(super) fn snapshot(&mut self, max_copied: Memory) -> Option<Snapshot> {
        let (step, counts) = (self.step, self.counts());
        let state = match &mut self.held {
            Held::Running { runner, .. } if runner.tally.size > SMALL_TERM => {
                runner.peek(&Control::default()).ok();
                runner.freeze();
                let copy =
                    (runner.footprint().tables <= max_copied).then(|| runner.copy(&self.budget));
                State::Machine(Arc::new(copy?.ok()?))
            }
            Held::Still(state) => state.clone(),
            Held::Running { .. } | Held::Before(..) => State::Term(self.term()),
        };
        Some(Snapshot { state, step, counts })
    }

    /// A snapshot of here, at a cost that a large term does not add to.
    pub fn into_snapshot(self) -> Snapshot {
        let (step, counts) = (self.step, self.counts());
        let state = match self.held {
            Held::Running { mut runner, .. } if runner.tally.size > SMALL_TERM => {
                runner.watch(&[], &Control::default());
                runner.freeze();
                State::Machine(runner.into())
            }
            Held::Still(state) => state,
            Held::Running { .. } | Held::Before(..) => State::Term(self.term()),
        };
        Snapshot { state, step, counts }
    }

    /// The moves still to be made.
    pub(super) fn moves_left(&self) -> Vec<Move> {
        let begun = match &self.held {
            Held::Running { runner, left: count @ 1.., .. } => {
                Some(Move::Run { strategy: runner.strategy(), count: *count })
            }
            Held::Before(_, step) => Some(Move::Step(*step)),
            Held::Running { .. } | Held::Still(_) => None,
        };
        begun.into_iter().chain(self.moves.as_slice().iter().copied()).collect()
    }

    /// Asks the machines from here on to look out for `watches`.
    pub(super) fn watch(&mut self, watches: &[Watch], control: &Control) {
        self.watches = watches.to_vec();
        if let Held::Running { runner, watching, .. } = &mut self.held {
            *watching = !watches.is_empty() && runner.watch(watches, control);
        }
    }

    /// Whether a machine that looks out for the watches will take the next step.
    pub(super) fn is_watched_by_machine(&mut self, control: &Control) -> bool {
        self.prepare(control).is_ok() && matches!(self.held, Held::Running { watching: true, .. })
    }

    /// The indices of the watches that such a step has made needed.
    pub(super) fn take_hits(&mut self, control: &Control) -> Vec<usize> {
        match &mut self.held {
            Held::Running { runner, .. } => runner.take_hits(control),
            Held::Still(_) | Held::Before(..) => Vec::new(),
        }
    }
}
