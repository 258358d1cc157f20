//! The variables that each subterm uses, which are all that its closure may hold.

use std::ops::Range;

use crate::budget::push_claimed;
use crate::term::{Flat, Kind, Position};

/// A term is given up if its sets have this many members, and this many more for each node.
const BUDGET: (usize, usize) = (4_000_000, 4);

pub(super) struct FreeSets {
    /// For each node, its binders as a range of `members`. Equal sets mostly share theirs.
    sets: Vec<Range<u32>>,
    members: Vec<Position>,
}

impl FreeSets {
    /// The sets of `flat`, unless one has over `max_len` members or they are too many.
    pub fn of(flat: &Flat, max_len: usize) -> Option<FreeSets> {
        let mut all = FreeSets { sets: vec![0..0; flat.len()], members: Vec::new() };
        let mut union = Vec::new();
        for at in flat.positions().rev().filter(|&at| !flat.is_closed(at)) {
            let of = |child: Position| all.sets[child.index()].clone();
            let (mut left, right) = match flat.kind(at) {
                Kind::Var => (0..0, 0..0),
                Kind::Abs => (of(at.left()), 0..0),
                _ => (of(at.left()), of(flat.right(at))),
            };
            // The innermost binder has the greatest position.
            if all.slice(&left).last() == Some(&at) {
                left.end -= 1;
            }
            union.clear();
            if !left.is_empty() && !right.is_empty() && left != right {
                union.extend(all.slice(&left).iter().chain(all.slice(&right)));
                union.sort();
                union.dedup();
            }
            union.extend(flat.binder(at));
            all.sets[at.index()] = match [left, right].into_iter().max_by_key(Range::len)? {
                larger if larger.len() >= union.len() => larger,
                _ => {
                    let start = all.members.len() as u32;
                    union.iter().for_each(|&binder| push_claimed(&mut all.members, binder));
                    start..all.members.len() as u32
                }
            };
            if union.len() > max_len || all.members.len() > BUDGET.0 + BUDGET.1 * flat.len() {
                return None;
            }
        }
        Some(all)
    }

    fn slice(&self, set: &Range<u32>) -> &[Position] {
        &self.members[set.start as usize..set.end as usize]
    }

    /// The binders of the free variables of the subterm at `at`, outermost first.
    pub fn at(&self, at: Position) -> &[Position] {
        self.slice(&self.sets[at.index()])
    }
}
