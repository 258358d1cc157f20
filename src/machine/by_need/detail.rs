//! What the machine keeps of its term, beyond what its steps need.

use super::cells::{Cell, CellId, Cells, Closure, Frame, State};
use super::code::{Code, CodeId};
use super::marks::{Marks, Moved};
use crate::budget::{Budget, Memory};
use crate::machine::Watch;
use crate::machine::interface::Footprint;
use crate::machine::table::{Layout, Plain, Table};

/// The cells and the frames of a machine with the detail `D`.
type CellsOf<D> = Cells<<D as Detail>::Layout>;
type FramesOf<D> = Table<Frame, <D as Detail>::Layout>;

/// The machine tells its detail of each move. As they stand here, the methods keep nothing.
#[allow(unused_variables)]
pub(in crate::machine) trait Detail: Clone + Send + Sync + 'static {
    /// How the tables of the machine are laid out.
    type Layout: Layout;

    /// Whether the machine can show its term.
    const KEEPS_TERM: bool;

    /// The binder at `index` of `env`.
    #[inline(always)]
    fn binder(&self, cells: &CellsOf<Self>, env: CellId, index: u32) -> CellId {
        cells.binder(env, index)
    }

    /// The search has come to `focus`.
    #[inline(always)]
    fn look_at(&mut self, cells: &CellsOf<Self>, code: &Code<Self::Layout>, focus: Closure) {}

    /// The search goes into the function of the application `source`. This gives what its frame is to hold.
    #[inline(always)]
    fn enter_application(
        &mut self,
        cells: &mut CellsOf<Self>,
        source: CodeId,
        argument: Closure,
    ) -> Closure {
        argument
    }

    /// The argument of the application whose frame has `held`.
    #[inline(always)]
    fn argument(cells: &CellsOf<Self>, held: Closure) -> Closure {
        held
    }

    /// The search goes into the argument of the application whose frame has `held`, since its function is neutral.
    #[inline(always)]
    fn enter_argument(&mut self, cells: &mut CellsOf<Self>, held: Closure) {}

    /// The search goes under the λ or the cut `source`. This adds its `cell`.
    #[inline(always)]
    fn enter_binder(&mut self, cells: &mut CellsOf<Self>, source: CodeId, cell: Cell) -> CellId {
        cells.add(cell)
    }

    /// The search has come to `leaf`: closed code, or a variable with its own cell for an environment.
    #[inline(always)]
    fn reach_leaf(&mut self, leaf: Closure) {}

    /// The search goes from a variable into the argument of its `cut`, from within the frame `outer`.
    #[inline(always)]
    fn wait_for(
        &mut self,
        cells: &mut CellsOf<Self>,
        cut: CellId,
        outer: impl FnOnce() -> Option<Frame>,
    ) {
    }

    /// The search has come to the variable `leaf`, which is the argument of an alias and has its own cell for an environment.
    #[inline(always)]
    fn reach_alias(&mut self, cells: &CellsOf<Self>, code: &Code<Self::Layout>, leaf: Closure) {}

    /// The search goes into the `chain` of renamings. This gives the cell to go on with.
    #[inline(always)]
    fn unfold(
        &mut self,
        cells: &mut CellsOf<Self>,
        frames: &mut FramesOf<Self>,
        chain: CellId,
    ) -> CellId {
        let Closure { code: CodeId(count), env: end } = cells[chain].argument;
        frames.push(Frame::Renamings(count));
        end
    }

    /// The leaf that the search has come to is a frozen variable or a normal form, and stays as it is.
    #[inline(always)]
    fn finish(&mut self, cells: &mut CellsOf<Self>) {}

    /// The argument of `cut`, which waited last, has turned out to be neutral.
    #[inline(always)]
    fn give_up_on(&mut self, cells: &mut CellsOf<Self>, cut: CellId) {}

    /// A cut has stopped waiting, and so the one outside it is the innermost of `frames`.
    #[inline(always)]
    fn resume_waiting(&mut self, cells: &mut CellsOf<Self>, frames: &mut FramesOf<Self>) {}

    /// A step is about to be taken.
    #[inline(always)]
    fn begin_step(&mut self) {}

    /// `dB` fires `lambda` on the application whose frame has `held`. This adds the `cut`.
    #[inline(always)]
    fn distant_beta(
        &mut self,
        cells: &mut CellsOf<Self>,
        code: &Code<Self::Layout>,
        held: Closure,
        lambda: CodeId,
        cut: Cell,
    ) -> CellId {
        cells.add(cut)
    }

    /// The argument of `cut` has become an answer, whose list moves out of it.
    #[inline(always)]
    fn lift_answer(&mut self, cells: &mut CellsOf<Self>, cut: CellId) {}

    /// Reserves names for `count` maximal free expressions, and gives the number before them.
    #[inline(always)]
    fn name_shared(&mut self, count: u32) -> u32 {
        0
    }

    /// Adds the `cut` of a maximal free expression, with this `number` in its name.
    #[inline(always)]
    fn share(&mut self, cells: &mut CellsOf<Self>, number: u32, cut: Cell) -> CellId {
        cells.add(cut)
    }

    /// The `cut` has its value. The search goes back to the needed occurrence.
    #[inline(always)]
    fn settle(&mut self, cells: &mut CellsOf<Self>, cut: CellId) {}

    /// A value is copied to the needed occurrence.
    #[inline(always)]
    fn copy(&mut self) {}

    /// The number of frames that are waiting cuts, if the detail counts them.
    fn waiting_cuts(&self) -> usize {
        0
    }

    /// A collection begins. The search may have ended, and left its last leaf behind.
    fn begin_collection(&mut self, cells: &mut CellsOf<Self>, is_finished: bool) {}

    /// Calls `keep` on the cells that the term needs, though no frame has them. A value may be ready to be copied.
    fn roots(&self, is_ready: bool, keep: impl FnMut(CellId)) {}

    /// Sums up the aliases and the chains of `links`, which lead from each to the next, unless they are too many.
    fn fold(&mut self, cells: &mut CellsOf<Self>, links: &[CellId]) -> Option<CodeId>;

    /// Sums up the waiting cuts that `marks` do not have in use, which have only their steps left to take.
    fn fold_frames(
        &mut self,
        cells: &mut CellsOf<Self>,
        frames: &mut FramesOf<Self>,
        marks: &mut Marks,
        is_thorough: bool,
    );

    /// The cells that `marks` do not have in use are about to be dropped or emptied.
    fn drop_unused(&mut self, cells: &mut CellsOf<Self>, marks: &Marks) {}

    /// A cell moves to an earlier place.
    #[inline(always)]
    fn move_cell(&mut self, from: CellId, to: CellId) {}

    /// The cells have `moved`. If the collection `is_thorough`, memory matters more than time.
    fn follow_move(&mut self, cells: &mut CellsOf<Self>, moved: &Moved, is_thorough: bool) {}

    /// The memory that the detail refers to, beside the cells.
    fn footprint(&self) -> Footprint {
        Footprint::of_tables(Memory(0))
    }

    /// The memory that a collection would add, because checkpoints keep the detail as it is.
    fn memory_to_rewrite(&self) -> Memory {
        Memory(0)
    }

    /// Makes ready to be cloned. What the clones will share is charged to `budget`.
    fn freeze(&mut self, budget: &Budget) {}

    /// Looks out for `watches` from here on, if it can.
    fn watch(&mut self, watches: &[Watch]) -> bool {
        false
    }

    /// The indices of the watches that the search has come to since the last call.
    fn take_hits(&mut self) -> Vec<usize> {
        Vec::new()
    }
}

/// No detail: the machine has no names and no order of cuts, and only counts.
#[derive(Clone)]
pub(in crate::machine) struct CountsOnly;

impl Detail for CountsOnly {
    type Layout = Plain;

    const KEEPS_TERM: bool = false;

    fn fold(&mut self, cells: &mut CellsOf<Self>, links: &[CellId]) -> Option<CodeId> {
        let count = |&link: &CellId| match cells[link] {
            Cell { state: State::Renamings, argument, .. } => argument.code.0,
            _ => 1,
        };
        links.iter().map(count).try_fold(0, u32::checked_add).map(CodeId)
    }

    fn fold_frames(
        &mut self,
        _: &mut Cells<Plain>,
        frames: &mut Table<Frame, Plain>,
        marks: &mut Marks,
        _: bool,
    ) {
        frames.change_each(|frame| {
            if matches!(*frame, Frame::NeededBy(cut) if !marks.is_in_use(cut)) {
                *frame = Frame::Renamings(1);
            }
        });
        frames.retain(|frame, before| match (frame, before) {
            (Frame::Renamings(more), Some(Frame::Renamings(count))) => {
                count.checked_add(more).map(|sum| *count = sum).is_none()
            }
            _ => true,
        });
    }
}
