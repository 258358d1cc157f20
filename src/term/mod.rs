//! Terms, names, positions, α-equality and substitution.

mod environment;
mod flat;
mod fresh;
mod name;
mod node;
mod subst;
mod unfold;

pub(crate) use environment::{Env, Environments};
pub(crate) use flat::{Flat, Position, Variable};
pub(crate) use fresh::{Census, NamesInUse};
pub(crate) use name::{Name, NameMap};
pub use node::Term;
pub(crate) use node::{Kind, Node};
pub(crate) use subst::CutList;

/// Runs one level of a recursion, on a new stack segment if the current one is nearly used up.
///
/// Every function that recurses on a term goes through this, so depth is bounded by memory alone.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}

/// Drops `value`, which holds `nodes` nodes, on another thread if that would take long.
pub(crate) fn discard(nodes: u32, value: impl Send + 'static) {
    if nodes > 50_000 {
        // If no thread can be had, the value is dropped here after all.
        std::thread::Builder::new().spawn(move || drop(value)).ok();
    }
}

/// `push`, for a table that may come to hold millions.
///
/// Doubling would copy it again and again, while pages not yet touched are free. So once it is
/// large it grows in great leaps, and doubles only if the system will not give that much.
#[inline(always)]
pub(crate) fn push_large<T>(table: &mut Vec<T>, item: T) {
    if table.len() == table.capacity() && table.len() >= 1 << 17 {
        table.try_reserve_exact(15 * table.len()).ok();
    }
    table.push(item);
}
