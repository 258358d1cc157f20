//! The terms that a search has reached, with the way back to its start.

use super::relation::Relation;
use crate::budget::{Budget, Charge, Memory};
use crate::machine::{Control, StopReason};
use crate::rewrite::{Move, Rule, Step, abs_in_every_order};
use crate::term::{Flat, Term};

/// The result of a search.
pub(super) enum Path {
    Found(Vec<Move>),
    /// The reduction exists, since evaluation with sharing takes this many β-steps to its end, but it is too long to make.
    Evaluated(u64),
    /// There is provably no such reduction.
    Missing,
    OutOfFuel,
    OutOfMemory,
}

impl Path {
    /// The result of a run that has stopped for `reason` without passing the goal.
    pub fn stopped_by(reason: StopReason) -> Path {
        match reason {
            StopReason::Normal | StopReason::Stuck => Path::Missing,
            StopReason::Memory => Path::OutOfMemory,
            StopReason::Steps | StopReason::Interrupted | StopReason::Breakpoint => Path::OutOfFuel,
        }
    }

    /// Whether the search has come to an answer.
    pub fn is_decided(&self) -> bool {
        matches!(self, Path::Found(_) | Path::Evaluated(_) | Path::Missing)
    }
}

/// A term, the index of the term that it came from, and the steps between them.
struct Entry {
    term: Term,
    parent: Option<usize>,
    steps: Vec<Step>,
}

/// The terms of a search, by index. Its methods fail with the limit that was met.
pub(super) struct Reached<'r> {
    entries: Vec<Entry>,
    relation: Relation,
    fuel: u64,
    kept: Memory,
    charge: Charge,
    budget: &'r Budget,
    control: &'r Control,
}

impl<'r> Reached<'r> {
    /// Only `start`, which has the index 0.
    pub fn new(
        start: &Term,
        relation: Relation,
        fuel: u64,
        budget: &'r Budget,
        control: &'r Control,
    ) -> Reached<'r> {
        let entries = vec![Entry { term: start.clone(), parent: None, steps: Vec::new() }];
        let (kept, charge) = (Memory(0), budget.charge());
        Reached { entries, relation, fuel, kept, charge, budget, control }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn term(&self, index: usize) -> &Term {
        &self.entries[index].term
    }

    /// What one step makes of the term at `index`. With `every_order`, an `abs` may lift its cuts in any order.
    pub fn results(
        &mut self,
        index: usize,
        every_order: bool,
    ) -> Result<Vec<(Vec<Step>, Term)>, Path> {
        let flat = Flat::of(self.term(index));
        let (mut results, max_size) = (Vec::new(), self.budget.max_size());
        for step in self.relation.steps(&flat) {
            self.fuel = self.fuel.saturating_sub(flat.len() as u64);
            let may_go_on = self.fuel > 0 && !self.control.is_stopped();
            let result = step.take(&flat, max_size).ok().filter(|_| may_go_on);
            results.push((vec![step], result.ok_or(Path::OutOfFuel)?));
            if every_order && step.rule == Rule::Abs {
                let others = abs_in_every_order(&flat, step, max_size, &mut self.fuel);
                results.extend(others.map_err(|_| Path::OutOfFuel)?);
            }
        }
        Ok(results)
    }

    /// Adds `term`, which `steps` make of the term at `parent`.
    pub fn add(&mut self, parent: usize, steps: Vec<Step>, term: Term) -> Result<(), Path> {
        // A term shares much with the one before, but has its place in three tables.
        self.kept = self.kept + Memory::for_keeping(u64::from(term.size()) / 2 + 4);
        if self.kept > self.budget.allowance() || self.charge.resize(self.kept).is_err() {
            return Err(Path::OutOfMemory);
        }
        self.entries.push(Entry { term, parent: Some(parent), steps });
        Ok(())
    }

    /// The way from the start to the term at `index`.
    pub fn path_to(&self, index: usize) -> Path {
        let way: Vec<usize> =
            std::iter::successors(Some(index), |&index| self.entries[index].parent).collect();
        let steps = way.into_iter().rev().flat_map(|index| &self.entries[index].steps);
        Path::Found(steps.copied().map(Move::Step).collect())
    }
}
