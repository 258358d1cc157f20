//! Dropping the cuts that no variable refers to, and folding long chains of renamings.

use super::cells::{Cell, CellId, Closure, Frame, LIGHT_CELLS, State};
use super::detail::Detail;
use super::marks::Marks;
use super::steps::{ByNeed, Phase};
use crate::machine::interface::CompactionCause;

/// The cells at which a machine that only counts first drops some. So few stay in the processor's cache.
const FEW_CELLS: usize = 1 << 15;
/// The cells at which a machine that shows its term first drops some. Its term then has over 400,000 nodes.
const MANY_CELLS: usize = 220_000;
/// The room between collections, as long as that is more than what is live.
const ROOM: usize = 1 << 17;
/// The least room for a machine that shows its term and is not light. Its collections are long, and checkpoints share its cells only between them.
const HEAVY_ROOM: usize = 1 << 22;
/// The cells and frames that a long run has addresses for from its first collection on.
const LONG_RUN: usize = 1 << 20;
/// Below `ROOM`, the room is at most this many times what is live, so that a small run stays in the cache.
const ROOM_PER_LIVE_CELL: usize = 8;
/// A collection goes through all frames, so this many of them earn one more cell of room.
const FRAMES_PER_CELL: usize = 4;
/// The fewest aliases in a row that are folded into a new chain.
const LEAST_CHAIN: usize = 2;

impl<D: Detail> ByNeed<D> {
    /// Whether a collection is worth its time for this `cause`.
    pub(super) fn is_due(&self, cause: CompactionCause) -> bool {
        let len = self.cells.len();
        let Some(kept) = self.kept else {
            return cause == CompactionCause::Limit
                || len >= if D::KEEPS_TERM { MANY_CELLS } else { FEW_CELLS };
        };
        let least_room = match D::KEEPS_TERM {
            // Each application on the stack is live, and mostly keeps a few cuts alive. A long pause would free little.
            true if kept > LIGHT_CELLS => {
                HEAVY_ROOM.max(2 * kept).max(6 * (self.frames.len() - self.detail.waiting_cuts()))
            }
            true => 2 * kept,
            false => kept / 3,
        };
        match cause {
            CompactionCause::Copy if kept <= LIGHT_CELLS => len > kept + kept / 4 + FEW_CELLS / 8,
            CompactionCause::Copy => false,
            CompactionCause::Limit => true,
            CompactionCause::Run => {
                let room = (ROOM_PER_LIVE_CELL * kept).min(ROOM).max(least_room);
                let room_for_frames = self.frames.len() / FRAMES_PER_CELL;
                len >= FEW_CELLS.max(kept + room + room_for_frames)
            }
        }
    }

    /// Keeps the cells that some closure's code can reach, and empties those that it only passes.
    #[cold]
    pub(super) fn collect(&mut self, cause: CompactionCause) {
        if self.kept.is_none() && cause == CompactionCause::Run {
            // Pages cost nothing until they are touched, while outgrown tables stay.
            self.cells.reserve(LONG_RUN);
            self.frames.reserve(2 * LONG_RUN);
        }
        self.detail.begin_collection(&mut self.cells, self.phase == Phase::Finished);
        let mut marks = self.mark();
        let is_thorough = cause == CompactionCause::Limit;
        self.detail.fold_frames(&mut self.cells, &mut self.frames, &mut marks, is_thorough);
        self.fold_aliases(&mut marks);
        self.detail.drop_unused(&mut self.cells, &marks);
        let moved = marks.compact(&mut self.cells, |from, to| self.detail.move_cell(from, to));
        // Quick access takes a second copy for a moment.
        let quick = if is_thorough { 0 } else { LIGHT_CELLS };
        self.cells.unchunk_if_at_most(quick);
        self.frames.unchunk_if_at_most(quick);
        self.code.unchunk();
        self.cells.change_each(|cell| {
            (cell.rest, cell.argument.env) = (moved.of(cell.rest), moved.of(cell.argument.env));
        });
        self.frames.change_each(|frame| {
            if let Frame::AppliedTo(Closure { env: cell, .. }) | Frame::NeededBy(cell) = frame {
                *cell = moved.of(*cell);
            }
        });
        self.focus.env = moved.of(self.focus.env);
        self.detail.follow_move(&mut self.cells, &moved, is_thorough);
        self.kept = Some(self.cells.len());
    }

    fn mark(&self) -> Marks {
        let ByNeed { cells, code, frames, detail, .. } = self;
        let mut marks = Marks::new(cells.len());
        marks.reach(cells, code, self.focus);
        // In a term, an application has a cell too.
        frames.iter().for_each(|frame| match *frame {
            Frame::AppliedTo(Closure { env: cell, .. }) if D::KEEPS_TERM => {
                marks.keep(cells, code, cell)
            }
            Frame::AppliedTo(argument) => marks.reach(cells, code, argument),
            Frame::NeededBy(_) | Frame::Renamings(_) | Frame::Argument => {}
        });
        detail.roots(self.phase == Phase::Ready, |cell| marks.keep(cells, code, cell));
        marks
    }

    /// Puts one cell in the place of the aliases in a row that only another alias refers to.
    fn fold_aliases(&mut self, marks: &mut Marks) {
        let (mut links, mut head) = (Vec::new(), CellId::EMPTY);
        while let Some(next) = marks.next_used(head) {
            head = next;
            if self.cells[head].state != State::Alias {
                continue;
            }
            let mut end = self.cells[head].argument.env;
            links.clear();
            while marks.is_only_aliased(end)
                && let Cell { state: State::Alias | State::Renamings, argument, .. } =
                    self.cells[end]
            {
                links.push(std::mem::replace(&mut end, argument.env));
            }
            if links.len() >= LEAST_CHAIN
                && let Some(code) = self.detail.fold(&mut self.cells, &links)
            {
                let chain = &mut self.cells[links[0]];
                (chain.state, chain.argument) = (State::Renamings, Closure { code, env: end });
                links[1..].iter().for_each(|&link| marks.release(link));
            }
        }
    }
}
