//! Normal forms and their readings, and where the steps of a program go.

use super::{Limit, Limits};
use crate::budget::Budget;
use crate::explore::{self, Cost};
use crate::machine::{Answer, Status, StopReason, evaluate};
use crate::rewrite::{Rule, Strategy};
use crate::syntax::Program;
use crate::term::Term;

impl Term {
    /// The β-normal form by the fastest way, in at most `max_beta` steps and within 4 GiB.
    ///
    /// ```
    /// let answer = "ADD 2 3".parse::<lambdar::Term>()?.evaluate(1_000);
    /// assert_eq!((answer.beta(), answer.term()), (6, Some(&"5".parse()?)));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn evaluate(&self, max_beta: u64) -> Answer {
        self.evaluate_within(Limits::default().steps(max_beta))
    }

    /// The β-normal form by the fastest way, within `limits`, whose steps are β-steps.
    pub fn evaluate_within(&self, limits: Limits) -> Answer {
        limits.timed(|control| evaluate(self, limits.steps, &limits.budget(), control))
    }
}

/// Where the steps of a run have gone.
#[derive(Clone, Debug)]
pub struct Profile {
    costs: Vec<DefinitionCost>,
    steps: u64,
    stop_reason: StopReason,
}

impl Profile {
    /// The definitions that the run called or charged, the costliest first.
    pub fn costs(&self) -> &[DefinitionCost] {
        &self.costs
    }

    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.stop_reason.status()
    }

    /// The limit that stopped the run, if one did. The costs are then only those of its beginning.
    pub fn limit(&self) -> Option<Limit> {
        Limit::of(self.stop_reason)
    }
}

/// What a run has charged to one definition.
#[derive(Clone, Debug)]
pub struct DefinitionCost(Cost);

impl DefinitionCost {
    /// The definition, the `let` binding, or `main`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// How often its first λ was fired.
    pub fn calls(&self) -> u64 {
        self.0.calls
    }

    /// The steps by `rule` that were charged to the definition.
    pub fn count(&self, rule: Rule) -> u64 {
        self.0.counts.of(rule)
    }

    /// The nodes of the definition that were copied.
    pub fn copied(&self) -> u64 {
        self.0.copied
    }
}

impl Program {
    /// The ways to read the normal form `term`, best first, with the program's own names.
    ///
    /// ```
    /// let program = lambdar::Program::parse("main", "MAP SUCC [1, 2]")?;
    /// let answer = program.terms().next().unwrap().evaluate(1_000);
    /// assert_eq!(program.readings(answer.term().unwrap()), ["[2, 3]"]);
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn readings(&self, term: &Term) -> Vec<String> {
        let names = self.definitions.with_lets_of(self.terms().next().unwrap_or(term));
        names.readings_of(term, None, &Budget::default())
    }

    /// Where the first `max_steps` steps of the term with this `index` go, the costliest first.
    /// [`profile_within`](Self::profile_within) also tells whether those were all its steps.
    ///
    /// ```
    /// let program = lambdar::Program::parse("main", "id x = x\nid (id a)")?;
    /// let costs = program.profile(0, lambdar::Strategy::Normal, 100).unwrap();
    /// assert_eq!((costs[0].name(), costs[0].calls()), ("id", 2));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn profile(
        &self,
        index: usize,
        strategy: Strategy,
        max_steps: u64,
    ) -> Option<Vec<DefinitionCost>> {
        Some(self.profile_within(index, strategy, Limits::default().steps(max_steps))?.costs)
    }

    /// Where the steps of the term with this `index` go, within `limits`.
    ///
    /// ```
    /// use lambdar::{Limit, Limits, Program, Strategy};
    ///
    /// let program = Program::parse("main", "id x = x\nid (id a)")?;
    /// let profile = program.profile_within(0, Strategy::Normal, Limits::default().steps(1)).unwrap();
    /// assert_eq!((profile.limit(), profile.costs()[0].calls()), (Some(Limit::Steps), 1));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn profile_within(
        &self,
        index: usize,
        strategy: Strategy,
        limits: Limits,
    ) -> Option<Profile> {
        let (term, sources) = (self.terms().nth(index)?, &self.definitions.sources);
        let explore::Profile { stop_reason, tally, costs } = limits.timed(|control| {
            explore::Profiler::new(sources).profile(
                term,
                (strategy, limits.steps),
                &limits.budget(),
                control,
            )
        });
        let costs = costs.into_iter().map(DefinitionCost).collect();
        Some(Profile { costs, steps: tally.steps, stop_reason })
    }
}
