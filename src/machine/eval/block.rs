//! Compiled code. An object in the heap is the index of its block, and then what it has captured.

use std::cell::Cell;

/// The words, pushes and captured values that the loop has straight code for. The heap and the stack
/// have this many to spare, so that one check of bounds serves for all.
pub(super) const FEW: usize = 12;

/// The index of a word of the heap where an object starts.
pub(super) type Pointer = u32;
pub(super) type BlockId = u32;

/// The first word of an evaluated thunk; the second points to its value.
pub(super) const INDIRECTION: BlockId = 0;
/// The first word of a neutral term; the second is its node in the output.
pub(super) const NEUTRAL: BlockId = 1;
/// The first word of a thunk that is being evaluated, and so holds nothing.
pub(super) const BUSY: BlockId = 2;
/// The first word of an object that the collector has moved; the second is its new place.
pub(super) const MOVED: BlockId = 3;
pub(super) const FIRST_BLOCK: BlockId = 4;

/// The most arguments that a block takes at once.
pub(super) const MAX_ARITY: u32 = 8;

/// The registers: zero, the start of the block's new objects, its arguments, and what it captured.
pub(super) const ZERO: u16 = 0;
pub(super) const NEW: u16 = 1;
pub(super) const ARGUMENTS: u16 = 2;
pub(super) const CAPTURED: u16 = ARGUMENTS + MAX_ARITY as u16;
pub(super) const REGISTERS: usize = 1 << 16;
pub(super) const MAX_CAPTURED: u16 = u16::MAX - CAPTURED;

/// A register plus a constant.
#[derive(Clone, Copy, Default)]
pub(super) struct Operand {
    pub register: u16,
    pub constant: u32,
}

/// What entering an object does: it takes arguments, makes objects, pushes arguments and enters
/// another object.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct Block {
    /// The arguments that it takes: none for a thunk, and [`Block::NOT_READY`] if it cannot be run
    /// as it is.
    pub needs: u32,
    /// For a λ, the block that takes `k` arguments where this takes more is the `k`th after this.
    pub arity: u8,
    pub captured: u32,
    /// What the block adds to a [`Meter`](super::run::Meter): its β-steps in the high 32 bits, and in the low
    /// 32 bits what it uses up of the heap and the stack.
    pub cost: u64,
    /// The words that it makes, and the arguments that it pushes.
    pub words: u32,
    pub pushes: u32,
    /// The operands for the first of both, and where those for the rest start.
    pub first_words: [Operand; FEW],
    pub first_pushes: [Operand; FEW],
    pub operands: u32,
    /// The block that its head had last time, twice over. The loop compares the real one with the
    /// first and goes on with the second, so the processor need not wait for the real one.
    pub guess: Cell<[BlockId; 2]>,
    pub head: Operand,
}

impl Block {
    pub const NOT_READY: u32 = u32::MAX;

    /// A block that is still to be compiled.
    pub fn pending(arity: u8, captured: u32) -> Block {
        Block { needs: Block::NOT_READY, arity, captured, ..Block::default() }
    }

    /// The words of an object. There is always room to overwrite it with a pointer.
    #[inline(always)]
    pub fn object_size(&self) -> usize {
        1 + self.captured.max(1) as usize
    }
}
