//! A growing array whose copies share what neither has changed, so that a checkpoint is cheap.
//!
//! The newest items, which a machine uses most, are in a plain vector. The others are in chunks.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use crate::budget::{Budget, Charge, LargeVec, Memory};
use crate::machine::interface::Footprint;

/// Larger chunks make a clone cheaper, and a scattered write after it dearer.
const CHUNK_BYTES: usize = 1 << 14;
/// A longer tail is moved into chunks, so that freezing never has much to copy.
const MAX_TAIL: usize = 1 << 18;

/// Whether a table may have chunks.
pub(crate) trait Layout: Clone + Send + Sync + 'static {
    const HAS_CHUNKS: bool;
}

/// The layout of a table that will be cloned.
#[derive(Clone)]
pub(crate) struct Chunked;

/// The layout of any other table. It is only its tail, and so as fast as a vector.
#[derive(Clone)]
pub(crate) struct Plain;

impl Layout for Chunked {
    const HAS_CHUNKS: bool = true;
}

impl Layout for Plain {
    const HAS_CHUNKS: bool = false;
}

/// Exactly one of the two holds the items. Owning them spares each write an atomic test.
#[derive(Clone)]
struct Chunk<T> {
    owned: Vec<T>,
    shared: Option<Arc<Shared<T>>>,
    /// Where its items start among the shared ones.
    start: usize,
}

impl<T> Chunk<T> {
    const LEN: usize = CHUNK_BYTES / size_of::<T>().next_power_of_two();

    #[inline(always)]
    fn items(&self) -> &[T] {
        self.shared.as_ref().map_or(&self.owned, |shared| &shared.items[self.start..][..Self::LEN])
    }
}

/// Items that several copies of a table may have. They are charged for once, until the last lets go.
struct Shared<T> {
    items: Vec<T>,
    _charge: Charge,
}

/// What `count` items take. The allocator can add up to a quarter, with huge pages.
fn memory_of<T>(count: usize) -> Memory {
    Memory((count * size_of::<T>()) as u64 * 5 / 4)
}

/// After [`freeze`](Self::freeze), a clone copies less than a chunk of items.
#[derive(Clone)]
pub(crate) struct Table<T, L = Chunked> {
    chunks: Vec<Chunk<T>>,
    /// The number of items in the chunks, which are all full.
    chunked: usize,
    tail: LargeVec<T>,
    shared_chunks: usize,
    layout: PhantomData<L>,
}

impl<T, L> Default for Table<T, L> {
    fn default() -> Table<T, L> {
        let (chunks, tail) = Default::default();
        Table { chunks, chunked: 0, tail, shared_chunks: 0, layout: PhantomData }
    }
}

impl<T: Copy, L: Layout> Table<T, L> {
    const CHUNK_LEN: usize = Chunk::<T>::LEN;

    /// The number of items.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.tail.len() + if L::HAS_CHUNKS { self.chunked } else { 0 }
    }

    /// Adds `item` at the end.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.tail.len() == self.tail.capacity() {
            self.grow();
        }
        Vec::push(&mut self.tail, item);
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        match self.tail.len() {
            _ if !L::HAS_CHUNKS => self.tail.grow(),
            MAX_TAIL.. => self.chunk_the_tail(),
            len => self.tail.reserve_exact(len.max(4).min(MAX_TAIL - len)),
        }
    }

    /// Makes room for `more` items, if the system has it. Pages cost nothing until they are touched.
    pub fn reserve(&mut self, more: usize) {
        let most = if L::HAS_CHUNKS { MAX_TAIL.saturating_sub(self.tail.len()) } else { more };
        self.tail.try_reserve_exact(more.min(most)).ok();
    }

    fn chunk_the_tail(&mut self) {
        let full = self.tail.chunks_exact(Self::CHUNK_LEN);
        self.chunks.extend(full.map(|items| Chunk {
            owned: items.to_vec(),
            shared: None,
            start: 0,
        }));
        self.tail.drain(..self.chunks.len() * Self::CHUNK_LEN - self.chunked);
        self.chunked = self.chunks.len() * Self::CHUNK_LEN;
    }

    /// Moves the chunks from number `first` on into the tail.
    #[cold]
    fn unchunk_from(&mut self, first: usize) {
        let later = self.tail.to_vec();
        self.tail.clear();
        for chunk in self.chunks.drain(first..) {
            self.tail.extend_from_slice(chunk.items());
            self.shared_chunks -= usize::from(chunk.shared.is_some());
        }
        self.tail.extend_from_slice(&later);
        self.chunked = first * Self::CHUNK_LEN;
    }

    /// Makes all items quick to reach, if there are at most `most`. No clone shares them then.
    pub fn unchunk_if_at_most(&mut self, most: usize) {
        if self.chunked > 0 && self.len() <= most {
            self.unchunk_from(0);
        }
    }

    /// The last item.
    #[inline(always)]
    pub fn last(&self) -> Option<T> {
        match self.tail.last() {
            Some(&item) => Some(item),
            None if L::HAS_CHUNKS => Some(*self.in_chunk(self.chunked.checked_sub(1)?)),
            None => None,
        }
    }

    /// Removes the last item.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if L::HAS_CHUNKS && self.tail.is_empty() {
            self.unchunk_from(self.chunks.len().checked_sub(1)?);
        }
        self.tail.pop()
    }

    /// Keeps the first `len` items.
    pub fn truncate(&mut self, len: usize) {
        if len < self.chunked {
            self.tail.clear();
            let dropped = self.chunks.drain(len / Self::CHUNK_LEN + 1..);
            self.shared_chunks -= dropped.filter(|chunk| chunk.shared.is_some()).count();
            self.unchunk_from(len / Self::CHUNK_LEN);
        }
        self.tail.truncate(len - self.chunked);
    }

    /// Takes off the items from index `first` on.
    pub fn split_off(&mut self, first: usize) -> Vec<T> {
        let items = (first..self.len()).map(|index| self[index]).collect();
        self.truncate(first);
        items
    }

    /// Keeps the items that `keeps` wants. It may also change the last one that it has kept.
    pub fn retain(&mut self, mut keeps: impl FnMut(T, Option<&mut T>) -> bool) {
        let mut kept = 0usize;
        for index in 0..self.len() {
            let item = self[index];
            if keeps(item, kept.checked_sub(1).map(|last| &mut self[last])) {
                (self[kept], kept) = (item, kept + 1);
            }
        }
        self.truncate(kept);
    }

    /// The items, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks.iter().flat_map(Chunk::items).chain(&*self.tail)
    }

    /// Calls `change` on each item, in order.
    #[inline]
    pub fn change_each(&mut self, mut change: impl FnMut(&mut T)) {
        for index in 0..self.chunks.len() {
            self.thawed(index).iter_mut().for_each(&mut change);
        }
        self.tail.iter_mut().for_each(change);
    }

    /// The items of the chunk with this index, which no clone shares from here on.
    #[inline(never)]
    fn thawed(&mut self, index: usize) -> &mut [T] {
        let chunk = &mut self.chunks[index];
        if let Some(mut shared) = chunk.shared.take() {
            let start = std::mem::take(&mut chunk.start);
            chunk.owned = match Arc::get_mut(&mut shared) {
                Some(alone) if alone.items.len() == Self::CHUNK_LEN => {
                    std::mem::take(&mut alone.items)
                }
                _ => shared.items[start..][..Self::CHUNK_LEN].to_vec(),
            };
            self.shared_chunks -= 1;
        }
        &mut chunk.owned
    }

    #[cold]
    #[inline(never)]
    fn in_chunk(&self, index: usize) -> &T {
        &self.chunks[index / Self::CHUNK_LEN].items()[index % Self::CHUNK_LEN]
    }

    #[cold]
    #[inline(never)]
    fn in_chunk_mut(&mut self, index: usize) -> &mut T {
        &mut self.thawed(index / Self::CHUNK_LEN)[index % Self::CHUNK_LEN]
    }

    /// Makes ready to be cloned. What the clones will share is charged to `budget`.
    pub fn freeze(&mut self, budget: &Budget) {
        if L::HAS_CHUNKS {
            self.chunk_the_tail();
        }
        for chunk in self.chunks.iter_mut().filter(|chunk| chunk.shared.is_none()) {
            let items = std::mem::take(&mut chunk.owned);
            let _charge = budget.charge_in_use(memory_of::<T>(Self::CHUNK_LEN));
            chunk.shared = Some(Arc::new(Shared { items, _charge }));
        }
        self.shared_chunks = self.chunks.len();
        // Nothing is charged for the room that the tail has had, so under a small limit it gives that back.
        if memory_of::<T>(self.tail.capacity()) > budget.limit().percent(1) {
            self.tail.shrink_to_fit();
        }
    }

    /// [`freeze`](Self::freeze), but the tail is shared as it is. That saves copying it, while all of it
    /// stays in memory for as long as any clone has a part.
    pub fn freeze_at_once(&mut self, budget: &Budget) {
        let count = self.tail.len() / Self::CHUNK_LEN;
        if L::HAS_CHUNKS && count > 1 {
            let rest = self.tail.split_off(count * Self::CHUNK_LEN);
            let items = std::mem::replace(&mut *self.tail, rest);
            self.chunked += items.len();
            let shared = Arc::new(Shared {
                _charge: budget.charge_in_use(memory_of::<T>(items.len())),
                items,
            });
            let chunk = |index| Chunk {
                owned: Vec::new(),
                shared: Some(Arc::clone(&shared)),
                start: index * Self::CHUNK_LEN,
            };
            self.chunks.extend((0..count).map(chunk));
        }
        self.freeze(budget);
    }

    /// The memory that the table refers to.
    pub fn footprint(&self) -> Footprint {
        let shared = self.shared_chunks * Self::CHUNK_LEN;
        let tables = memory_of::<T>(self.len() - shared) + Memory::of(&self.chunks);
        Footprint { shared: memory_of::<T>(shared), ..Footprint::of_tables(tables) }
    }

    /// The memory that changing every item would add, because clones keep the items as they are.
    pub fn memory_to_rewrite(&self) -> Memory {
        let shared = self.chunks.iter().flat_map(|chunk| &chunk.shared);
        memory_of::<T>(
            shared.filter(|shared| Arc::strong_count(shared) > 1).count() * Self::CHUNK_LEN,
        )
    }
}

impl<T: Copy, L: Layout> FromIterator<T> for Table<T, L> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Table<T, L> {
        let mut table = Table::default();
        items.into_iter().for_each(|item| table.push(item));
        table
    }
}

impl<T: Copy, L: Layout> Index<usize> for Table<T, L> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        if !L::HAS_CHUNKS {
            return &self.tail[index];
        }
        self.tail.get(index.wrapping_sub(self.chunked)).unwrap_or_else(|| self.in_chunk(index))
    }
}

impl<T: Copy, L: Layout> IndexMut<usize> for Table<T, L> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        if !L::HAS_CHUNKS {
            return &mut self.tail[index];
        }
        let in_tail = index.wrapping_sub(self.chunked);
        if in_tail < self.tail.len() { &mut self.tail[in_tail] } else { self.in_chunk_mut(index) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::proptest;

    use super::*;
    use crate::testing::seeded;

    const CHUNK_LEN: usize = Table::<usize>::CHUNK_LEN;

    #[test]
    fn a_clone_keeps_its_items_and_costs_only_what_changes() {
        let (mut table, budget) = (Table::<usize>::default(), Budget::default());
        (0..10 * CHUNK_LEN).for_each(|item| table.push(item));
        table.freeze(&budget);
        let before = table.clone();
        table[5] = 0;
        table.pop();
        table.push(7);
        assert_eq!((before[5], before.last()), (5, Some(10 * CHUNK_LEN - 1)));
        assert_eq!((table[5], table.last()), (0, Some(7)));
        table.freeze(&budget);
        let held = || budget.allowance() - budget.what_is_left().allowance();
        assert_eq!(held(), memory_of::<usize>(12 * CHUNK_LEN));
        drop(before);
        assert_eq!(held(), memory_of::<usize>(10 * CHUNK_LEN));
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn a_table_has_the_items_of_a_vector(actions in proptest::collection::vec((0..7,  0..3 * CHUNK_LEN), 1..20)) {
            let (mut table, mut vector) = (Table::<usize>::default(), Vec::new());
            for (action, count) in actions {
                match action {
                    0 | 1 => (0..count).for_each(|item| { table.push(item); vector.push(item) }),
                    2 => (0..count).for_each(|_| assert_eq!(table.pop(), vector.pop())),
                    3 => { table.truncate(count); vector.truncate(count) }
                    4 => table.freeze(&Budget::default()),
                    5 => table.freeze_at_once(&Budget::default()),
                    _ => table.unchunk_if_at_most(count),
                }
                assert!(table.iter().eq(&vector) && (0..vector.len()).all(|index| table[index] == vector[index]));
                assert_eq!(table.shared_chunks, table.chunks.iter().flat_map(|chunk| &chunk.shared).count());
            }
        }
    }
}
