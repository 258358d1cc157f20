//! The values of variables that a run has forgotten: those that are wanted, and those that have been found again.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::heap::VariableId;
use super::{Course, Value};
use crate::lock::locked;

/// The memories start afresh when they are this many.
const MAX_KEPT: usize = 4_096;

/// A variable whose value could not be read, because a part of it is forgotten.
#[derive(Clone, Copy)]
pub(super) struct MissingValue {
    pub variable: VariableId,
    /// A step after which that part was still known.
    pub last_known: u64,
}

/// The values that the readers of one tracer have found missing. A clone starts with none.
#[derive(Default)]
pub(super) struct MissingValues(Mutex<Vec<MissingValue>>);

impl Clone for MissingValues {
    fn clone(&self) -> MissingValues {
        MissingValues::default()
    }
}

impl MissingValues {
    pub fn add(&self, value: MissingValue) {
        locked(&self.0).push(value);
    }

    pub fn is_empty(&self) -> bool {
        locked(&self.0).is_empty()
    }

    /// The values that have been found missing since the last call.
    pub fn take(&self) -> Vec<MissingValue> {
        std::mem::take(&mut locked(&self.0))
    }
}

/// The values that have been recalled, each with the course that it was found on. A value is the same at every step.
#[derive(Default)]
pub(super) struct Memories(Mutex<FxHashMap<VariableId, (Course, Value)>>);

impl Memories {
    /// The value of `variable` on `course`, if it has been recalled.
    pub fn get(&self, course: &Course, variable: VariableId) -> Option<Value> {
        let memories = locked(&self.0);
        let (own, value) = memories.get(&variable)?;
        own.agrees_with(course, variable.step).then(|| value.clone())
    }

    pub fn add(&self, course: &Course, variable: VariableId, value: Value) {
        let mut memories = locked(&self.0);
        if memories.len() >= MAX_KEPT {
            memories.clear();
        }
        memories.insert(variable, (course.clone(), value));
    }
}
