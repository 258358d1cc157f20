//! The one way to take many steps: hand steps by the rules, and runs on a machine.

use std::sync::Arc;

use super::loaded::cost_of_run;
use super::{
    Control, CostsByOrigin, Keeps, Landmarks, LoadedMachine, SMALL_TERM, Snapshot, State, Status,
    StopReason, Summary, Tally, Watch,
};
use crate::budget::{Budget, Memory, OutOfMemory};
use crate::rewrite::{
    Counts, Move, Rule, RuleGroup, Step, StepError, Strategy, Waiting, first_step, stack,
};
use crate::syntax::Definitions;
use crate::term::{Browse, Flat, Name, Origin, Term};

/// Why a driver cannot take another step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DriveError {
    #[error("{}", .0.describe())]
    Stopped(StopReason),
    #[error("the term has no {} redex at position {}", .0.rule, .0.at.0)]
    NotEnabled(Step),
    #[error("there are no more steps")]
    End,
}

enum Held {
    Still(State),
    /// The term, laid out for the hand step that comes next.
    Before(Flat, Step),
    Running {
        machine: Box<LoadedMachine>,
        /// The steps left in this run.
        left: u64,
        /// Whether the machine looks out for the watches itself.
        watching: bool,
    },
}

/// A term, and the moves that are ahead of it. Making one does no work, so any thread can be given it.
pub(crate) struct Driver {
    held: Held,
    moves: std::vec::IntoIter<Move>,
    /// The number of the step last taken.
    pub step: u64,
    /// The steps by rule, without those of the run in progress.
    counts: Counts,
    pub budget: Budget,
    keeps: Keeps,
    watches: Vec<Watch>,
}

impl Driver {
    /// Stands at `start`, with `moves` ahead.
    pub fn new(start: Snapshot, moves: Vec<Move>, budget: Budget) -> Driver {
        let Snapshot { state, step, counts } = start;
        let (held, moves) = (Held::Still(state), moves.into_iter());
        Driver { held, moves, step, counts, budget, keeps: Keeps::Parts, watches: Vec::new() }
    }

    /// Stands at `term`, with up to `max_steps` of `strategy` ahead.
    pub fn of(term: &Term, strategy: Strategy, max_steps: u64, budget: &Budget) -> Driver {
        let run = Move::Run { strategy, count: max_steps };
        Driver::new(Snapshot::start(term.clone()), vec![run], budget.clone())
    }

    /// Sets what the machines that it loads keep. Otherwise that is [`Keeps::Parts`].
    pub fn keeping(self, keeps: Keeps) -> Driver {
        Driver { keeps, ..self }
    }

    /// The work of the moves ahead and of showing their result, roughly, in nodes touched.
    pub fn cost(&self) -> u64 {
        let (size, mut loaded) = (self.size(), self.machine());
        let shown = if self.moves.as_slice().is_empty() && loaded.is_none() { size } else { 0 };
        let of = |taken: &Move| match *taken {
            Move::Step(_) => size,
            Move::Run { strategy, count } => {
                let is_loaded = loaded.take().is_some_and(|machine| machine.resumes_as(strategy));
                cost_of_run(strategy, count, size, is_loaded)
            }
        };
        self.moves.as_slice().iter().map(of).fold(shown, u64::saturating_add)
    }

    /// The number of the last step ahead.
    pub fn last_step(&self) -> u64 {
        self.moves_left().map(Move::count).fold(self.step, u64::saturating_add)
    }

    /// What the run in progress has done.
    pub fn tally(&self) -> Tally {
        match &self.held {
            Held::Running { machine, .. } => machine.tally,
            Held::Still(_) | Held::Before(..) => Tally::at_size(self.size()),
        }
    }

    /// The term as it is held, unless a move is under way.
    pub fn state(&self) -> Option<&State> {
        if let Held::Still(state) = &self.held { Some(state) } else { None }
    }

    /// The machine that holds the term, if one does.
    pub fn machine(&self) -> Option<&LoadedMachine> {
        match &self.held {
            Held::Still(State::Machine(machine)) => Some(machine),
            Held::Running { machine, .. } => Some(machine),
            Held::Still(State::Term(_)) | Held::Before(..) => None,
        }
    }

    /// Makes ready for the next step.
    #[inline]
    fn prepare(&mut self, control: &Control) -> Result<(), DriveError> {
        while !matches!(self.held, Held::Running { left: 1.., .. } | Held::Before(..)) {
            self.begin_move(control)?;
        }
        Ok(())
    }

    #[cold]
    fn begin_move(&mut self, control: &Control) -> Result<(), DriveError> {
        if control.is_stopped() {
            return Err(DriveError::Stopped(StopReason::Interrupted));
        }
        let next = *self.moves.as_slice().first().ok_or(DriveError::End)?;
        let counts = self.counts();
        self.held = match next {
            Move::Step(step) => {
                let flat = Flat::of(&self.read_back()?);
                let step = step.found_in(&flat).ok_or(DriveError::NotEnabled(step))?;
                Held::Before(flat, step)
            }
            Move::Run { strategy, count } => {
                let machine = match self.take_machine(strategy)? {
                    Some(machine) => machine.resumed(strategy, &self.budget),
                    None => {
                        LoadedMachine::new(&self.read_back()?, strategy, &self.budget, self.keeps)
                    }
                };
                let mut machine = Box::new(machine);
                let watching = !self.watches.is_empty() && machine.watch(&self.watches, control);
                Held::Running { machine, left: count, watching }
            }
        };
        self.counts = counts;
        self.moves.next();
        Ok(())
    }

    /// Holds the term as a term from here on, so that a machine makes way for what comes next.
    fn read_back(&mut self) -> Result<Term, DriveError> {
        if !self.term_fits() {
            return Err(DriveError::Stopped(StopReason::Memory));
        }
        let term = self.term();
        (self.counts, self.held) = (self.counts(), Held::Still(State::Term(term.clone())));
        Ok(term)
    }

    /// Takes out the machine, if it can go on with `strategy`. It is copied only if another holds it too.
    fn take_machine(&mut self, strategy: Strategy) -> Result<Option<LoadedMachine>, DriveError> {
        if !self.machine().is_some_and(|machine| machine.resumes_as(strategy)) {
            return Ok(None);
        }
        if let Held::Still(State::Machine(machine)) = &self.held
            && Arc::strong_count(machine) > 1
        {
            match machine.copy(&self.budget) {
                Ok(copy) => return Ok(Some(copy)),
                // In looking for room, the account has dropped any checkpoint that held it.
                Err(OutOfMemory) if Arc::strong_count(machine) == 1 => {}
                Err(OutOfMemory) => return Err(DriveError::Stopped(StopReason::Memory)),
            }
        }
        Ok(match std::mem::replace(&mut self.held, Held::Still(State::Term(Term::bound(0)))) {
            Held::Running { machine, .. } => Some(*machine),
            Held::Still(State::Machine(machine)) => Arc::into_inner(machine),
            Held::Still(State::Term(_)) | Held::Before(..) => None,
        })
    }

    /// Takes one step.
    pub fn advance(&mut self, control: &Control) -> Result<Rule, DriveError> {
        self.burst(1, control, None)
    }

    /// Takes at least one step and at most `steps`, and gives the rule of the first.
    pub(super) fn burst(
        &mut self,
        steps: u64,
        control: &Control,
        costs: Option<&mut CostsByOrigin>,
    ) -> Result<Rule, DriveError> {
        self.prepare(control)?;
        match &mut self.held {
            Held::Running { machine, left, .. } => {
                let before = machine.tally.steps;
                let rule =
                    machine.burst(steps.min(*left), control, costs).map_err(DriveError::Stopped)?;
                *left -= machine.tally.steps - before;
                self.step += machine.tally.steps - before;
                Ok(rule)
            }
            &mut Held::Before(ref flat, step) => {
                let term =
                    step.take(flat, self.budget.max_size()).map_err(|error| match error {
                        StepError::TooLarge => DriveError::Stopped(StopReason::Memory),
                        StepError::NotEnabled => DriveError::NotEnabled(step),
                    })?;
                (self.held, self.step) = (Held::Still(State::Term(term)), self.step + 1);
                self.counts.add(step.rule);
                Ok(step.rule)
            }
            Held::Still(_) => Err(DriveError::End),
        }
    }

    /// The rule of the next step, and the origin that it is charged to.
    #[inline]
    pub fn peek(&mut self, control: &Control) -> Result<(Rule, Origin), DriveError> {
        self.prepare(control)?;
        match &mut self.held {
            Held::Running { machine, .. } => {
                Ok((machine.peek(control).map_err(DriveError::Stopped)?, machine.charged()))
            }
            Held::Before(flat, step) => Ok((step.rule, step.charged(flat))),
            Held::Still(_) => Err(DriveError::End),
        }
    }

    /// The term, and where in it the step is that [`peek`](Self::peek) has found.
    pub fn redex(&self) -> Option<(&dyn Browse, Landmarks)> {
        match &self.held {
            Held::Before(flat, step) => Some((flat, Landmarks::of(*step, flat))),
            _ => self.machine().and_then(|machine| Some((machine.browse(), machine.landmarks()?))),
        }
    }

    /// Takes one step, and sums it up with subterms by their `names`.
    pub fn advance_summarised(
        &mut self,
        names: Option<&Definitions>,
        control: &Control,
    ) -> Result<Summary, DriveError> {
        let (next, (term, landmarks)) = (self.peek(control)?, self.redex().ok_or(DriveError::End)?);
        let summary = Summary::before(next, term, landmarks, names);
        let by_hand = match &self.held {
            Held::Before(flat, step) => Some((flat.root().clone(), *step)),
            Held::Still(_) | Held::Running { .. } => None,
        };
        self.advance(control)?;
        Ok(match (by_hand, self.machine()) {
            (Some((before, step)), _) => {
                let after = Flat::of(&self.term());
                summary.after(&after, step.result(&Flat::of(&before), &after).into(), names)
            }
            (None, Some(machine)) if summary.rule == Rule::Unfold => {
                summary.after(machine.browse(), machine.browse().first(), names)
            }
            (None, Some(machine)) => summary.after(machine.browse(), machine.result(), names),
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
        if let Held::Running { machine, .. } = &mut self.held {
            machine.peek(control).ok();
        }
        let machine = self.machine().filter(|machine| machine.strategy() == strategy);
        if let Some((machine, height)) =
            machine.and_then(|machine| Some((machine, machine.stack_height()?)))
        {
            return (height, machine.waiting(index).map(|waiting| waiting.name));
        }
        let flat = Flat::of(&self.term());
        let names = stack(&flat, strategy).into_iter().map(|waiting| waiting.name);
        let needed =
            first_step(&flat, strategy).filter(|step| step.rule.group() == RuleGroup::ByNeed);
        (names.len(), names.chain(needed.map(|step| flat.name(step.at))).nth(index))
    }

    /// The whole stack under `strategy`, outermost first, unless that needs a term that is too large.
    pub fn stack(&self, strategy: Strategy) -> Option<Vec<Waiting>> {
        let of_term = || self.term_fits().then(|| stack(&Flat::readable(&self.term()), strategy));
        self.machine().and_then(LoadedMachine::stack).or_else(of_term)
    }

    /// The steps so far, by rule.
    pub fn counts(&self) -> Counts {
        match &self.held {
            Held::Running { machine, .. } => self.counts.plus(&machine.tally.counts),
            Held::Still(_) | Held::Before(..) => self.counts,
        }
    }

    /// `Normal` or `Stuck`, if the strategy of the last run has no further step.
    pub(super) fn is_over(&mut self, control: &Control) -> Option<StopReason> {
        // A run of no steps has not been loaded yet.
        self.prepare(control).ok();
        let Held::Running { machine, .. } = &mut self.held else { return None };
        machine.peek(control).err().filter(|reason| reason.status() != Status::Limit)
    }

    /// The next step, with its position in `flat`, the current term.
    pub fn upcoming(&self, flat: &Flat) -> Option<Step> {
        match self.moves_left().next()? {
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
            Held::Running { machine, .. } => machine.tally.size,
        }
    }

    /// Whether the current term can be read within the memory limit.
    pub fn term_fits(&self) -> bool {
        match &self.held {
            Held::Still(state) => state.fits(&self.budget),
            Held::Before(..) => true,
            Held::Running { machine, .. } => match self.keeps {
                Keeps::Term => true,
                Keeps::Parts => self.step == 0 || machine.term_fits(&self.budget),
                Keeps::Counts => machine.term_fits(&self.budget),
            },
        }
    }

    /// The current term. In a run this takes time linear in its size.
    pub fn term(&self) -> Term {
        match &self.held {
            Held::Still(state) => state.term(),
            Held::Before(flat, _) => flat.root().clone(),
            Held::Running { machine, .. } => machine.term(),
        }
    }

    /// A snapshot of here, unless that means copying more than `max_copied`, or more than there is room for.
    pub fn snapshot(&mut self, max_copied: Memory) -> Option<Snapshot> {
        let (step, counts) = (self.step, self.counts());
        let state = match &mut self.held {
            Held::Running { machine, .. } if machine.tally.size > SMALL_TERM => {
                machine.peek(&Control::default()).ok();
                machine.freeze();
                let copy =
                    (machine.footprint().tables <= max_copied).then(|| machine.copy(&self.budget));
                State::Machine(Arc::new(copy?.ok()?))
            }
            Held::Still(state) => state.clone(),
            Held::Running { .. } | Held::Before(..) => State::Term(self.term()),
        };
        Some(Snapshot { state, step, counts })
    }

    /// A snapshot of here in far less memory, if the machine has such a form. A driver can only start from it.
    pub fn packed_snapshot(&mut self) -> Option<Snapshot> {
        let (step, counts) = (self.step, self.counts());
        let Held::Running { machine, .. } = &mut self.held else { return None };
        machine.peek(&Control::default()).ok();
        Some(Snapshot { state: State::Machine(machine.packed_copy()?.into()), step, counts })
    }

    /// A snapshot of here, at a cost that a large term does not add to.
    pub fn into_snapshot(self) -> Snapshot {
        let (step, counts) = (self.step, self.counts());
        let state = match self.held {
            Held::Running { mut machine, .. } if machine.tally.size > SMALL_TERM => {
                machine.watch(&[], &Control::default());
                machine.freeze();
                State::Machine(machine.into())
            }
            Held::Still(state) => state,
            Held::Running { .. } | Held::Before(..) => State::Term(self.term()),
        };
        Snapshot { state, step, counts }
    }

    /// The moves still to be made.
    pub fn moves_left(&self) -> impl Iterator<Item = Move> {
        let begun = match &self.held {
            Held::Running { machine, left: count @ 1.., .. } => {
                Some(Move::Run { strategy: machine.strategy(), count: *count })
            }
            Held::Before(_, step) => Some(Move::Step(*step)),
            Held::Running { .. } | Held::Still(_) => None,
        };
        begun.into_iter().chain(self.moves.as_slice().iter().copied())
    }

    /// Asks the machines from here on to look out for `watches`.
    pub fn watch(&mut self, watches: &[Watch], control: &Control) {
        self.watches = watches.to_vec();
        if let Held::Running { machine, watching, .. } = &mut self.held {
            *watching = !watches.is_empty() && machine.watch(watches, control);
        }
    }

    /// Whether a machine that looks out for the watches will take the next step.
    pub fn is_watched_by_machine(&mut self, control: &Control) -> bool {
        self.prepare(control).is_ok() && matches!(self.held, Held::Running { watching: true, .. })
    }

    /// The indices of the watches that the last step has made needed, if a machine took it.
    pub fn take_hits(&mut self, control: &Control) -> Vec<usize> {
        match &mut self.held {
            Held::Running { machine, .. } => machine.take_hits(control),
            Held::Still(_) | Held::Before(..) => Vec::new(),
        }
    }
}
