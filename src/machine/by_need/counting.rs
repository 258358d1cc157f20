//! The machine that only counts. It has no names and no order of cuts, so it can drop every cut that
//! no variable refers to, and its memory follows what is live.

use super::code::{Code, CodeId, Op, Split};
use crate::budget::{LargeVec, Memory};
use crate::machine::interface::{Footprint, Machine, PAUSE, Readable};
use crate::rewrite::{NextRule, Reach, Rule, Sharing};
use crate::term::{Flat, Kind, Origin};

/// Environments are plain lists here, so a term with larger indices is left to the other machine.
const MAX_REACH: u32 = 200;
/// The number of cells at which the first are dropped. So few stay in the processor's cache.
const FIRST_COLLECTION: usize = 1 << 15;
/// In a set of indices, this bit stands for itself and all above it.
const AND_ABOVE: u64 = 1 << 63;

/// The room between collections, as long as that is more than what is live.
const ROOM: usize = 1 << 17;
/// The cells and frames that a long run has addresses for from the start.
const LONG_RUN: usize = 1 << 20;

/// The marks of a cell: it leads to one that is used; it is used; just one alias refers to it.
const PASSED: u32 = 1;
const USED: u32 = 2;
const ALIASED: u32 = 4;

/// A binder, and the environment that has its variable at index 0. The first is the empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct CellId(u32);

impl CellId {
    const EMPTY: CellId = CellId(0);

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Default)]
struct Closure {
    code: CodeId,
    env: CellId,
}

impl Closure {
    /// What an alias holds in the place of a closure, so that all cells have one shape: the cell of its
    /// variable, and the number of cuts `between` that nothing else refers to.
    #[inline(always)]
    fn alias(between: u32, target: CellId) -> Closure {
        Closure { code: CodeId(between), env: target }
    }

    /// The two parts of an [`alias`](Self::alias).
    #[inline(always)]
    fn as_alias(self) -> (u32, CellId) {
        (self.code.0, self.env)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    Pending,
    /// The argument is only a variable, and is held as a [`Closure::alias`]. Each cut that the alias
    /// stands for will take its steps, and no room.
    Alias,
    /// The value is ready to be copied.
    Ready,
    /// The search is in its argument, or its variable is frozen. It holds nothing.
    #[default]
    Empty,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    argument: Closure,
    rest: CellId,
    state: State,
}

#[derive(Clone, Copy)]
enum Frame {
    AppliedTo(Closure),
    NeededBy(CellId),
    /// This many cuts that have no cell.
    Renamings(u32),
    Argument,
}

/// What a step needs of a node of code, close together.
#[derive(Clone, Copy)]
struct Node {
    op: Op,
    size: u32,
}

pub(in crate::machine) struct Counting {
    sharing: Sharing,
    reach: Reach,
    code: Code,
    nodes: Vec<Node>,
    /// For each node, the indices that it uses of its environment.
    uses: Vec<u64>,
    origins: Vec<Origin>,
    splits: Vec<Option<Split>>,
    mfes: Vec<CodeId>,
    cells: LargeVec<Cell>,
    /// The collector's: for each cell its marks, and then its new place.
    marks: Vec<u32>,
    collect_at: usize,
    frames: LargeVec<Frame>,
    focus: Closure,
    /// Whether the focus is a value that is about to be copied to the needed occurrence.
    is_ready: bool,
    size: u64,
}

impl Counting {
    /// Whether the machine can run `flat`: no λ in it has a cut, and its indices are small.
    pub fn suits(flat: &Flat) -> bool {
        flat.positions().all(|at| {
            flat.term(at).reach() <= MAX_REACH && (flat.is_pure(at) || flat.kind(at) != Kind::Abs)
        })
    }

    pub fn new(flat: &Flat, sharing: Sharing, reach: Reach) -> Counting {
        let (nodes, uses, origins, splits, mfes, frames, focus) = Default::default();
        let (code, cells, size) =
            (Code::compile(flat).0, vec![Cell::default()].into(), flat.len() as u64);
        let (collect_at, is_ready) = (FIRST_COLLECTION, false);
        let mut machine = Counting {
            sharing,
            reach,
            code,
            nodes,
            uses,
            origins,
            splits,
            mfes,
            cells,
            marks: Vec::new(),
            collect_at,
            frames,
            focus,
            is_ready,
            size,
        };
        machine.take_new_code();
        machine
    }

    fn take_new_code(&mut self) {
        let new = self.nodes.len()..self.code.nodes.len();
        for instruction in new.clone().map(|index| self.code.nodes[index]) {
            self.nodes.push(Node { op: instruction.op, size: instruction.size });
            self.origins.push(instruction.origin);
        }
        self.splits.resize(new.end, None);
        self.mfes
            .extend((self.mfes.len()..self.code.mfes.len()).map(|index| self.code.mfes[index]));
        self.uses.resize(new.end, 0);
        // In the start term children follow their parents, and in a skeleton they come first.
        for index in
            new.clone().map(|index| if new.start == 0 { new.end - 1 - index } else { index })
        {
            let of = |code: CodeId| self.uses[code.index()];
            let under = |code| of(code) >> 1 | of(code) & AND_ABOVE;
            self.uses[index] = match self.nodes[index].op {
                Op::Bound(index) => 1 << index.min(AND_ABOVE.ilog2()),
                Op::Free(_) => 0,
                Op::Abs(_, body) => under(body),
                Op::App(t, u) => of(t) | of(u),
                Op::Cut(_, _, argument) => under(CodeId(index as u32).body_of_cut()) | of(argument),
            };
        }
    }

    #[inline(always)]
    fn bind(&mut self, rest: CellId, argument: Closure, state: State) -> CellId {
        self.cells.push(Cell { argument, rest, state });
        CellId(self.cells.len() as u32 - 1)
    }

    /// The cell of the variable with this index in `env`.
    #[inline(always)]
    fn cell_of(&self, env: CellId, index: u32) -> CellId {
        (0..index).fold(env, |env, _| self.cells[env.index()].rest)
    }

    /// Binds `argument`, which is not evaluated.
    #[inline(always)]
    fn delay(&mut self, rest: CellId, argument: Closure) -> CellId {
        match self.nodes[argument.code.index()].op {
            Op::Bound(index) => {
                self.bind(rest, Closure::alias(0, self.cell_of(argument.env, index)), State::Alias)
            }
            _ => self.bind(rest, argument, State::Pending),
        }
    }

    /// Needs the variable of `binder`, and gives the cell at the end of its aliases.
    #[inline(always)]
    fn follow(&mut self, mut binder: CellId) -> CellId {
        while self.cells[binder.index()].state == State::Alias {
            let cell = &mut self.cells[binder.index()];
            let (between, target) = cell.argument.as_alias();
            *cell = Cell { rest: cell.rest, ..Cell::default() };
            self.frames.push(Frame::NeededBy(binder));
            if between > 0 {
                self.frames.push(Frame::Renamings(between));
            }
            binder = target;
        }
        binder
    }

    #[cold]
    fn split_anew(&mut self, value: CodeId) -> Split {
        let split = self.code.split(value, self.sharing == Sharing::Skeletal);
        self.take_new_code();
        *self.splits[value.index()].insert(split)
    }

    /// The skeleton of `value`, with a cell for each of its maximal free expressions.
    #[inline(always)]
    fn split(&mut self, value: Closure) -> Closure {
        let split = self.splits[value.code.index()].unwrap_or_else(|| self.split_anew(value.code));
        let mut env = if self.sharing == Sharing::Skeletal { value.env } else { CellId::EMPTY };
        for index in (split.first..split.first + split.count).rev() {
            env = self.delay(env, Closure { code: self.mfes[index as usize], ..value });
        }
        self.size += 2 * u64::from(split.count);
        Closure { code: split.skeleton, env }
    }

    /// Goes from a focus that is neutral or normal to the next argument, if there is one.
    fn finish(&mut self) -> Option<Closure> {
        loop {
            if let Frame::AppliedTo(argument) = self.frames.pop()? {
                if !matches!(self.frames.last(), Some(Frame::Argument) | None) {
                    self.frames.push(Frame::Argument);
                }
                return Some(argument);
            }
        }
    }

    /// Keeps the cells that some closure's code can reach, and empties those that it only passes.
    #[cold]
    fn collect(&mut self) {
        let (mut moved, mut pending) = (std::mem::take(&mut self.marks), vec![self.focus]);
        if moved.is_empty() {
            // The run is a long one. Pages cost nothing until they are touched, while outgrown tables stay.
            _ = (
                moved.try_reserve(LONG_RUN),
                self.cells.try_reserve(LONG_RUN),
                self.frames.try_reserve(2 * LONG_RUN),
            );
        }
        moved.clear();
        moved.resize(self.cells.len(), 0);
        for frame in self.frames.iter() {
            if let Frame::AppliedTo(argument) = *frame {
                pending.push(argument);
                self.mark(&mut pending, &mut moved);
            }
        }
        self.mark(&mut pending, &mut moved);
        self.forget_unseen_cuts(&moved);
        self.shorten_aliases(&mut moved);
        let mut kept = 1;
        for (index, mark) in moved.iter_mut().enumerate().skip(1).filter(|(_, mark)| **mark != 0) {
            let cell = self.cells[index];
            self.cells[kept] =
                if *mark != PASSED { cell } else { Cell { rest: cell.rest, ..Cell::default() } };
            *mark = kept as u32;
            kept += 1;
        }
        self.cells.truncate(kept);
        let follow = |cell: &mut CellId| *cell = CellId(moved[cell.index()]);
        for cell in self.cells.iter_mut() {
            follow(&mut cell.rest);
            follow(&mut cell.argument.env);
        }
        for frame in self.frames.iter_mut() {
            if let Frame::AppliedTo(Closure { env: cell, .. }) | Frame::NeededBy(cell) = frame {
                follow(cell);
            }
        }
        follow(&mut self.focus.env);
        self.marks = moved;
        self.collect_at =
            FIRST_COLLECTION.max(kept + (8 * kept).min(ROOM).max(kept / 3) + self.frames.len() / 4);
    }

    /// A waiting cut that nothing else refers to has only its steps left to take.
    fn forget_unseen_cuts(&mut self, marks: &[u32]) {
        for frame in self.frames.iter_mut() {
            if matches!(*frame, Frame::NeededBy(cut) if marks[cut.index()] <= PASSED) {
                *frame = Frame::Renamings(1);
            }
        }
        self.frames.dedup_by(|later, earlier| match (*later, earlier) {
            (Frame::Renamings(more), Frame::Renamings(count)) => {
                count.checked_add(more).map(|sum| *count = sum).is_some()
            }
            _ => false,
        });
    }

    /// Lets each alias stand for those behind it that nothing else refers to.
    fn shorten_aliases(&mut self, marks: &mut [u32]) {
        for index in 1..marks.len() {
            if marks[index] <= PASSED || self.cells[index].state != State::Alias {
                continue;
            }
            let (between, target) = self.cells[index].argument.as_alias();
            let Cell { argument, state, .. } = self.cells[target.index()];
            let (beyond, further) = argument.as_alias();
            if state == State::Alias
                && marks[target.index()] & USED == 0
                && let Some(all) = beyond.checked_add(between).and_then(|sum| sum.checked_add(1))
            {
                self.cells[index].argument = Closure::alias(all, further);
                marks[target.index()] &= PASSED;
            }
        }
    }

    fn mark(&self, pending: &mut Vec<Closure>, marks: &mut [u32]) {
        while let Some(Closure { code, mut env }) = pending.pop() {
            let mut uses = self.uses[code.index()];
            while uses != 0 && env != CellId::EMPTY {
                marks[env.index()] |= PASSED;
                if uses & 1 == 1 {
                    self.mark_used(env, pending, marks);
                }
                (env, uses) = (self.cells[env.index()].rest, uses >> 1 | uses & AND_ABOVE);
            }
        }
    }

    fn mark_used(&self, mut id: CellId, pending: &mut Vec<Closure>, marks: &mut [u32]) {
        let mut how = USED;
        loop {
            let (cell, mark) = (self.cells[id.index()], &mut marks[id.index()]);
            if *mark > PASSED {
                *mark |= USED;
                return;
            }
            *mark |= how;
            match cell.state {
                State::Alias => (id, how) = (cell.argument.env, ALIASED),
                State::Pending | State::Ready => return pending.push(cell.argument),
                State::Empty => return,
            }
        }
    }
}

impl Machine for Counting {
    #[inline(always)]
    fn seek(&mut self) -> NextRule {
        if self.is_ready {
            return NextRule::Step(self.sharing.later_use());
        }
        let (mut focus, mut moves) = (self.focus, PAUSE);
        let found = loop {
            let Closure { code, env } = focus;
            match self.nodes[code.index()].op {
                Op::App(function, argument) => {
                    self.frames.push(Frame::AppliedTo(Closure { code: argument, env }));
                    focus.code = function;
                    continue;
                }
                Op::Bound(index) => {
                    let binder = self.follow(self.cell_of(env, index));
                    let cell = &mut self.cells[binder.index()];
                    if cell.state == State::Ready {
                        (focus, self.is_ready) = (cell.argument, true);
                        break NextRule::Step(self.sharing.later_use());
                    } else if cell.state == State::Pending {
                        (focus, cell.state) = (cell.argument, State::Empty);
                        self.frames.push(Frame::NeededBy(binder));
                        continue;
                    }
                }
                Op::Abs(_, body) => match self.frames.last() {
                    Some(Frame::AppliedTo(_)) => break NextRule::Step(Rule::DB),
                    Some(Frame::NeededBy(_) | Frame::Renamings(_)) => {
                        break NextRule::Step(self.sharing.first_use());
                    }
                    _ if self.reach == Reach::Weak || self.code[code].is_finished => {}
                    Some(Frame::Argument) | None => {
                        focus = Closure {
                            code: body,
                            env: self.bind(env, Closure::default(), State::Empty),
                        };
                        continue;
                    }
                },
                Op::Cut(kind, _, argument) => {
                    let state = if kind == Kind::Sub { State::Pending } else { State::Ready };
                    focus = Closure {
                        code: code.body_of_cut(),
                        env: self.bind(env, Closure { code: argument, env }, state),
                    };
                    continue;
                }
                Op::Free(_) => {}
            }
            let Some(next) = (self.reach == Reach::Strong).then(|| self.finish()).flatten() else {
                break NextRule::Normal;
            };
            (focus, moves) = (next, moves - 1);
            if moves == 0 {
                break NextRule::Unknown;
            }
        };
        self.focus = focus;
        found
    }

    #[inline(always)]
    fn charged(&self) -> Origin {
        self.origins[self.focus.code.index()]
    }

    #[inline(always)]
    fn fire(&mut self, _: u64) -> Option<u64> {
        if self.cells.len() >= self.collect_at {
            self.collect();
        }
        let Node { op: Op::Abs(_, body), size } = self.nodes[self.focus.code.index()] else {
            return None;
        };
        if !std::mem::take(&mut self.is_ready) {
            match self.frames.pop()? {
                Frame::AppliedTo(argument) => {
                    self.focus = Closure { code: body, env: self.delay(self.focus.env, argument) };
                    self.size -= 1;
                    return Some(0);
                }
                waiting @ (Frame::NeededBy(_) | Frame::Renamings(_)) => {
                    self.is_ready = self.sharing != Sharing::Plain;
                    if self.is_ready {
                        self.focus = self.split(self.focus);
                    }
                    if let Frame::NeededBy(cut) = waiting {
                        let cell = &mut self.cells[cut.index()];
                        (cell.argument, cell.state) = (self.focus, State::Ready);
                    } else if let Frame::Renamings(count @ 2..) = waiting {
                        self.frames.push(Frame::Renamings(count - 1));
                    }
                    if self.is_ready {
                        return Some(0);
                    }
                }
                Frame::Argument => return None,
            }
        }
        self.size += u64::from(size) - 1;
        Some(size.into())
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn footprint(&self) -> Footprint {
        let Memory(tables) = Memory::of(&self.cells) + Memory::of(&self.frames);
        // The copies of the code take about as much as the code, and collecting a quarter more.
        let code = self.code.footprint();
        code + code + Footprint::of_tables(Memory(tables + tables / 4))
    }

    fn readable(&self) -> Option<&dyn Readable> {
        None
    }
}
