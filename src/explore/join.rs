//! Closing a diamond: a common reduct of two terms, and the steps to it.

use rustc_hash::FxHashSet;

use super::head_forms::Separator;
use super::standard::{Meeting, Standard};
use super::{Merging, Reducts};
use crate::budget::{Budget, push_claimed};
use crate::machine::{Control, Driver, Keeps, StopReason, evaluate};
use crate::rewrite::{Rule, Step, Strategy, first_step, steps};
use crate::term::{Flat, Position, Term};

/// The most steps on each side, unless the user says otherwise.
pub(crate) const JOIN_STEPS: u64 = 100_000;
/// The fuel of the search for a short join.
const SHORT_SEARCH: u64 = 400_000;
/// The search that leaves common parts alone may make this many terms of the size of the two.
const TERMS_AROUND_COMMON_PARTS: u64 = 200;
/// A smaller part is too quickly searched to be worth leaving alone.
const MIN_COMMON_PART: u32 = 32;
/// The work for each depth of the search by β, for each step that is allowed.
const FUEL_PER_STEP: u64 = 10;
/// Normal forms may be this many times further away than a join.
const NORMALISING_PER_STEP: u64 = 100;

/// Each side has its term and the next one.
const TERMS_AT_ONCE: u64 = 4;

pub(crate) enum Joining {
    /// The common reduct, and the steps of each side.
    Joined(Term, [Vec<Step>; 2]),
    /// Two forms of the terms, which show that they have no common reduct.
    Distinct(Forms, [Term; 2]),
    Limit,
}

/// How far two terms were reduced to tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forms {
    Normal,
    HeadNormal,
}

impl Forms {
    /// What such forms are called.
    pub fn name(self) -> &'static str {
        match self {
            Forms::Normal => "normal forms",
            Forms::HeadNormal => "head normal forms",
        }
    }
}

/// A search for a join by one of the confluent relations.
pub(crate) struct Joiner<'j> {
    relation: Strategy,
    max_steps: u64,
    budget: Budget,
    control: &'j Control,
}

/// Steps so far, and where they have led.
struct Way {
    flat: Flat,
    steps: Vec<Step>,
}

/// The fingerprints of the larger subterms that both `terms` have.
fn common_parts(terms: [&Term; 2]) -> FxHashSet<u64> {
    let parts = |term: &Term| -> FxHashSet<u64> {
        term.subterms(|part| part.size() >= MIN_COMMON_PART).map(Term::fingerprint).collect()
    };
    &parts(terms[0]) & &parts(terms[1])
}

/// The positions of `flat` that are in none of the `parts` below its root, in order.
fn outside(flat: &Flat, parts: &FxHashSet<u64>) -> Vec<Position> {
    let (mut open, mut at) = (vec![Position::ROOT], Position::ROOT.left());
    while at.index() < flat.len() {
        if parts.contains(&flat.term(at).fingerprint()) {
            at = flat.end(at);
        } else {
            open.push(at);
            at = at.left();
        }
    }
    open
}

impl<'j> Joiner<'j> {
    /// A search by the relation that joins the reducts of `strategy`.
    pub fn new(
        strategy: Strategy,
        max_steps: u64,
        budget: &Budget,
        control: &'j Control,
    ) -> Joiner<'j> {
        let relation = strategy.facts().joined_by;
        Joiner { relation, max_steps, budget: budget.divided_among(TERMS_AT_ONCE), control }
    }

    pub fn join(&self, terms: [&Term; 2]) -> Joining {
        let around_common_parts = || {
            let common = common_parts(terms);
            let size = u64::from(terms[0].size()) + u64::from(terms[1].size());
            let fuel = SHORT_SEARCH + TERMS_AROUND_COMMON_PARTS * size;
            self.shortest(terms, Some(&common).filter(|common| !common.is_empty())?, fuel)
        };
        self.shortest(terms, &FxHashSet::default(), SHORT_SEARCH)
            .or_else(around_common_parts)
            .or_else(|| self.by_the_proof(terms))
            .unwrap_or(Joining::Limit)
    }

    /// Goes breadth first from both sides, as far as `fuel` goes. It takes no step inside a part whose
    /// fingerprint is among the `spared`.
    fn shortest(&self, terms: [&Term; 2], spared: &FxHashSet<u64>, fuel: u64) -> Option<Joining> {
        let mut reducts =
            Reducts::new(&terms, Merging::SameStart, fuel, &self.budget, self.control)
                .up_to_size(fuel.try_into().unwrap_or(u32::MAX));
        let on_both_sides = |reducts: &Reducts, index: usize| {
            let term = reducts.term(index);
            let ends = [reducts.find(0, term)?, reducts.find(1, term)?];
            Some(Joining::Joined(term.clone(), ends.map(|end| reducts.way_to(end))))
        };
        if let joined @ Some(_) = on_both_sides(&reducts, 0) {
            return joined;
        }
        let mut from = 0;
        while from < reducts.len() && (reducts.depth(from) as u64) < self.max_steps {
            let flat = Flat::of(reducts.term(from));
            let open = outside(&flat, spared);
            let is_open = |step: &Step| open.binary_search(&step.at).is_ok();
            for step in steps(&flat, self.relation).into_iter().filter(is_open) {
                let to = reducts.follow(from, &flat, step).ok()?;
                if let joined @ Some(_) = on_both_sides(&reducts, to) {
                    return joined;
                }
            }
            from += 1;
        }
        None
    }

    /// The normal form of `term` for the relation, if it is near enough.
    fn normal_form(&self, term: &Term) -> Option<Term> {
        let max_beta = self.max_steps.saturating_mul(NORMALISING_PER_STEP);
        let normal = evaluate(term, max_beta, &self.budget, self.control).term?;
        if !self.relation.uses(Rule::Eta) {
            return Some(normal);
        }
        let mut driver =
            Driver::of(&normal, self.relation, u64::MAX, &self.budget).keeping(Keeps::Term);
        (driver.run(self.control, &mut ()) == StopReason::Normal).then(|| driver.term())
    }

    /// Head normal forms that show that `terms` have no common reduct, if there are such.
    fn head_forms_apart(&self, terms: [&Term; 2]) -> Option<[Term; 2]> {
        let unfolding = |term| Flat::of(term).unfold(self.budget.max_size());
        let mut separator = Separator::new(self.relation.uses(Rule::Eta), self.control);
        separator.separate([&unfolding(terms[0])?, &unfolding(terms[1])?])
    }

    /// As in the paper: to pure terms by substitution, and then each β of a join as a `dB` and substitution.
    fn by_the_proof(&self, terms: [&Term; 2]) -> Option<Joining> {
        let normal =
            self.normal_form(terms[0]).and_then(|left| Some([left, self.normal_form(terms[1])?]));
        let apart = match &normal {
            Some(forms) => (forms[0] != forms[1]).then(|| (Forms::Normal, forms.clone())),
            None => self.head_forms_apart(terms).map(|forms| (Forms::HeadNormal, forms)),
        };
        if let Some((kind, forms)) = apart {
            return Some(Joining::Distinct(kind, forms));
        }
        let mut ways = terms.map(|term| Way { flat: Flat::of(term), steps: Vec::new() });
        ways.iter_mut().try_for_each(|way| self.simplify(way))?;
        // The search by β would be in vain for terms that only η makes equal.
        let may_meet = normal.is_none() || !self.relation.uses(Rule::Eta);
        let meeting =
            may_meet.then(|| self.meet(ways[0].flat.root(), ways[1].flat.root())).flatten();
        for (side, way) in ways.iter_mut().enumerate() {
            match &meeting {
                Some(meeting) => {
                    meeting.ways[side].iter().try_for_each(|&at| self.beta(way, at))?
                }
                None => {
                    normal.as_ref()?;
                    while let Some(step) = first_step(&way.flat, Strategy::Normal) {
                        self.beta(way, step.at)?;
                    }
                    self.simplify(way)?;
                }
            }
        }
        let [left, right] = ways;
        (left.flat.root() == right.flat.root())
            .then(|| Joining::Joined(left.flat.root().clone(), [left.steps, right.steps]))
    }

    fn meet(&self, left: &Term, right: &Term) -> Option<Meeting> {
        let mut search = Standard::new(self.budget.max_size(), self.control);
        let depths =
            std::iter::successors(Some(1usize), |depth| depth.checked_add(depth.div_ceil(2)));
        depths
            .take_while(|&depth| depth as u64 / 2 <= self.max_steps && !self.control.is_stopped())
            .find_map(|depth| {
                search.fuel = self.max_steps.max(JOIN_STEPS).saturating_mul(FUEL_PER_STEP);
                search.meet(left, right, depth)
            })
    }

    fn take(&self, way: &mut Way, step: Step) -> Option<()> {
        let may = (way.steps.len() as u64) < self.max_steps && !self.control.is_stopped();
        way.flat = Flat::of(&step.apply(&way.flat, self.budget.max_size()).ok().filter(|_| may)?);
        push_claimed(&mut way.steps, step);
        Some(())
    }

    /// The first step of the relation that fires no λ.
    fn quiet_step(&self, flat: &Flat) -> Option<Step> {
        if self.relation == Strategy::R {
            return first_step(flat, Strategy::Sub);
        }
        steps(flat, self.relation).into_iter().find(|step| !step.rule.fires_a_lambda())
    }

    /// Carries out every cut, and takes every η-step that the relation has.
    fn simplify(&self, way: &mut Way) -> Option<()> {
        while let Some(step) = self.quiet_step(&way.flat) {
            self.take(way, step)?;
        }
        Some(())
    }

    /// Takes the steps that make up the β-step at `at`.
    fn beta(&self, way: &mut Way, at: Position) -> Option<()> {
        if self.relation.is_beta() {
            return self.take(way, Step::new(Rule::Beta, at));
        }
        self.take(way, Step::new(Rule::DB, at))?;
        self.simplify(way)
    }
}
