//! A term of a history, as a term or as a machine that stands at it.

use std::sync::Arc;

use super::LoadedMachine;
use crate::budget::Budget;
use crate::rewrite::Counts;
use crate::term::Term;

#[derive(Clone)]
pub(crate) enum State {
    Term(Term),
    /// A machine that is frozen, and has found its next redex.
    Machine(Arc<LoadedMachine>),
}

impl State {
    /// The size of the term.
    pub fn size(&self) -> u64 {
        match self {
            State::Term(term) => term.size().into(),
            State::Machine(machine) => machine.tally.size,
        }
    }

    /// The term. From a machine, that takes time linear in its size.
    pub fn term(&self) -> Term {
        match self {
            State::Term(term) => term.clone(),
            State::Machine(machine) => machine.term(),
        }
    }

    /// Whether the term is at hand, or can be read back within `budget`.
    pub fn fits(&self, budget: &Budget) -> bool {
        match self {
            State::Term(_) => true,
            State::Machine(machine) => machine.term_fits(budget),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub state: State,
    pub step: u64,
    /// The steps that led here, by rule.
    pub counts: Counts,
}

impl Snapshot {
    /// `term`, which these steps have led to.
    pub fn of(term: Term, step: u64, counts: Counts) -> Snapshot {
        Snapshot { state: State::Term(term), step, counts }
    }

    /// The start of a history.
    pub fn start(term: Term) -> Snapshot {
        Snapshot::of(term, 0, Counts::default())
    }

    /// The size of the term.
    pub fn size(&self) -> u64 {
        self.state.size()
    }

    /// The term. From a machine, that takes time linear in its size.
    pub fn term(&self) -> Term {
        self.state.term()
    }
}
