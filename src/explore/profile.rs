//! Where the steps of a run go, by definition.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::machine::{Control, CostsByOrigin, Driver, Keeps, StopReason, Tally};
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

/// What the steps from one account are put down to.
struct Account {
    owner: usize,
    /// If the account is that of a λ whose firing is a call, the owners that it is a call of.
    called: Vec<usize>,
}

/// The accounts for the definitions of a text. They are worked out once for all its terms.
pub(crate) struct Profiler {
    sources: Arc<SourceMap>,
    /// By the index of the origin.
    account_of: Arc<[u32]>,
    accounts: Vec<Account>,
}

impl Profiler {
    /// The profiler for terms whose origins are those of `sources`.
    pub fn new(sources: &Arc<SourceMap>) -> Profiler {
        // The first accounts are the owners'. A λ that a call fires has one of its own.
        let owners = sources.owners();
        let mut account_of: Vec<u32> =
            sources.sites().map(|(_, site)| site.owner.index() as u32).collect();
        let of_owner = |owner| Account { owner, called: Vec::new() };
        let mut accounts: Vec<Account> = (0..owners.len()).map(of_owner).collect();
        for (index, owner) in owners.iter().enumerate() {
            let Some(entry) = owner.entry else { continue };
            let account = &mut account_of[entry.index()];
            if (*account as usize) < owners.len() {
                accounts.push(of_owner(*account as usize));
                *account = accounts.len() as u32 - 1;
            }
            // The prelude's other spellings, such as PLUS, would only repeat a row.
            let is_alias = owner.is_prelude && sources.owner(entry) != &*owner.name;
            accounts[*account as usize].called.extend((!is_alias).then_some(index));
        }
        Profiler { sources: Arc::clone(sources), account_of: account_of.into(), accounts }
    }

    /// Runs `strategy` on `term`.
    pub fn profile(
        &self,
        term: &Term,
        (strategy, max_steps): (Strategy, u64),
        budget: &Budget,
        control: &Control,
    ) -> Profile {
        let mut costs = CostsByOrigin::new(Arc::clone(&self.account_of), self.accounts.len());
        let mut driver = Driver::of(term, strategy, max_steps, budget).keeping(Keeps::Counts);
        let (stop_reason, tally) = (driver.run(control, &mut costs), driver.tally());
        let (owners, mut by_name) = (self.sources.owners(), FxHashMap::<&str, Cost>::default());
        for (account, charges) in costs.charged() {
            let Account { owner, called } = &self.accounts[account];
            let cost = by_name.entry(&owners[*owner].name).or_default();
            (cost.counts, cost.copied) =
                (cost.counts.plus(&charges.counts), cost.copied.saturating_add(charges.copied));
            for &owner in called {
                let cost = by_name.entry(&owners[owner].name).or_default();
                cost.calls += charges.counts.of(Rule::DB) + charges.counts.of(Rule::Beta);
                cost.first_call = cost.first_call.into_iter().chain(charges.first_firing).min();
            }
        }
        let named = by_name.into_iter().map(|(name, cost)| Cost { name: name.into(), ..cost });
        let mut costs: Vec<Cost> =
            named.filter(|cost| cost.calls + cost.counts.total() > 0).collect();
        costs.sort_by_cached_key(|cost| (Reverse(cost.counts.total()), cost.name.clone()));
        Profile { stop_reason, tally, costs }
    }
}
