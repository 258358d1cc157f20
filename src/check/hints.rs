//! Which mistake a wrong line makes, in words that teach.

use super::path::Path;
use super::relation::Relation;
use super::search::Search;
use super::slips::{captured, differ_only_in_brackets, difference, distance, splits_wrongly};
use super::up_to_cuts::same_up_to_cuts;
use crate::machine::{Driver, Snapshot, evaluate};
use crate::rewrite::{Move, Rule, Skeleton, Step, Strategy, Theta, why_endless};
use crate::syntax::{Program, Times, is_letter};
use crate::term::{Flat, Kind, Name, Position, Term};
use crate::text::{clipped, counted, joined, quoted};

/// Larger terms get no hint: nobody has written them by hand.
const MAX_SIZE: u32 = 20_000;
/// The most steps that a wrong line is compared with.
const MAX_CANDIDATES: usize = 200;
/// The fuel of each search for a hint.
const FUEL: u64 = 500_000;
/// The columns that a term gets in a hint.
const WIDTH: usize = 100;

/// A term that the line could rightly have been.
struct Candidate {
    /// The step that gives it. With none, it is the term before an `=`.
    step: Option<Step>,
    term: Term,
}

/// An arrow which wrongly says that `relation`, taken so many `times`, leads from one term to the other.
#[derive(Clone, Copy)]
pub(super) struct FailedLink<'t> {
    pub program: &'t Program,
    pub search: Search<'t>,
    /// The term before the arrow.
    pub flat: &'t Flat,
    pub relation: Relation,
    pub times: Times,
}

impl FailedLink<'_> {
    /// What is wrong with a link that does not hold, if there is more to say than that it is.
    pub fn hint(&self) -> Option<String> {
        if self.search.from.size().max(self.search.to.size()) > MAX_SIZE {
            return None;
        }
        let sentences: Vec<_> =
            self.on_undefined_name().into_iter().chain(self.on_slip()).collect();
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }

    /// Names a free variable that only the wrong line has, if it is spelled as definitions are.
    fn on_undefined_name(&self) -> Option<String> {
        let (before, after) = (self.flat.free_names(), Flat::of(self.search.to).free_names());
        let looks_defined =
            |name: &Name| !is_letter(*name) || name.stem().starts_with(char::is_uppercase);
        let is_label = |name: &Name| Relation::named(&name.to_string(), None).is_some();
        let new = after.into_iter().filter(|name| !before.contains(name));
        let name = new.filter(looks_defined).find(|name| !is_label(name))?;
        Some(format!("{} is not defined, so it is a free variable.", quoted(&name.to_string())))
    }

    /// A sentence on the first of the known mistakes that fits.
    fn on_slip(&self) -> Option<String> {
        let Search { from, to, .. } = self.search;
        let candidates = match self.times {
            Times::Zero => vec![Candidate { step: None, term: from.clone() }],
            Times::One if from == to => {
                return Some("This is the same term as before, so no step has been taken.".into());
            }
            Times::One => {
                let result = |step: Step| {
                    let term = step.take(self.flat, 4 * MAX_SIZE).ok()?;
                    Some(Candidate { step: Some(step), term })
                };
                let steps = self.relation.steps(self.flat).into_iter();
                steps.take(MAX_CANDIDATES).filter_map(result).collect()
            }
            _ => {
                let on_steps = self.on_count().or_else(|| self.on_cuts_after_many());
                return on_steps.or_else(|| self.on_normal_form());
            }
        };
        let first = |hint: &dyn Fn(&Candidate) -> Option<String>| candidates.iter().find_map(hint);
        first(&|candidate| self.on_cuts(&self.giving(candidate), &candidate.term))
            .or_else(|| first(&|candidate| self.on_capture(candidate)))
            .or_else(|| first(&|candidate| self.on_split(candidate)))
            .or_else(|| self.on_cut_for_substitution())
            .or_else(|| {
                // The reason already names a step by another rule.
                if self.times == Times::One && self.find(false, Relation::Any, Times::One).is_some()
                {
                    return None;
                }
                self.on_several_steps()
                    .or_else(|| first(&|candidate| self.on_brackets(candidate)))
                    .or_else(|| self.on_nearest(&candidates))
            })
    }

    fn part(&self, flat: &Flat, at: Position) -> String {
        format!("`{}`", clipped(&self.program.in_own_words(flat, at), WIDTH))
    }

    fn shown(&self, term: &Term) -> String {
        self.part(&Flat::readable(term), Position::ROOT)
    }

    /// How a sentence introduces `candidate`.
    fn giving(&self, candidate: &Candidate) -> String {
        candidate.step.map_or("the line before has".into(), |step| format!("{} gives", step.rule))
    }

    /// The moves of a short search by `relation`.
    fn find(&self, up_to_cuts: bool, relation: Relation, times: Times) -> Option<Vec<Move>> {
        let search =
            Search { fuel: FUEL, up_to_cuts: up_to_cuts || self.search.up_to_cuts, ..self.search };
        if let Path::Found(moves) = search.find(self.flat, relation, times) {
            Some(moves)
        } else {
            None
        }
    }

    fn on_cuts(&self, giving: &str, exact: &Term) -> Option<String> {
        let slip = if exact.size() == self.search.to.size() {
            "the order of its cuts"
        } else {
            "an unused cut that it drops"
        };
        same_up_to_cuts(exact, self.search.to).then(|| {
            format!(
                "The term is right but for {slip}: {giving} {}. --up-to-cuts accepts that.",
                self.shown(exact)
            )
        })
    }

    fn on_cuts_after_many(&self) -> Option<String> {
        let exact = self.search.after(&self.find(true, self.relation, self.times)?)?;
        self.on_cuts("the rules give", &exact)
    }

    fn on_capture(&self, candidate: &Candidate) -> Option<String> {
        let name = captured(&candidate.term, self.search.to)?;
        Some(format!(
            "The variable {name} is captured by another binder of that name. Rename the binder: {} {}.",
            self.giving(candidate),
            self.shown(&candidate.term)
        ))
    }

    fn on_cut_for_substitution(&self) -> Option<String> {
        let is_beta = match self.relation {
            Relation::Strategy(strategy) => strategy.is_beta(),
            relation => relation == Relation::Rule(Rule::Beta),
        };
        (is_beta && !self.search.to.is_pure()).then(|| {
            "Here `t[x/u]` and `t[x:=u]` are cuts of λR, which β does not make. Write the substitution out.".into()
        })
    }

    fn on_several_steps(&self) -> Option<String> {
        // A line that names one rule may have gone on by another.
        let wider = matches!(self.relation, Relation::Rule(_)).then_some(Relation::Any);
        let relations = || std::iter::once(self.relation).chain(wider);
        let steps = |times| relations().find_map(|relation| self.find(false, relation, times));
        if self.times == Times::Zero {
            return steps(Times::Any)
                .map(|_| "This is a reduction, so it needs the arrow of a step.".into());
        }
        let moves = steps(Times::Exactly(2)).or_else(|| steps(Times::Any))?;
        let (Search { from, budget, control, .. }, count) = (self.search, Move::total(&moves));
        let mut driver = Driver::new(Snapshot::start(from.clone()), moves, budget.clone());
        let (first, between) = (driver.advance(control).ok()?, self.shown(&driver.term()));
        Some(match (count, driver.advance(control).ok()?) {
            (2, second) => format!(
                "This is two steps: {first} gives {between}, and then {second} gives this term."
            ),
            _ => format!(
                "This is several steps. The first of {count} is {first}, which gives {between}."
            ),
        })
    }

    fn on_brackets(&self, candidate: &Candidate) -> Option<String> {
        differ_only_in_brackets(&candidate.term, self.search.to).then(|| {
            format!(
                "The symbols are right, but the brackets are not: {} {}.",
                self.giving(candidate),
                self.shown(&candidate.term)
            )
        })
    }

    fn on_split(&self, candidate: &Candidate) -> Option<String> {
        let step =
            candidate.step.filter(|step| [Rule::Spl, Rule::SkeletalSpl].contains(&step.rule))?;
        let value = self.flat.extract(self.flat.core(self.flat.right(step.at)));
        let skeleton = Skeleton::new(Flat::readable(&value), Theta::default(), step.rule);
        if !splits_wrongly(self.flat, &skeleton, self.search.to) {
            return None;
        }
        let mfes = skeleton.mfes.iter().map(|&at| self.part(&skeleton.term, at));
        let has = match skeleton.mfes.len() {
            0 => "has none".into(),
            1 => format!("has only {}", joined(mfes, "")),
            _ => format!("has {}", clipped(&joined(mfes, ", "), 2 * WIDTH)),
        };
        let (value, result) = (self.shown(&value), self.shown(&candidate.term));
        Some(format!("These are the wrong MFEs: {value} {has}, so spl gives {result}."))
    }

    fn on_nearest(&self, candidates: &[Candidate]) -> Option<String> {
        let nearest =
            candidates.iter().min_by_key(|candidate| distance(&candidate.term, self.search.to))?;
        let intro = match nearest.step {
            Some(step) => format!("The nearest step is {}, which gives", step.rule),
            None => "The line before has".into(),
        };
        Some(format!("{intro} {}", self.contrast(&nearest.term)))
    }

    /// The part of `right` in which the line differs from it, and what the line has there, to end a sentence.
    fn contrast(&self, right: &Term) -> String {
        let [exact, written] = [right, self.search.to].map(Flat::readable);

        let (differing, _) = difference(right, self.search.to);
        // Where cuts bind the variables, their names say little, since each term has its own.
        let is_under_cuts =
            !right.is_pure() && !exact.is_closed(differing) && !written.is_closed(differing);
        // Two variables may differ only in where they are bound.
        let mut parts = exact.ancestry(differing).take(20).filter(|_| !is_under_cuts);
        let Some(at) = parts.find(|&at| self.part(&exact, at) != self.part(&written, at)) else {
            return format!("{}.", self.shown(right));
        };
        if written.kind(at) == Kind::App && written.term(at.left()) == exact.term(at) {
            let extra = self.part(&written, written.right(at));
            format!(
                "this term without the argument {extra}. If that is a remark, put `--` before it."
            )
        } else if at == Position::ROOT {
            format!("{}.", self.shown(right))
        } else {
            format!("{} where this line has {}.", self.part(&exact, at), self.part(&written, at))
        }
    }

    fn on_count(&self) -> Option<String> {
        let Times::Exactly(_) = self.times else { return None };
        let moves = [Times::Zero, Times::One, Times::Any]
            .into_iter()
            .find_map(|times| self.find(false, self.relation, times))?;
        Some(format!(
            "The term is right, but the count is not: a reduction of {} reaches it.",
            counted(Move::total(&moves), "step")
        ))
    }

    fn on_normal_form(&self) -> Option<String> {
        let Search { from, to, budget, control, .. } = self.search;
        if self.times == Times::ToNormalForm
            && let Some(why) = why_endless(from, Strategy::Normal)
        {
            return Some(format!("The line before has {why}."));
        }
        let normal = (self.times == Times::ToNormalForm || to.is_pure() && !to.has_beta_redex())
            .then(|| evaluate(from, FUEL, budget, control).term)??;
        (normal != *to && normal.size() <= MAX_SIZE)
            .then(|| format!("The normal form of the line before is {}.", self.shown(&normal)))
    }
}
