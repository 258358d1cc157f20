//! `lsc`, `full` and `beta-eta`, on a term that changes in place.
//!
//! A step costs what it copies or drops. The search goes on in pre-order from the last step, which
//! can make new redexes before that place only among the nodes above it. Those are kept as candidates.

use std::collections::BTreeMap;

use super::Landmarks;
use super::cells::{Cell, Cells, Id, NIL};
use super::interface::{Footprint, Machine, PAUSE, Readable};
use crate::budget::Memory;
use crate::rewrite::{Calculus, NextRule, Rule};
use crate::term::{Anchor, Browse, Flat, Kind, Origin, Spot, Term};

#[derive(Clone)]
pub(super) struct WholeTermMachine {
    cells: Cells,
    calculus: Calculus,
    /// No cell before this one in pre-order is a redex, but for the `candidates`. [`NIL`] at the end.
    frontier: Id,
    /// The cells above the frontier that a step may have made redexes, by their depth.
    candidates: BTreeMap<u32, Id>,
    /// The redex that has been found, and then the cell that its step wrote.
    found: Id,
}

impl WholeTermMachine {
    /// The machine for `flat`, which is pure if the `calculus` needs that.
    pub fn new(flat: &Flat, calculus: Calculus) -> WholeTermMachine {
        let cells = Cells::new(flat);
        let root = cells[NIL].children[0];
        WholeTermMachine {
            cells,
            calculus,
            frontier: root,
            candidates: BTreeMap::new(),
            found: root,
        }
    }

    /// The `t` of `L<t>`.
    fn core(&self, mut id: Id) -> Id {
        while self.cells[id].kind.is_cut() {
            id = self.cells[id].children[0];
        }
        id
    }

    /// The rule that may fire at `id`.
    fn rule(&self, id: Id) -> Option<Rule> {
        let Cell { kind, children: [left, _], link, .. } = self.cells[id];
        let is_lambda = |id: Id| self.cells[id].kind == Kind::Abs;
        match (kind, self.calculus) {
            (Kind::App, Calculus::BetaEta) => is_lambda(left).then_some(Rule::Beta),
            (Kind::App, _) => is_lambda(self.core(left)).then_some(Rule::DB),
            (Kind::Abs, Calculus::BetaEta) => {
                let passes_on =
                    self.cells[left].kind == Kind::App && self.cells[left].children[1] == link;
                (passes_on && self.cells.occurrences(id).nth(1).is_none()).then_some(Rule::Eta)
            }
            (Kind::Sub | Kind::Dist, Calculus::Full) => Some(Rule::Subst),
            (Kind::Sub | Kind::Dist, _) => (link == NIL).then_some(Rule::Gc),
            (Kind::Var, Calculus::Linear) => self.cells[link].kind.is_cut().then_some(Rule::Linear),
            (Kind::Abs | Kind::Var, _) => None,
        }
    }

    /// What the redex that has been found fires, copies or drops.
    fn subject(&self) -> Id {
        let Cell { kind, children: [left, right], link, .. } = self.cells[self.found];
        match kind {
            Kind::App => self.core(left),
            Kind::Abs => self.found,
            Kind::Sub | Kind::Dist => right,
            Kind::Var => self.cells[link].children[1],
        }
    }

    /// Moves the frontier on in pre-order.
    fn advance(&mut self) {
        let (mut id, mut next) = (self.frontier, self.cells.children(self.frontier).next());
        while next.is_none() && id != NIL {
            let (parent, side) = self.cells.slot(id);
            (id, next) = (parent, self.cells.children(parent).nth(side + 1));
        }
        self.frontier = next.unwrap_or(NIL);
        self.cells[self.frontier].visit.depth = self.cells[id].visit.depth + 1;
    }

    /// Notes that the cell `id`, which is above the frontier, may have become a redex.
    fn suspect(&mut self, id: Id) {
        if id != NIL {
            self.candidates.insert(self.cells[id].visit.depth, id);
        }
    }

    /// The cells of a subterm, in pre-order.
    fn below(&self, top: Id) -> Vec<Id> {
        let (mut all, mut pending) = (Vec::new(), vec![top]);
        while let Some(id) = pending.pop() {
            all.push(id);
            pending.extend(self.cells.children(id).rev());
        }
        all
    }

    /// Frees a subterm that has not been copied. The binders outside it lose occurrences.
    fn drop_subterm(&mut self, top: Id) {
        let all = self.below(top);
        all.iter().for_each(|&id| self.cells[id].mark = 1);
        for &id in &all {
            let Cell { kind, link, .. } = self.cells[id];
            if kind == Kind::Var && self.cells[link].mark == 0 {
                self.suspect(link);
            }
        }
        self.cells.erase(top);
    }

    /// Puts a copy of `value` in the place of `occurrence`, and gives it.
    fn replace(&mut self, occurrence: Id, value: Id) -> Id {
        let copy = self.cells.copy(value, false);
        self.cells.put(self.cells.slot(occurrence), copy);
        self.cells.remove(occurrence);
        copy
    }

    /// The nodes in `count` copies of `value`, unless they would make the term larger than `max_size`.
    fn room_for(&self, count: usize, value: Id, max_size: u64) -> Option<u64> {
        let copied = if count == 0 { 0 } else { count as u64 * self.below(value).len() as u64 };
        (self.cells.size() + copied <= max_size || count == 0).then_some(copied)
    }

    /// Copies `value` to each occurrence of the variable of `binder`, and frees both. Gives the body of
    /// `binder`, which is in no place yet, and the nodes copied.
    fn substitute(&mut self, binder: Id, value: Id, max_size: u64) -> Option<(Id, u64)> {
        let copied = self.room_for(self.cells.occurrences(binder).count(), value, max_size)?;
        while self.cells[binder].link != NIL {
            self.replace(self.cells[binder].link, value);
        }
        if copied == 0 {
            self.drop_subterm(value)
        } else {
            self.cells.erase(value)
        }
        let body = self.cells[binder].children[0];
        self.cells.remove(binder);
        Some((body, copied))
    }

    /// Fires `redex`. Gives the cell for its place, the one that shows the step best, and the nodes copied.
    fn contract(&mut self, redex: Id, max_size: u64) -> Option<(Id, Id, u64)> {
        let (Cell { kind, children: [left, right], link, .. }, subject) =
            (self.cells[redex], self.subject());
        let (result, copied) = match kind {
            Kind::App if self.calculus != Calculus::BetaEta => {
                self.cells.distant_beta(redex, subject)?;
                return Some((left, subject, 0));
            }
            Kind::App => {
                let substituted = self.substitute(left, right, max_size)?;
                self.cells.remove(redex);
                substituted
            }
            Kind::Sub | Kind::Dist => self.substitute(redex, right, max_size)?,
            Kind::Var => {
                let copied = self.room_for(1, subject, max_size)?;
                self.suspect(link);
                (self.replace(redex, subject), copied)
            }
            Kind::Abs => {
                let function = self.cells[left].children[0];
                [link, left, redex].into_iter().for_each(|id| self.cells.remove(id));
                (function, 0)
            }
        };
        Some((result, result, copied))
    }
}

impl Machine for WholeTermMachine {
    fn seek(&mut self) -> NextRule {
        while let Some((_, &id)) = self.candidates.first_key_value() {
            if let Some(rule) = self.rule(id) {
                self.found = id;
                return NextRule::Step(rule);
            }
            self.candidates.pop_first();
        }
        for _ in 0..PAUSE {
            if self.frontier == NIL {
                return NextRule::Normal;
            } else if let Some(rule) = self.rule(self.frontier) {
                self.found = self.frontier;
                return NextRule::Step(rule);
            }
            self.advance();
        }
        NextRule::Unknown
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let (redex, slot) = (self.found, self.cells.slot(self.found));
        let Cell { kind, visit, .. } = self.cells[redex];
        let (result, written, copied) = self.contract(redex, max_size)?;
        self.cells.put(slot, result);
        self.candidates.remove(&visit.depth);
        self.found = written;
        // A `gc` above the frontier changes nothing between the two, so that need not be searched again.
        if kind.is_cut() && redex != self.frontier {
            return Some(copied);
        }
        self.candidates.split_off(&visit.depth);
        (self.frontier, self.cells[result].visit) = (result, visit);
        if self.calculus == Calculus::BetaEta {
            [slot.0, self.cells[slot.0].parent].into_iter().for_each(|id| self.suspect(id));
        } else if self.cells[self.core(result)].kind == Kind::Abs
            && let Some((application, _)) = self.cells.application_of(result, result)
        {
            self.suspect(application);
        }
        Some(copied)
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

impl Readable for WholeTermMachine {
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
        Landmarks::at(self.result(), Anchor(self.subject()))
    }

    fn result(&self) -> Spot {
        Anchor(self.found).into()
    }
}
