//! A term of a history, as a term or as a machine that stands at it.

use std::sync::Arc;

use crate::machine::{Memory, Runner};
use crate::rewrite::Counts;
use crate::term::Term;

/// Up to this size, reading a term back and laying it out takes a small part of a frame.
pub(crate) const SMALL_TERM: u64 = 12_000;

#[derive(Clone)]
pub(crate) enum State {
    Term(Term),
    /// It is frozen, and has found its next redex.
    Machine(Arc<Runner>),
}

impl State {
    /// The size of the term.
    pub fn size(&self) -> u64 {
        match self {
            State::Term(term) => term.size().into(),
            State::Machine(runner) => runner.tally.size,
        }
    }

    /// The term. From a machine, that takes time linear in its size.
    pub fn term(&self) -> Term {
        match self {
            State::Term(term) => term.clone(),
            State::Machine(runner) => runner.term(),
        }
    }

    /// Whether the term is at hand, or can be read back within `memory`.
    pub fn fits(&self, memory: Memory) -> bool {
        match self {
            State::Term(_) => true,
            State::Machine(runner) => {
                runner.bytes().saturating_add(Memory::for_size(self.size()).0) <= memory.0
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub state: State,
    pub step: u64,
    /// The steps that led here, by rule.
    pub counts: Counts,
    /// About what keeping it costs.
    pub(super) bytes: u64,
}

impl Snapshot {
    /// `term`, which these steps have led to.
    pub fn of(term: Term, step: u64, counts: Counts) -> Snapshot {
        Snapshot {
            bytes: Memory::for_keeping(term.size().into()).0,
            state: State::Term(term),
            step,
            counts,
        }
    }

    /// The start of a history.
    pub fn start(term: Term) -> Snapshot {
        Snapshot::of(term, 0, Counts::default())
    }

    /// See [`State::size`].
    pub fn size(&self) -> u64 {
        self.state.size()
    }

    /// See [`State::term`].
    pub fn term(&self) -> Term {
        self.state.term()
    }
}
