//! The detail that lets the machine show its term: the tree of its nodes, and the names of its cuts.

use super::cells::{Cell, CellId, Cells, Closure, Frame, LIGHT_CELLS, Role, State};
use super::code::{Code, CodeId, Op};
use super::detail::Detail;
use super::labels::{Label, Labels};
use super::marks::{Marks, Moved};
use super::renamings::{Chain, Renaming, Renamings};
use super::tree::{Child, Link, Slot, Tree};
use super::watching::Watching;
use crate::budget::{Budget, Memory};
use crate::machine::Watch;
use crate::machine::interface::Footprint;
use crate::machine::table::{Chunked, Table};
use crate::term::{Kind, Name};

/// A cut whose argument the search is in.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub cut: CellId,
    /// Where the variable is that needs it, and the code of that variable.
    pub occurrence: Slot,
    variable: CodeId,
    /// How many cuts in a row, just outside this one, hold only another variable.
    pub renamings_outside: u32,
}

impl Wait {
    fn leaf(self) -> Closure {
        Closure { code: self.variable, env: self.cut }
    }
}

/// All that makes the cells of a machine a term, but for the cuts that collections have left out.
///
/// A *leaf* is closed code, or a variable with its own cell in the place of an environment.
#[derive(Clone)]
pub(in crate::machine) struct Shape {
    pub(super) tree: Tree,
    pub(super) labels: Labels,
    pub(super) waits: Table<Wait>,
    /// The slot that the search has come to. It is written only when the search leaves.
    pub(super) hole: Slot,
    /// The leaf that the search has come to last.
    pub(super) leaf: Closure,
    /// The leaves of the normal form so far, and its λs, applications and cuts. No step takes them apart.
    finished: Table<Closure>,
    rigid: Table<CellId>,
    /// Where the last step shows best.
    pub(super) result: Slot,
    pub(super) renamings: Renamings,
    /// The steps since the start term, and the cuts of the term that are not in the tree.
    pub(super) steps: u64,
    pub(super) left_out: u64,
    watching: Watching,
}

impl Shape {
    /// The shape of a start term with these `labels`. Environments that may be long need `skips`.
    pub(super) fn new(labels: Labels, has_skips: bool) -> Shape {
        let (waits, leaf, finished, rigid, renamings, watching) = Default::default();
        let (tree, hole, result) = (Tree::new(has_skips), Slot::ROOT, Slot::ROOT);
        Shape {
            tree,
            labels,
            waits,
            hole,
            leaf,
            finished,
            rigid,
            result,
            renamings,
            steps: 0,
            left_out: 0,
            watching,
        }
    }

    /// The cell that `link` leads to, or else its leaf.
    pub(super) fn follow(&self, link: Link) -> Result<CellId, Closure> {
        match link.child() {
            Child::Cell(cell) => Ok(cell),
            Child::Waiting(index) => Err(self.waits[index as usize].leaf()),
            Child::Finished(index) => Err(self.finished[index as usize]),
        }
    }

    /// The name that `cell` binds. An application has none.
    pub(super) fn name(&self, cells: &Cells, code: &Code, cell: CellId) -> Option<Name> {
        self.tree.naming(cells, cell).name(code, &self.labels)
    }

    /// Goes into the first child of a new cell, which takes the place of the focus.
    #[inline(always)]
    fn enter(&mut self, cells: &mut Cells, cell: Cell, source: CodeId, number: u32) -> CellId {
        let id = self.tree.add(cells, self.hole, cell, (source, number));
        self.hole = Slot::first(id);
        id
    }

    /// The focus is the `t` of an `L<t>` that hangs in `slot`. Moves `L` into the place of the slot's cell,
    /// and gives the slot inside `L`.
    #[inline(always)]
    fn lift_list(&mut self, cells: &mut Cells, slot: Slot) -> Slot {
        let parent = self.tree[slot.cell()].parent;
        if self.hole == slot {
            return parent;
        }
        self.tree.hang(cells, parent, self.tree.get(cells, slot));
        self.hole
    }

    /// Leaves `leaf` in `slot` for good.
    fn finish_at(&mut self, cells: &mut Cells, slot: Slot, leaf: Closure) {
        self.tree.set(cells, slot, Link::to(Child::Finished(self.finished.len() as u32)));
        self.finished.push(leaf);
    }

    /// Notes the watches that `leaf` meets, and those on the way through cuts that are done with.
    #[cold]
    fn note_watches(&mut self, cells: &Cells, code: &Code, mut leaf: Closure) {
        while let Op::Bound(_) = code[leaf.code].op {
            let (binder, Cell { role, state, argument, .. }) = (leaf.env, cells[leaf.env]);
            self.watching.note(self.name(cells, code, binder), None);
            leaf = match state {
                State::Ready if role.kind == Some(Kind::Sub) => argument,
                State::Empty if role.kind == Some(Kind::Sub) => {
                    self.head(cells, Slot::argument(binder))
                }
                _ => return,
            };
        }
        let name = if let Op::Free(label) = code[leaf.code].op {
            Some(self.labels.name(label, 0))
        } else {
            None
        };
        self.watching.note(name, code.original(leaf.code));
    }

    /// The first leaf of the finished subterm in `slot`.
    fn head(&self, cells: &Cells, mut slot: Slot) -> Closure {
        loop {
            match self.follow(self.tree.get(cells, slot)) {
                Ok(inner) => slot = Slot::first(inner),
                Err(leaf) => return leaf,
            }
        }
    }
}

impl Detail for Shape {
    type Layout = Chunked;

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
        let renamings_outside = self
            .waits
            .last()
            .map_or(0, |wait| u32::from(is_renamed) * (wait.renamings_outside + 1));
        self.tree.set(cells, self.hole, Link::to(Child::Waiting(self.waits.len() as u32)));
        self.waits.push(Wait {
            cut,
            occurrence: self.hole,
            variable: self.leaf.code,
            renamings_outside,
        });
        self.hole = Slot::argument(cut);
    }

    /// Makes the cuts of the chain again. Their places are forgotten, so they go just outside the cut that needs them.
    #[cold]
    fn unfold(&mut self, cells: &mut Cells, chain: CellId) -> (CellId, Option<Frame>) {
        let (Closure { code: CodeId(names), env: end }, first) =
            (cells[chain].argument, cells.next_id());
        cells[chain].state = State::Empty;
        let mut inner = self.hole.cell();
        let outside = self.tree[inner].parent;
        for Renaming { naming, argument } in self.renamings.of(Chain(names)) {
            let role = Role { is_shared: naming.is_shared, ..Role::of(Kind::Sub) };
            let cut =
                Cell::new(role, State::Alias, Closure { code: argument, env: end }, CellId::EMPTY);
            let id = self.tree.add(cells, outside, cut, (naming.source, naming.number));
            self.tree.hang(cells, Slot::first(id), Link::to(Child::Cell(inner)));
            (cells[inner].argument.env, self.left_out) = (id, self.left_out - 1);
            inner = id;
        }
        (first, None)
    }

    fn finish(&mut self, cells: &mut Cells) {
        self.watching.is_on = false;
        self.finish_at(cells, self.hole, self.leaf);
    }

    fn give_up_on(&mut self, cells: &mut Cells, cut: CellId) {
        if let Some(wait) = self.waits.pop() {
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
        self.result = self.lift_list(cells, Slot::first(id));
        self.tree.replace(cells, (id, self.result), cut, (lambda, number));
        self.hole = Slot::first(id);
        id
    }

    #[inline(always)]
    fn lift_answer(&mut self, cells: &mut Cells, cut: CellId) {
        self.hole = self.lift_list(cells, Slot::argument(cut));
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
        if let Some(wait) = self.waits.pop() {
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

    fn begin_collection(&mut self, cells: &mut Cells, is_finished: bool) {
        // What was in the hole before could be taken for a cell.
        if !is_finished {
            self.tree.set(cells, self.hole, Link::HOLE);
        }
    }

    fn fold(&mut self, cells: &mut Cells, links: &[CellId]) -> Option<CodeId> {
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
        Some(CodeId(chain.0))
    }

    fn drop_unused(&mut self, cells: &mut Cells, marks: &Marks) {
        for cut in (1..cells.len() as u32).map(CellId).filter(|&cut| !marks.is_in_use(cut)) {
            self.left_out += u64::from(self.tree.unhang(cells, cut));
        }
        let tree = &self.tree;
        (self.hole, self.result) = (tree.slot_now(self.hole), tree.slot_now(self.result));
        self.waits.change_each(|wait| wait.occurrence = tree.slot_now(wait.occurrence));
    }

    #[inline(always)]
    fn move_cell(&mut self, from: CellId, to: CellId) {
        self.tree.move_node(from, to);
    }

    fn follow_move(&mut self, cells: &mut Cells, moved: &Moved, is_thorough: bool) {
        self.tree.follow_move(cells, moved, LIGHT_CELLS);
        (self.hole, self.result, self.leaf.env) =
            (self.hole.after(moved), self.result.after(moved), moved.of(self.leaf.env));
        self.waits.unchunk_if_at_most(LIGHT_CELLS);
        self.waits.change_each(|wait| {
            (wait.cut, wait.occurrence) = (moved.of(wait.cut), wait.occurrence.after(moved))
        });
        self.finished.change_each(|leaf| leaf.env = moved.of(leaf.env));
        self.rigid.change_each(|cell| *cell = moved.of(*cell));
        let chains = cells.iter().zip(0..).filter(|(cell, _)| cell.state == State::Renamings);
        let wanted = chains.map(|(_, id)| u64::from(self.tree[CellId(id)].number)).sum();
        if self.renamings.is_worth_copying(wanted, is_thorough) {
            let old = std::mem::take(&mut self.renamings);
            cells.change_each(|Cell { state, argument, .. }| {
                if *state == State::Renamings {
                    argument.code = CodeId(self.renamings.copy_of(&old, Chain(argument.code.0)).0);
                }
            });
        }
    }

    fn footprint(&self) -> Footprint {
        let normal_form = self.finished.footprint() + self.rigid.footprint();
        self.tree.footprint()
            + self.labels.footprint()
            + self.waits.footprint()
            + normal_form
            + self.renamings.footprint()
    }

    fn memory_to_rewrite(&self) -> Memory {
        let normal_form = self.finished.memory_to_rewrite() + self.rigid.memory_to_rewrite();
        self.tree.memory_to_rewrite() + self.waits.memory_to_rewrite() + normal_form
    }

    fn freeze(&mut self, budget: &Budget) {
        self.tree.freeze(budget);
        self.labels.freeze(budget);
        self.waits.freeze(budget);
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
