//! The cuts level measure CL, which proves that `sub` terminates.

use std::cmp::{Ordering, Reverse};
use std::fmt;

use super::Levels;
use crate::term::{Flat, Kind, Position, Variable};

/// An element of the multiset: `a(level, size)` or `b(level)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Object {
    pub level: u32,
    shape: Shape,
}

/// At one level, `b` is above every `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    A { size: u32 },
    B,
}

impl Object {
    /// The size of an `a`; a `b` has none.
    pub fn size(self) -> Option<u32> {
        if let Shape::A { size } = self.shape { Some(size) } else { None }
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape {
            Shape::A { size } => write!(f, "a({},{size})", self.level),
            Shape::B => write!(f, "b({})", self.level),
        }
    }
}

/// The multiset, greatest object first, each with the cut that it comes from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cl(pub Vec<(Object, Position)>);

impl Cl {
    /// Measures `flat`.
    pub fn of(flat: &Flat, levels: &Levels) -> Cl {
        let object = |cut| {
            let level = levels.weight(cut) + levels.level(Variable::Bound(cut));
            match flat.kind(cut) {
                Kind::Sub => (
                    Object {
                        level: level + 1,
                        shape: Shape::A { size: flat.size(flat.right(cut)) },
                    },
                    cut,
                ),
                _ => (Object { level, shape: Shape::B }, cut),
            }
        };
        let mut objects: Vec<_> =
            flat.positions().filter(|&at| flat.kind(at).is_cut()).map(object).collect();
        objects.sort_unstable_by_key(|&(object, cut)| (Reverse(object), cut));
        Cl(objects)
    }

    /// The objects, greatest first.
    pub fn objects(&self) -> impl Iterator<Item = Object> {
        self.0.iter().map(|&(object, _)| object)
    }

    /// The multiset order.
    pub fn compare(&self, other: &Cl) -> Ordering {
        self.objects().cmp(other.objects())
    }

    /// The multiset difference: for each object, whether `other` lacks it.
    pub fn missing_from(&self, other: &Cl) -> Vec<bool> {
        let mut others = other.objects().peekable();
        let missing = |object| {
            while others.next_if(|&other| other > object).is_some() {}
            others.next_if_eq(&object).is_none()
        };
        self.objects().map(missing).collect()
    }
}
