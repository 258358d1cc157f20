//! The parts that the commands' JSON records share. None of them holds its text in memory.

use std::cell::Cell;
use std::fmt::Display;

use serde::{Serialize, Serializer};

use crate::rewrite::Counts;

/// A string, written as it is displayed.
pub(super) struct Text<D>(pub D);

impl<D: Display> Serialize for Text<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A list, whose items are made as they are written.
pub(super) struct List<'l, T>(Cell<Option<Box<dyn Iterator<Item = T> + 'l>>>);

impl<'l, T> List<'l, T> {
    pub fn of(items: impl Iterator<Item = T> + 'l) -> List<'l, T> {
        List(Cell::new(Some(Box::new(items))))
    }
}

impl<T: Serialize> Serialize for List<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().into_iter().flatten())
    }
}

/// An object with these keys and values, in order.
pub(super) struct Object<K, V>(pub Vec<(K, V)>);

impl<K: Display, V: Serialize> Serialize for Object<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (Text(key), value)))
    }
}

/// Rule names to numbers of steps.
pub(super) type RuleCounts = Object<&'static str, u64>;

impl From<&Counts> for RuleCounts {
    fn from(counts: &Counts) -> RuleCounts {
        Object(counts.used().map(|(rule, count)| (rule.name(), count)).collect())
    }
}
