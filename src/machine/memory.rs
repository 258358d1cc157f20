//! The memory limit, and what fits in it.

use std::fmt;

/// A memory limit, in bytes. Use is estimated from node counts, so that with one limit a run stops
/// at the same step on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Memory(pub u64);

impl Memory {
    /// What a node takes while a term is held, laid out and printed.
    const NODE_BYTES: u64 = 160;
    /// What a node takes in a term that is only kept.
    const KEPT_NODE_BYTES: u64 = 80;
    /// Beyond this, sizes and indices would not fit their 32 bits.
    pub const MAX: u64 = 64 << 30;

    /// The room that a term of `size` nodes needs.
    pub fn for_size(size: u64) -> Memory {
        Memory(size.saturating_mul(Memory::NODE_BYTES))
    }

    /// The room for keeping such a term, without working on it.
    pub fn for_keeping(size: u64) -> Memory {
        Memory(size.saturating_mul(Memory::KEPT_NODE_BYTES))
    }

    /// The size of the largest term that fits.
    pub fn max_size(self) -> u32 {
        (self.0.min(Memory::MAX) / Memory::NODE_BYTES) as u32
    }

    /// The nodes that fit, in terms that are kept without being worked on.
    pub fn kept_nodes(self) -> u64 {
        self.0 / Memory::KEPT_NODE_BYTES
    }

    /// What to say of work that was given up at this limit.
    pub fn exceeded(self) -> String {
        format!("this needs more than the memory limit of {self}; --max-memory raises it")
    }

    /// One of `parts` equal shares.
    pub fn share(self, parts: u64) -> Memory {
        Memory(self.0 / parts)
    }
}

impl Default for Memory {
    fn default() -> Memory {
        Memory(4 << 30)
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        let (shift, unit) = units.into_iter().find(|unit| self.0 >> unit.0 > 0).unwrap_or((0, "B"));
        let amount = format!("{:.1}", self.0 as f64 / (1u64 << shift) as f64);
        write!(f, "{} {unit}", amount.trim_end_matches(".0"))
    }
}
