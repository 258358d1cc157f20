//! `R`, `sub` and `name`, on a term that changes in place.
//!
//! A step costs its redex and the occurrences that it replaces. The search for the next redex
//! goes on from the last one and skips subterms known to have no step. Only two things can make a
//! redex above the last one, and the rules report both: a λ that lands in function position, and
//! a distributor that loses the occurrence that blocked it.

mod rules;

use super::Landmarks;
use super::cells::{Cell, Cells, Id, NIL, Visit};
use super::interface::{Footprint, Machine, PAUSE, Readable};
use crate::budget::Memory;
use crate::rewrite::{NextRule, Rule, Scope};
use crate::term::{Anchor, Browse, Flat, Kind, Origin, Spot, Term};

#[derive(Clone)]
pub(super) struct Replication {
    cells: Cells,
    root_scope: Scope,
    /// Nothing before this cell in pre-order is a redex. [`NIL`] once the term is normal.
    cursor: Id,
    /// The outermost and innermost cuts of the list that the last `dB` made. The next `dB` of a
    /// spine has that list as its `L`, and would otherwise walk it again.
    last_list: Option<(Id, Id)>,
    written: Id,
}

impl Replication {
    pub fn new(flat: &Flat, root_scope: Scope) -> Replication {
        let mut cells = Cells::new(flat);
        let cursor = cells[NIL].children[0];
        cells[cursor].visit = Visit { scope: root_scope, depth: 0, holder: NIL };
        Replication { cells, root_scope, cursor, last_list: None, written: cursor }
    }

    /// The `t` of `L<t>`.
    fn core(&self, mut id: Id) -> Id {
        while self.cells[id].kind.is_cut() {
            id = self
                .last_list
                .filter(|&(outermost, _)| outermost == id)
                .map_or(id, |(_, innermost)| innermost);
            id = self.cells[id].children[0];
        }
        id
    }

    /// What the redex under the cursor fires or copies.
    fn subject(&self) -> Id {
        let redex = &self.cells[self.cursor];
        self.core(redex.children[usize::from(redex.kind.is_cut())])
    }

    /// The rule that may fire at `id`.
    fn rule(&mut self, id: Id) -> Option<Rule> {
        let cell = &self.cells[id];
        let ([left, right], scope) = (cell.children, cell.visit.scope);
        match cell.kind {
            Kind::App if scope.allows_db() && self.cells[self.core(left)].kind == Kind::Abs => {
                Some(Rule::DB)
            }
            Kind::Sub if scope.allows_sub() => {
                Some(Rule::for_substituted(self.cells[self.core(right)].kind))
            }
            Kind::Dist if scope.allows_sub() => (!self.is_blocked(id)).then_some(Rule::Abs),
            _ => None,
        }
    }

    /// Moves the cursor to a child of `id`, if a step may be in there.
    fn enter(&mut self, id: Id, side: usize) -> bool {
        let cell = &self.cells[id];
        let (child, Visit { scope, depth, holder }) = (cell.children[side], cell.visit);
        let holder = if side == 1 && cell.kind.is_cut() { id } else { holder };
        let Some(scope) = scope.children(cell.kind)[side] else { return false };
        if self.cells[child].settled & (1 << scope as u8) != 0 {
            return false;
        }
        self.cells[child].visit = Visit { scope, depth: depth + 1, holder };
        self.cursor = child;
        true
    }

    /// Moves the cursor on in pre-order from a cell that is no redex.
    fn advance(&mut self) {
        let mut id = self.cursor;
        if self.enter(id, 0) || self.enter(id, 1) {
            return;
        }
        while id != NIL {
            self.cells[id].settled |= 1 << self.cells[id].visit.scope as u8;
            let (parent, side) = self.cells.slot(id);
            if parent != NIL && side == 0 && self.enter(parent, 1) {
                return;
            }
            id = parent;
        }
        self.cursor = NIL;
    }

    /// Forgets that the cells above `id` had no step.
    fn unsettle_above(&mut self, id: Id) {
        let mut id = self.cells[id].parent;
        while std::mem::take(&mut self.cells[id].settled) != 0 {
            id = self.cells[id].parent;
        }
    }
}

impl Machine for Replication {
    fn seek(&mut self) -> NextRule {
        for _ in 0..PAUSE {
            if self.cursor == NIL {
                return NextRule::Normal;
            }
            if let Some(rule) = self.rule(self.cursor) {
                return NextRule::Step(rule);
            }
            self.advance();
        }
        NextRule::Unknown
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let visit = self.cells[self.cursor].visit;
        let fired = self.contract(self.cursor, max_size)?;
        self.cells[fired.result].visit = visit;
        (self.cursor, self.written) = (fired.result, fired.written);
        let above = std::mem::take(&mut self.cells.unblocked).into_iter().chain(fired.applied);
        for id in above {
            if self.cells[id].visit.depth < self.cells[self.cursor].visit.depth
                && self.rule(id).is_some()
            {
                self.cursor = id;
            }
        }
        Some(fired.copied)
    }

    fn size(&self) -> u64 {
        self.cells.size()
    }

    fn footprint(&self) -> Footprint {
        Footprint::of_tables(self.cells.memory())
    }

    fn charged(&self) -> Origin {
        self.cells[self.subject()].origin
    }

    fn node_memory(&self) -> Option<Memory> {
        Some(Memory(size_of::<Cell>() as u64))
    }

    fn readable(&self) -> Option<&dyn Readable> {
        Some(self)
    }
}

impl Readable for Replication {
    fn term(&self) -> Term {
        self.cells.term()
    }

    fn duplicate(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn browse(&self) -> &dyn Browse {
        &self.cells
    }

    fn landmarks(&self) -> Landmarks {
        Landmarks::at(Anchor(self.cursor), Anchor(self.subject()))
    }

    fn result(&self) -> Spot {
        Anchor(self.written).into()
    }
}
