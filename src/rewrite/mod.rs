//! The meaning of λR: which redexes a term has, and what each gives. Read it beside the paper.

mod abs_orders;
mod carry_out;
mod choices;
mod contract;
mod cycle;
mod facts;
mod footprint;
mod grammar;
mod moves;
mod next_step;
mod projection;
mod redexes;
mod rule;
mod scope;
mod skeleton;
mod small_step;
mod splitting;
mod stack;
mod strategy;
mod why_not;

pub(crate) use abs_orders::{OutOfFuel, abs_in_every_order, abs_towards};
pub(crate) use carry_out::carry_out;
pub(crate) use choices::{Choices, offered_steps};
pub use contract::StepError;
pub(crate) use cycle::{cycle, why_endless};
pub(crate) use footprint::Region;
pub(crate) use grammar::fit;
pub(crate) use moves::Move;
pub(crate) use next_step::{NextRule, NextStep, blocked_distributor, why_strong};
pub(crate) use projection::Copies;
pub(crate) use redexes::{every_step, first_step, steps};
pub(crate) use rule::{Counts, RuleGroup};
pub use rule::{Rule, Step};
pub(crate) use scope::Scope;
pub(crate) use skeleton::{NoMfe, Skeleton, Theta};
pub(crate) use small_step::{SmallStep, SmallSteps, Stage, small_step};
pub use splitting::SplitError;
pub(crate) use splitting::{Agreement, Splitting};
pub(crate) use stack::{Waiting, stack};
pub(crate) use strategy::{Calculus, Method, Order, Reach, Sharing};
pub use strategy::{Strategy, UnknownStrategy};
pub(crate) use why_not::why_not;

use crate::term::{Flat, Term};

/// The most nodes that a single step may produce, where the caller sets no limit.
pub(crate) const MAX_RESULT: u32 = 40_000_000;

impl Term {
    /// Every step that `strategy` allows, outermost first, then left to right.
    pub fn steps(&self, strategy: Strategy) -> Vec<Step> {
        steps(&Flat::of(self), strategy)
    }

    /// The term after `step`.
    ///
    /// # Errors
    /// If the step is not one of this term's, or its result has over 40 million nodes.
    pub fn apply(&self, step: Step) -> Result<Term, StepError> {
        step.apply(&Flat::of(self), MAX_RESULT)
    }
}

#[cfg(test)]
mod tests;
