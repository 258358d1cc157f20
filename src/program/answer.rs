//! The answer at the end of a run, and how it reads.

use indexmap::IndexSet;

use super::heap::Place;
use super::reading::{Encoding, Reading};
use super::side_evaluator::Thunk;
use super::{Effort, Inspector, Listing, Value};
use crate::budget::{Budget, guarded};
use crate::machine::{Answer, Control, StopReason, evaluate_either_way};
use crate::rewrite::{Copies, Strategy};
use crate::syntax::Definitions;
use crate::term::{Flat, Term};

/// A larger unfolding is not built for the answer of a run.
const MAX_UNFOLDED: u32 = 2_100_000;
/// The most β-steps that are spent on finding the answer of a run again.
const MAX_BETA: u64 = 1_000_000_000;
/// A larger term is read by its shape alone.
const MAX_READ: u32 = 200_000;
/// A normal form has lost what its functions were given. So if it took no more β-steps than this,
/// the value is read from the term that it came from.
const SHORT_EVALUATION: u64 = 100_000;
/// The columns that are read of a value with no normal form.
const ENDLESS_WIDTH: usize = 200;

/// A value that has been read from a whole term.
struct ReadValue {
    value: Value,
    encoding: Encoding,
    has_starved: bool,
}

impl ReadValue {
    fn of(
        term: &Term,
        definitions: &Definitions,
        effort: Effort,
        budget: &Budget,
        control: &Control,
    ) -> ReadValue {
        let listing = Listing::new(term, definitions);
        let mut inspector = Inspector::new(&listing, None, effort, budget, control);
        let value = inspector.value(Thunk::Code(Place::default()));
        ReadValue { value, encoding: inspector.encoding, has_starved: inspector.has_starved() }
    }

    /// The reading, unless it would say no more than the term itself.
    fn reading(self, normal_form: Option<&Term>, definitions: &Definitions) -> Option<Reading> {
        let is_neutral = normal_form.is_some_and(|term| term.name().is_none() || term.size() == 1);
        let is_bare =
            normal_form.is_none_or(|term| definitions.sources.definition(term.origin()).is_none());
        match self.value {
            Value::More => None,
            Value::Lambda(..) if is_bare => None,
            _ if is_neutral => None,
            _ => Some(Reading::Value(self.encoding, self.value)),
        }
    }
}

impl Value {
    /// What `term` is, by the names of `definitions`.
    pub(crate) fn of(
        term: &Term,
        definitions: &Definitions,
        effort: Effort,
        budget: &Budget,
        control: &Control,
    ) -> Value {
        ReadValue::of(term, definitions, effort, budget, control).value
    }
}

impl Definitions {
    /// The ways to read `normal_form`: first its value, and then what else has its shape. `start` is the term
    /// that it came from, if that is worth evaluating again.
    pub(crate) fn readings_of(
        &self,
        normal_form: &Term,
        start: Option<&Term>,
        budget: &Budget,
    ) -> Vec<String> {
        let read = |term: &Term, fuel: u64| {
            let effort = Effort {
                reserve: 6 * fuel,
                least: fuel,
                width: 8 * normal_form.size() as usize + ENDLESS_WIDTH,
            };
            let read = || ReadValue::of(term, self, effort, budget, &Control::default());
            (term.size() <= MAX_READ)
                .then(|| guarded(read).ok())?
                .filter(|reading| !reading.has_starved)
        };
        let value = start
            .and_then(|start| read(start, 2 * SHORT_EVALUATION))
            .or_else(|| read(normal_form, 8 * u64::from(MAX_READ)));
        let mut readings = Vec::from_iter(self.shapes(normal_form, usize::MAX));
        let value = value.filter(|read| read.value.is_complete() || readings.is_empty());
        if let Some(best) = value.and_then(|read| read.reading(Some(normal_form), self)) {
            put_first(best, &mut readings);
        }
        IndexSet::<_>::from_iter(readings.iter().map(Reading::to_string)).into_iter().collect()
    }
}

/// Puts the reading that is `best` before those by shape.
fn put_first(best: Reading, shapes: &mut Vec<Reading>) {
    // The same value by shape also knows the encodings of its parts.
    let (value, container) = (best.value(), best.container());
    let is_same = |shape: &Reading| best.encoding() == Encoding::Church && shape.is(&value);
    match shapes.iter().position(is_same) {
        Some(index) => shapes[..=index].rotate_right(1),
        None => {
            // A list has one reading, even if its items have several.
            shapes.retain(|shape| container.is_none() || shape.container() != container);
            shapes.insert(0, best);
        }
    }
}

impl Answer {
    /// The answer for `start` with its readings, by the names of `definitions`. With no normal form, it
    /// still has a reading if the beginning of its value comes within the steps that were taken.
    pub(crate) fn read(
        mut self,
        start: &Term,
        definitions: &Definitions,
        budget: &Budget,
    ) -> Answer {
        let is_short = self.beta <= SHORT_EVALUATION;
        self.readings = match &self.term {
            Some(term) => definitions.readings_of(term, is_short.then_some(start), budget),
            None if start.size() <= MAX_READ => {
                let fuel = self.beta.min(10 * SHORT_EVALUATION);
                let effort = Effort { reserve: 3 * fuel, least: fuel, width: ENDLESS_WIDTH };
                let reading = guarded(|| {
                    ReadValue::of(start, definitions, effort, budget, &Control::default())
                })
                .ok();
                self.may_read_further = reading.as_ref().is_none_or(|reading| reading.has_starved);
                // A function that is still being evaluated may turn out to be a numeral, but a list stays a list.
                let is_settled = |reading: &ReadValue| {
                    !reading.has_starved || matches!(reading.value, Value::List(_) | Value::Pair(_))
                };
                let settled = reading.filter(is_settled);
                let reading = settled.and_then(|read| read.reading(None, definitions));
                Vec::from_iter(reading.as_ref().map(Reading::to_string))
            }
            None => Vec::new(),
        };
        self
    }

    /// Whether [`of_run`](Self::of_run) needs the last term of a run of `strategy`.
    pub(crate) fn needs_last_term(strategy: Strategy) -> bool {
        !strategy.reaches_the_answer()
    }

    /// The answer of a run from `start` that has ended in a normal form of `strategy`. It is the
    /// unfolding of the `last` term. If that term is too large to be at hand, `start` is evaluated anew.
    pub(crate) fn of_run(
        (start, last): (&Term, Option<&Flat>),
        strategy: Strategy,
        definitions: &Definitions,
        budget: &Budget,
        control: &Control,
    ) -> Option<Answer> {
        let term = match last {
            Some(last) if Copies::of(last).has_beta_redex(last) => {
                return Some(Answer::without_term(StopReason::Steps, 0));
            }
            Some(last) => last.unfold(MAX_UNFOLDED.min(budget.max_size())),
            None if Answer::needs_last_term(strategy) => return None,
            None => evaluate_either_way(start, MAX_BETA, budget, control).term,
        };
        let mut answer = Answer::without_term(StopReason::Normal, 0);
        answer.term = term;
        Some(answer.read(start, definitions, budget))
    }
}
