//! The ceiling on the process's real memory, for work whose needs cannot be estimated beforehand.
//!
//! Reading text and building terms [`claim`] their bytes here as they go. Now and then a claim looks
//! at the memory in use, and at the ceiling it unwinds to the nearest [`guarded`] call. Outside one,
//! or with no ceiling set, a claim does nothing. The same looks let such work be cancelled.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, OnceLock};

use super::account::Account;
use super::parts::Part;
use super::{Memory, OutOfMemory};

/// The bytes that may be claimed between two looks: few near the ceiling, many far below it.
const ALLOWANCE_RANGE: (u64, u64) = (256 << 10, 64 << 20);
/// Work that can be cancelled looks about every millisecond.
const CANCELLABLE_ALLOWANCE: u64 = 4 << 20;
/// Freed memory stays resident for a while, so work that reuses it may go on this far above.
const REUSE_MARGIN: u64 = 3 << 20;
/// What the program itself takes, beyond the limit.
const BASE: Memory = Memory(15 << 20);
/// The most of that which it takes before any work. Where the system's libraries take more, that does not count.
const AT_START: Memory = Memory(12 << 20);
/// Under the smallest limits the program itself is most of the memory, and it needs this much to work.
const LOWEST: Memory = Memory(19 << 20);

pub(super) static CEILING: OnceLock<Ceiling> = OnceLock::new();

thread_local! {
    /// What this thread may still claim before it looks again.
    static ALLOWANCE: Cell<u64> = const { Cell::new(u64::MAX) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    /// Tells whether the work is no longer wanted.
    static IS_CANCELLED: RefCell<Option<Box<dyn Fn() -> bool>>> = const { RefCell::new(None) };
    static LAST_SEEN: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// A bound on resident memory.
pub(super) struct Ceiling {
    account: Arc<Account>,
    resident: fn() -> u64,
    /// What the process had at the start, beyond [`AT_START`].
    system_share: Memory,
    /// Whether memory counts against a cap even before it is touched.
    pub scarce_addresses: bool,
}

impl Ceiling {
    /// The ceiling for `account`, in a process that has done no work yet and whose memory `resident` tells.
    pub(super) fn new(
        account: &Arc<Account>,
        resident: fn() -> u64,
        scarce_addresses: bool,
    ) -> Ceiling {
        let system_share = Memory(resident().saturating_sub(AT_START.0));
        Ceiling { account: Arc::clone(account), resident, system_share, scarce_addresses }
    }

    /// The resident memory at which work is given up.
    ///
    /// The overhead is left for the small tables that go with a term, which are not claimed. What is
    /// charged brings none of those, so work that the account allows stays below the ceiling.
    pub(super) fn bytes(&self) -> u64 {
        let overhead = self.account.held().percent(Part::Overhead.percent());
        ((self.account.end_of(Part::Revisit) + overhead + BASE).max(LOWEST) + self.system_share).0
    }
}

/// What unwinds work that is no longer wanted.
struct Cancelled;

/// Why work was left unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GivenUp {
    Cancelled,
    OutOfMemory,
}

/// Does `work`, unless it unwinds with an `E`.
fn catching<E: 'static, T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(cause) if cause.is::<E>() => None,
        Err(cause) => resume_unwind(cause),
    }
}

/// Does `work`, unless that reaches the ceiling. What it was changing may then be half changed.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    let was_guarded = IS_GUARDED.replace(true);
    if !was_guarded {
        ALLOWANCE.set(ALLOWANCE_RANGE.0);
        LAST_SEEN.set(u64::MAX);
    }
    let result = catching::<OutOfMemory, T>(work);
    IS_GUARDED.set(was_guarded);
    result.ok_or(OutOfMemory)
}

/// Does `work` even above the ceiling, because giving it up would lose what the user has done.
pub(crate) fn unguarded<T>(work: impl FnOnce() -> T) -> T {
    let was_guarded = IS_GUARDED.replace(false);
    let result = work();
    IS_GUARDED.set(was_guarded);
    result
}

/// [`guarded`], for work that is also given up as soon as `is_cancelled` says so.
pub(crate) fn guarded_until<T>(
    is_cancelled: impl Fn() -> bool + 'static,
    work: impl FnOnce() -> T,
) -> Result<T, GivenUp> {
    let outer = IS_CANCELLED.replace(Some(Box::new(is_cancelled)));
    let result = guarded(|| catching::<Cancelled, T>(work));
    IS_CANCELLED.set(outer);
    result.map_err(|OutOfMemory| GivenUp::OutOfMemory)?.ok_or(GivenUp::Cancelled)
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
        resume_unwind(Box::new(Cancelled));
    }
    let most = if cancelled.is_some() { CANCELLABLE_ALLOWANCE } else { ALLOWANCE_RANGE.1 };
    ALLOWANCE.set(most);
    let Some(ceiling) = CEILING.get().filter(|_| IS_GUARDED.get()) else { return };
    let mut resident = (ceiling.resident)();
    // Checkpoints give way here as they do in the account, so that work fits as well with them as without.
    while resident.saturating_add(bytes) > ceiling.bytes() && ceiling.account.drop_a_checkpoint() {
        resident = (ceiling.resident)();
    }
    let (wanted, grows) = (resident.saturating_add(bytes), resident > LAST_SEEN.replace(resident));
    // A sixteenth, since several threads may be drawing on the same room.
    let room = ceiling.bytes().saturating_sub(wanted);
    ALLOWANCE.set((room / 16).clamp(ALLOWANCE_RANGE.0, most));
    if wanted > ceiling.bytes() + if grows { 0 } else { REUSE_MARGIN } {
        resume_unwind(Box::new(OutOfMemory));
    }
}

/// Gives up guarded work, because the system has refused it memory.
pub(super) fn give_up() {
    if IS_GUARDED.get() {
        resume_unwind(Box::new(OutOfMemory));
    }
}
