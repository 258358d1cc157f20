//! How each move of the machine changes its [`Shape`].

use super::cells::{Cell, CellId, Cells, Closure, Frame, LIGHT_CELLS, Role, State};
use super::code::{Code, CodeId, Op};
use super::detail::Detail;
use super::labels::Label;
use super::marks::{Marks, Moved};
use super::shape::Shape;
use super::stack::Wait;
use super::tree::{Child, Link, Slot};
use crate::budget::{Budget, Memory};
use crate::machine::Watch;
use crate::machine::interface::Footprint;
use crate::machine::table::{Chunked, Table};
use crate::term::Kind;

impl Detail for Shape {
    type Layout = Chunked;

    const KEEPS_TERM: bool = true;

    #[inline(always)]
    fn binder(&self, cells: &Cells, env: CellId, index: u32) -> CellId {
        self.tree.binder(cells, env, index)
    }

    #[inline(always)]
    fn look_at(&mut self, cells: &Cells, code: &Code, mut focus: Closure) {
        if self.watching.is_on {
            if let Op::Bound(index) = code[focus.code].op {
                focus.env = self.binder(cells, focus.env, index);
            }
            self.note_watches(cells, code, focus);
        }
    }

    #[inline(always)]
    fn reach_alias(&mut self, cells: &Cells, code: &Code, leaf: Closure) {
        self.leaf = leaf;
        if self.watching.is_on {
            self.note_watches(cells, code, leaf);
        }
    }

    #[inline(always)]
    fn enter_application(
        &mut self,
        cells: &mut Cells,
        source: CodeId,
        argument: Closure,
    ) -> Closure {
        let application = Cell::new(Role::of(Kind::App), State::Pending, argument, CellId::EMPTY);
        Closure { code: source, env: self.enter(cells, application, source, 0) }
    }

    #[inline(always)]
    fn argument(cells: &Cells, held: Closure) -> Closure {
        cells[held.env].argument
    }

    fn enter_argument(&mut self, cells: &mut Cells, held: Closure) {
        (cells[held.env].state, self.hole) = (State::Empty, Slot::argument(held.env));
        self.rigid.push(held.env);
    }

    fn enter_binder(&mut self, cells: &mut Cells, source: CodeId, cell: Cell) -> CellId {
        let id = self.enter(cells, cell, source, 0);
        if cell.role.kind == Some(Kind::Abs) {
            self.watching.is_on = false;
            self.rigid.push(id);
        }
        id
    }

    #[inline(always)]
    fn reach_leaf(&mut self, leaf: Closure) {
        self.leaf = leaf;
    }

    #[inline(always)]
    fn wait_for(&mut self, cells: &mut Cells, cut: CellId, outer: impl FnOnce() -> Option<Frame>) {
        let is_renamed = matches!(outer(), Some(Frame::NeededBy(_)));
        let in_a_row =
            |wait: Wait| u32::from(is_renamed) * wait.renamings_outside.saturating_add(1);
        let renamings_outside = self.stack.waits.last().map_or(0, in_a_row);
        let wait = Wait { cut, occurrence: self.hole, variable: self.leaf.code, renamings_outside };
        self.push_wait(cells, wait);
        self.hole = Slot::argument(cut);
    }

    fn unfold(&mut self, cells: &mut Cells, _: &mut Table<Frame>, chain: CellId) -> CellId {
        self.unfold_aliases(cells, chain)
    }

    #[inline(always)]
    fn resume_waiting(&mut self, cells: &mut Cells, frames: &mut Table<Frame>) {
        if self.stack.is_at_fold() {
            self.unfold_waits(cells, frames);
        }
    }

    fn finish(&mut self, cells: &mut Cells) {
        self.watching.is_on = false;
        self.finish_at(cells, self.hole, self.leaf);
    }

    fn give_up_on(&mut self, cells: &mut Cells, cut: CellId) {
        if let Some(wait) = self.stack.waits.pop() {
            self.finish_at(cells, wait.occurrence, wait.leaf());
        }
        self.rigid.push(cut);
    }

    #[inline(always)]
    fn begin_step(&mut self) {
        self.watching.begin_step();
        self.steps += 1;
    }

    /// The cell of the application becomes the cut.
    #[inline(always)]
    fn distant_beta(
        &mut self,
        cells: &mut Cells,
        code: &Code,
        held: Closure,
        lambda: CodeId,
        cut: Cell,
    ) -> CellId {
        let number =
            if let Op::Abs(label, _) = code[lambda].op { self.labels.for_cut(label) } else { 0 };
        let id = held.env;
        self.result = self.lift_list(cells, Slot::first(id), self.hole);
        self.tree.replace(cells, (id, self.result), cut, (lambda, number));
        self.hole = Slot::first(id);
        id
    }

    #[inline(always)]
    fn lift_answer(&mut self, cells: &mut Cells, cut: CellId) {
        self.hole = self.lift_list(cells, Slot::argument(cut), self.hole);
    }

    #[inline(always)]
    fn name_shared(&mut self, count: u32) -> u32 {
        self.labels.reserve(Label::SHARED, count)
    }

    #[inline(always)]
    fn share(&mut self, cells: &mut Cells, number: u32, cut: Cell) -> CellId {
        self.enter(cells, cut, cut.argument.code, number)
    }

    #[inline(always)]
    fn settle(&mut self, cells: &mut Cells, cut: CellId) {
        self.tree.hang(cells, self.hole, Link::to(Child::Cell(cut)));
        self.result = self.hole;
        if let Some(wait) = self.stack.waits.pop() {
            (self.hole, self.leaf) = (wait.occurrence, wait.leaf());
        }
    }

    #[inline(always)]
    fn copy(&mut self) {
        self.result = self.hole;
    }

    fn roots(&self, is_ready: bool, mut keep: impl FnMut(CellId)) {
        if is_ready {
            keep(self.leaf.env);
        }
        self.rigid.iter().copied().for_each(keep);
    }

    fn waiting_cuts(&self) -> usize {
        self.stack.waits.len()
    }

    fn begin_collection(&mut self, cells: &mut Cells, is_finished: bool) {
        // What was in the hole before could be taken for a cell.
        if !is_finished {
            self.tree.set(cells, self.hole, Link::HOLE);
        }
    }

    fn fold(&mut self, cells: &mut Cells, links: &[CellId]) -> Option<CodeId> {
        self.fold_aliases(cells, links).map(|chain| CodeId(chain.0))
    }

    fn fold_frames(
        &mut self,
        cells: &mut Cells,
        frames: &mut Table<Frame>,
        marks: &mut Marks,
        is_thorough: bool,
    ) {
        self.fold_waits(cells, frames, marks, is_thorough);
    }

    fn drop_unused(&mut self, cells: &mut Cells, marks: &Marks) {
        for cut in (1..cells.len() as u32).map(CellId).filter(|&cut| !marks.is_in_use(cut)) {
            self.left_out += u64::from(self.tree.unhang(cells, cut));
        }
        let tree = &self.tree;
        (self.hole, self.result) = (tree.slot_now(self.hole), tree.slot_now(self.result));
        self.stack.waits.change_each(|wait| wait.occurrence = tree.slot_now(wait.occurrence));
    }

    #[inline(always)]
    fn move_cell(&mut self, from: CellId, to: CellId) {
        self.tree.move_node(from, to);
    }

    fn follow_move(&mut self, cells: &mut Cells, moved: &Moved, is_thorough: bool) {
        let quick = if is_thorough { 0 } else { LIGHT_CELLS };
        self.tree.follow_move(cells, moved, quick);
        (self.hole, self.result, self.leaf.env) =
            (self.hole.after(moved), self.result.after(moved), moved.of(self.leaf.env));
        self.stack.waits.unchunk_if_at_most(quick);
        self.stack.waits.change_each(|wait| {
            (wait.cut, wait.occurrence) = (moved.of(wait.cut), wait.occurrence.after(moved))
        });
        self.finished.change_each(|leaf| leaf.env = moved.of(leaf.env));
        self.rigid.change_each(|cell| *cell = moved.of(*cell));
        self.drop_old_names(cells, is_thorough);
    }

    fn footprint(&self) -> Footprint {
        let packed = self.packed.as_ref().map_or(Memory(0), |packed| packed.memory());
        let names = self.labels.footprint() + self.renamings.footprint();
        let stack = self.stack.waits.footprint() + self.stack.folds.footprint();
        let normal_form = self.finished.footprint() + self.rigid.footprint();
        Footprint::of_tables(packed) + self.tree.footprint() + names + stack + normal_form
    }

    fn memory_to_rewrite(&self) -> Memory {
        let normal_form = self.finished.memory_to_rewrite() + self.rigid.memory_to_rewrite();
        self.tree.memory_to_rewrite() + self.stack.waits.memory_to_rewrite() + normal_form
    }

    fn freeze(&mut self, budget: &Budget) {
        self.tree.freeze(budget);
        self.labels.freeze(budget);
        self.stack.waits.freeze(budget);
        self.stack.folds.freeze(budget);
        self.finished.freeze(budget);
        self.rigid.freeze(budget);
        self.renamings.freeze(budget);
    }

    fn watch(&mut self, watches: &[Watch]) -> bool {
        self.watching.watch(watches)
    }

    fn take_hits(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.watching.hits)
    }
}
