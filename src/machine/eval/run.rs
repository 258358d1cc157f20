//! The inner loop: from an object to its head.

use super::block::{
    ARGUMENTS, BUSY, Block, BlockId, CAPTURED, FEW, INDIRECTION, NEW, Operand, Pointer, REGISTERS,
};
use super::heap::{Frame, Heap};

pub(super) type Registers = [u32; REGISTERS];

/// Why the loop has left off.
pub(super) enum Pause {
    /// The object is a λ, and the normaliser is waiting for it.
    Value,
    /// The object is neutral, or this block is still to be compiled.
    NotReady(BlockId),
    /// This block would use up more than the allowance.
    Exhausted(BlockId),
}

/// Two counters packed in one word, so that the loop updates both with one addition.
///
/// The high 32 bits count the β-steps since the last pause. The low 32 bits count the work done, starting
/// so far below [`EXHAUSTED`](Meter::EXHAUSTED) that this bit is set just when the allowance is used up.
#[derive(Clone, Copy)]
pub(super) struct Meter(u64);

impl Meter {
    const EXHAUSTED: u64 = 1 << 31;

    /// A meter that allows this many new words, pushes and blocks.
    pub fn allowing(work: usize) -> Meter {
        Meter(Meter::EXHAUSTED - 1 - work as u64)
    }

    pub fn allowance(self) -> usize {
        (Meter::EXHAUSTED - 1 - u64::from(self.0 as u32)) as usize
    }

    pub fn beta(self) -> u64 {
        self.0 >> 32
    }
}

/// Calls `each` with the numbers below `count`, or with [`FEW`] of them, and tells whether any are
/// left. The compiler would make a loop pay for preparing to be fast on many.
#[inline(always)]
fn unrolled(count: u32, mut each: impl FnMut(usize)) -> bool {
    for index in 0..FEW {
        each(index);
        if index + 1 == count as usize {
            return false;
        }
    }
    true
}

#[cold]
#[inline(never)]
fn copy_rest(from: &[u32], to: &mut [u32]) {
    to[FEW..from.len()].copy_from_slice(&from[FEW..]);
}

#[inline(never)]
fn write_rest(operands: &[Operand], registers: &Registers, to: &mut [u32]) {
    for (word, operand) in to[FEW..].iter_mut().zip(operands) {
        *word = registers[usize::from(operand.register)] + operand.constant;
    }
}

/// Copies the first `count` of `from`.
#[inline(always)]
fn copy(count: u32, from: &[u32], to: &mut [u32]) {
    let (first, room) = (&from[..FEW], &mut to[..FEW]);
    if unrolled(count, |index| room[index] = first[index]) {
        copy_rest(&from[..count as usize], to);
    }
}

/// Enters `*object`, and goes on until it must pause, with the object that it has come to.
#[inline(never)]
pub(super) fn run(
    heap: &mut Heap,
    (blocks, operands): (&[Block], &[Operand]),
    registers: &mut Registers,
    meter: &mut Meter,
    object: &mut Pointer,
) -> Pause {
    let (words, stack, frames) = (&mut heap.words[..], &mut heap.stack[..], &mut *heap.frames);
    let (mut top, mut height, mut base) = (heap.top, heap.height, heap.base);
    let (mut at, mut spent) = (*object as usize, meter.0);
    at = if words[at] == INDIRECTION { words[at + 1] as usize } else { at };
    let mut id = words[at];
    let pause = 'run: loop {
        let mut block = &blocks[id as usize];
        while block.needs as usize > height - base {
            if block.needs == Block::NOT_READY {
                break 'run Pause::NotReady(id);
            } else if height > base {
                id += (height - base) as u32;
                block = &blocks[id as usize];
                continue;
            }
            let Some(&frame @ Frame { thunk: 1.., .. }) = frames.last() else {
                break 'run Pause::Value;
            };
            frames.pop();
            (words[frame.thunk as usize + 1], words[frame.thunk as usize]) =
                (at as u32, INDIRECTION);
            base = frame.base as usize;
        }
        if (spent + block.cost) & Meter::EXHAUSTED != 0 {
            break Pause::Exhausted(id);
        }
        spent += block.cost;
        if block.captured > 0 {
            copy(block.captured, &words[at + 1..], &mut registers[CAPTURED.into()..]);
        }
        if block.needs == 0 {
            frames.push(Frame { thunk: at as u32, base: base as u32 });
            (base, words[at]) = (height, BUSY);
        } else {
            height -= block.needs as usize;
            copy(block.needs, &stack[height..], &mut registers[ARGUMENTS.into()..]);
        }
        registers[usize::from(NEW)] = top as u32;
        let value = |operand: &Operand| registers[usize::from(operand.register)] + operand.constant;
        at = value(&block.head) as usize;
        if block.words > 0 {
            let made = &mut words[top..top + FEW];
            if unrolled(block.words, |index| made[index] = value(&block.first_words[index])) {
                write_rest(
                    &operands[block.operands as usize..],
                    registers,
                    &mut words[top..][..block.words as usize],
                );
            }
            top += block.words as usize;
        }
        if block.pushes > 0 {
            let pushed = &mut stack[height..height + FEW];
            if unrolled(block.pushes, |index| pushed[index] = value(&block.first_pushes[index])) {
                let first = block.operands as usize + (block.words as usize).saturating_sub(FEW);
                write_rest(
                    &operands[first..],
                    registers,
                    &mut stack[height..][..block.pushes as usize],
                );
            }
            height += block.pushes as usize;
        }
        let mut found = words[at];
        if found == INDIRECTION {
            at = words[at + 1] as usize;
            found = words[at];
        }
        id = match block.guess.get() {
            [expected, guess] if expected == found => guess,
            _ => {
                block.guess.set([found; 2]);
                found
            }
        };
    };
    (heap.top, heap.height, heap.base, *object, meter.0) =
        (top, height, base, at as Pointer, spent);
    pause
}
