//! Values that the page has once each, and refers to by index.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(super) struct Table<T> {
    pub values: Vec<T>,
    indices: FxHashMap<T, u32>,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { values: Vec::new(), indices: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Table<T> {
    /// The index of `value`, which is added if it is new.
    pub fn index(&mut self, value: T) -> u32 {
        *self.indices.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }
}
