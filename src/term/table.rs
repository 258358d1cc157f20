//! A growing array whose copies share what neither has changed, so that a checkpoint is cheap.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::claim;

/// Larger chunks make a clone cheaper, and a scattered write after it dearer.
const CHUNK_BITS: u32 = 9;
const CHUNK_LEN: usize = 1 << CHUNK_BITS;

/// Exactly one of the two holds the items. Owning them spares each write an atomic test.
#[derive(Clone)]
struct Chunk<T> {
    owned: Vec<T>,
    shared: Option<Arc<Vec<T>>>,
    /// The generations in which it was made, and last copied.
    made: u32,
    renewed: u32,
}

/// After [`freeze`](Self::freeze), a clone copies no item.
#[derive(Clone)]
pub(crate) struct Table<T> {
    chunks: Vec<Chunk<T>>,
    len: usize,
    /// How often it has been frozen.
    generation: u32,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { chunks: Vec::new(), len: 0, generation: 0 }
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
            self.chunks.push(Chunk {
                owned: Vec::new(),
                shared: None,
                made: self.generation,
                renewed: self.generation,
            });
        }
        self.thaw(index);
        let items = &mut self.chunks[index].owned;
        if offset == items.len() {
            // Only the first chunk grows by degrees, for the sake of small terms.
            let len = if index == 0 { (4 * offset).clamp(16, CHUNK_LEN) } else { CHUNK_LEN };
            claim(((len - offset) * size_of::<T>()) as u64);
            items.resize(len, item);
        }
        items[offset] = item;
    }

    #[cold]
    fn thaw(&mut self, index: usize) {
        let chunk = &mut self.chunks[index];
        if let Some(shared) = chunk.shared.take() {
            chunk.owned = Arc::try_unwrap(shared).unwrap_or_else(|shared| {
                claim(size_of_val(&shared[..]) as u64);
                chunk.renewed = self.generation;
                shared.to_vec()
            });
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

    /// Makes ready to be cloned, and starts the next generation.
    pub fn freeze(&mut self) {
        self.chunks.truncate(self.len.div_ceil(CHUNK_LEN));
        for chunk in self.chunks.iter_mut().filter(|chunk| chunk.shared.is_none()) {
            chunk.shared = Some(Arc::new(std::mem::take(&mut chunk.owned)));
        }
        self.generation += 1;
    }

    /// The bytes that a clone takes, with those that a clone of this earlier `generation` holds alone.
    pub fn cost_after(&self, generation: u32) -> u64 {
        let copied = self
            .chunks
            .iter()
            .filter(|chunk| chunk.made < generation && generation <= chunk.renewed);
        (copied.count() * CHUNK_LEN * size_of::<T>() + size_of_val(&self.chunks[..])) as u64
    }

    /// The memory in use. The allocator rounds a chunk up by about an eighth.
    pub fn bytes(&self) -> u64 {
        (self.len * size_of::<T>()) as u64 * 9 / 8
    }
}

impl<T> Index<usize> for Table<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        let chunk = &self.chunks[index >> CHUNK_BITS];
        match chunk.owned.get(index % CHUNK_LEN) {
            Some(item) => item,
            None => &chunk.shared.as_deref().unwrap_or(&chunk.owned)[index % CHUNK_LEN],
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
        let mut table = Table::default();
        (0..10 * CHUNK_LEN).for_each(|item| table.push(item));
        table.freeze();
        let before = table.clone();
        table[5] = 0;
        table.pop();
        table.push(7);
        assert_eq!((before[5], before.last()), (5, Some(10 * CHUNK_LEN - 1)));
        assert_eq!((table[5], table.last()), (0, Some(7)));
        assert_eq!(
            table.cost_after(1) - before.cost_after(1),
            (2 * CHUNK_LEN * size_of::<usize>()) as u64
        );
    }
}
