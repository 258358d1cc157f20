//! Folding cuts that only rename into their names, and making them again.

use super::cells::{Cell, CellId, Cells, Closure, Frame, Role, State};
use super::code::CodeId;
use super::marks::Marks;
use super::renamings::{Chain, Renaming, Renamings};
use super::shape::Shape;
use super::stack::{Fold, Wait};
use super::tree::{Child, Link, Slot};
use crate::machine::table::Table;
use crate::term::Kind;

/// Fewer waiting cuts in a row than this stay in the tree, unless memory is short.
const LEAST_FOLDED: usize = 64;

impl Shape {
    /// Hangs the cut of `renaming` in `slot`.
    fn make_again(
        &mut self,
        cells: &mut Cells,
        slot: Slot,
        Renaming { naming, argument }: Renaming,
        (state, env): (State, CellId),
    ) -> CellId {
        let role = Role { is_shared: naming.is_shared, ..Role::of(Kind::Sub) };
        let cut = Cell::new(role, state, Closure { code: argument, env }, CellId::EMPTY);
        self.left_out -= 1;
        self.tree.add(cells, slot, cut, (naming.source, naming.number))
    }

    /// The names of the aliases and the chains of `links`, unless they are too many. The first leaves the tree, to stand for all.
    pub(super) fn fold_aliases(&mut self, cells: &mut Cells, links: &[CellId]) -> Option<Chain> {
        let is_chain = |link: &CellId| cells[*link].state == State::Renamings;
        let count = |link: &CellId| if is_chain(link) { self.tree[*link].number } else { 1 };
        let count = links.iter().map(count).try_fold(0, u32::checked_add)?;
        let mut chain = self.renamings.has_room_for(links.len()).then_some(Chain::EMPTY)?;
        for part in links.chunk_by(|a, b| !is_chain(a) && !is_chain(b)).rev() {
            let renaming = |&link: &CellId| Renaming {
                naming: self.tree.naming(cells, link),
                argument: cells[link].argument.code,
            };
            chain = match is_chain(&part[0]) {
                true => self.renamings.joined(Chain(cells[part[0]].argument.code.0), chain),
                false => self.renamings.before(part.iter().map(renaming), chain),
            };
        }
        self.left_out += u64::from(self.tree.unhang(cells, links[0]));
        self.tree[links[0]].number = count;
        Some(chain)
    }

    /// Makes the cuts of `chain` again, and gives the first. Their places are forgotten, so they go just outside the cut that needs them.
    #[cold]
    pub(super) fn unfold_aliases(&mut self, cells: &mut Cells, chain: CellId) -> CellId {
        let (Closure { code: CodeId(names), env: end }, first) =
            (cells[chain].argument, cells.next_id());
        cells[chain].state = State::Empty;
        let (mut inner, renamings) = (self.hole.cell(), std::mem::take(&mut self.renamings));
        let outside = self.tree[inner].parent;
        for renaming in renamings.of(Chain(names)) {
            let id = self.make_again(cells, outside, renaming, (State::Alias, end));
            self.tree.hang(cells, Slot::first(id), Link::to(Child::Cell(inner)));
            cells[inner].argument.env = id;
            inner = id;
        }
        self.renamings = renamings;
        first
    }

    /// For each wait, whether to fold it: nothing else refers to it, and it waits for nothing but the next.
    fn waits_to_fold(&self, frames: &Table<Frame>, marks: &Marks, least: usize) -> Vec<bool> {
        let mut is_folded = Vec::with_capacity(self.stack.waits.len());
        for (index, frame) in frames.iter().enumerate() {
            if let Frame::NeededBy(cut) = *frame {
                // The innermost wait keeps its own occurrence, which its next step may be about.
                let is_inner = is_folded.len() + 2 >= self.stack.waits.len();
                let hands_on = || matches!(frames[index + 1], Frame::NeededBy(_));
                is_folded.push(!is_inner && !marks.is_in_use(cut) && hands_on());
            }
        }
        for run in is_folded.chunk_by_mut(|a, b| a == b).filter(|run| run.len() < least) {
            run.fill(false);
        }
        is_folded
    }

    /// Folds the waiting cuts that only hand a value on, and marks the others as used.
    pub(super) fn fold_waits(
        &mut self,
        cells: &mut Cells,
        frames: &mut Table<Frame>,
        marks: &mut Marks,
        is_thorough: bool,
    ) {
        let mut is_folded =
            self.waits_to_fold(frames, marks, if is_thorough { 1 } else { LEAST_FOLDED });
        if !self.renamings.has_room_for(is_folded.len()) {
            is_folded.fill(false);
        }
        let first = is_folded.iter().position(|&is_folded| is_folded).unwrap_or(is_folded.len());
        // What lies further out stays as it is, and so stays shared with checkpoints.
        let (waits, folds) = self.stack.split_off(first);
        self.stack.waits.iter().for_each(|wait| marks.hold(wait.cut));
        let (mut folds, mut cuts, mut occurrence) = (folds.iter().peekable(), Vec::new(), None);
        for (index, &wait) in (first..).zip(&waits) {
            let outermost = *occurrence.get_or_insert(wait.occurrence);
            while let Some(fold) = folds.next_if(|fold| fold.wait as usize == index) {
                self.write_fold(&mut cuts);
                self.add_fold(fold.cuts, fold.count);
            }
            if is_folded[index] {
                // The cuts in its argument move out, as they will when it gets its value.
                let core = waits[index + 1 - first].occurrence;
                let inside = self.lift_list(cells, Slot::argument(wait.cut), core);
                self.tree.hang(cells, inside, Link::to(Child::Cell(wait.cut)));
                let naming = self.tree.naming(cells, wait.cut);
                cuts.push(Renaming { naming, argument: wait.variable });
            }
            if !is_folded[index] || cuts.len() == Fold::MAX_CUTS {
                self.write_fold(&mut cuts);
            }
            if !is_folded[index] {
                marks.hold(wait.cut);
                self.push_wait(cells, Wait { occurrence: outermost, ..wait });
                occurrence = None;
            }
        }
        if !waits.is_empty() {
            let mut is_folded = is_folded.into_iter();
            frames.retain(|frame, _| {
                !matches!(frame, Frame::NeededBy(_)) || is_folded.next() == Some(false)
            });
        }
    }

    /// Makes a fold of `cuts`, if there are any, and takes them out of there.
    fn write_fold(&mut self, cuts: &mut Vec<Renaming>) {
        if !cuts.is_empty() {
            let (count, chain) =
                (cuts.len() as u32, self.renamings.before(cuts.drain(..), Chain::EMPTY));
            self.add_fold(chain, count);
        }
    }

    /// Adds a fold just outside the next wait.
    fn add_fold(&mut self, cuts: Chain, count: u32) {
        let (wait, before) = (self.stack.waits.len() as u32, self.stack.folded());
        self.stack.folds.push(Fold { wait, cuts, count, before });
    }

    /// Makes the cuts again that are folded just outside the innermost wait, each in the argument of the one before.
    #[cold]
    pub(super) fn unfold_waits(&mut self, cells: &mut Cells, frames: &mut Table<Frame>) {
        let (Some(fold), Some(inner)) = (self.stack.folds.pop(), self.stack.waits.pop()) else {
            return;
        };
        let (cuts, mut slot) = (Vec::from_iter(self.renamings.of(fold.cuts)), inner.occurrence);
        // The applications in the argument of the innermost cut stay innermost.
        let mut inside = Vec::from_iter(std::iter::from_fn(|| {
            frames.pop().filter(|frame| !matches!(frame, Frame::NeededBy(_)))
        }));
        for (renaming, further_in) in cuts.into_iter().zip((1..=fold.count).rev()) {
            let cut = self.make_again(cells, slot, renaming, (State::Empty, CellId::EMPTY));
            let renamings_outside = inner.renamings_outside.saturating_sub(further_in);
            let (occurrence, variable) = (Slot::first(cut), renaming.argument);
            self.push_wait(cells, Wait { cut, occurrence, variable, renamings_outside });
            frames.push(Frame::NeededBy(cut));
            slot = Slot::argument(cut);
        }
        self.push_wait(cells, Wait { occurrence: slot, ..inner });
        inside.push(Frame::NeededBy(inner.cut));
        inside.into_iter().rev().for_each(|frame| frames.push(frame));
    }

    /// Drops the names of the renamings that have taken their steps, if they are many.
    pub(super) fn drop_old_names(&mut self, cells: &mut Cells, is_thorough: bool) {
        let chains = cells.iter().zip(0..).filter(|(cell, _)| cell.state == State::Renamings);
        let in_chains: u64 = chains.map(|(_, id)| u64::from(self.tree[CellId(id)].number)).sum();
        if !self.renamings.is_worth_copying(in_chains + self.stack.folded(), is_thorough) {
            return;
        }
        let old: Renamings = std::mem::take(&mut self.renamings);
        cells.change_each(|Cell { state, argument, .. }| {
            if *state == State::Renamings {
                argument.code = CodeId(self.renamings.copy_of(&old, Chain(argument.code.0)).0);
            }
        });
        self.stack.folds.change_each(|fold| fold.cuts = self.renamings.copy_of(&old, fold.cuts));
    }
}
