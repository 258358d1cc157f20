//! Terms, names, positions, origins, α-equality and substitution.

mod environment;
mod excerpt;
mod flat;
mod fresh;
mod gather;
mod name;
mod node;
mod origin;
mod subst;
mod unfold;
mod walk;

pub(crate) use environment::{Env, Environments};
pub(crate) use excerpt::{Excerpt, Extent, Part};
pub(crate) use flat::{Flat, Position, Variable};
pub(crate) use fresh::{NameCounts, NamesInUse};
pub(crate) use gather::{Browse, GatheredCuts};
pub(crate) use name::{Name, NameMap};
pub use node::Term;
pub(crate) use node::{Kind, Node};
pub(crate) use origin::Origin;
pub(crate) use subst::CutList;

pub(crate) use walk::{Anchor, Binding, Child, Root, Spot, Walk};

/// Runs one level of a recursion, on a new stack segment if the current one is nearly used up.
///
/// Every function that recurses on a term goes through this, so depth is bounded by memory alone.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    const FRAME_BYTES: u64 = 256;
    crate::budget::claim(FRAME_BYTES);
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}
