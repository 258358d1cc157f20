//! Normal forms and their readings, and where the steps of a program go.

use crate::budget::Budget;
use crate::explore::{self, Cost};
use crate::machine::{Answer, Control, evaluate};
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
        evaluate(self, max_beta, &Budget::default(), &Control::default())
    }
}

/// What a run has charged to one definition.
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

    /// Its steps by `rule`.
    pub fn count(&self, rule: Rule) -> u64 {
        self.0.counts.of(rule)
    }

    /// The nodes of it that were copied.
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
        self.definitions.with_lets_of(self.terms().next().unwrap_or(term)).readings(term)
    }

    /// Where the first `max_steps` steps of the term with this `index` go, the costliest first.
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
        let (term, sources) = (self.terms().nth(index)?, &self.definitions.sources);
        let profile = explore::profile(
            term,
            sources,
            (strategy, max_steps),
            &Budget::default(),
            &Control::default(),
        );
        Some(profile.costs.into_iter().map(DefinitionCost).collect())
    }
}
