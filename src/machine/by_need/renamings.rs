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
    /// Whether the cut holds a maximal free expression.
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
#[derive(Clone, Copy, PartialEq, Eq)]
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
/// A piece has the chain that follows it, and then items, each of which starts with one of the five tags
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
/// A number of renamings follows, each of which comes from the one before as that came from its own.
const AGAIN: u64 = 4;
const TAGS: u64 = 5;

/// The last renaming of a pattern, and how its number differed from the one before.
#[derive(Clone, Copy, Default)]
struct Series {
    pattern: Option<[u64; 2]>,
    number: u32,
    difference: u64,
}

/// What the writer and the reader of a piece both know of the renamings so far.
#[derive(Clone, Copy, Default)]
struct Context {
    now: Series,
    other: Series,
    /// Whether the last renaming had another pattern than the one before.
    has_swapped: bool,
}

impl Context {
    fn swap(&mut self) {
        std::mem::swap(&mut self.now, &mut self.other);
    }

    /// Goes on to a renaming with the present pattern and this `difference`.
    fn add(&mut self, difference: u64) {
        (self.now.number, self.now.difference) =
            (varint::after(self.now.number, difference), difference);
    }

    /// Goes on to the renaming that [`AGAIN`] stands for.
    fn again(&mut self) {
        if self.has_swapped {
            self.swap();
        }
        self.add(self.now.difference);
    }

    fn renaming(&self) -> Option<Renaming> {
        let [source, argument] = self.now.pattern?;
        let naming = Naming {
            source: CodeId((source >> 1) as u32),
            number: self.now.number,
            is_shared: source & 1 == 1,
        };
        Some(Renaming { naming, argument: CodeId(argument as u32) })
    }
}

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
        let (chain, mut context, mut repeats) = (self.start(rest), Context::default(), 0);
        for renaming in renamings {
            let (pattern, mut expected) = (Some(renaming.pattern()), context);
            self.count += 1;
            expected.again();
            if expected.renaming() == Some(renaming) {
                (context, repeats) = (expected, repeats + 1);
                continue;
            }
            self.write_repeats(std::mem::take(&mut repeats));
            context.has_swapped = pattern != context.now.pattern;
            if context.has_swapped {
                context.swap();
                self.write(if pattern == context.now.pattern { SWAP } else { PATTERN });
            }
            if std::mem::replace(&mut context.now.pattern, pattern) != pattern {
                renaming.pattern().into_iter().for_each(|part| self.write(part));
            }
            context.add(varint::difference(context.now.number, renaming.naming.number));
            self.write(TAGS + context.now.difference);
        }
        self.write_repeats(repeats);
        self.write(END);
        chain
    }

    fn write_repeats(&mut self, count: u64) {
        if count > 0 {
            self.write(AGAIN);
            self.write(count);
        }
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
        let (mut later, mut at, mut context, mut repeats) =
            (vec![chain], None, Context::default(), 0);
        let read = |at: &mut usize| {
            varint::read(|| {
                *at += 1;
                self.bytes[*at - 1]
            })
        };
        std::iter::from_fn(move || {
            let mut has_swapped = false;
            while repeats == 0 {
                let Some(place) = &mut at else {
                    let Chain(start) = later.pop()?;
                    let back = read(at.insert(start as usize)) as u32;
                    later.extend((back > 0).then(|| Chain(start - back)));
                    context = Context::default();
                    continue;
                };
                match read(place) {
                    END => at = None,
                    AGAIN => repeats = read(place),
                    CHAIN => {
                        later.push(Chain(read(place) as u32));
                        at = None;
                    }
                    tag @ (SWAP | PATTERN) => {
                        context.swap();
                        has_swapped = true;
                        if tag == PATTERN {
                            context.now.pattern = Some([read(place), read(place)]);
                        }
                    }
                    item => {
                        context.has_swapped = has_swapped;
                        context.add(item - TAGS);
                        return context.renaming();
                    }
                }
            }
            repeats -= 1;
            context.again();
            context.renaming()
        })
    }

    pub fn footprint(&self) -> Footprint {
        self.bytes.footprint()
    }

    pub fn freeze(&mut self, budget: &Budget) {
        self.bytes.freeze(budget);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::proptest;

    use super::*;
    use crate::testing::seeded;

    fn renaming(pattern: u32, number: u32) -> Renaming {
        Renaming {
            naming: Naming { source: CodeId(pattern / 2), number, is_shared: pattern % 2 == 1 },
            argument: CodeId(pattern),
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn chains_read_back_as_they_were_written(parts in vec(vec((0..3u32, 0..3u32), 1..12), 3)) {
            let part = |index: usize| parts[index].iter().zip(0..).map(|(&(pattern, noise), n)| renaming(pattern, 3 * n + noise / 2));
            let mut names = Renamings::default();
            let [front, rest] = [1, 2].map(|index| names.before(part(index), Chain::EMPTY));
            let joined = names.joined(front, rest);
            let all = names.before(part(0), joined);
            assert!(names.of(all).eq((0..3).flat_map(part)));
        }
    }

    #[test]
    fn the_renamings_of_a_loop_take_next_to_no_room() {
        let mut names = Renamings::default();
        let chain = names.before((0..10_000).map(|n| renaming(n % 2, 5 * n)), Chain::EMPTY);
        assert!(names.bytes.len() < 30 && names.of(chain).last() == Some(renaming(1, 49_995)));
    }
}
