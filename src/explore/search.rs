//! Looking for a reduction from one term to another, up to α.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::standard::{Reduction, Standard};
use crate::budget::{Budget, Memory};
use crate::machine::{Control, Driver, EachStep, Keeps, StopReason};
use crate::rewrite::{
    Method, Move, OutOfFuel, Rule, Step, Strategy, abs_in_every_order, abs_towards, every_step,
    small_step, steps,
};
use crate::syntax::Times;
use crate::term::{Flat, Position, Term};

/// Comparing what two terms mean only shortens a search, so it is not worth more than this.
const MEANING_MEMORY: Memory = Memory(256 << 20);

/// The steps that an arrow allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    /// The rules of λR, of its strategies and of the pure λ-calculus.
    Any,
    /// Those, and the rules of `lsc`, `full` and `beta-eta`.
    Every,
    Rule(Rule),
    Strategy(Strategy),
    /// The small steps of a split, `st`.
    SmallSteps,
}

impl Relation {
    pub fn steps(self, flat: &Flat) -> Vec<Step> {
        match self {
            Relation::Any => every_step(flat, |rule| rule.other_relation().is_none()),
            Relation::Every => every_step(flat, |_| true),
            Relation::SmallSteps => Vec::from_iter(small_step(flat)),
            Relation::Rule(named) => every_step(flat, |rule| rule.name() == named.name()),
            Relation::Strategy(strategy) => steps(flat, strategy),
        }
    }

    /// Whether it has every β-step of a pure term.
    fn has_beta(self) -> bool {
        matches!(
            self,
            Relation::Any
                | Relation::Rule(Rule::Beta)
                | Relation::Strategy(Strategy::Beta | Strategy::BetaEta)
        )
    }

    /// The strategies whose runs are reductions of this relation from `term`, the likeliest first.
    fn guesses(self, term: &Term) -> Vec<Strategy> {
        let is_whole = |strategy: &Strategy| matches!(strategy.method(), Method::Whole(_));
        let all = Strategy::ALL.into_iter();
        match self {
            Relation::Strategy(strategy) => vec![strategy],
            Relation::Any => all.filter(|strategy| !is_whole(strategy)).collect(),
            Relation::Every => all.filter(is_whole).collect(),
            Relation::Rule(Rule::Beta) if term.is_pure() => vec![Strategy::Normal],
            Relation::Rule(_) | Relation::SmallSteps => Vec::new(),
        }
    }

    /// The relation whose normal forms all its steps keep.
    fn meaning(self) -> Strategy {
        let has_eta = match self {
            Relation::Every | Relation::Rule(Rule::Eta) => true,
            Relation::Strategy(strategy) => strategy.uses(Rule::Eta),
            Relation::Any | Relation::Rule(_) | Relation::SmallSteps => false,
        };
        if has_eta { Strategy::BetaEta } else { Strategy::Normal }
    }
}

/// The result of a search.
pub(super) enum Path {
    Found(Vec<Move>),
    /// There is provably no such reduction.
    Missing,
    OutOfFuel,
    OutOfMemory,
}

impl Path {
    /// Whether the search has come to an answer.
    pub fn is_decided(&self) -> bool {
        matches!(self, Path::Found(_) | Path::Missing)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Search<'s> {
    pub from: &'s Term,
    pub to: &'s Term,
    pub fuel: u64,
    pub budget: &'s Budget,
    pub control: &'s Control,
}

impl Search<'_> {
    /// As many steps of `relation` as `times` allows; `flat` is the first term.
    pub fn find(&self, flat: &Flat, relation: Relation, times: Times) -> Path {
        let path = self.find_by(flat, relation, times);
        if relation != Relation::Any || matches!(path, Path::Found(_)) {
            return path;
        }
        // The other rules would swamp the search, so they come second and get less fuel.
        match (Search { fuel: self.fuel / 10, ..*self }).find_by(flat, Relation::Every, times) {
            found @ Path::Found(_) => found,
            _ => path,
        }
    }

    fn find_by(&self, flat: &Flat, relation: Relation, times: Times) -> Path {
        match times {
            Times::Zero if self.from == self.to => Path::Found(Vec::new()),
            Times::Zero => Path::Missing,
            Times::One => self.one(flat, relation),
            Times::AtLeastOne if self.from == self.to => self.cycle(flat, relation),
            Times::AtLeastOne | Times::Any => self.many(relation),
        }
    }

    /// One step of `relation`. An `abs` may come after the permutations that put its cuts in order.
    pub fn one(&self, flat: &Flat, relation: Relation) -> Path {
        let (steps, max_size) = (relation.steps(flat), self.budget.max_size());
        let gives_it = |step: &&Step| step.take(flat, max_size).is_ok_and(|term| term == *self.to);
        if let Some(&step) = steps.iter().find(gives_it) {
            return Path::Found(vec![Move::Step(step)]);
        }
        let mut fuel = self.fuel;
        for step in steps.into_iter().filter(|step| step.rule == Rule::Abs) {
            match abs_towards(flat, step, self.to, max_size, &mut fuel) {
                Ok(Some(steps)) => return Path::Found(steps.into_iter().map(Move::Step).collect()),
                Ok(None) => {}
                Err(OutOfFuel) => return Path::OutOfFuel,
            }
        }
        Path::Missing
    }

    /// A way from the first term back to itself.
    fn cycle(&self, flat: &Flat, relation: Relation) -> Path {
        let (steps, mut outcome) = (relation.steps(flat), Path::Missing);
        let fuel = self.fuel / steps.len().max(1) as u64;
        for step in steps {
            let Ok(next) = step.take(flat, self.budget.max_size()) else {
                return Path::OutOfMemory;
            };
            match (Search { from: &next, fuel, ..*self }).many(relation) {
                Path::Found(rest) => return Path::Found([vec![Move::Step(step)], rest].concat()),
                Path::Missing => {}
                undecided => outcome = undecided,
            }
        }
        outcome
    }

    /// Any number of steps of `relation`.
    fn many(&self, relation: Relation) -> Path {
        match relation {
            _ if self.from == self.to => return Path::Found(Vec::new()),
            Relation::Strategy(one) if one.is_deterministic() => {
                return self.by_run(one, self.fuel);
            }
            _ => {}
        }
        let brief = Search { fuel: self.fuel / 100, ..*self };
        // Most written reductions are a strategy's own, and a machine finds those quickly.
        let by_runs = |fuel| {
            let mut runs =
                relation.guesses(self.from).into_iter().map(|strategy| self.by_run(strategy, fuel));
            runs.find(|path| matches!(path, Path::Found(_)))
        };

        let first = match relation {
            Relation::Every => by_runs(self.fuel / 10),
            // The shortest way is the better count of `->beta*`.
            Relation::Rule(_) => None,
            _ => by_runs(if relation.has_beta() { brief.fuel } else { self.fuel }),
        };
        let by_beta = || {
            let nearby = Some(brief.by_exploring(relation, false)).filter(Path::is_decided);
            let by_long_run = || (relation != Relation::Any).then(|| by_runs(self.fuel))?;
            nearby.or_else(|| self.by_standardising(relation)).or_else(by_long_run)
        };
        first
            .or_else(|| self.differ_in_meaning(relation).then_some(Path::Missing))
            .or_else(|| relation.has_beta().then(by_beta)?)
            .unwrap_or_else(|| match self.by_exploring(relation, false) {
                // Other orders for `abs` are many, so they are tried only before saying no.
                Path::Missing if ![Relation::Any, Relation::Every].contains(&relation) => {
                    self.by_exploring(relation, true)
                }
                path => path,
            })
    }

    /// Decides by the standardisation theorem, if that can be done. Every step but η is some β-steps
    /// on the unfoldings, so where those do not reduce, neither do the terms.
    fn by_standardising(&self, relation: Relation) -> Option<Path> {
        let max_size = self.budget.max_size();
        let unfolding = |term| Flat::of(term).unfold(max_size);
        let mut standard = Standard::new(max_size, self.control);
        standard.fuel = self.fuel;
        let may_unfold = self.from.is_pure() || relation != Relation::Rule(Rule::Beta);
        match standard.reduce(&unfolding(self.from)?, &unfolding(self.to)?) {
            Reduction::By(redexes) if self.to.is_pure() && may_unfold => {
                let unfold =
                    (!self.from.is_pure()).then(|| Step::new(Rule::Unfold, Position::ROOT));
                let betas = redexes.into_iter().map(|at| Step::new(Rule::Beta, at));
                Some(Path::Found(unfold.into_iter().chain(betas).map(Move::Step).collect()))
            }
            Reduction::Impossible if relation.meaning() == Strategy::Normal => Some(Path::Missing),
            Reduction::By(_) | Reduction::Impossible | Reduction::Undecided => None,
        }
    }

    /// Follows the run of `strategy`.
    fn by_run(&self, strategy: Strategy, fuel: u64) -> Path {
        // Brent's method: a cycle shows as a return to the term kept at the last power of two.
        let (mut kept, mut ending) = (self.from.clone(), None);
        let mut look = EachStep(|_, driver: &Driver| {
            let (count, size) = (driver.step, driver.size());
            let equals = |term: &Term| size == u64::from(term.size()) && driver.term() == *term;
            if equals(self.to) {
                ending = Some(Path::Found(vec![Move::Run { strategy, count }]));
            } else if equals(&kept) {
                ending = Some(Path::Missing);
            } else if count.is_power_of_two() && size < 10_000 {
                kept = driver.term();
            }
            if ending.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let stop_reason = Driver::of(self.from, strategy, fuel, self.budget)
            .keeping(Keeps::Term)
            .run(self.control, &mut look);
        ending.unwrap_or(match stop_reason {
            StopReason::Normal | StopReason::Stuck => Path::Missing,
            StopReason::Memory => Path::OutOfMemory,
            StopReason::Steps | StopReason::Interrupted | StopReason::Breakpoint => Path::OutOfFuel,
        })
    }

    /// Whether no reduction can join the two: every rule keeps the normal form of the
    /// unfolding, and `sub` and `pi` keep the unfolding itself.
    fn differ_in_meaning(&self, relation: Relation) -> bool {
        let structural =
            matches!(relation, Relation::Strategy(strategy) if strategy.facts().keeps_unfolding);
        let budget = self.budget.at_most(MEANING_MEMORY);
        let meaning = |term: &Term| {
            let unfolding = Flat::of(term).unfold(budget.max_size())?;
            let mut driver = Driver::of(&unfolding, relation.meaning(), self.fuel / 100, &budget)
                .keeping(Keeps::Term);
            (structural || driver.run(self.control, &mut ()) == StopReason::Normal)
                .then(|| driver.term())
        };
        meaning(self.from).zip(meaning(self.to)).is_some_and(|(from, to)| from != to)
    }

    /// Tries every step, taking first the terms that are few steps away and of the right size.
    fn by_exploring(&self, relation: Relation, every_order: bool) -> Path {
        let mut reached: Vec<(Term, Option<usize>, Vec<Step>)> =
            vec![(self.from.clone(), None, Vec::new())];
        let mut seen = FxHashSet::from_iter([self.from.clone()]);
        let (mut queue, mut fuel) = (BinaryHeap::from([Reverse((0, 0, 0))]), self.fuel);
        let (mut kept, mut charge) = (Memory(0), self.budget.charge());
        while let Some(Reverse((_, depth, index))) = queue.pop() {
            let flat = Flat::of(&reached[index].0);
            let (mut results, max_size) = (Vec::new(), self.budget.max_size());
            for step in relation.steps(&flat) {
                fuel = fuel.saturating_sub(flat.len() as u64);
                let result = step.take(&flat, max_size).ok();
                let Some(term) = result.filter(|_| fuel > 0 && !self.control.is_stopped()) else {
                    return Path::OutOfFuel;
                };
                results.push((vec![step], term));
                if every_order && step.rule == Rule::Abs {
                    let Ok(others) = abs_in_every_order(&flat, step, max_size, &mut fuel) else {
                        return Path::OutOfFuel;
                    };
                    results.extend(others);
                }
            }
            for (steps, term) in results {
                if term == *self.to {
                    let way: Vec<usize> =
                        std::iter::successors(Some(index), |&index| reached[index].1).collect();
                    let earlier = way.into_iter().rev().flat_map(|index| &reached[index].2);
                    return Path::Found(earlier.chain(&steps).copied().map(Move::Step).collect());
                }
                if seen.insert(term.clone()) {
                    // A term shares much with the one before, but has its place in three tables.
                    kept = kept + Memory::for_keeping(u64::from(term.size()) / 2 + 4);
                    if kept > self.budget.allowance() || charge.resize(kept).is_err() {
                        return Path::OutOfMemory;
                    }
                    queue.push(Reverse((
                        depth + 1 + term.size().abs_diff(self.to.size()),
                        depth + 1,
                        reached.len(),
                    )));
                    reached.push((term, Some(index), steps));
                }
            }
        }
        Path::Missing
    }
}
