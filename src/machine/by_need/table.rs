//! A growing array whose copies share what neither has changed, so that a checkpoint is cheap.

use crate::budget::{Budget, Charge, Memory};
use crate::machine::interface::Footprint;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

/// Larger chunks make a clone cheaper, and a scattered write after it dearer.
const CHUNK_BITS: u32 = 9;
const CHUNK_LEN: usize = 1 << CHUNK_BITS;

/// Exactly one of the two holds the items. Owning them spares each write an atomic test.
#[derive(Clone)]
struct Chunk<T> {
    owned: Vec<T>,
    shared: Option<Arc<Shared<T>>>,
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

/// After [`freeze`](Self::freeze), a clone copies no item.
#[derive(Clone)]
pub(super) struct Table<T> {
    chunks: Vec<Chunk<T>>,
    len: usize,
    /// The room for items in the chunks that it owns.
    owned: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { chunks: Vec::new(), len: 0, owned: 0 }
    }
}

impl<T: Copy> Table<T> {
    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds `item` at the end.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        let offset = self.len % CHUNK_LEN;
        match self.chunks.get_mut(self.len >> CHUNK_BITS) {
            Some(chunk) if offset < chunk.owned.len() => chunk.owned[offset] = item,
            _ => self.extend(item),
        }
        self.len += 1;
    }

    #[cold]
    fn extend(&mut self, item: T) {
        let (index, offset) = (self.len >> CHUNK_BITS, self.len % CHUNK_LEN);
        if index == self.chunks.len() {
            self.chunks.push(Chunk { owned: Vec::new(), shared: None });
        }
        self.thaw(index);
        let items = &mut self.chunks[index].owned;
        if offset == items.len() {
            // Only the first chunk grows by degrees, for the sake of small terms.
            let len = if index == 0 { (4 * offset).clamp(16, CHUNK_LEN) } else { CHUNK_LEN };
            self.owned += len - offset;
            items.resize(len, item);
        }
        items[offset] = item;
    }

    #[cold]
    fn thaw(&mut self, index: usize) {
        let chunk = &mut self.chunks[index];
        if let Some(shared) = chunk.shared.take() {
            chunk.owned = match Arc::try_unwrap(shared) {
                Ok(alone) => alone.items,
                Err(shared) => shared.items.clone(),
            };
            self.owned += chunk.owned.len();
        }
    }

    /// The last item.
    #[inline(always)]
    pub fn last(&self) -> Option<T> {
        Some(self[self.len.checked_sub(1)?])
    }

    /// Removes the last item.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.last().inspect(|_| self.len -= 1)
    }

    /// Makes ready to be cloned. What the clones will share is charged to `budget`.
    pub fn freeze(&mut self, budget: &Budget) {
        self.chunks.truncate(self.len.div_ceil(CHUNK_LEN));
        for chunk in self.chunks.iter_mut().filter(|chunk| chunk.shared.is_none()) {
            let items = std::mem::take(&mut chunk.owned);
            let _charge = budget.charge_in_use(memory_of::<T>(items.len()));
            chunk.shared = Some(Arc::new(Shared { items, _charge }));
        }
        self.owned = 0;
    }

    /// The memory that the table refers to.
    pub fn footprint(&self) -> Footprint {
        let tables = memory_of::<T>(self.owned) + Memory::of(&self.chunks);
        Footprint {
            shared: memory_of::<T>(self.len.saturating_sub(self.owned)),
            ..Footprint::of_tables(tables)
        }
    }
}

impl<T> Index<usize> for Table<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        let chunk = &self.chunks[index >> CHUNK_BITS];
        match chunk.owned.get(index % CHUNK_LEN) {
            Some(item) => item,
            None => &chunk.shared.as_ref().map_or(&chunk.owned, |shared| &shared.items)
                [index % CHUNK_LEN],
        }
    }
}

impl<T: Copy> IndexMut<usize> for Table<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        let (chunk, offset) = (index >> CHUNK_BITS, index % CHUNK_LEN);
        if offset >= self.chunks[chunk].owned.len() {
            self.thaw(chunk);
        }
        &mut self.chunks[chunk].owned[offset]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_keeps_its_items_and_costs_only_what_changes() {
        let (mut table, budget) = (Table::default(), Budget::default());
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
}
