//! The memory limit, and what each kind of work may take of it.
//!
//! The limit is divided into [`Part`]s. Machines, checkpoints and the term on show are charged to one
//! account, by estimates that are the same on every computer. Reading text and building terms cannot
//! be estimated beforehand, so for them the [`ceiling`] measures the process.

mod account;
mod ceiling;
mod large_vec;
mod memory;
mod parts;
mod schedule;

use std::sync::Arc;

use account::{Account, Holder};
pub(crate) use account::{Charge, Evictable};
pub(crate) use ceiling::{GivenUp, claim, guarded, guarded_until, require, unguarded};
pub(crate) use large_vec::{LargeVec, push_claimed};
pub(crate) use memory::{Memory, OutOfMemory};
use parts::Part;
pub(crate) use schedule::{Keeping, checkpoint_spacing, worth_of_checkpoint};

/// What one piece of work may take of the limit. Budgets that derive from one another share an account.
#[derive(Clone)]
pub(crate) struct Budget {
    account: Arc<Account>,
    holder: Holder,
    /// The most that the work may hold, however empty the account is.
    allowance: Memory,
}

impl Budget {
    /// All of `limit`, with an empty account.
    pub fn new(limit: Memory) -> Budget {
        let account = Arc::new(Account::new(limit));
        Budget { allowance: account.end_of(Part::Revisit), account, holder: Holder::Machines }
    }

    /// The budget for steps that have not been taken before.
    pub fn for_new_steps(&self) -> Budget {
        self.at_most(self.account.end_of(Part::Run))
    }

    /// The budget for work behind the screen, which gives way to work that the user waits for.
    pub fn for_panes(&self) -> Budget {
        Budget { holder: Holder::Panes, ..self.at_most(self.account.end_of(Part::Checkpoints)) }
    }

    /// The budget for work that shares nothing with what is held already.
    pub fn what_is_left(&self) -> Budget {
        self.at_most(self.account.room_for(self.holder))
    }

    /// The budget for each of `count` things that are in memory at once.
    pub fn divided_among(&self, count: u64) -> Budget {
        self.at_most(Memory(self.allowance.0 / count))
    }

    /// The budget for work that is not worth more than `most`.
    pub fn at_most(&self, most: Memory) -> Budget {
        Budget { allowance: self.allowance.min(most), ..self.clone() }
    }

    /// Holds the process to the limit, by the [`ceiling`]. `resident` measures the process, and
    /// `scarce_addresses` says that memory counts against a cap even before it is touched.
    pub fn hold_the_process(&self, resident: fn() -> u64, scarce_addresses: bool) {
        ceiling::CEILING
            .get_or_init(|| ceiling::Ceiling::new(&self.account, resident, scarce_addresses));
    }

    /// The whole limit, for messages.
    pub fn limit(&self) -> Memory {
        self.account.limit
    }

    /// The most that the work may hold.
    pub fn allowance(&self) -> Memory {
        self.allowance
    }

    /// The size of the largest term that the work may lay out and print.
    pub fn max_size(&self) -> u32 {
        self.allowance.max_size()
    }

    /// The size of the largest term that the screen lays out. The next one is made beside it.
    pub fn max_shown_size(&self) -> u32 {
        self.divided_among(2).max_size()
    }

    /// Opens a charge on the account, of no bytes yet.
    pub fn charge(&self) -> Charge {
        Charge::new(&self.account, self.holder)
    }

    /// Charges `memory` that is in use already, and so cannot be refused.
    pub fn charge_in_use(&self, memory: Memory) -> Charge {
        self.charge().holding(memory)
    }

    /// Charges a term of `size` nodes that is laid out for the screen.
    pub fn charge_shown(&self, size: u64) -> Charge {
        let charge = Charge::new(&self.account, Holder::Screen).holding(Memory::for_size(size));
        self.account.drop_checkpoints_for_room();
        charge
    }

    /// Keeps a checkpoint for as long as the account has room. Those of least `worth` go first.
    /// `whole` is all the memory that it refers to, shared or not.
    pub fn keep<T: Send + 'static>(
        &self,
        checkpoint: T,
        worth: u32,
        whole: Memory,
    ) -> Evictable<T> {
        self.account.keep(checkpoint, worth, whole)
    }

    /// The most that checkpoints may add to the largest machine.
    pub fn checkpoint_room(&self) -> Memory {
        self.account.checkpoint_room()
    }

    /// Drops the checkpoint of least worth, and tells whether there was one.
    pub fn drop_a_checkpoint(&self) -> bool {
        self.account.drop_a_checkpoint()
    }

    /// What to say of work that was given up at the limit.
    pub fn exceeded(&self) -> String {
        format!("this needs more than the memory limit of {}; --max-memory raises it", self.limit())
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::new(Memory::default())
    }
}

#[cfg(test)]
mod tests;
