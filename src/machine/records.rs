//! Tables in a few bytes for each item, so that a long run can have many checkpoints.
//!
//! A cell is much like the last one of the same binder. So it is written as the words in which it differs
//! from that, with its references counted from its own place.

use super::varint;
use crate::budget::Memory;

/// The earlier records that a new one can be compared with.
const MODELS: usize = 256;

/// Records of `N` words. The first word of each chooses the model that it is compared with.
pub(crate) struct Records<const N: usize> {
    bytes: Box<[u8]>,
    count: usize,
}

impl<const N: usize> Records<N> {
    pub fn new(records: impl Iterator<Item = [u32; N]>) -> Records<N> {
        let (mut bytes, mut models, mut count) = (Vec::new(), [[0; N]; MODELS], 0);
        let mut write = |number| varint::write(number, |byte| bytes.push(byte));
        for record in records {
            let model = std::mem::replace(&mut models[record[0] as usize % MODELS], record);
            let changed = (1..N).filter(|&index| record[index] != model[index]);
            write(record[0].into());
            write(changed.clone().fold(0, |mask, index| mask | 1 << (index - 1)));
            changed.for_each(|index| write(varint::difference(model[index], record[index])));
            count += 1;
        }
        Records { bytes: bytes.into(), count }
    }

    pub fn iter(&self) -> impl Iterator<Item = [u32; N]> {
        let (mut bytes, mut models) = (self.bytes.iter(), [[0; N]; MODELS]);
        let mut read = move || varint::read(|| bytes.next().copied().unwrap_or(0));
        (0..self.count).map(move |_| {
            let (first, mut mask) = (read() as u32, read());
            let record = &mut models[first as usize % MODELS];
            record[0] = first;
            while mask != 0 {
                let word = &mut record[mask.trailing_zeros() as usize + 1];
                (*word, mask) = (varint::after(*word, read()), mask & (mask - 1));
            }
            *record
        })
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn memory(&self) -> Memory {
        Memory::of(&self.bytes)
    }
}

/// The index `other` as a word of the record for the index `own`. Zero, which stands for none, stays zero.
#[inline(always)]
pub(crate) fn relative(own: u32, other: u32) -> u32 {
    if other == 0 { 0 } else { varint::difference(own, other) as u32 + 1 }
}

/// The index that has this [`relative`] word in the record for `own`.
#[inline(always)]
pub(crate) fn absolute(own: u32, word: u32) -> u32 {
    word.checked_sub(1).map_or(0, |word| varint::after(own, word.into()))
}
