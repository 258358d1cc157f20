//! Looking for a reduction from one term to another, up to α.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::path::Path;
use super::relation::Relation;
use super::slips::difference;
use super::up_to_cuts::same_up_to_cuts;
use crate::budget::{Budget, Memory};
use crate::explore::{Merging, Reduction, Reducts, Standard};
use crate::machine::{
    Control, Driver, EachStep, Keeps, Snapshot, StopReason, break_if, evaluate_either_way,
};
use crate::rewrite::{Move, OutOfFuel, Rule, Step, Strategy, abs_towards};
use crate::syntax::Times;
use crate::term::{Flat, Position, Term};

/// Trying one step costs a unit of fuel for this many nodes of the term, since it seldom touches them all.
const NODES_PER_FUEL: u64 = 16;

/// Comparing what two terms mean only shortens a search, so it is not worth more than this.
const MEANING_MEMORY: Memory = Memory(256 << 20);

#[derive(Clone, Copy)]
pub(super) struct Search<'s> {
    pub from: &'s Term,
    pub to: &'s Term,
    /// Whether a term counts as `to` if it differs only by the order of cuts and by unused ones.
    pub up_to_cuts: bool,
    pub fuel: u64,
    pub budget: &'s Budget,
    pub control: &'s Control,
}

impl Search<'_> {
    /// As many steps of `relation` as `times` allows; `flat` is the first term.
    pub fn find(&self, flat: &Flat, relation: Relation, times: Times) -> Path {
        if self.up_to_cuts
            && let found @ Path::Found(_) =
                (Search { up_to_cuts: false, ..*self }).find(flat, relation, times)
        {
            return found;
        }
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

    /// Whether `term` is the one that is looked for.
    pub fn is_goal(&self, term: &Term) -> bool {
        term == self.to || self.up_to_cuts && same_up_to_cuts(term, self.to)
    }

    /// Whether a term of this `size` could be the goal.
    fn may_be_goal(&self, size: u64) -> bool {
        size == u64::from(self.to.size()) || self.up_to_cuts && size > u64::from(self.to.size())
    }

    /// The term that `moves` lead to, if it fits the memory.
    pub fn after(&self, moves: &[Move]) -> Option<Term> {
        let mut driver =
            Driver::new(Snapshot::start(self.from.clone()), moves.to_vec(), self.budget.clone());
        driver.skip_to(driver.last_step(), self.control).ok().map(|_| driver.term())
    }

    fn find_by(&self, flat: &Flat, relation: Relation, times: Times) -> Path {
        match times {
            Times::Zero if self.is_goal(self.from) => Path::Found(Vec::new()),
            Times::Zero => Path::Missing,
            Times::One => self.one(flat, relation),
            Times::Exactly(count) => self.exactly(relation, count),
            Times::AtLeastOne if self.is_goal(self.from) => self.cycle(flat, relation),
            Times::AtLeastOne | Times::Any => self.many(relation),
            Times::ToNormalForm => self.normalise(),
        }
    }

    /// One step of `relation`. An `abs` may come after the permutations that put its cuts in order.
    pub fn one(&self, flat: &Flat, relation: Relation) -> Path {
        let (mut steps, max_size, mut fuel) =
            (relation.steps(flat), self.budget.max_size(), self.fuel);
        if !self.up_to_cuts && self.from != self.to {
            // A step changes nothing outside its redex.
            let (changed, _) = difference(self.from, self.to);
            steps.retain(|step| flat.contains(step.at, changed));
        }
        for (index, &step) in steps.iter().enumerate() {
            if index as u64 * (flat.len() as u64 / NODES_PER_FUEL) > self.fuel
                || self.control.is_stopped()
            {
                return Path::OutOfFuel;
            } else if step.take(flat, max_size).is_ok_and(|term| self.is_goal(&term)) {
                return Path::Found(vec![Move::Step(step)]);
            }
        }
        for step in steps.into_iter().filter(|step| step.rule == Rule::Abs) {
            match abs_towards(flat, step, self.to, max_size, &mut fuel) {
                Ok(Some(steps)) => return Path::by(steps),
                Ok(None) => {}
                Err(OutOfFuel) => return Path::OutOfFuel,
            }
        }
        Path::Missing
    }

    /// The steps of normal order, if the goal is the normal form.
    fn normalise(&self) -> Path {
        if self.to.has_beta_redex() {
            return Path::Missing;
        } else if self.from == self.to {
            return Path::Found(Vec::new());
        }
        let answer = evaluate_either_way(self.from, self.fuel, self.budget, self.control);
        match answer.term {
            Some(normal) if normal != *self.to => Path::Missing,
            Some(_) => match self.by_run(Strategy::Normal, self.fuel / 10) {
                found @ Path::Found(_) => found,
                _ => Path::Evaluated(answer.beta),
            },
            // A term that comes back to itself has no normal form.
            None if answer.stop_reason == StopReason::Steps => {
                self.by_run(Strategy::Normal, self.fuel / 100)
            }
            None => Path::stopped_by(answer.stop_reason),
        }
    }

    /// Just `count` steps of `relation`.
    fn exactly(&self, relation: Relation, count: u64) -> Path {
        let is_deterministic =
            matches!(relation, Relation::Strategy(one) if one.is_deterministic());
        for strategy in relation.guesses(self.from) {
            let mut driver = Driver::of(self.from, strategy, count.min(self.fuel), self.budget)
                .keeping(Keeps::Term);
            let stop_reason = driver.run(self.control, &mut ());
            if driver.step == count
                && self.may_be_goal(driver.size())
                && self.is_goal(&driver.term())
            {
                let run = (count > 0).then_some(Move::Run { strategy, count });
                return Path::Found(Vec::from_iter(run));
            } else if is_deterministic && driver.step == count {
                return Path::Missing;
            } else if is_deterministic {
                return Path::stopped_by(stop_reason);
            }
        }
        // Those who count steps between pure terms mostly count β, which has far fewer ways.
        if relation == Relation::Any
            && let found @ Path::Found(_) =
                self.by_levels(Relation::Strategy(Strategy::Beta), count)
        {
            return found;
        }
        match self.by_levels(relation, count) {
            path if !path.is_decided() && matches!(self.many(relation), Path::Missing) => {
                Path::Missing
            }
            path => path,
        }
    }

    /// Takes every step from every term, `count` times over.
    fn by_levels(&self, relation: Relation, count: u64) -> Path {
        let (mut reducts, mut level) = (self.reducts(Merging::SameDepth), 0..1);
        for _ in 0..count {
            for index in level.clone() {
                if let Err(limit) = expand(&mut reducts, index, relation, true) {
                    return Path::stopped_by(limit);
                }
            }
            level = level.end..reducts.len();
            if level.is_empty() {
                break;
            }
        }
        let end = level.find(|&index| self.is_goal(reducts.term(index)));
        end.map_or(Path::Missing, |index| Path::by(reducts.way_to(index)))
    }

    fn reducts(&self, merging: Merging) -> Reducts {
        Reducts::new(&[self.from], merging, self.fuel, self.budget, self.control)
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
            _ if self.is_goal(self.from) => return Path::Found(Vec::new()),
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
                Some(Path::by(unfold.into_iter().chain(betas).collect()))
            }
            Reduction::Impossible if relation.meaning() == Strategy::Normal => Some(Path::Missing),
            Reduction::By(_) | Reduction::Impossible | Reduction::Undecided => None,
        }
    }

    /// Follows the run of `strategy`.
    fn by_run(&self, strategy: Strategy, fuel: u64) -> Path {
        // Brent's method: a cycle shows as a return to the term kept at the last power of two.
        let (mut kept, mut ending, mut compared) = (self.from.clone(), None, 0);
        let mut look = EachStep(|_, driver: &Driver| {
            let (count, size) = (driver.step, driver.size());
            let equals = |term: &Term| size == u64::from(term.size()) && driver.term() == *term;
            // Up to cuts, nearly every term has to be laid out, so that costs fuel too.
            compared += if self.up_to_cuts && self.may_be_goal(size) { size } else { 0 };
            if compared > fuel {
                ending = Some(Path::OutOfFuel);
            } else if self.may_be_goal(size) && self.is_goal(&driver.term()) {
                ending = Some(Path::Found(vec![Move::Run { strategy, count }]));
            } else if equals(&kept) {
                ending = Some(Path::Missing);
            } else if count.is_power_of_two() && size < 10_000 {
                kept = driver.term();
            }
            break_if(ending.is_some())
        });
        let stop_reason = Driver::of(self.from, strategy, fuel, self.budget)
            .keeping(Keeps::Term)
            .run(self.control, &mut look);
        ending.unwrap_or(Path::stopped_by(stop_reason))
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
        let mut reducts = self.reducts(Merging::SameStart);
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        while let Some(Reverse((.., from))) = queue.pop() {
            let (known, expanded) =
                (reducts.len(), expand(&mut reducts, from, relation, every_order));
            for index in known..reducts.len() {
                let (term, depth) = (reducts.term(index), reducts.depth(index));
                if self.is_goal(term) {
                    return Path::by(reducts.way_to(index));
                }
                let distance = term.size().abs_diff(self.to.size()) as usize;
                queue.push(Reverse((depth + distance, depth, index)));
            }
            if let Err(limit) = expanded {
                return Path::stopped_by(limit);
            }
        }
        Path::Missing
    }
}

/// Adds what one step of `relation` makes of the term at `index`. With `every_order`, an `abs` may lift its cuts in any order.
fn expand(
    reducts: &mut Reducts,
    index: usize,
    relation: Relation,
    every_order: bool,
) -> Result<(), StopReason> {
    let flat = Flat::of(reducts.term(index));
    for step in relation.steps(&flat) {
        reducts.follow(index, &flat, step)?;
        if every_order && step.rule == Rule::Abs {
            for (steps, term) in reducts.take_in_every_order(&flat, step)? {
                reducts.add(index, &steps, term)?;
            }
        }
    }
    Ok(())
}
