//! The machine's term, whole or in parts.

use std::ops::Range;

use super::cells::{CellId, Closure, Frame, State};
use super::code::{CodeId, Op};
use super::renamings::{Chain, Naming, Renaming};
use super::shape::Shape;
use super::stack::Level;
use super::steps::{ByNeed, Phase};
use super::tree::Child as Hung;
use super::tree::{CUT_BYTES, Slot};
use crate::budget::{Memory, claim};
use crate::machine::Landmarks;
use crate::machine::interface::{Machine, Readable};
use crate::rewrite::{NextRule, Waiting};
use crate::term::{Anchor, Binding, Browse, Child, Kind, Name, Root, Spot, Term, Walk, deep};

impl From<Slot> for Spot {
    fn from(slot: Slot) -> Spot {
        Anchor::from(slot).into()
    }
}

/// A node of the term.
#[derive(Clone, Copy)]
pub(in crate::machine) enum Subterm {
    /// A node that the search has entered.
    Entered(CellId),
    /// A variable that has been looked up, with its binder.
    Variable(CodeId, CellId),
    /// The variable of a cut that is folded, with the cut that it stands for in the end.
    Renamed(Renaming, CellId),
    /// A part of a closure, with the number of that closure's own binders above it.
    Code(Closure, u32),
}

impl ByNeed<Shape> {
    /// What hangs in `slot`.
    fn subterm(&self, slot: Slot) -> Subterm {
        let (shape, cell) = (&self.detail, self.cells[slot.cell()]);
        let leaf = match self.phase {
            Phase::Searching if slot == shape.hole => return Subterm::Code(self.focus, 0),
            Phase::Ready if slot == shape.hole => shape.leaf,
            _ if slot.side() == 1 && cell.state == State::Alias => cell.argument,
            _ if slot.side() == 1 && cell.state != State::Empty => {
                return Subterm::Code(cell.argument, 0);
            }
            _ => {
                let link = shape.tree.get(&self.cells, slot);
                if let Hung::Waiting(index) = link.child()
                    && let Some(outermost) = shape.stack.outermost_before(index, &shape.renamings)
                {
                    return Subterm::Renamed(outermost, shape.stack.waits[index as usize].cut);
                }
                match shape.follow(link) {
                    Ok(cell) => return Subterm::Entered(cell),
                    Err(leaf) => leaf,
                }
            }
        };
        match self.code[leaf.code].op {
            Op::Bound(_) => Subterm::Variable(leaf.code, leaf.env),
            _ => Subterm::Code(leaf, 0),
        }
    }

    /// The name that a cell binds.
    fn name(&self, cell: CellId) -> Option<Name> {
        self.detail.name(&self.cells, &self.code, cell)
    }

    /// The kind of the node of `cell`.
    fn kind(&self, cell: CellId) -> Kind {
        self.cells[cell].role.kind.unwrap_or(Kind::Abs)
    }

    /// The machine that has taken the same steps as this one, and has dropped no cut.
    fn replayed(&self) -> ByNeed<Shape> {
        let shape = Shape::new(self.detail.labels.restarted(), self.detail.tree.has_skips());
        let mut whole = ByNeed::start(self.code.clone(), shape, self.sharing, self.reach);
        for _ in 0..self.detail.steps {
            let before = whole.cells.len();
            while whole.search() == NextRule::Unknown {}
            whole.step();
            claim((whole.cells.len() - before) as u64 * CUT_BYTES);
        }
        whole
    }

    /// The term in `slot`, under `depth` binders, if no cut has been dropped. `depths` gets the depth of each cell.
    fn read(&self, mut slot: Slot, mut depth: u32, depths: &mut [u32]) -> Term {
        // First children are followed in a loop, since a list of cuts can be millions long.
        let top = slot;
        let mut term = loop {
            match self.subterm(slot) {
                Subterm::Entered(id) => {
                    depths[id.index()] = depth;
                    (slot, depth) = (Slot::first(id), depth + u32::from(self.kind(id).binds()));
                }
                Subterm::Variable(code, binder)
                | Subterm::Renamed(Renaming { argument: code, .. }, binder) => {
                    break Term::bound(depth - 1 - depths[binder.index()])
                        .with_origin(self.code[code].origin);
                }
                Subterm::Code(closure, _) => break self.read_closure(closure, 0, depth, depths),
            }
        };
        while slot != top {
            let (id, node) = (slot.cell(), &self.detail.tree[slot.cell()]);
            let right = match self.kind(id) {
                Kind::Abs => Term::bound(0),
                _ => deep(|| self.read(Slot::argument(id), depths[id.index()], depths)),
            };
            let origin = self.code[node.source].origin;
            term = Term::joined(self.kind(id), self.name(id), term, right, origin);
            slot = node.parent;
        }
        term
    }

    /// A closure under `depth` binders in all, of which `local` are its own.
    fn read_closure(
        &self,
        Closure { code, env }: Closure,
        local: u32,
        depth: u32,
        depths: &[u32],
    ) -> Term {
        if let Some(term) = self.code.original(code) {
            return term.clone();
        }
        let (origin, labels) = (self.code[code].origin, &self.detail.labels);
        let part = |code, binders| {
            self.read_closure(Closure { code, env }, local + binders, depth + binders, depths)
        };
        let name = |label| Some(labels.name(label, 0));
        match self.code[code].op {
            Op::Bound(index) if index < local => Term::bound(index).with_origin(origin),
            Op::Bound(index) => {
                let binder = self.detail.tree.binder(&self.cells, env, index - local);
                Term::bound(depth - 1 - depths[binder.index()]).with_origin(origin)
            }
            Op::Free(label) => Term::free(labels.name(label, 0)).with_origin(origin),
            Op::Abs(label, body) => {
                deep(|| Term::joined(Kind::Abs, name(label), part(body, 1), Term::bound(0), origin))
            }
            Op::App(t, u) => deep(|| Term::joined(Kind::App, None, part(t, 0), part(u, 0), origin)),
            Op::Cut(kind, label, u) => deep(|| {
                Term::joined(kind, name(label), part(code.body_of_cut(), 1), part(u, 0), origin)
            }),
        }
    }

    /// What a variable refers to whose binder is `cell`.
    fn binding(&self, cell: CellId) -> Binding {
        let is_chain = |cell: &CellId| self.cells[*cell].state == State::Renamings;
        let mut end = cell;
        while is_chain(&end) {
            end = self.cells[end].argument.env;
        }
        let chain = Some(cell).filter(is_chain).map(|cell| Chain(self.cells[cell].argument.code.0));
        match chain.and_then(|chain| self.detail.renamings.of(chain).next()) {
            Some(first) => self.renamed(first.naming, end),
            None => Binding::At(self.detail.tree[end].parent.into()),
        }
    }

    /// What a variable refers to whose cut has this `naming`, is left out, and in the end stands for `cut`.
    fn renamed(&self, naming: Naming, cut: CellId) -> Binding {
        let name = naming.name(&self.code, &self.detail.labels).unwrap_or_else(Name::elision);
        let (origin, at) = (self.code[naming.source].origin, self.detail.tree[cut].parent.into());
        Binding::Renamed { name, origin, at }
    }

    /// The cut whose value is about to be copied, if that is the next step.
    fn ready_cut(&self) -> Option<CellId> {
        (self.phase == Phase::Ready).then_some(self.detail.leaf.env)
    }

    /// Whether the search stands right in the argument of the cut that waited last.
    fn is_needed(&self) -> bool {
        matches!(self.frames.last(), Some(Frame::NeededBy(_)))
    }
}

impl Readable for ByNeed<Shape> {
    fn term(&self) -> Term {
        let read =
            |whole: &ByNeed<Shape>| whole.read(Slot::ROOT, 0, &mut vec![0; whole.cells.len()]);
        if self.kept.is_some() { read(&self.replayed()) } else { read(self) }
    }

    fn memory_to_read(&self) -> Memory {
        let cuts = self.detail.left_out + self.kept.unwrap_or(0).max(self.cells.len()) as u64;
        Memory(if self.kept.is_some() { cuts.saturating_mul(CUT_BYTES) } else { 0 })
    }

    fn cuts_left_out(&self) -> u64 {
        self.detail.left_out
    }

    fn duplicate(&self) -> Box<dyn Machine> {
        let mut copy = Box::new(self.clone());
        copy.watch(&[]);
        copy
    }

    fn browse(&self) -> &dyn Browse {
        self
    }

    fn landmarks(&self) -> Landmarks {
        let (hole, wait) = (self.detail.hole, self.detail.stack.waits.last());
        let (redex, subject, occurrence) = match (self.ready_cut(), self.frames.last()) {
            (Some(cut), _) => (cut, Slot::argument(cut), Some(hole)),
            (_, Some(Frame::AppliedTo(held))) => (held.env, hole, None),
            _ => {
                let cut = wait.map_or(CellId::EMPTY, |wait| wait.cut);
                (cut, hole, wait.map(|wait| wait.occurrence))
            }
        };
        let occurrence = occurrence.map(Spot::from);
        Landmarks { occurrence, ..Landmarks::at(self.detail.tree[redex].parent, subject) }
    }

    fn result(&self) -> Spot {
        self.detail.result.into()
    }

    fn stack_height(&self) -> Option<usize> {
        // A cut that holds an answer is the redex, and no longer waits.
        let has_answer = self.phase != Phase::Ready && self.is_needed();
        Some((self.detail.stack.height() as usize).saturating_sub(has_answer.into()))
    }

    fn visit_stack(&self, indices: Range<usize>, visit: &mut dyn FnMut(Waiting)) {
        let index = indices.start;
        let Shape { stack, renamings: names, tree, labels, .. } = &self.detail;
        let renamings_outside = |level: &Level| match *level {
            Level::Kept(wait) => wait.renamings_outside,
            Level::Folded(_, wait, between) => {
                u64::from(wait.renamings_outside).saturating_sub(between + 1) as u32
            }
        };
        let holds_variable = self.phase == Phase::Ready && self.is_needed();
        let mut levels = stack.levels_from(index as u64, names).peekable();
        let cuts = std::iter::from_fn(move || {
            let own = levels.next()?;
            let innermost =
                if holds_variable { renamings_outside(&own).saturating_add(1) } else { 0 };
            let renamings = levels.peek().map_or(innermost, renamings_outside);
            Some(match own {
                Level::Kept(wait) => (tree.naming(&self.cells, wait.cut), wait.cut, renamings),
                Level::Folded(cut, wait, _) => (cut.naming, wait.cut, renamings),
            })
        });
        let ready = self
            .ready_cut()
            .filter(|_| index as u64 <= stack.height())
            .map(|cut| (tree.naming(&self.cells, cut), cut, 0));
        cuts.chain(ready)
            .take(indices.len())
            .filter_map(|(naming, cut, renamings)| {
                let (name, origin) =
                    (naming.name(&self.code, labels)?, self.code[naming.source].origin);
                Some(Waiting { name, origin, cut: tree[cut].parent.into(), renamings })
            })
            .for_each(visit)
    }
}

/// An anchor is a slot.
impl Walk for ByNeed<Shape> {
    type Node = Subterm;

    fn top(&self) -> Anchor {
        Slot::ROOT.into()
    }

    fn node(&self, anchor: Anchor) -> Subterm {
        self.subterm(anchor.into())
    }

    fn parent(&self, anchor: Anchor) -> Option<(Anchor, usize)> {
        let slot = Slot::from(anchor);
        (slot != Slot::ROOT).then(|| (self.detail.tree[slot.cell()].parent.into(), slot.side()))
    }

    fn root(&self, &subterm: &Subterm) -> Root<Subterm> {
        let (closure, local) = match subterm {
            Subterm::Entered(id) => {
                let (kind, source) = (self.kind(id), self.detail.tree[id].source);
                let child = |slot: Slot| Some(Child::Anchored(slot.into()));
                let children = [
                    child(Slot::first(id)),
                    child(Slot::argument(id)).filter(|_| kind != Kind::Abs),
                ];
                return Root::inner(kind, self.name(id), self.code[source].origin, children);
            }
            Subterm::Variable(code, binder) => {
                return Root::variable(self.binding(binder), self.code[code].origin);
            }
            Subterm::Renamed(Renaming { naming, argument }, cut) => {
                return Root::variable(self.renamed(naming, cut), self.code[argument].origin);
            }
            Subterm::Code(closure, local) => (closure, local),
        };
        let (origin, name) =
            (self.code[closure.code].origin, |label| self.detail.labels.name(label, 0));
        let part = |code, binders| {
            let part = Subterm::Code(Closure { code, ..closure }, local + binders);
            Some(Child::Plain(part, self.code[code].size.into()))
        };
        let root = match self.code[closure.code].op {
            Op::Bound(index) if index < local => Root::variable(Binding::Index(index), origin),
            Op::Bound(index) => Root::variable(
                self.binding(self.detail.tree.binder(&self.cells, closure.env, index - local)),
                origin,
            ),
            Op::Free(label) => Root::variable(Binding::Free(name(label)), origin),
            Op::Abs(label, body) => {
                Root::inner(Kind::Abs, Some(name(label)), origin, [part(body, 1), None])
            }
            Op::App(t, u) => Root::inner(Kind::App, None, origin, [part(t, 0), part(u, 0)]),
            Op::Cut(kind, label, u) => {
                let children = [part(closure.code.body_of_cut(), 1), part(u, 0)];
                Root::inner(kind, Some(name(label)), origin, children)
            }
        };
        Root { closed: self.code.original(closure.code).cloned(), ..root }
    }
}
