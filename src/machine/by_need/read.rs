//! The tree as a term, whole or in parts.

use super::cells::{Link, NIL, Role, Slot};
use super::code::Op;
use super::tree::{Frame, Tree};
use crate::machine::Landmarks;
use crate::machine::interface::{Machine, Readable};
use crate::rewrite::Waiting;
use crate::term::{Anchor, Binding, Browse, Child, Kind, Root, Spot, Term, Walk, deep};

impl From<Slot> for Spot {
    fn from(slot: Slot) -> Spot {
        Anchor::from(slot).into()
    }
}

impl Tree {
    fn link(&self, slot: Slot) -> Link {
        if slot == self.hole { self.focus } else { self.cells.get(slot) }
    }

    /// The term in `slot`, under `depth` binders. `depths` gets that of each cell.
    fn read(&self, mut slot: Slot, mut depth: u32, depths: &mut [u32]) -> Term {
        // First children are followed in a loop, since a list of cuts can be millions long.
        let top = slot;
        while let Some(id) = self.link(slot).cell() {
            depths[id.index()] = depth;
            depth += u32::from(self.cells[id].role != Role::Application);
            slot = Slot::of(id, 0);
        }
        let mut term = self.read_closure(self.link(slot), 0, depth, depths);
        while slot != top {
            let (id, cell) = (slot.cell(), &self.cells[slot.cell()]);
            let right = match cell.role {
                Role::Lambda => Term::bound(0),
                _ => deep(|| self.read(Slot::of(id, 1), depths[id.index()], depths)),
            };
            term = Term::joined(
                cell.role.kind(),
                self.name(cell),
                term,
                right,
                self.code[cell.source].origin,
            );
            slot = cell.parent;
        }
        term
    }

    /// A closure under `depth` binders in all, of which `local` are its own.
    fn read_closure(
        &self,
        Link { code, env }: Link,
        local: u32,
        depth: u32,
        depths: &[u32],
    ) -> Term {
        if let Some(term) = self.code.original(code) {
            return term.clone();
        }
        let origin = self.code[code].origin;
        let part = |code, binders| {
            self.read_closure(Link { code, env }, local + binders, depth + binders, depths)
        };
        let name = |label| Some(self.labels.name(label, 0));
        match self.code[code].op {
            Op::Bound(index) if index < local => Term::bound(index).with_origin(origin),
            Op::Bound(index) => {
                Term::bound(depth - 1 - depths[self.cells.binder(env, index - local).index()])
                    .with_origin(origin)
            }
            Op::Free(label) => Term::free(self.labels.name(label, 0)).with_origin(origin),
            Op::Abs(label, body) => {
                deep(|| Term::joined(Kind::Abs, name(label), part(body, 1), Term::bound(0), origin))
            }
            Op::App(t, u) => deep(|| Term::joined(Kind::App, None, part(t, 0), part(u, 0), origin)),
            Op::Cut(kind, label, u) => deep(|| {
                Term::joined(kind, name(label), part(code.body_of_cut(), 1), part(u, 0), origin)
            }),
        }
    }

    /// Whether the redex is the cut that waited last, which now holds an answer.
    fn has_answer(&self) -> bool {
        self.ready.is_none() && self.frames.last() == Some(Frame::Needed)
    }
}

impl Readable for Tree {
    fn term(&self) -> Term {
        self.read(Slot::ROOT, 0, &mut vec![0; self.cells.0.len()])
    }

    fn duplicate(&self) -> Box<dyn Machine> {
        let mut tree = Box::new(self.clone());
        tree.watch(&[]);
        tree
    }

    fn browse(&self) -> &dyn Browse {
        self
    }

    fn landmarks(&self) -> Landmarks {
        let (redex, subject, occurrence) = match (self.ready, self.frames.last(), self.waits.last())
        {
            (Some(cut), ..) => (cut, Slot::of(cut, 1), Some(self.hole)),
            (_, Some(Frame::Function(application)), _) => (application, self.hole, None),
            (.., wait) => {
                (wait.map_or(NIL, |wait| wait.cut), self.hole, wait.map(|wait| wait.occurrence))
            }
        };
        Landmarks {
            at: self.cells[redex].parent.into(),
            subject: subject.into(),
            occurrence: occurrence.map(Spot::from),
        }
    }

    fn result(&self) -> Spot {
        self.result.into()
    }

    fn stack_height(&self) -> Option<usize> {
        Some(self.waits.len().saturating_sub(self.has_answer().into()))
    }

    fn waiting(&self, index: usize) -> Option<Waiting> {
        let (cut, renamings) = match self.waits.len().checked_sub(index)? {
            0 => (self.ready?, 0),
            1 if self.ready.is_some() && self.frames.last() == Some(Frame::Needed) => {
                (self.waits[index].cut, self.waits[index].renamings_outside + 1)
            }
            1 => (self.waits[index].cut, 0),
            _ => (self.waits[index].cut, self.waits[index + 1].renamings_outside),
        };
        let cell = &self.cells[cut];
        Some(Waiting {
            name: self.name(cell)?,
            origin: self.code[cell.source].origin,
            cut: cell.parent.into(),
            renamings,
        })
    }
}

/// An anchor is a slot. A node is what hangs there, or a part of a closure with the number of that
/// closure's own binders above it.
impl Walk for Tree {
    type Node = (Link, u32);

    fn top(&self) -> Anchor {
        Slot::ROOT.into()
    }

    fn node(&self, anchor: Anchor) -> (Link, u32) {
        (self.link(anchor.into()), 0)
    }

    fn parent(&self, anchor: Anchor) -> Option<(Anchor, usize)> {
        let slot = Slot::from(anchor);
        (slot.cell() != NIL).then(|| (self.cells[slot.cell()].parent.into(), slot.side()))
    }

    fn root(&self, &(link, local): &(Link, u32)) -> Root<(Link, u32)> {
        if let Some(id) = link.cell() {
            let (cell, child) =
                (&self.cells[id], |side| Some(Child::Anchored(Slot::of(id, side).into())));
            let children = [child(0), child(1).filter(|_| cell.role != Role::Lambda)];
            return Root::inner(
                cell.role.kind(),
                self.name(cell),
                self.code[cell.source].origin,
                children,
            );
        }
        let (origin, name) = (self.code[link.code].origin, |label| self.labels.name(label, 0));
        let part = |code, binders| {
            Some(Child::Plain(
                (Link { code, ..link }, local + binders),
                self.code[code].size.into(),
            ))
        };
        let root = match self.code[link.code].op {
            Op::Bound(index) if index < local => Root::variable(Binding::Index(index), origin),
            Op::Bound(index) => {
                let binder = &self.cells[self.cells.binder(link.env, index - local)];
                Root::variable(Binding::At(binder.parent.into()), origin)
            }
            Op::Free(label) => Root::variable(Binding::Free(name(label)), origin),
            Op::Abs(label, body) => {
                Root::inner(Kind::Abs, Some(name(label)), origin, [part(body, 1), None])
            }
            Op::App(t, u) => Root::inner(Kind::App, None, origin, [part(t, 0), part(u, 0)]),
            Op::Cut(kind, label, u) => Root::inner(
                kind,
                Some(name(label)),
                origin,
                [part(link.code.body_of_cut(), 1), part(u, 0)],
            ),
        };
        Root { closed: self.code.original(link.code).cloned(), ..root }
    }
}
