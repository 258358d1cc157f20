//! The objects, the stack, and a copying collector.

use super::block::{BUSY, Block, FEW, FIRST_BLOCK, INDIRECTION, MOVED, NEUTRAL, Pointer};
use crate::budget::{LargeVec, claim, require};

/// The words between the first collections, and the least and the most later. The most stays in
/// the processor's last cache.
const FIRST_ROOM: usize = 1 << 12;
const ROOM: (usize, usize) = (1 << 17, 1 << 22);
/// The room, as a multiple of what is live: while it fits the cache, and after that.
const GROWTH: (usize, usize) = (40, 2);

/// Something that waits for a value, above the arguments that are its own.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The thunk to update with it. With none, it is for the normaliser.
    pub thunk: Pointer,
    /// Where the arguments of the frame below start.
    pub base: u32,
}

pub(super) struct Heap {
    pub words: Vec<u32>,
    /// The first free word.
    pub top: usize,
    /// The first word after the constants.
    start: usize,
    /// Where live objects are gathered, before they go back to the start.
    spare: Vec<u32>,
    pub stack: LargeVec<Pointer>,
    pub height: usize,
    /// Where the arguments of the last frame start.
    pub base: usize,
    pub frames: LargeVec<Frame>,
    pub collections: u64,
}

impl Heap {
    pub fn new(start: usize) -> Heap {
        let (spare, stack, frames) = Default::default();
        Heap {
            words: vec![0; start + FIRST_ROOM],
            top: start,
            start,
            spare,
            stack,
            height: 0,
            base: 0,
            frames,
            collections: 0,
        }
    }

    pub fn bytes(&self) -> u64 {
        let words = self.words.len() + self.spare.capacity() + self.stack.len();
        (4 * words + size_of_val(&self.frames[..])) as u64
    }

    pub fn room(&self) -> usize {
        self.words.len() - self.top - FEW
    }

    /// Makes sure that `count` more arguments fit.
    pub fn reserve_stack(&mut self, count: usize) {
        if self.stack.len() < self.height + count + FEW {
            let len = self.height + 2 * count + FEW;
            let more = len - self.stack.len();
            claim(4 * more as u64);
            self.stack.make_room(more);
            self.stack.resize(len, 0);
        }
    }

    /// Keeps one of each run of frames that wait for the same value, as when one thunk only goes on to another.
    /// The other thunks come to point to its own, and the collection that follows takes those pointers out.
    fn squeeze_frames(&mut self) {
        let mut kept: usize = 0;
        for index in 0..self.frames.len() {
            let frame = self.frames[index];
            let own_base = self.frames.get(index + 1).map_or(self.base as u32, |next| next.base);
            // With no arguments between the two, the frame below gets the very same value.
            let below = kept.checked_sub(1).map_or(0, |below| self.frames[below].thunk);
            if below != 0 && frame.thunk as usize >= self.start && frame.base == own_base {
                self.words[frame.thunk as usize..][..2].copy_from_slice(&[INDIRECTION, below]);
            } else {
                self.frames[kept] = frame;
                kept += 1;
            }
        }
        self.frames.truncate(kept);
    }

    /// Drops what neither `root` nor the stack leads to, and leaves room for `needed` words, and
    /// more if `max_words` allows.
    pub fn collect(
        &mut self,
        root: &mut Pointer,
        blocks: &[Block],
        needed: usize,
        max_words: usize,
    ) {
        self.squeeze_frames();
        let (words, spare, start) = (&mut self.words[..], &mut self.spare, self.start);
        spare.clear();
        let mut keep = |spare: &mut Vec<u32>, mut object: Pointer| {
            if words[object as usize] == INDIRECTION && object as usize >= start {
                object = words[object as usize + 1];
            }
            let at = object as usize;
            if at < start {
                return object;
            } else if words[at] != MOVED {
                let moved = (start + spare.len()) as Pointer;
                match blocks[words[at] as usize].object_size() {
                    2 => spare.extend([words[at], words[at + 1]]),
                    3 => spare.extend([words[at], words[at + 1], words[at + 2]]),
                    size => spare.extend_from_slice(&words[at..at + size]),
                }
                (words[at], words[at + 1]) = (MOVED, moved);
            }
            words[at + 1]
        };
        let thunks = self.frames.iter_mut().map(|frame| &mut frame.thunk);
        for pointer in self.stack[..self.height].iter_mut().chain(thunks).chain([root]) {
            *pointer = keep(spare, *pointer);
        }
        let mut scanned = 0;
        while let Some(&header) = spare.get(scanned) {
            debug_assert!(header >= FIRST_BLOCK || header == NEUTRAL || header == BUSY);
            let block = &blocks[header as usize];
            for field in scanned + 1..=scanned + block.captured as usize {
                spare[field] = keep(spare, spare[field]);
            }
            scanned += block.object_size();
        }
        self.top = start + spare.len();
        let live = spare.len() + self.height + self.frames.len();
        let room = (GROWTH.0 * live).clamp(ROOM.0, ROOM.1).max(GROWTH.1 * live);
        let len = (self.top + room).min(max_words).max(self.top + needed + live / 4 + FEW);
        if len > self.words.len() + self.words.len() / 4 || self.room() < needed + live / 4 {
            // Pages that have not been touched are free, so a new heap costs only what is live.
            require(4 * len.saturating_sub(self.words.len()) as u64);
            let mut larger = vec![0; len];
            larger[..start].copy_from_slice(&self.words[..start]);
            self.words = larger;
        }
        self.words[start..self.top].copy_from_slice(&self.spare);
        self.collections += 1;
    }
}
