//! The names of the cuts in folded chains of renamings.
//!
//! Such a cut is live, and will take its steps under its own name. A run can have millions, so each
//! takes a few bytes, in a table that only grows and that checkpoints share.

use super::code::{Code, CodeId, Op};
use super::labels::{Label, Labels};
use crate::budget::Budget;
use crate::machine::interface::Footprint;
use crate::machine::table::Table;
use crate::machine::varint;
use crate::term::Name;

/// What a cut is called, and where it comes from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Naming {
    /// The code that gives it its origin and, unless it is shared, its name.
    pub source: CodeId,
    /// The number in its name, if that is a fresh one.
    pub number: u32,
    /// Whether it is the cut of a maximal free expression.
    pub is_shared: bool,
}

impl Naming {
    /// The name of the binder. An application has none.
    #[inline]
    pub fn name(self, code: &Code, labels: &Labels) -> Option<Name> {
        match code[self.source].op {
            _ if self.is_shared => Some(labels.name(Label::SHARED, self.number)),
            Op::Abs(label, _) | Op::Cut(_, label, _) => Some(labels.name(label, self.number)),
            Op::App(..) | Op::Bound(_) | Op::Free(_) => None,
        }
    }
}

/// A cut that holds only a variable, with the code of that variable.
#[derive(Clone, Copy)]
pub(super) struct Renaming {
    pub naming: Naming,
    pub argument: CodeId,
}

impl Renaming {
    /// All but its number, as the numbers that are written for it.
    fn pattern(self) -> [u64; 2] {
        [
            u64::from(self.naming.source.0) << 1 | u64::from(self.naming.is_shared),
            self.argument.0.into(),
        ]
    }
}

/// Renamings, each of which holds the variable of the next. It is the place of their first piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Chain(pub u32);

impl Chain {
    pub const EMPTY: Chain = Chain(u32::MAX);
}

/// Chains, as pieces that are written in numbers of variable length.
///
/// A piece has the chain that follows it, and then items, each of which starts with one of the four tags
/// below or is a renaming. That is written as the difference of its number from the one before, after the tags.
#[derive(Clone, Default)]
pub(super) struct Renamings {
    bytes: Table<u8>,
    /// The number of renamings that have been written, wanted or not.
    count: u64,
}

/// The piece ends.
const END: u64 = 0;
/// The pattern of the next renamings follows.
const PATTERN: u64 = 1;
/// A whole chain follows, and ends the piece.
const CHAIN: u64 = 2;
/// The pattern and the number are again those from before the last pattern. Loops often have two in turn.
const SWAP: u64 = 3;
const TAGS: u64 = 4;

impl Renamings {
    /// Whether so many more `renamings` can be written, however badly they pack.
    pub fn has_room_for(&self, renamings: usize) -> bool {
        const MOST_BYTES: usize = 32;
        self.bytes.len() + MOST_BYTES * renamings < Chain::EMPTY.0 as usize
    }

    /// Whether to copy the `wanted` renamings, and so drop the others. Checkpoints do not share the copy,
    /// so it is put off for long unless the collection `is_thorough`.
    pub fn is_worth_copying(&self, wanted: u64, is_thorough: bool) -> bool {
        self.count > if is_thorough { wanted + wanted / 16 } else { 6 * wanted + (1 << 18) }
    }

    /// Starts a piece that `rest` follows.
    fn start(&mut self, rest: Chain) -> Chain {
        let chain = Chain(self.bytes.len() as u32);
        self.write(if rest == Chain::EMPTY { 0 } else { (chain.0 - rest.0).into() });
        chain
    }

    #[inline]
    fn write(&mut self, number: u64) {
        varint::write(number, |byte| self.bytes.push(byte));
    }

    /// The chain of `renamings` and then `rest`.
    pub fn before(&mut self, renamings: impl Iterator<Item = Renaming>, rest: Chain) -> Chain {
        let (chain, [mut now, mut other]) = (self.start(rest), [(None, 0); 2]);
        for renaming in renamings {
            let (pattern, number) = (Some(renaming.pattern()), renaming.naming.number);
            if pattern != now.0 {
                std::mem::swap(&mut now, &mut other);
                self.write(if pattern == now.0 { SWAP } else { PATTERN });
            }
            if pattern != now.0 {
                renaming.pattern().into_iter().for_each(|part| self.write(part));
            }
            self.write(TAGS + varint::difference(now.1, number));
            (now, self.count) = ((pattern, number), self.count + 1);
        }
        self.write(END);
        chain
    }

    /// The chain of `front` and then `rest`.
    pub fn joined(&mut self, front: Chain, rest: Chain) -> Chain {
        if rest == Chain::EMPTY {
            return front;
        }
        let chain = self.start(rest);
        self.write(CHAIN);
        self.write(front.0.into());
        chain
    }

    /// Takes over a `chain` of `other`.
    pub fn copy_of(&mut self, other: &Renamings, chain: Chain) -> Chain {
        self.before(other.of(chain), Chain::EMPTY)
    }

    /// The renamings of `chain`, in order.
    pub fn of(&self, chain: Chain) -> impl Iterator<Item = Renaming> {
        let (mut later, mut at, [mut now, mut other]) = (vec![chain], None, [([0; 2], 0); 2]);
        let read = |at: &mut usize| {
            varint::read(|| {
                *at += 1;
                self.bytes[*at - 1]
            })
        };
        std::iter::from_fn(move || {
            loop {
                let Some(place) = &mut at else {
                    let Chain(start) = later.pop()?;
                    let back = read(at.insert(start as usize)) as u32;
                    later.extend((back > 0).then(|| Chain(start - back)));
                    (now.1, other.1) = (0, 0);
                    continue;
                };
                match read(place) {
                    END => at = None,
                    SWAP => (now, other) = (other, now),
                    PATTERN => (now, other) = (([read(place), read(place)], other.1), now),
                    CHAIN => {
                        later.push(Chain(read(place) as u32));
                        at = None;
                    }
                    item => {
                        now.1 = varint::after(now.1, item - TAGS);
                        let (pattern, number) = now;
                        let (source, is_shared) =
                            (CodeId((pattern[0] >> 1) as u32), pattern[0] & 1 == 1);
                        return Some(Renaming {
                            naming: Naming { source, number, is_shared },
                            argument: CodeId(pattern[1] as u32),
                        });
                    }
                }
            }
        })
    }

    pub fn footprint(&self) -> Footprint {
        self.bytes.footprint()
    }

    pub fn freeze(&mut self, budget: &Budget) {
        self.bytes.freeze(budget);
    }
}
