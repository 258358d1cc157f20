//! Which outer variables a subterm has, and how often.

use crate::term::{Flat, Node, Position};

/// The outer variables of a subterm with their numbers of occurrences, if they are few.
/// It lets the size of a closure be found without walking its code.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    counts: [(u32, u32); 4],
    len: u8,
}

impl Uses {
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.counts[..self.len as usize].iter().copied()
    }

    fn collect(uses: impl IntoIterator<Item = (u32, u32)>) -> Option<Uses> {
        let mut all = Uses::default();
        for (index, count) in uses {
            let slot = all.iter().position(|(other, _)| other == index).unwrap_or(all.len as usize);
            let entry = all.counts.get_mut(slot)?;
            *entry = (index, entry.1 + count);
            all.len = all.len.max(slot as u8 + 1);
        }
        Some(all)
    }

    pub fn of(code: &Flat) -> Vec<Option<Uses>> {
        let mut table: Vec<Option<Uses>> = vec![None; code.len()];
        for at in code.positions().rev() {
            let of = |child: Position| table[child.index()];
            table[at.index()] = match code.term(at).node() {
                _ if code.term(at).reach() == 0 => Some(Uses::default()),
                Node::Bound(index) => Uses::collect([(index, 1)]),
                Node::Abs(..) => of(at.left()).and_then(|body| {
                    Uses::collect(
                        body.iter()
                            .filter_map(|(index, count)| Some((index.checked_sub(1)?, count))),
                    )
                }),
                _ => of(at.left())
                    .zip(of(code.right(at)))
                    .and_then(|(t, u)| Uses::collect(t.iter().chain(u.iter()))),
            };
        }
        table
    }
}
