//! The ceiling on the process's real memory.
//!
//! Estimates from node counts stop most work in time, and at the same step on every machine. They
//! cannot know every shape of term, so whatever allocates in bulk also [`claim`]s its bytes here.
//! Now and then a claim looks at the memory in use, and at the ceiling it unwinds to the nearest
//! [`guarded`] call. Outside one, or with no ceiling set, a claim does nothing.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;

/// The bytes that may be claimed between two looks: few near the ceiling, many far below it.
const ALLOWANCE_RANGE: (u64, u64) = (256 << 10, 64 << 20);
/// Work that can be cancelled looks about every millisecond.
const CANCELLABLE_ALLOWANCE: u64 = 4 << 20;
/// Freed memory stays resident for a while, so work that reuses it may go on this far above.
const REUSE_MARGIN: u64 = 3 << 20;
/// The length from which a table grows in leaps.
const LARGE_TABLE: usize = 1 << 17;

static CEILING: OnceLock<Ceiling> = OnceLock::new();

thread_local! {
    /// What this thread may still claim before it looks again.
    static ALLOWANCE: Cell<u64> = const { Cell::new(u64::MAX) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    /// Tells whether the work is no longer wanted.
    static IS_CANCELLED: RefCell<Option<Box<dyn Fn() -> bool>>> = const { RefCell::new(None) };
    static LAST_SEEN: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// A bound on resident memory.
pub(crate) struct Ceiling {
    pub bytes: u64,
    /// Measures the resident memory.
    pub resident: fn() -> u64,
    /// Whether memory counts against a cap even before it is touched.
    pub scarce_addresses: bool,
}

impl Ceiling {
    /// Makes this the ceiling of the process, unless it has one.
    pub fn set(self) {
        CEILING.get_or_init(|| self);
    }
}

/// Work was given up at the ceiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfMemory;

/// Does `work`, unless that reaches the ceiling. What it was changing may then be half changed.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    let was_guarded = IS_GUARDED.replace(true);
    if !was_guarded {
        ALLOWANCE.set(ALLOWANCE_RANGE.0);
        LAST_SEEN.set(u64::MAX);
    }
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    result
        .map_err(|cause| if cause.is::<OutOfMemory>() { OutOfMemory } else { resume_unwind(cause) })
}

/// [`guarded`], for work that is also given up as soon as `is_cancelled` says so.
pub(crate) fn guarded_until<T>(
    is_cancelled: impl Fn() -> bool + 'static,
    work: impl FnOnce() -> T,
) -> Option<T> {
    let outer = IS_CANCELLED.replace(Some(Box::new(is_cancelled)));
    let result = guarded(work);
    IS_CANCELLED.set(outer);
    result.ok()
}

/// Notes that about `bytes` are being allocated, as one of many small pieces.
#[inline(always)]
pub(crate) fn claim(bytes: u64) {
    match ALLOWANCE.get().checked_sub(bytes) {
        Some(left) => ALLOWANCE.set(left),
        None => require(0),
    }
}

/// Makes sure of room for `bytes` that are about to be allocated at once.
#[cold]
pub(crate) fn require(bytes: u64) {
    let cancelled = IS_CANCELLED.with_borrow(|test| test.as_ref().map(|test| test()));
    if cancelled == Some(true) {
        resume_unwind(Box::new(OutOfMemory));
    }
    let most = if cancelled.is_some() { CANCELLABLE_ALLOWANCE } else { ALLOWANCE_RANGE.1 };
    ALLOWANCE.set(most);
    let Some(ceiling) = CEILING.get().filter(|_| IS_GUARDED.get()) else { return };
    let resident = (ceiling.resident)();
    let (wanted, grows) = (resident.saturating_add(bytes), resident > LAST_SEEN.replace(resident));
    // A sixteenth, since several threads may be drawing on the same room.
    let room = ceiling.bytes.saturating_sub(wanted);
    ALLOWANCE.set((room / 16).clamp(ALLOWANCE_RANGE.0, most));
    if wanted > ceiling.bytes + if grows { 0 } else { REUSE_MARGIN } {
        resume_unwind(Box::new(OutOfMemory));
    }
}

/// `push`, for a table that may come to hold millions.
#[inline(always)]
pub(crate) fn push_large<T>(table: &mut Vec<T>, item: T) {
    if table.len() == table.capacity() && table.len() >= LARGE_TABLE {
        grow(table);
    }
    table.push(item);
}

/// Doubling would copy a table again and again, while pages not yet touched are free. So it grows
/// in great leaps, the last of them while two copies still fit under the ceiling with ease.
#[cold]
fn grow<T>(table: &mut Vec<T>) {
    let (len, item) = (table.len(), size_of::<T>().max(1));
    require((len * item) as u64);
    let leap = match CEILING.get() {
        Some(ceiling) if ceiling.scarce_addresses => len / 2,
        Some(ceiling) if (16 * 16 * len * item) as u64 > ceiling.bytes => {
            (ceiling.bytes as usize / item).max(len)
        }
        _ => 15 * len,
    };
    let refused = [leap, len / 2].into_iter().all(|more| table.try_reserve_exact(more).is_err());
    if refused && IS_GUARDED.get() {
        resume_unwind(Box::new(OutOfMemory));
    }
}
