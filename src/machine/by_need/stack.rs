//! The cuts that wait for their values.
//!
//! A loop that ends in a variable leaves one more of them each time round, which only hands the result on.
//! Those that nothing else refers to are folded into their names, and made again when the result comes back.

use super::cells::{CellId, Closure};
use super::code::CodeId;
use super::renamings::{Chain, Renaming, Renamings};
use super::tree::Slot;
use crate::machine::table::Table;

/// A cut whose argument the search is in.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub cut: CellId,
    /// Where the variable is that needs it, and the code of that variable.
    pub occurrence: Slot,
    pub variable: CodeId,
    /// How many cuts in a row, just outside this one, hold only another variable.
    pub renamings_outside: u32,
}

impl Wait {
    pub fn leaf(self) -> Closure {
        Closure { code: self.variable, env: self.cut }
    }
}

/// Cuts that wait just outside the wait with the index `wait`, and have no cell. That wait has their occurrence.
#[derive(Clone, Copy)]
pub(super) struct Fold {
    pub wait: u32,
    /// The cuts, outermost first, each with the code of its own variable.
    pub cuts: Chain,
    pub count: u32,
    /// The cuts in the folds before this one.
    pub before: u64,
}

impl Fold {
    /// A fold has at most this many cuts, so that one of them is quick to find.
    pub const MAX_CUTS: usize = 1_024;

    /// The index of its first cut in the whole stack.
    fn start(self) -> u64 {
        u64::from(self.wait) + self.before
    }

    fn end(self) -> u64 {
        self.before + u64::from(self.count)
    }
}

/// A cut of the stack.
#[derive(Clone, Copy)]
pub(super) enum Level {
    Kept(Wait),
    /// A folded cut, with the wait inside it and the number of cuts between the two.
    Folded(Renaming, Wait, u64),
}

/// The stack, outermost first.
#[derive(Clone, Default)]
pub(super) struct Stack {
    pub waits: Table<Wait>,
    pub folds: Table<Fold>,
}

impl Stack {
    /// The number of cuts that are folded.
    pub fn folded(&self) -> u64 {
        self.folds.last().map_or(0, Fold::end)
    }

    pub fn height(&self) -> u64 {
        self.waits.len() as u64 + self.folded()
    }

    /// Whether folded cuts wait just outside the innermost one.
    #[inline(always)]
    pub fn is_at_fold(&self) -> bool {
        self.folds.len() > 0
            && self.folds.last().is_some_and(|fold| fold.wait as usize + 1 == self.waits.len())
    }

    /// The number of the first folds, which are all those that are `earlier`.
    fn count_folds(&self, earlier: impl Fn(Fold) -> bool) -> usize {
        let (mut low, mut high) = (0, self.folds.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) =
                if earlier(self.folds[middle]) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    /// Takes off the waits from index `first` on, and the folds between them.
    pub fn split_off(&mut self, first: usize) -> (Vec<Wait>, Vec<Fold>) {
        let first_fold = self.count_folds(|fold| fold.wait as usize <= first);
        (self.waits.split_off(first), self.folds.split_off(first_fold))
    }

    /// The number of folded cuts outside the wait with this `index`.
    fn folded_outside(&self, index: u32) -> u64 {
        self.count_folds(|fold| fold.wait <= index)
            .checked_sub(1)
            .map_or(0, |last| self.folds[last].end())
    }

    /// The outermost of the folded cuts just outside the wait with this `index`, if it has any.
    pub fn outermost_before(&self, index: u32, names: &Renamings) -> Option<Renaming> {
        let first = self.count_folds(|fold| fold.wait < index);
        let fold = (first < self.folds.len())
            .then(|| self.folds[first])
            .filter(|fold| fold.wait == index)?;
        names.of(fold.cuts).next()
    }

    /// The cuts from this `index` of the whole stack inwards.
    pub fn levels_from(&self, index: u64, names: &Renamings) -> impl Iterator<Item = Level> {
        let first = self.count_folds(|fold| fold.start() + u64::from(fold.count) <= index);
        let before = first.checked_sub(1).map_or(0, |last| self.folds[last].end());
        let wait = if first < self.folds.len() { self.folds[first].wait.into() } else { u64::MAX }
            .min(index - before);
        let levels = (wait as usize..self.waits.len()).flat_map(move |index| {
            let own = self.count_folds(|fold| (fold.wait as usize) < index).max(first)
                ..self.count_folds(|fold| fold.wait as usize <= index);
            let (wait, all) = (self.waits[index], self.folded_outside(index as u32));
            let cuts = own
                .map(|index| self.folds[index])
                .flat_map(|fold| names.of(fold.cuts).zip(fold.before..));
            cuts.map(move |(cut, before)| Level::Folded(cut, wait, all - before - 1))
                .chain([Level::Kept(wait)])
        });
        levels.skip((index - before - wait) as usize)
    }
}
