//! The limits on what is read.

/// The largest text that is read as terms.
pub(crate) const MAX_INPUT_BYTES: usize = 16 << 20;
/// The most nodes that a term may have when it is read.
pub(crate) const MAX_NODES: u32 = 10_000_000;
/// The greatest numeral that the reader builds.
pub(crate) const MAX_NUMERAL: u32 = 1_000_000;
