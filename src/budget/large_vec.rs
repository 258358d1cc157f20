//! Tables that may come to hold millions.
//!
//! A table that doubles is in memory twice while it moves, whereas pages not yet touched are free. So
//! these grow in great leaps, the last of them while two copies still fit under the ceiling with ease.

use std::ops::{Deref, DerefMut};

use super::ceiling::{CEILING, claim, give_up};

/// The bytes from which a table grows in leaps.
const LARGE: usize = 1 << 20;
/// A leap multiplies the capacity by this.
const LEAP: usize = 16;

/// The items that the last leap adds to a table of `len`, if it is within `leaps` leaps of the ceiling.
fn last_leap<T>(len: usize, leaps: u32) -> Option<usize> {
    let (ceiling, item) = (CEILING.get()?, size_of::<T>().max(1));
    if ceiling.scarce_addresses {
        return Some(len / 2);
    }
    let is_due = (len * item) as u64 * (LEAP as u64).pow(leaps) > ceiling.bytes();
    is_due.then(|| (ceiling.bytes() as usize / item).max(len))
}

#[cold]
fn grow<T>(table: &mut Vec<T>) {
    let len = table.len();
    let leap = last_leap::<T>(len, 2).unwrap_or((LEAP - 1) * len);
    if [leap, len / 2].into_iter().all(|more| table.try_reserve_exact(more).is_err()) {
        give_up();
    }
}

#[inline(always)]
fn push<T>(table: &mut Vec<T>, item: T) {
    if table.len() == table.capacity() && size_of_val(&table[..]) >= LARGE {
        grow(table);
    }
    table.push(item);
}

/// `push`, for a large table that nothing is charged for. It claims its bytes at the ceiling.
#[inline(always)]
pub(crate) fn push_claimed<T>(table: &mut Vec<T>, item: T) {
    claim(size_of::<T>() as u64);
    push(table, item);
}

/// A large table of a machine, which is charged for it.
pub(crate) struct LargeVec<T>(Vec<T>);

impl<T> LargeVec<T> {
    /// Adds `item` at the end.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        push(&mut self.0, item);
    }

    /// Makes room for more items.
    pub fn grow(&mut self) {
        if size_of_val(&self.0[..]) >= LARGE { grow(&mut self.0) } else { self.0.reserve(1) }
    }

    /// Makes room for `more` items.
    pub fn make_room(&mut self, more: usize) {
        if self.capacity() - self.len() < more {
            self.grow();
            self.0.reserve(more);
        }
    }
}

impl<T> Default for LargeVec<T> {
    fn default() -> LargeVec<T> {
        LargeVec(Vec::new())
    }
}

impl<T> From<Vec<T>> for LargeVec<T> {
    fn from(items: Vec<T>) -> LargeVec<T> {
        LargeVec(items)
    }
}

/// The copy has room to grow, or else its first new item would move all of it again.
impl<T: Clone> Clone for LargeVec<T> {
    fn clone(&self) -> LargeVec<T> {
        let (mut copy, len) = (Vec::new(), self.len());
        copy.try_reserve_exact(len + last_leap::<T>(len, 1).unwrap_or(len / LEAP)).ok();
        copy.extend_from_slice(self);
        LargeVec(copy)
    }
}

impl<T> Deref for LargeVec<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for LargeVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
