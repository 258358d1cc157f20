//! Looking for a reduction from one term to another, up to α.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::Move;
use crate::machine::{Control, Halt, Memory, Runner};
use crate::rewrite::{Rule, Step, Strategy, every_step, steps};
use crate::term::{Flat, Term};

/// The steps that an arrow allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Any,
    Rule(Rule),
    Strategy(Strategy),
}

impl Relation {
    pub fn steps(self, flat: &Flat) -> Vec<Step> {
        match self {
            Relation::Any => every_step(flat, |_| true),
            Relation::Rule(named) => every_step(flat, |rule| rule.name() == named.name()),
            Relation::Strategy(strategy) => steps(flat, strategy),
        }
    }
}

/// The result of a search.
pub(super) enum Path {
    Found(Vec<Move>),
    /// There is provably none.
    Missing,
    OutOfFuel,
    OutOfMemory,
}

pub(super) struct Search<'s> {
    pub from: &'s Term,
    pub to: &'s Term,
    pub fuel: u64,
    pub memory: Memory,
    pub control: &'s Control,
}

impl Search<'_> {
    /// One step of `relation`; `flat` is the first term.
    pub fn one(&self, flat: &Flat, relation: Relation) -> Path {
        let gives_it = |step: &Step| {
            step.take(flat, self.memory.max_size()).is_ok_and(|term| term == *self.to)
        };
        relation
            .steps(flat)
            .into_iter()
            .find(gives_it)
            .map_or(Path::Missing, |step| Path::Found(vec![Move::Step(step)]))
    }

    /// Any number of steps of `relation`.
    pub fn many(&self, relation: Relation) -> Path {
        let (guesses, fuel): (&[Strategy], _) = match &relation {
            _ if self.from == self.to => return Path::Found(Vec::new()),
            Relation::Strategy(one) if one.is_by_need() || one.is_beta() => {
                return self.by_run(*one, self.fuel);
            }
            Relation::Strategy(one) => (std::slice::from_ref(one), self.fuel),
            Relation::Any => (&Strategy::ALL, self.fuel / 100),
            Relation::Rule(_) => (&[], 0),
        };
        // Most written reductions are a strategy's own, and a machine finds those quickly.
        let mut runs = guesses.iter().map(|&strategy| self.by_run(strategy, fuel));
        match runs.find(|path| matches!(path, Path::Found(_))) {
            Some(found) => found,
            None if self.differ_in_meaning(relation) => Path::Missing,
            None => self.by_exploring(relation),
        }
    }

    /// Follows the run of `strategy`.
    fn by_run(&self, strategy: Strategy, fuel: u64) -> Path {
        let mut runner = Runner::new(self.from, strategy, self.memory);
        // Brent's method: a cycle shows as a return to the term kept at the last power of two.
        let mut kept = self.from.clone();
        while runner.tally.steps < fuel {
            match runner.step(self.control) {
                Ok(_) => {}
                Err(Halt::Normal | Halt::Stuck) => return Path::Missing,
                Err(Halt::Memory) => return Path::OutOfMemory,
                Err(_) => break,
            }
            let (count, size) = (runner.tally.steps, runner.tally.size);
            let equals = |term: &Term| size == u64::from(term.size()) && runner.term() == *term;
            if equals(self.to) {
                return Path::Found(vec![Move::Run { strategy, count }]);
            } else if equals(&kept) {
                return Path::Missing;
            } else if count.is_power_of_two() && size < 10_000 {
                kept = runner.term();
            }
        }
        Path::OutOfFuel
    }

    /// Whether no reduction can join the two: every rule keeps the β-normal form of the
    /// unfolding, and `sub` and `pi` keep the unfolding itself.
    fn differ_in_meaning(&self, relation: Relation) -> bool {
        let structural = matches!(relation, Relation::Strategy(Strategy::Sub | Strategy::Pi));
        let meaning = |term: &Term| {
            let unfolding =
                Flat::of(term).unfold(self.memory.share(16).max_size().min(1_000_000))?;
            let mut runner = Runner::new(&unfolding, Strategy::Normal, self.memory.share(16));
            (structural || runner.run(self.fuel / 100, self.control) == Halt::Normal)
                .then(|| runner.term())
        };
        meaning(self.from).zip(meaning(self.to)).is_some_and(|(from, to)| from != to)
    }

    /// Tries every step, taking first the terms that are few steps away and of the right size.
    fn by_exploring(&self, relation: Relation) -> Path {
        let mut reached: Vec<(Term, Option<(usize, Step)>)> = vec![(self.from.clone(), None)];
        let mut seen = FxHashSet::from_iter([self.from.clone()]);
        let (mut queue, mut fuel) = (BinaryHeap::from([Reverse((0, 0, 0))]), self.fuel);
        let mut room = self.memory.share(2).kept_nodes();
        while let Some(Reverse((_, depth, index))) = queue.pop() {
            let flat = Flat::of(&reached[index].0);
            for step in relation.steps(&flat) {
                fuel = fuel.saturating_sub(flat.len() as u64);
                let result = step.take(&flat, self.memory.max_size()).ok();
                let Some(term) = result.filter(|_| fuel > 0 && !self.control.is_stopped()) else {
                    return Path::OutOfFuel;
                };
                if term == *self.to {
                    let back =
                        std::iter::successors(Some((index, step)), |&(index, _)| reached[index].1);
                    let mut moves: Vec<Move> = back.map(|(_, step)| Move::Step(step)).collect();
                    moves.reverse();
                    return Path::Found(moves);
                }
                if seen.insert(term.clone()) {
                    // A term shares much with the one before, but has its place in three tables.
                    let Some(left) = room.checked_sub(u64::from(term.size()) / 2 + 4) else {
                        return Path::OutOfMemory;
                    };
                    room = left;
                    queue.push(Reverse((
                        depth + 1 + term.size().abs_diff(self.to.size()),
                        depth + 1,
                        reached.len(),
                    )));
                    reached.push((term, Some((index, step))));
                }
            }
        }
        Path::Missing
    }
}
