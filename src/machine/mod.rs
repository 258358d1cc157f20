//! The fast paths for long runs. They are only faster: after any number of steps each reads back
//! the very term, names included, that `rewrite` reaches.

mod by_need;
mod closures;
mod control;
mod innermost;
mod literal;
mod memory;
mod replication;
mod runner;
mod watch;

pub(crate) use control::{Control, Tally};
pub(crate) use memory::Memory;
pub(crate) use runner::{Halt, Runner};
pub use runner::{Outcome, Status};
pub(crate) use watch::Watch;

use crate::rewrite::Rule;
use crate::term::Term;

/// Where a machine's search for a redex has got to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Found {
    Redex(Rule),
    Normal,
    Stuck,
    /// Nowhere yet: the search pauses now and then so that it can be interrupted.
    Nothing,
}

/// A term, held so that the steps of one strategy are cheap.
trait Machine {
    /// Moves to the next redex. The term does not change.
    fn seek(&mut self) -> Found;

    /// Fires the redex just found and gives the number of nodes copied, or leaves the term as it
    /// is and gives `None` if the result would have more than `max_size` nodes.
    fn fire(&mut self, max_size: u64) -> Option<u64>;

    /// Takes up to `steps` steps from the redex already `found`, and leaves there what follows.
    /// Gives `None` at a step that does not fit. Each machine gets its own copy of this loop.
    fn burst(
        &mut self,
        found: &mut Found,
        steps: u64,
        max_size: u64,
        tally: &mut Tally,
        control: &Control,
    ) -> Option<()> {
        for left in (0..steps).rev() {
            let Found::Redex(rule) = *found else { break };
            tally.copied += self.fire(max_size)?;
            tally.steps += 1;
            tally.counts.add(rule);
            tally.size = self.size();
            tally.peak_size = tally.peak_size.max(tally.size);
            let pauses = left == 0 || control.wants_attention();
            *found = if pauses { Found::Nothing } else { self.seek() };
        }
        Some(())
    }

    /// The size of the term.
    fn size(&self) -> u64;

    /// The memory in use.
    fn bytes(&self) -> u64;

    /// Reads the term back.
    fn term(&self) -> Term;

    /// Asks to note when the search comes to one of `watches`, and tells whether it can.
    fn watch(&mut self, _watches: &[Watch]) -> bool {
        false
    }

    /// The indices of the watches that the search has come to since the last call.
    fn take_hits(&mut self) -> Vec<usize> {
        Vec::new()
    }
}

#[cfg(test)]
mod tests;
