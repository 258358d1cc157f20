//! The machine that keeps the term. It is the term's own tree, with closures for leaves, so a rule
//! changes a few links, a screen can walk it, and a checkpoint shares it.

use super::cells::{Cell, CellId, Cells, Link, NIL, Role, Slot};
use super::code::{Code, CodeId, Op};
use super::labels::{Label, Labels};
use super::table::Table;
use crate::budget::Budget;
use crate::machine::Watch;
use crate::machine::interface::{Footprint, Machine, PAUSE, Readable};
use crate::rewrite::{NextRule, Reach, Rule, Sharing};
use crate::term::{Flat, Kind, Name, Origin};

/// What the search is in. With none, or in an argument, it is rigid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Frame {
    /// The function of this application.
    Function(CellId),
    /// The argument of the last cut that waits.
    Needed,
    Argument,
}

#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub cut: CellId,
    pub occurrence: Slot,
    /// How many cuts in a row, just outside this one, hold only another variable.
    pub renamings_outside: u32,
}

#[derive(Clone)]
pub(in crate::machine) struct Tree {
    sharing: Sharing,
    reach: Reach,
    pub(super) code: Code,
    pub(super) labels: Labels,
    pub(super) cells: Cells,
    pub(super) frames: Table<Frame>,
    pub(super) waits: Table<Wait>,
    /// The closure that the search has come to. Its slot is written only when the search leaves.
    pub(super) focus: Link,
    pub(super) hole: Slot,
    /// If the focus is a variable whose value is ready to be copied, its cut.
    pub(super) ready: Option<CellId>,
    pub(super) result: Slot,
    size: u64,
    watches: Vec<Watch>,
    /// Whether the search is still on the way down from what the last step wrote.
    is_watching: bool,
    hits: Vec<usize>,
}

impl Tree {
    /// Loads a term; for a weak strategy, one of U.
    pub fn new(flat: &Flat, sharing: Sharing, reach: Reach) -> Tree {
        let (code, labels) = Code::compile(flat);
        Tree {
            sharing,
            reach,
            code,
            labels,
            cells: Cells::new(),
            frames: Table::default(),
            waits: Table::default(),
            focus: Link { code: CodeId::ROOT, env: NIL },
            hole: Slot::ROOT,
            ready: None,
            result: Slot::ROOT,
            size: flat.len() as u64,
            watches: Vec::new(),
            is_watching: false,
            hits: Vec::new(),
        }
    }

    /// The name that a cell binds.
    #[inline]
    pub(super) fn name(&self, cell: &Cell) -> Option<Name> {
        match self.code[cell.source].op {
            _ if cell.is_shared => Some(self.labels.name(Label::SHARED, cell.number)),
            Op::Abs(label, _) | Op::Cut(_, label, _) => Some(self.labels.name(label, cell.number)),
            Op::App(..) | Op::Bound(_) | Op::Free(_) => None,
        }
    }

    /// Notes the watches that `link` meets, and those on the way through a cut that is done with.
    #[cold]
    fn note_watches(&mut self, mut link: Link) {
        loop {
            while let Some(cell) = link.cell() {
                link = self.cells[cell].children[0];
            }
            let (binder, name) = match self.code[link.code].op {
                Op::Bound(index) => {
                    let binder = self.cells[self.cells.binder(link.env, index)];
                    (Some(binder), self.name(&binder))
                }
                Op::Free(label) => (None, Some(self.labels.name(label, 0))),
                Op::Abs(..) | Op::App(..) | Op::Cut(..) => (None, None),
            };
            let original = self.code.original(link.code);
            for (index, watch) in self.watches.iter().enumerate() {
                let is_defined_so = original.is_some() && original == watch.definition.as_ref();
                if (is_defined_so || name.is_some_and(|name| watch.is_called(name)))
                    && !self.hits.contains(&index)
                {
                    self.hits.push(index);
                }
            }
            match binder.filter(|binder| matches!(binder.role, Role::Value | Role::Neutral)) {
                Some(cut) => link = cut.children[1],
                None => return,
            }
        }
    }

    /// Goes into the first child of a new cell, which takes the place of the focus.
    #[inline(always)]
    fn enter(&mut self, cell: Cell) -> CellId {
        let id = self.cells.add(self.hole, cell);
        self.hole = Slot::of(id, 0);
        id
    }

    /// Goes from the variable in the focus into the argument of its cut.
    #[inline(always)]
    fn wait_for(&mut self, cut: CellId) {
        let outside = self.waits.last().filter(|_| self.frames.last() == Some(Frame::Needed));
        let renamings_outside = outside.map_or(0, |wait| wait.renamings_outside + 1);
        self.waits.push(Wait { cut, occurrence: self.hole, renamings_outside });
        self.frames.push(Frame::Needed);
        self.go_to(Slot::of(cut, 1));
    }

    #[inline(always)]
    fn go_to(&mut self, slot: Slot) {
        self.cells.set(self.hole, self.focus);
        (self.hole, self.focus) = (slot, self.cells.get(slot));
    }

    /// Goes from a focus that is neutral or normal to the next argument, if there is one.
    fn finish(&mut self) -> Option<()> {
        self.is_watching = false;
        loop {
            match self.frames.pop()? {
                Frame::Argument => {}
                Frame::Needed => {
                    let cut = self.waits.pop()?.cut;
                    self.cells[cut].role = Role::Neutral;
                }
                Frame::Function(application) => {
                    if matches!(self.frames.last(), Some(Frame::Function(_) | Frame::Needed)) {
                        self.frames.push(Frame::Argument);
                    }
                    self.go_to(Slot::of(application, 1));
                    return Some(());
                }
            }
        }
    }

    /// The focus is the `t` of an `L<t>`, a child of `redex`. Moves `L` into the place of `redex`,
    /// and gives the slot inside it.
    #[inline(always)]
    fn lift_list(&mut self, redex: CellId, side: u32) -> Slot {
        let Cell { parent, children, .. } = self.cells[redex];
        match children[side as usize].cell().filter(|_| self.hole != Slot::of(redex, side)) {
            Some(outermost) => {
                self.cells.hang(parent, outermost);
                self.hole
            }
            None => parent,
        }
    }

    /// `L<λx.t> u ↦ L<t[x/u]>`. The application's cell becomes the cut.
    #[inline(always)]
    fn distant_beta(&mut self, cut: CellId) -> Option<()> {
        let Op::Abs(label, body) = self.code[self.focus.code].op else { return None };
        let (scope, number) = (self.cells.inside(self.focus.env), self.labels.for_cut(label));
        self.result = self.lift_list(cut, 0);
        self.cells.hang(self.result, cut);
        let cell = &mut self.cells[cut];
        (cell.role, cell.source, cell.number, cell.scope) =
            (Role::Substitution, self.focus.code, number, scope);
        (self.hole, self.focus) = (Slot::of(cut, 0), Link { code: body, env: cut });
        self.size -= 1;
        Some(())
    }

    /// `N<<x>>[x/L<λy.p>] ↦ L<LL<N<<x>>[x//λy.p']>>`, or with plain sharing `L<N<<x>>[x/λy.p]>`.
    #[inline(always)]
    fn settle(&mut self, Wait { cut, occurrence, .. }: Wait) {
        let (mut slot, mut value, mut role) = (self.lift_list(cut, 1), self.focus, Role::Value);
        if self.sharing != Sharing::Plain {
            let keeps_variables = self.sharing == Sharing::Skeletal;
            let split = self.code.split(value.code, keeps_variables);
            let before = self.labels.reserve(Label::SHARED, split.count);
            let mut env = if keeps_variables { value.env } else { NIL };
            for index in (0..split.count).rev() {
                let code = self.code.mfes[(split.first + index) as usize];
                let (number, scope) = (before.saturating_add(index + 1), self.cells.inside(env));
                let shared = Cell::new(Role::Substitution, code, Link { code, env: value.env });
                env = self.cells.add(slot, Cell { is_shared: true, number, scope, ..shared });
                slot = Slot::of(env, 0);
            }
            self.size += 2 * u64::from(split.count);
            (value, role) = (Link { code: split.skeleton, env }, Role::Distributor);
        }
        self.cells.hang(slot, cut);
        let cell = &mut self.cells[cut];
        (cell.role, cell.children[1]) = (role, value);
        (self.hole, self.focus) = (occurrence, self.cells.get(occurrence));
        (self.ready, self.result) = (Some(cut), slot);
    }

    /// The λ that the redex fires, splits or copies.
    #[inline(always)]
    fn value(&self) -> Link {
        self.ready.map_or(self.focus, |cut| self.cells[cut].children[1])
    }
}

impl Machine for Tree {
    #[inline(always)]
    fn seek(&mut self) -> NextRule {
        if self.ready.is_some() {
            return NextRule::Step(self.sharing.later_use());
        }
        for _ in 0..PAUSE {
            let Link { code, env } = self.focus;
            if self.is_watching {
                self.note_watches(self.focus);
            }
            let instruction = &self.code[code];
            match instruction.op {
                Op::App(function, argument) => {
                    let application = self.enter(Cell::new(
                        Role::Application,
                        code,
                        Link { code: argument, env },
                    ));
                    self.frames.push(Frame::Function(application));
                    self.focus.code = function;
                    continue;
                }
                Op::Cut(kind, _, argument) => {
                    let role = match kind {
                        Kind::Sub => Role::Substitution,
                        _ if self.code[argument].is_pure => Role::Distributor,
                        _ => Role::Unsplit,
                    };
                    let cut = Cell::new(role, code, Link { code: argument, env });
                    self.focus = Link {
                        code: code.body_of_cut(),
                        env: self.enter(Cell { scope: self.cells.inside(env), ..cut }),
                    };
                    continue;
                }
                Op::Bound(index) => {
                    let binder = self.cells.binder(env, index);
                    match self.cells[binder].role {
                        Role::Substitution => {
                            self.wait_for(binder);
                            continue;
                        }
                        Role::Value | Role::Distributor => {
                            self.ready = Some(binder);
                            return NextRule::Step(self.sharing.later_use());
                        }
                        Role::Unsplit => return NextRule::Stuck,
                        Role::Lambda | Role::Neutral | Role::Application => {}
                    }
                }
                Op::Abs(_, body) => match self.frames.last() {
                    Some(Frame::Function(_)) => return NextRule::Step(Rule::DB),
                    Some(Frame::Needed) if instruction.is_pure => {
                        return NextRule::Step(self.sharing.first_use());
                    }
                    Some(Frame::Needed) => return NextRule::Stuck,
                    _ if self.reach == Reach::Weak || instruction.is_finished => {}
                    Some(Frame::Argument) | None => {
                        let lambda = Cell {
                            scope: self.cells.inside(env),
                            ..Cell::new(Role::Lambda, code, Link::EMPTY)
                        };
                        (self.focus, self.is_watching) =
                            (Link { code: body, env: self.enter(lambda) }, false);
                        continue;
                    }
                },
                Op::Free(_) => {}
            }
            if self.reach == Reach::Weak || self.finish().is_none() {
                self.is_watching = false;
                return NextRule::Normal;
            }
        }
        NextRule::Unknown
    }

    #[inline(always)]
    fn charged(&self) -> Origin {
        self.code[self.value().code].origin
    }

    #[inline(always)]
    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let size = u64::from(self.code[self.value().code].size);
        // No rule adds more than twice the value.
        if self.size + 2 * size > max_size {
            return None;
        }
        self.is_watching = !self.watches.is_empty();
        if self.ready.is_none() {
            if let Frame::Function(application) = self.frames.pop()? {
                return self.distant_beta(application).map(|()| 0);
            }
            let wait = self.waits.pop()?;
            self.settle(wait);
            if self.sharing != Sharing::Plain {
                return Some(0);
            }
        }
        (self.focus, self.ready, self.result) = (self.value(), None, self.hole);
        self.size += size - 1;
        Some(size)
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn footprint(&self) -> Footprint {
        let search = self.frames.footprint() + self.waits.footprint();
        self.cells.0.footprint() + self.code.footprint() + self.labels.footprint() + search
    }

    fn readable(&self) -> Option<&dyn Readable> {
        Some(self)
    }

    fn freeze(&mut self, budget: &Budget) {
        self.code.freeze(budget);
        self.labels.freeze(budget);
        self.cells.0.freeze(budget);
        self.frames.freeze(budget);
        self.waits.freeze(budget);
    }

    fn strengthen(&mut self) -> bool {
        self.reach = Reach::Strong;
        true
    }

    fn watch(&mut self, watches: &[Watch]) -> bool {
        // Only pure code is known as a term here.
        let can = watches.iter().flat_map(|watch| &watch.definition).all(|term| term.is_pure());
        (self.watches, self.is_watching) = (if can { watches.to_vec() } else { Vec::new() }, false);
        self.hits.clear();
        can
    }

    fn take_hits(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.hits)
    }
}
