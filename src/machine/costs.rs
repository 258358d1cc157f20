//! Charging the steps of a run to the places that they came from.

use crate::rewrite::{Counts, Rule};
use crate::term::Origin;

/// The steps charged to some origins.
#[derive(Clone, Copy, Default)]
pub(crate) struct StepCosts {
    pub counts: Counts,
    pub copied: u64,
    /// The number of the first of them that fired a λ.
    pub first_firing: Option<u64>,
}

/// Accounts, and the account of each origin.
pub(crate) struct CostsByOrigin {
    /// By the index of the origin.
    pub account_of: Vec<u32>,
    pub accounts: Vec<StepCosts>,
}

impl CostsByOrigin {
    #[inline(always)]
    pub(super) fn charge(&mut self, origin: Origin, rule: Rule, copied: u64, step: u64) {
        let account = self.account_of.get(origin.index()).copied().unwrap_or(0);
        let charges = &mut self.accounts[account as usize];
        charges.counts.add(rule);
        charges.copied = charges.copied.saturating_add(copied);
        if charges.first_firing.is_none() && rule.fires_a_lambda() {
            charges.first_firing = Some(step);
        }
    }
}
