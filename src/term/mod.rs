//! Terms, names, positions, origins, α-equality and substitution.

mod ceiling;
mod environment;
mod excerpt;
mod flat;
mod fresh;
mod gather;
mod name;
mod node;
mod origin;
mod subst;
mod table;
mod unfold;
mod walk;

pub(crate) use ceiling::{
    Ceiling, OutOfMemory, claim, guarded, guarded_until, push_large, require,
};
pub(crate) use environment::{Env, Environments};
pub(crate) use excerpt::{Excerpt, Extent, Part};
pub(crate) use flat::{Flat, Position, Variable};
pub(crate) use fresh::{NameCounts, NamesInUse};
pub(crate) use gather::Browse;
pub(crate) use name::{Name, NameMap};
pub use node::Term;
pub(crate) use node::{Kind, Node};
pub(crate) use origin::Origin;
pub(crate) use subst::CutList;
pub(crate) use table::Table;
pub(crate) use walk::{Anchor, Binding, Child, Root, Spot, Walk};

/// Runs one level of a recursion, on a new stack segment if the current one is nearly used up.
///
/// Every function that recurses on a term goes through this, so depth is bounded by memory alone.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    const FRAME_BYTES: u64 = 256;
    claim(FRAME_BYTES);
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}

/// Drops `value`, which holds about `bytes`, on another thread if that would take long.
pub(crate) fn discard(bytes: u64, value: impl Send + 'static) {
    if bytes > 4 << 20 {
        // If no thread can be had, the value is dropped here after all.
        std::thread::Builder::new().spawn(move || drop(value)).ok();
    }
}
