//! Going forwards from a checkpoint: hand steps by the rules, runs on a machine.

use super::Snapshot;
use crate::machine::{Control, Halt, Memory, Runner, Watch};
use crate::rewrite::{Counts, Move, Rule, Step, StepError, Strategy, first_step};
use crate::term::{Flat, Term};

/// All that is needed to reach a term, so that another thread can do it.
#[derive(Clone)]
pub(crate) struct Route {
    pub start: Snapshot,
    pub moves: Vec<Move>,
    pub memory: Memory,
}

impl Route {
    /// The work on the way, roughly, in nodes touched.
    pub fn cost(&self) -> u64 {
        let size = u64::from(self.start.term.size());
        let of = |taken: &Move| match *taken {
            Move::Step(_) => size,
            Move::Run { strategy, count } if strategy.is_by_need() => {
                count.saturating_add(2 * size)
            }
            // One step of these can take as long as the whole term.
            Move::Run {
                strategy: Strategy::Pi | Strategy::Applicative | Strategy::Value,
                count,
            } => count.saturating_mul(size),
            Move::Run { count, .. } => count.saturating_mul(20).saturating_add(2 * size),
        };
        self.moves.iter().map(of).fold(size, u64::saturating_add)
    }

    /// Stands at the start.
    pub fn replay(self) -> Replay {
        let Snapshot { term, step, counts } = self.start;
        let (moves, held) = (self.moves.into_iter(), Held::Term(term));
        Replay {
            held,
            moves,
            step,
            counts,
            memory: self.memory,
            outgrow: false,
            watches: Vec::new(),
        }
    }

    /// The term at the end.
    pub fn follow(self, control: &Control) -> Result<Snapshot, ReplayError> {
        let end = self.start.step + self.moves.iter().map(|taken| taken.count()).sum::<u64>();
        let mut replay = self.replay();
        replay.skip_to(end, control)?;
        Ok(replay.snapshot())
    }
}

/// Why a replay cannot take another step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ReplayError {
    #[error("{}", .0.describe())]
    Halted(Halt),
    #[error("the term has no {} redex at position {}", .0.rule, .0.at.0)]
    NotEnabled(Step),
    #[error("there are no more steps")]
    End,
}

enum Held {
    Term(Term),
    Running {
        runner: Box<Runner>,
        strategy: Strategy,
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
    memory: Memory,
    outgrow: bool,
    watches: Vec<Watch>,
}

impl Replay {
    /// A run of `strategy` that ends only when it must. If it may `outgrow` the memory limit, its
    /// term can be read only while [`term_fits`](Self::term_fits).
    pub fn endless(start: Snapshot, strategy: Strategy, memory: Memory, outgrow: bool) -> Replay {
        let route = Route { start, moves: vec![Move::Run { strategy, count: u64::MAX }], memory };
        Replay { outgrow, ..route.replay() }
    }

    /// Makes ready for the next move, and gives it if it is a hand step.
    #[cold]
    fn begin_move(&mut self, control: &Control) -> Result<Option<Step>, ReplayError> {
        match self.moves.next().ok_or(ReplayError::End)? {
            Move::Step(step) => Ok(Some(step)),
            Move::Run { strategy, count } => {
                let runner = Runner::new(&self.term(), strategy, self.memory);
                let mut runner = Box::new(if self.outgrow { runner.outgrowing() } else { runner });
                let watching = !self.watches.is_empty() && runner.watch(&self.watches, control);
                self.counts = self.counts();
                self.held = Held::Running { runner, strategy, left: count, watching };
                Ok(None)
            }
        }
    }

    fn by_hand(&mut self, step: Step) -> Result<Rule, ReplayError> {
        match step.apply(&Flat::of(&self.term()), self.memory.max_size()) {
            Ok(term) => (self.counts, self.held) = (self.counts(), Held::Term(term)),
            Err(StepError::TooLarge) => return Err(ReplayError::Halted(Halt::Memory)),
            Err(StepError::NotEnabled) => return Err(ReplayError::NotEnabled(step)),
        }
        self.step += 1;
        self.counts.add(step.rule);
        Ok(step.rule)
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
        loop {
            if let Held::Running { runner, left: left @ 1.., .. } = &mut self.held {
                let before = runner.tally.steps;
                let rule = runner.burst(steps.min(*left), control).map_err(ReplayError::Halted)?;
                *left -= runner.tally.steps - before;
                self.step += runner.tally.steps - before;
                return Ok(rule);
            }
            if control.is_stopped() {
                return Err(ReplayError::Halted(Halt::Interrupted));
            }
            if let Some(step) = self.begin_move(control)? {
                return self.by_hand(step);
            }
        }
    }

    /// Goes on to step number `step`.
    pub fn skip_to(&mut self, step: u64, control: &Control) -> Result<(), ReplayError> {
        while self.step < step {
            self.advance_by(step - self.step, control)?;
        }
        Ok(())
    }

    /// The steps so far, by rule.
    pub fn counts(&self) -> Counts {
        match &self.held {
            Held::Term(_) => self.counts,
            Held::Running { runner, .. } => self.counts.plus(&runner.tally.counts),
        }
    }

    /// For an endless run, `Normal` or `Stuck` if it has no further step.
    pub fn is_over(&mut self, control: &Control) -> Option<Halt> {
        if matches!(self.held, Held::Term(_)) {
            self.begin_move(control).ok()?;
        }
        let Held::Running { runner, .. } = &mut self.held else { return None };
        runner.peek(control).err().filter(|&halt| halt != Halt::Interrupted)
    }

    /// The next step, with its position in `flat`, the current term.
    pub fn upcoming(&self, flat: &Flat) -> Option<Step> {
        match (&self.held, self.moves.as_slice().first()) {
            (&Held::Running { strategy, left: 1.., .. }, _)
            | (_, Some(&Move::Run { strategy, .. })) => first_step(flat, strategy),
            (_, Some(&Move::Step(step))) => Some(step),
            (_, None) => None,
        }
    }

    /// The size of the current term.
    #[inline]
    pub fn size(&self) -> u64 {
        match &self.held {
            Held::Term(term) => term.size().into(),
            Held::Running { runner, .. } => runner.tally.size,
        }
    }

    /// Whether the current term can be read within the memory limit.
    pub fn term_fits(&self) -> bool {
        if let Held::Running { runner, .. } = &self.held { runner.term_fits() } else { true }
    }

    /// The current term. In a run this takes time linear in its size.
    pub fn term(&self) -> Term {
        match &self.held {
            Held::Term(term) => term.clone(),
            Held::Running { runner, .. } => runner.term(),
        }
    }

    /// The current term, with its step number and counts.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { term: self.term(), step: self.step, counts: self.counts() }
    }

    /// The moves still to be made.
    pub(super) fn moves_left(&self) -> Vec<Move> {
        let running = match self.held {
            Held::Running { strategy, left: count @ 1.., .. } => {
                Some(Move::Run { strategy, count })
            }
            _ => None,
        };
        running.into_iter().chain(self.moves.as_slice().iter().copied()).collect()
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
        let between_moves = !matches!(self.held, Held::Running { left: 1.., .. });
        if between_moves && matches!(self.moves.as_slice().first(), Some(Move::Run { .. })) {
            self.begin_move(control).ok();
        }
        matches!(self.held, Held::Running { left: 1.., watching: true, .. })
    }

    /// The indices of the watches that such a step has made needed.
    pub(super) fn take_hits(&mut self, control: &Control) -> Vec<usize> {
        match &mut self.held {
            Held::Running { runner, .. } => runner.take_hits(control),
            Held::Term(_) => Vec::new(),
        }
    }
}
