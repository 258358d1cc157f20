//! A program in its own words: values, and the calls of a run.

use super::{Limit, Limits};
use crate::machine::{Status, StopReason};
use crate::program::{Effort, Filter, Timeline, Value, list_calls};
use crate::rewrite::Strategy;
use crate::syntax::Program;
use crate::term::Term;

/// Which calls [`Program::calls`] lists. By default, those are the first 1,000 calls of the program's own functions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallQuery {
    filter: Filter,
    limit: u64,
}

impl Default for CallQuery {
    fn default() -> CallQuery {
        CallQuery { filter: Filter::default(), limit: 1_000 }
    }
}

impl CallQuery {
    /// This query, for the calls of the function `name` alone.
    #[must_use]
    pub fn only(mut self, name: &str) -> CallQuery {
        self.filter.only = Some(name.into());
        self
    }

    /// This query, for the first `levels` of the tree alone.
    #[must_use]
    pub fn depth(mut self, levels: u32) -> CallQuery {
        self.filter.depth = Some(levels);
        self
    }

    /// This query, with the calls of the prelude, of constructors and of fixed-point combinators too.
    #[must_use]
    pub fn with_hidden(mut self) -> CallQuery {
        self.filter.hidden = true;
        self
    }

    /// This query, for the first `calls` that match. The others are only counted.
    #[must_use]
    pub fn first(self, calls: u64) -> CallQuery {
        CallQuery { limit: calls, ..self }
    }
}

/// The calls of a run.
#[derive(Clone, Debug)]
pub struct Calls {
    listed: Vec<Call>,
    total: u64,
    stop_reason: StopReason,
}

impl Calls {
    /// The calls that are listed, in the order that they are made.
    pub fn listed(&self) -> &[Call] {
        &self.listed
    }

    /// The number of calls that match the query, listed or not.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.stop_reason.status()
    }

    /// The limit that stopped the run, if one did.
    pub fn limit(&self) -> Option<Limit> {
        Limit::of(self.stop_reason)
    }
}

/// One call of a function.
#[derive(Clone, Debug)]
pub struct Call {
    name: String,
    arguments: Vec<Value>,
    result: Value,
    line: Option<usize>,
    step: u64,
    caller: Option<usize>,
    repeats: Option<usize>,
}

impl Call {
    /// The name of the function.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the function was given, whether or not the run has evaluated that.
    pub fn arguments(&self) -> &[Value] {
        &self.arguments
    }

    /// The value of the function's body in this call.
    pub fn result(&self) -> &Value {
        &self.result
    }

    /// The line where the function's name was written, unless that is in the prelude.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The number of the `dB` step that binds the last parameter.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The index in [`Calls::listed`] of the call in whose text the function's name was written.
    pub fn caller(&self) -> Option<usize> {
        self.caller
    }

    /// The index of a caller with the same function and the same arguments, if there is one.
    pub fn repeats(&self) -> Option<usize> {
        self.repeats
    }
}

impl Program {
    /// What `term` is, in the program's own words. It is evaluated only as far as about `width`
    /// columns show, so it needs no normal form.
    ///
    /// ```
    /// use lambdar::{Program, Value};
    ///
    /// let program = Program::parse("main", "cons h t e c = c h t\nfrom n = cons n (from (SUCC n))")?;
    /// assert_eq!(program.value(&program.term("from 0")?, 12).to_string(), "[0, 1, 2, 3, …]");
    /// assert_eq!(program.value(&program.term("ADD 2 3")?, 80), Value::Number(5));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn value(&self, term: &Term, width: usize) -> Value {
        let (effort, limits) = (Effort { width, ..Effort::PATIENT }, Limits::default());
        limits
            .timed(|control| Value::of(term, &self.definitions, effort, &limits.budget(), control))
    }

    /// The calls that `strategy` makes on the term with this `index`, within `limits`. It is `None` if there
    /// is no such term, or if the strategy is none of the six by need.
    ///
    /// ```
    /// use lambdar::{CallQuery, Limits, Program, Strategy, Value};
    ///
    /// let program = Program::parse("fac", "fac n = IF (ISZERO n) 1 (MUL n (fac (PRED n)))\nfac 3")?;
    /// let calls = program.calls(0, Strategy::StrongNeed, &CallQuery::default(), Limits::default()).unwrap();
    /// let second = &calls.listed()[1];
    /// assert_eq!((calls.total(), second.arguments(), second.caller()), (4, &[Value::Number(2)][..], Some(0)));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn calls(
        &self,
        index: usize,
        strategy: Strategy,
        query: &CallQuery,
        limits: Limits,
    ) -> Option<Calls> {
        let timeline = Timeline::new(self.terms().nth(index)?, &self.definitions);
        let (steps, wanted) = ((strategy, limits.steps), (&query.filter, query.limit));
        let list = limits
            .timed(|control| list_calls(&timeline, steps, wanted, &limits.budget(), control))
            .ok()?;
        let index_of = |step: Option<u64>| list.index_of(step?);
        let listed = list.calls.iter().map(|record| Call {
            name: record.call.name.to_string(),
            arguments: record.call.arguments.clone(),
            result: record.result.clone(),
            line: self.definitions.sources.line(record.call.site),
            step: record.step,
            caller: index_of(record.caller),
            repeats: index_of(record.repeats),
        });
        Some(Calls { listed: listed.collect(), total: list.total, stop_reason: list.stop_reason })
    }
}
