//! The machine itself: its search for the next redex, and the rules.

use super::cells::{Cell, CellId, Cells, Closure, Frame, Role, State};
use super::code::{Code, CodeId, Op};
use super::detail::Detail;
use crate::machine::interface::PAUSE;
use crate::machine::table::Table;
use crate::rewrite::{NextRule, Reach, Rule, Sharing};
use crate::term::Kind;

/// What the focus is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// The subterm that the search has come to.
    Searching,
    /// The value that is about to be copied to the needed occurrence.
    Ready,
    /// Nothing: the search has left a frozen variable or a normal form behind.
    Finished,
}

/// A term in the middle of a by-need run. `D` is what it keeps for showing that term.
#[derive(Clone)]
pub(in crate::machine) struct ByNeed<D: Detail> {
    pub(super) sharing: Sharing,
    pub(super) reach: Reach,
    pub(super) code: Code<D::Layout>,
    pub(super) cells: Cells<D::Layout>,
    pub(super) frames: Table<Frame, D::Layout>,
    pub(super) focus: Closure,
    pub(super) phase: Phase,
    pub(super) size: u64,
    /// The number of cells that the last collection kept, once there has been one.
    pub(super) kept: Option<usize>,
    pub(super) detail: D,
}

impl<D: Detail> ByNeed<D> {
    /// Stands at the start term of `code`, which for a weak strategy is one of U.
    pub(super) fn start(
        code: Code<D::Layout>,
        detail: D,
        sharing: Sharing,
        reach: Reach,
    ) -> ByNeed<D> {
        let (mut cells, frames) = (Table::default(), Table::default());
        cells.push(Cell::default());
        let (size, focus, phase) =
            (code[CodeId::ROOT].size.into(), Closure::default(), Phase::Searching);
        ByNeed { sharing, reach, code, cells, frames, focus, phase, size, kept: None, detail }
    }

    /// A cell that binds `argument`, which is not evaluated.
    #[inline(always)]
    fn delayed(&self, role: Role, argument: Closure, rest: CellId) -> Cell {
        match self.code[argument.code].op {
            Op::Bound(index) => {
                let env = self.detail.binder(&self.cells, argument.env, index);
                Cell::new(role, State::Alias, Closure { env, ..argument }, rest)
            }
            _ => Cell::new(role, State::Pending, argument, rest),
        }
    }

    /// Goes from a variable into the argument of its `cut`, and gives that.
    #[inline(always)]
    fn wait_for(&mut self, cut: CellId) -> Closure {
        self.detail.wait_for(&mut self.cells, cut, || self.frames.last());
        self.frames.push(Frame::NeededBy(cut));
        let cell = &mut self.cells[cut];
        cell.state = State::Empty;
        cell.argument
    }

    /// Needs the variable of `binder`, and gives the cell at the end of its aliases with its state.
    #[inline(always)]
    fn follow(&mut self, mut binder: CellId) -> (CellId, State) {
        let mut state = self.cells[binder].state;
        while state == State::Alias {
            let variable = self.wait_for(binder);
            (binder, state) = (variable.env, self.cells[variable.env].state);
            while state == State::Renamings {
                binder = self.detail.unfold(&mut self.cells, &mut self.frames, binder);
                state = self.cells[binder].state;
            }
            self.detail.reach_alias(&self.cells, &self.code, Closure { env: binder, ..variable });
        }
        (binder, state)
    }

    /// Goes from a subterm that is neutral or normal to the next argument, if the strategy goes on to one.
    fn next_argument(&mut self) -> Option<Closure> {
        while self.reach == Reach::Strong {
            match self.frames.pop()? {
                Frame::AppliedTo(held) => {
                    if !matches!(self.frames.last(), Some(Frame::Argument) | None) {
                        self.frames.push(Frame::Argument);
                    }
                    let argument = D::argument(&self.cells, held);
                    self.detail.enter_argument(&mut self.cells, held);
                    return Some(argument);
                }
                Frame::NeededBy(cut) => {
                    self.detail.give_up_on(&mut self.cells, cut);
                    self.detail.resume_waiting(&mut self.cells, &mut self.frames);
                }
                Frame::Renamings(_) | Frame::Argument => {}
            }
        }
        None
    }

    /// The `rule` that uses the λ `value`, unless that has cuts. A term with such a λ is never only counted.
    #[inline(always)]
    fn using(&self, value: CodeId, rule: Rule) -> NextRule {
        if !D::KEEPS_TERM || self.code[value].is_pure {
            NextRule::Step(rule)
        } else {
            NextRule::Stuck
        }
    }

    /// Moves to the next redex. The term does not change.
    #[inline(always)]
    pub(super) fn search(&mut self) -> NextRule {
        let (mut focus, mut moves) = (self.focus, PAUSE);
        match self.phase {
            Phase::Searching => {}
            Phase::Ready => return self.using(focus.code, self.sharing.later_use()),
            Phase::Finished => match self.next_argument() {
                Some(next) => (focus, self.phase) = (next, Phase::Searching),
                None => return NextRule::Normal,
            },
        }
        let found = loop {
            self.detail.look_at(&self.cells, &self.code, focus);
            let Closure { code, env } = focus;
            match self.code[code].op {
                Op::App(function, argument) => {
                    let argument = Closure { code: argument, env };
                    self.frames.push(Frame::AppliedTo(self.detail.enter_application(
                        &mut self.cells,
                        code,
                        argument,
                    )));
                    focus.code = function;
                    continue;
                }
                Op::Bound(index) => {
                    let own = self.detail.binder(&self.cells, env, index);
                    self.detail.reach_leaf(Closure { code, env: own });
                    let (binder, state) = self.follow(own);
                    if state == State::Ready {
                        (focus, self.phase) = (self.cells[binder].argument, Phase::Ready);
                        break self.using(focus.code, self.sharing.later_use());
                    } else if state == State::Pending {
                        focus = self.wait_for(binder);
                        continue;
                    }
                }
                Op::Abs(_, body) => match self.frames.last() {
                    Some(Frame::AppliedTo(_)) => break NextRule::Step(Rule::DB),
                    Some(Frame::NeededBy(_) | Frame::Renamings(_)) => {
                        break self.using(code, self.sharing.first_use());
                    }
                    _ if self.reach == Reach::Weak => break NextRule::Normal,
                    _ if self.code[code].is_finished => self.detail.reach_leaf(focus),
                    Some(Frame::Argument) | None => {
                        let frozen =
                            Cell::new(Role::of(Kind::Abs), State::Empty, Closure::default(), env);
                        let env = self.detail.enter_binder(&mut self.cells, code, frozen);
                        focus = Closure { code: body, env };
                        continue;
                    }
                },
                Op::Cut(kind, _, argument) => {
                    let argument = Closure { code: argument, env };
                    let cut = match kind {
                        Kind::Sub => self.delayed(Role::of(kind), argument, env),
                        _ => Cell::new(Role::of(kind), State::Ready, argument, env),
                    };
                    let env = self.detail.enter_binder(&mut self.cells, code, cut);
                    focus = Closure { code: code.body_of_cut(), env };
                    continue;
                }
                Op::Free(_) => self.detail.reach_leaf(focus),
            }
            self.detail.finish(&mut self.cells);
            let Some(next) = self.next_argument() else {
                (focus, self.phase) = (Closure::default(), Phase::Finished);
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

    /// Fires the redex that the search has found, and gives the number of nodes copied.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Option<u64> {
        let (value, instruction) = (self.focus, &self.code[self.focus.code]);
        let (Op::Abs(_, body), size) = (instruction.op, u64::from(instruction.size)) else {
            return None;
        };
        self.detail.begin_step();
        if self.phase != Phase::Ready {
            match self.frames.pop()? {
                // L<λx.t> u ↦ L<t[x/u]>
                Frame::AppliedTo(held) => {
                    let cut = self.delayed(
                        Role::of(Kind::Sub),
                        D::argument(&self.cells, held),
                        value.env,
                    );
                    let env = self.detail.distant_beta(
                        &mut self.cells,
                        &self.code,
                        held,
                        value.code,
                        cut,
                    );
                    (self.focus, self.size) = (Closure { code: body, env }, self.size - 1);
                    return Some(0);
                }
                // N<<x>>[x/L<λy.p>] ↦ L<LL<N<<x>>[x//λy.p']>>, or with plain sharing L<N<<x>>[x/λy.p]>
                waiting @ (Frame::NeededBy(_) | Frame::Renamings(_)) => {
                    if let Frame::NeededBy(cut) = waiting {
                        self.detail.lift_answer(&mut self.cells, cut);
                    }
                    let splits = self.sharing.splits();
                    if splits {
                        (self.focus, self.phase) = (self.split(value), Phase::Ready);
                    }
                    if let Frame::NeededBy(cut) = waiting {
                        let cell = &mut self.cells[cut];
                        (cell.argument, cell.state) = (self.focus, State::Ready);
                        if splits && D::KEEPS_TERM {
                            cell.role.kind = Some(Kind::Dist);
                        }
                        self.detail.settle(&mut self.cells, cut);
                        self.detail.resume_waiting(&mut self.cells, &mut self.frames);
                    } else if let Frame::Renamings(count @ 2..) = waiting {
                        self.frames.push(Frame::Renamings(count - 1));
                    }
                    if splits {
                        return Some(0);
                    }
                }
                Frame::Argument => return None,
            }
        }
        self.detail.copy();
        (self.phase, self.size) = (Phase::Searching, self.size + size - 1);
        Some(size)
    }

    /// The skeleton of `value`, with a cell for each of its maximal free expressions.
    #[inline(always)]
    fn split(&mut self, value: Closure) -> Closure {
        let keeps_variables = self.sharing.keeps_variables();
        let split = self.code.split(value.code, keeps_variables);
        let before = self.detail.name_shared(split.count);
        let mut env = if keeps_variables { value.env } else { CellId::EMPTY };
        for index in (0..split.count).rev() {
            let code = self.code.mfes[(split.first + index) as usize];
            let cut = self.delayed(
                Role { is_shared: true, ..Role::of(Kind::Sub) },
                Closure { code, ..value },
                env,
            );
            env = self.detail.share(&mut self.cells, before.saturating_add(index + 1), cut);
        }
        self.size += 2 * u64::from(split.count);
        Closure { code: split.skeleton, env }
    }
}
