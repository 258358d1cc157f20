//! Terms, names, positions, α-equality and substitution.

mod ceiling;
mod environment;
mod flat;
mod fresh;
mod name;
mod node;
mod subst;
mod unfold;

pub(crate) use ceiling::{Ceiling, OutOfMemory, claim, guarded, push_large, require};
pub(crate) use environment::{Env, Environments};
pub(crate) use flat::{Flat, Position, Variable};
pub(crate) use fresh::{NameCounts, NamesInUse};
pub(crate) use name::{Name, NameMap};
pub use node::Term;
pub(crate) use node::{Kind, Node};
pub(crate) use subst::CutList;

/// Runs one level of a recursion, on a new stack segment if the current one is nearly used up.
///
/// Every function that recurses on a term goes through this, so depth is bounded by memory alone.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    const FRAME_BYTES: u64 = 256;
    claim(FRAME_BYTES);
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}

/// Drops `value`, which holds `nodes` nodes, on another thread if that would take long.
pub(crate) fn discard(nodes: u32, value: impl Send + 'static) {
    if nodes > 50_000 {
        // If no thread can be had, the value is dropped here after all.
        std::thread::Builder::new().spawn(move || drop(value)).ok();
    }
}
