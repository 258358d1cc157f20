//! Charging the steps of a run to the places that they came from.

use std::sync::Arc;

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

/// The accounts that are made room for at once. A term of a long file uses few of the file's accounts.
const PAGE: usize = 16;

/// Accounts, and the account of each origin.
pub(crate) struct CostsByOrigin {
    /// By the index of the origin.
    account_of: Arc<[u32]>,
    pages: Vec<Option<Box<[StepCosts; PAGE]>>>,
}

impl CostsByOrigin {
    /// This many empty `accounts`. `account_of` has the account of each origin, by its index.
    pub fn new(account_of: Arc<[u32]>, accounts: usize) -> CostsByOrigin {
        CostsByOrigin { account_of, pages: vec![None; accounts.div_ceil(PAGE)] }
    }

    /// The accounts that have been charged, each with its number.
    pub fn charged(&self) -> impl Iterator<Item = (usize, &StepCosts)> {
        let pages = self.pages.iter().enumerate();
        let pages = pages.filter_map(|(index, page)| Some((index * PAGE..).zip(&**page.as_ref()?)));
        pages.flatten().filter(|(_, charges)| charges.counts.total() > 0)
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, origin: Origin, rule: Rule, copied: u64, step: u64) {
        let account = self.account_of.get(origin.index()).copied().unwrap_or(0) as usize;
        let charges =
            &mut self.pages[account / PAGE].get_or_insert_with(empty_page)[account % PAGE];
        charges.counts.add(rule);
        charges.copied = charges.copied.saturating_add(copied);
        if charges.first_firing.is_none() && rule.fires_a_lambda() {
            charges.first_firing = Some(step);
        }
    }
}

#[cold]
fn empty_page() -> Box<[StepCosts; PAGE]> {
    Box::default()
}
