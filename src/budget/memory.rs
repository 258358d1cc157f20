//! Amounts of memory, and what terms take.

use std::fmt;
use std::ops::{Add, Sub};

/// An amount of memory, in bytes. Sums and differences saturate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Memory(pub u64);

impl Memory {
    /// What a node takes while a term is held, laid out and printed.
    const NODE_BYTES: u64 = 144;
    /// What a node takes in a term that is only kept.
    const KEPT_NODE_BYTES: u64 = 80;
    /// The greatest limit. Beyond it, sizes and indices would not fit their 32 bits.
    pub const MAX: Memory = Memory(64 << 30);

    /// The room that a term of `size` nodes needs, to be laid out and printed.
    pub fn for_size(size: u64) -> Memory {
        Memory(size.saturating_mul(Memory::NODE_BYTES))
    }

    /// The room for keeping a term of `size` nodes, without working on it.
    pub fn for_keeping(size: u64) -> Memory {
        Memory(size.saturating_mul(Memory::KEPT_NODE_BYTES))
    }

    /// What the items of `table` take.
    pub fn of<T>(table: &[T]) -> Memory {
        Memory(size_of_val(table) as u64)
    }

    /// The size of the largest term that can be laid out and printed in this room.
    pub fn max_size(self) -> u32 {
        (self.min(Memory::MAX).0 / Memory::NODE_BYTES) as u32
    }

    /// So many hundredths of this.
    pub fn percent(self, percent: u64) -> Memory {
        Memory(self.min(Memory::MAX).0 * percent / 100)
    }
}

/// Work does not fit the memory limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfMemory;

impl Add for Memory {
    type Output = Memory;

    fn add(self, other: Memory) -> Memory {
        Memory(self.0.saturating_add(other.0))
    }
}

impl Sub for Memory {
    type Output = Memory;

    fn sub(self, other: Memory) -> Memory {
        Memory(self.0.saturating_sub(other.0))
    }
}

/// The default limit.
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
