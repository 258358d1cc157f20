//! A term that changes in place. Every node knows its parent, and every binder its occurrences.

use std::ops::{Index, IndexMut};

use crate::budget::{LargeVec, Memory};
use crate::rewrite::Scope;
use crate::term::{
    Anchor, Binding, Child, Flat, Kind, Name, NameCounts, NamesInUse, Origin, Root, Term, Walk,
    deep,
};

/// The index of a cell.
pub(super) type Id = u32;
/// No cell. The cell with this index holds the root as its first child.
pub(super) const NIL: Id = 0;

/// What the search knew when it last came down to a cell.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub scope: Scope,
    pub depth: u32,
    /// The innermost cut that has the cell in its argument.
    pub holder: Id,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub kind: Kind,
    pub name: Option<Name>,
    pub origin: Origin,
    pub parent: Id,
    /// For a variable, the previous and the next occurrence instead.
    pub children: [Id; 2],
    /// For a variable its binder; for a binder its first occurrence.
    pub link: Id,
    /// Pairs a blocked distributor with an occurrence that blocks it.
    pub blocker: Id,
    /// Scratch space for one traversal; zero outside it.
    pub mark: u32,
    /// A bit for each scope in which the subterm is known to have no step.
    pub settled: u8,
    pub visit: Visit,
}

impl Cell {
    fn new(kind: Kind, name: Option<Name>, origin: Origin) -> Cell {
        let visit = Visit { scope: Scope::R, depth: 0, holder: NIL };
        Cell {
            kind,
            name,
            origin,
            parent: NIL,
            children: [NIL; 2],
            link: NIL,
            blocker: NIL,
            mark: 0,
            settled: 0,
            visit,
        }
    }
}

#[derive(Clone)]
pub(super) struct Cells {
    all: LargeVec<Cell>,
    spare: Vec<Id>,
    pub name_counts: NameCounts,
    /// The distributors that have lost their blockers.
    pub unblocked: Vec<Id>,
}

impl Index<Id> for Cells {
    type Output = Cell;

    fn index(&self, id: Id) -> &Cell {
        &self.all[id as usize]
    }
}

impl IndexMut<Id> for Cells {
    fn index_mut(&mut self, id: Id) -> &mut Cell {
        &mut self.all[id as usize]
    }
}

impl Cells {
    pub fn new(flat: &Flat) -> Cells {
        let mut all = Vec::with_capacity(2 * flat.len() + 1);
        all.push(Cell::new(Kind::Abs, None, Origin::NONE));
        let mut cells = Cells {
            all: all.into(),
            spare: Vec::new(),
            name_counts: NameCounts::default(),
            unblocked: Vec::new(),
        };
        for at in flat.positions() {
            let id = cells.add(flat.kind(at), flat.term(at).name(), flat.origin(at));
            let slot = flat
                .parent(at)
                .map_or((NIL, 0), |parent| (parent.0 + 1, usize::from(parent.left() != at)));
            cells.put(slot, id);
        }
        for at in flat.positions().rev() {
            if let Some(binder) = flat.binder(at) {
                cells.bind(at.0 + 1, binder.0 + 1);
            }
        }
        cells
    }

    pub fn size(&self) -> u64 {
        (self.all.len() - 1 - self.spare.len()) as u64
    }

    pub fn memory(&self) -> Memory {
        Memory::of(&self.all) + Memory::of(&self.spare) + self.name_counts.memory()
    }

    /// A new cell, not yet in the term.
    pub fn add(&mut self, kind: Kind, name: Option<Name>, origin: Origin) -> Id {
        if let Some(name) = name {
            self.name_counts.add(kind, name);
        }
        let Some(id) = self.spare.pop() else {
            self.all.push(Cell::new(kind, name, origin));
            return self.all.len() as Id - 1;
        };
        self[id] = Cell::new(kind, name, origin);
        id
    }

    /// Gives a binder another kind and name; its occurrences stay.
    pub fn recast(&mut self, binder: Id, kind: Kind, name: Name) {
        let Cell { kind: old_kind, name: old_name, .. } = self[binder];
        if let Some(name) = old_name {
            self.name_counts.remove(old_kind, name);
        }
        self.name_counts.add(kind, name);
        (self[binder].kind, self[binder].name) = (kind, Some(name));
    }

    /// Makes `variable` the first occurrence of `binder`.
    fn bind(&mut self, variable: Id, binder: Id) {
        let next = std::mem::replace(&mut self[binder].link, variable);
        (self[variable].link, self[variable].children) = (binder, [NIL, next]);
        if next != NIL {
            self[next].children[0] = variable;
        }
    }

    /// A new occurrence of the variable of `binder`.
    pub fn variable(&mut self, binder: Id, origin: Origin) -> Id {
        let variable = self.add(Kind::Var, None, origin);
        self.bind(variable, binder);
        variable
    }

    /// The occurrences of the variable of `binder`; left to right, as loaded or copied.
    pub fn occurrences(&self, binder: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(self[binder].link), |&id| Some(self[id].children[1]))
            .take_while(|&id| id != NIL)
    }

    /// Breaks the pairing of `distributor` with its blocker, so that it is looked at again.
    pub fn unblock(&mut self, distributor: Id) {
        let blocker = std::mem::replace(&mut self[distributor].blocker, NIL);
        self[blocker].blocker = NIL;
        self.unblocked.push(distributor);
    }

    /// Frees one cell.
    pub fn remove(&mut self, id: Id) {
        let Cell { kind, name, children: [previous, next], link, blocker, .. } = self[id];
        if let Some(name) = name {
            self.name_counts.remove(kind, name);
        }
        if kind == Kind::Var && link != NIL {
            *(if previous == NIL {
                &mut self[link].link
            } else {
                &mut self[previous].children[1]
            }) = next;
            if next != NIL {
                self[next].children[0] = previous;
            }
            if blocker != NIL {
                self.unblock(blocker);
            }
        }
        self.spare.push(id);
    }

    /// The children of `id`.
    pub fn children(&self, id: Id) -> impl DoubleEndedIterator<Item = Id> + use<> {
        let children = if self[id].kind == Kind::Var { [NIL; 2] } else { self[id].children };
        children.into_iter().filter(|&child| child != NIL)
    }

    /// Frees a subterm.
    pub fn erase(&mut self, id: Id) {
        self.children(id).for_each(|child| deep(|| self.erase(child)));
        self.remove(id);
    }

    /// The parent of `id`, and which child of it `id` is.
    pub fn slot(&self, id: Id) -> (Id, usize) {
        let parent = self[id].parent;
        (parent, usize::from(self[parent].children[0] != id))
    }

    pub fn put(&mut self, (parent, side): (Id, usize), child: Id) {
        self[parent].children[side] = child;
        self[child].parent = parent;
    }

    /// Gives `parent` both its children.
    pub fn join(&mut self, parent: Id, left: Id, right: Id) -> Id {
        self.put((parent, 0), left);
        self.put((parent, 1), right);
        parent
    }

    /// The application `L<id> u`, if there is one, and whether it is above `landmark`.
    pub fn application_of(&self, mut id: Id, landmark: Id) -> Option<(Id, bool)> {
        let mut above = false;
        loop {
            above |= id == landmark;
            let (parent, 0) = self.slot(id) else { return None };
            match self[parent].kind {
                Kind::App => return Some((parent, above)),
                Kind::Sub | Kind::Dist => id = parent,
                _ => return None,
            }
        }
    }

    /// Makes the `lambda` of the function of `application` into a cut of its argument.
    pub fn distant_beta(&mut self, application: Id, lambda: Id) -> Option<()> {
        let [list, argument] = self[application].children;
        self.recast(lambda, Kind::Sub, self.name_counts.for_cut(self[lambda].name?));
        self.put((lambda, 1), argument);
        self.put(self.slot(application), list);
        self.remove(application);
        Some(())
    }

    /// A copy of a subterm. Its parts with no `dB`-redex start settled; all do if `no_db`.
    pub fn copy(&mut self, id: Id, no_db: bool) -> Id {
        let Cell { kind, name, origin, children, link, .. } = self[id];
        let copy = match kind {
            Kind::Var if link != NIL => {
                self.variable(if self[link].mark == NIL { link } else { self[link].mark }, origin)
            }
            _ => self.add(kind, name, origin),
        };
        let mut settled = true;
        self[id].mark = copy;
        for original in self.children(id).rev() {
            let child = deep(|| self.copy(original, no_db));
            let side = usize::from(original != children[0]);
            self.put((copy, side), child);
            settled &= self[child].settled != 0
                && (kind, side, self[child].kind) != (Kind::App, 0, Kind::Abs);
        }
        self[id].mark = NIL;
        self[copy].settled = if settled || no_db { u8::MAX } else { 0 };
        copy
    }

    /// The whole term.
    pub fn term(&self) -> Term {
        self.read(self[NIL].children[0], 0, &mut vec![0; self.all.len()])
    }

    fn read(&self, id: Id, depth: u32, depths: &mut [u32]) -> Term {
        let Cell { kind, name, origin, children: [left, right], link, .. } = self[id];
        depths[id as usize] = depth;
        deep(|| match (kind, name) {
            (Kind::Var, None) => Term::bound(depth - 1 - depths[link as usize]),
            (Kind::Var, Some(name)) => Term::free(name),
            (_, None) => Term::app(self.read(left, depth, depths), self.read(right, depth, depths)),
            (Kind::Abs, Some(name)) => Term::abs(name, self.read(left, depth + 1, depths)),
            (_, Some(name)) => Term::cut(
                kind,
                name,
                self.read(left, depth + 1, depths),
                self.read(right, depth, depths),
            ),
        })
        .with_origin(origin)
    }
}

/// Every cell is an anchor.
impl Walk for Cells {
    type Node = Id;

    fn top(&self) -> Anchor {
        Anchor(self[NIL].children[0])
    }

    fn node(&self, anchor: Anchor) -> Id {
        anchor.0
    }

    fn parent(&self, anchor: Anchor) -> Option<(Anchor, usize)> {
        let (parent, side) = self.slot(anchor.0);
        (parent != NIL).then_some((Anchor(parent), side))
    }

    fn root(&self, &id: &Id) -> Root<Id> {
        let Cell { kind, name, origin, children, link, .. } = self[id];
        let child = |child| (child != NIL).then_some(Child::Anchored(Anchor(child)));
        match kind {
            Kind::Var => {
                Root::variable(name.map_or(Binding::At(Anchor(link)), Binding::Free), origin)
            }
            _ => Root::inner(kind, name, origin, children.map(child)),
        }
    }
}
