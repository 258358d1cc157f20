//! Where the steps of a run go, by definition.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::machine::{Control, CostsByOrigin, Driver, Keeps, StepCosts, StopReason, Tally};
use crate::rewrite::{Counts, Rule, Strategy};
use crate::syntax::SourceMap;
use crate::term::Term;

/// The steps that a profile covers, unless the user says otherwise.
pub(crate) const PROFILED_STEPS: u64 = 100_000_000;

/// What one definition was charged. Definitions of one name count as one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cost {
    pub name: String,
    pub calls: u64,
    /// The number of the step that is its first call.
    pub first_call: Option<u64>,
    pub counts: Counts,
    pub copied: u64,
}

/// A run, with the definitions that it called or charged, the costliest first.
pub(crate) struct Profile {
    pub stop_reason: StopReason,
    pub tally: Tally,
    pub costs: Vec<Cost>,
}

/// Runs `strategy` on `term`, whose origins are those of `sources`.
pub(crate) fn profile(
    term: &Term,
    sources: &SourceMap,
    (strategy, max_steps): (Strategy, u64),
    budget: &Budget,
    control: &Control,
) -> Profile {
    // The first accounts are the owners'. A λ that a call fires has one of its own.
    let owners = sources.owners();
    let mut account_of: Vec<u32> =
        sources.sites().map(|(_, site)| site.owner.index() as u32).collect();
    let mut owner_of: Vec<usize> = (0..owners.len()).collect();
    for entry in owners.iter().filter_map(|owner| owner.entry) {
        let account = &mut account_of[entry.index()];
        if (*account as usize) < owners.len() {
            owner_of.push(*account as usize);
            *account = owner_of.len() as u32 - 1;
        }
    }
    let mut costs =
        CostsByOrigin { account_of, accounts: vec![StepCosts::default(); owner_of.len()] };
    let mut driver = Driver::of(term, strategy, max_steps, budget).keeping(Keeps::Counts);
    let (stop_reason, tally) = (driver.run(control, &mut costs), driver.tally());
    let CostsByOrigin { account_of, accounts } = costs;
    let mut by_name: FxHashMap<&str, Cost> = FxHashMap::default();
    for (charges, &owner) in accounts.iter().zip(&owner_of) {
        let cost = by_name.entry(&owners[owner].name).or_default();
        (cost.counts, cost.copied) =
            (cost.counts.plus(&charges.counts), cost.copied.saturating_add(charges.copied));
    }
    for owner in owners {
        let Some(entry) = owner.entry else { continue };
        // The prelude's other spellings, such as PLUS, would only repeat a row.
        let is_alias = owner.is_prelude && sources.owner(entry) != &*owner.name;
        if let (Some(cost), false) = (by_name.get_mut(&*owner.name), is_alias) {
            let charges = &accounts[account_of[entry.index()] as usize];
            cost.calls += charges.counts.of(Rule::DB) + charges.counts.of(Rule::Beta);
            cost.first_call = cost.first_call.into_iter().chain(charges.first_firing).min();
        }
    }
    let named = by_name.into_iter().map(|(name, cost)| Cost { name: name.into(), ..cost });
    let mut costs: Vec<Cost> = named.filter(|cost| cost.calls + cost.counts.total() > 0).collect();
    costs.sort_by_cached_key(|cost| (Reverse(cost.counts.total()), cost.name.clone()));
    Profile { stop_reason, tally, costs }
}
