//! The five rules of `R`, as changes of pointers.

use super::Replication;
use crate::machine::cells::{Id, NIL};
use crate::rewrite::Scope;
use crate::term::{Kind, NamesInUse};

/// What a step did.
pub(super) struct Fired {
    /// The cell in the place of the redex.
    pub result: Id,
    /// The cell in it that shows the step best.
    pub written: Id,
    pub copied: u64,
    /// An application above the result that may have become a redex.
    pub applied: Option<Id>,
}

impl Replication {
    /// Fires the redex at `redex`, unless the term would grow past `max_size`.
    pub(super) fn contract(&mut self, redex: Id, max_size: u64) -> Option<Fired> {
        let kind = self.cells[redex].kind;
        if kind == Kind::App {
            return self.distant_beta(redex);
        }
        self.last_list = None;
        if kind == Kind::Dist {
            return self.abs(redex, max_size);
        }
        let (x, list) = (self.cells[redex].name?, self.cells[redex].children[1]);
        let core = self.core(list);
        let (outside, inside) = (self.cells.slot(redex), self.cells.slot(core));
        let [u, s] = self.cells[core].children;
        let (contractum, copied) = match self.cells[core].kind {
            Kind::Abs => {
                let (name, origin) = (self.cells.name_counts.for_body(), self.cells[u].origin);
                let z = self.cells.add(Kind::Sub, Some(name), origin);
                let body = self.cells.variable(z, origin);
                self.cells.join(z, body, u);
                self.cells.put((core, 0), z);
                self.cells.put((redex, 1), core);
                self.cells.recast(redex, Kind::Dist, x);
                self.cells[core].settled = 0;
                (redex, 0)
            }
            Kind::App => {
                let uses = self.cells.occurrences(redex).count() as u64;
                if self.cells.size() + 2 * uses > max_size {
                    return None;
                }
                let names = self.cells.name_counts.fresh_pair(x);
                let [(y, left), (z, right)] = [(names[0], u), (names[1], s)].map(|(name, part)| {
                    let origin = self.cells[part].origin;
                    let cut = self.cells.add(Kind::Sub, Some(name), origin);
                    (cut, self.cells.variable(cut, origin))
                });
                self.cells.join(core, left, right);
                let (t, _) = self.substitute(redex, core);
                self.cells.join(y, t, u);
                (self.cells.join(z, y, s), uses)
            }
            _ => {
                let uses = self.cells.occurrences(redex).count() as u64;
                (self.substitute(redex, core).0, uses)
            }
        };
        Some(Fired {
            written: contractum,
            result: self.at_a_distance(outside, list, inside, core, contractum),
            copied,
            applied: None,
        })
    }

    /// Puts `L<contractum>` at `outside`. `L` starts at `list`, and had `core` at `inside`.
    fn at_a_distance(
        &mut self,
        outside: (Id, usize),
        list: Id,
        inside: (Id, usize),
        core: Id,
        contractum: Id,
    ) -> Id {
        let result = if list == core { contractum } else { list };
        if list != core {
            self.cells.put(inside, contractum);
        }
        self.cells.put(outside, result);
        result
    }

    fn distant_beta(&mut self, redex: Id) -> Option<Fired> {
        let list = self.cells[redex].children[0];
        let (cut, holder) = (self.core(list), self.cells[redex].visit.holder);
        self.cells.distant_beta(redex, cut)?;
        self.cells[cut].settled = 0;
        self.unsettle_above(cut);
        self.last_list = Some((list, cut));
        // The blocker may have been a variable of this λ, or of one in the argument.
        if holder != NIL {
            self.cells.unblock(holder);
        }
        let exposed = self.cells[self.core(cut)].kind == Kind::Abs;
        let applied = if exposed { self.cells.application_of(list, list) } else { None };
        Some(Fired {
            result: list,
            written: cut,
            copied: 0,
            applied: applied.map(|(application, _)| application),
        })
    }

    fn abs(&mut self, redex: Id, max_size: u64) -> Option<Fired> {
        let lambda = self.cells[redex].children[1];
        let (cuts, pure): (Vec<Id>, Vec<Id>) =
            self.unlifted(lambda).partition(|&id| self.cells[id].kind.is_cut());
        let copied = self.cells.occurrences(redex).count() as u64 * pure.len() as u64;
        if self.cells.size() + copied > max_size {
            return None;
        }
        for &cut in &cuts {
            self.cells.put(self.cells.slot(cut), self.cells[cut].children[0]);
        }
        let outside = self.cells.slot(redex);
        let (mut result, applied) = self.substitute(redex, lambda);
        for &cut in cuts.iter().rev() {
            self.cells.put((cut, 0), result);
            result = cut;
        }
        self.cells.put(outside, result);
        Some(Fired { result, written: result, copied, applied })
    }

    /// The cells of a subterm that are in no cut's argument, right to left.
    fn unlifted(&self, top: Id) -> impl Iterator<Item = Id> {
        let mut pending = vec![top];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending.extend(self.cells.children(id).take(if self.cells[id].kind.is_cut() {
                1
            } else {
                2
            }));
            Some(id)
        })
    }

    /// Copies `value` to each occurrence of the variable of `cut`, then frees both. Gives the body,
    /// and the application above the cut whose function has become a λ, if there is one.
    fn substitute(&mut self, cut: Id, value: Id) -> (Id, Option<Id>) {
        let mut applied = None;
        while self.cells[cut].link != NIL {
            let occurrence = self.cells[cut].link;
            let copy = self.cells.copy(value, self.root_scope == Scope::Sub);
            self.cells.put(self.cells.slot(occurrence), copy);
            self.cells.remove(occurrence);
            let lands = self.cells[copy].kind == Kind::Abs && self.root_scope != Scope::Sub;
            let application = if lands { self.cells.application_of(copy, cut) } else { None };
            if application.is_some()
                || (self.root_scope == Scope::R && self.cells[copy].settled == 0)
            {
                self.unsettle_above(copy);
            }
            applied = applied
                .or(application.filter(|&(_, above)| above).map(|(application, _)| application));
        }
        let body = self.cells[cut].children[0];
        self.cells.erase(value);
        self.cells.remove(cut);
        (body, applied)
    }

    /// Whether a λ that the lifted cuts would cross has an occurrence in one of their arguments.
    ///
    /// The leftmost such occurrence is kept as the blocker: runs remove them right to left, so the
    /// question seldom has to be asked again.
    pub(super) fn is_blocked(&mut self, distributor: Id) -> bool {
        if self.cells[distributor].blocker == NIL {
            let cells: Vec<Id> = self.unlifted(self.cells[distributor].children[1]).collect();
            cells.iter().for_each(|&id| self.cells[id].mark = 1);
            let lambdas = cells.iter().filter(|&&id| self.cells[id].kind == Kind::Abs);
            let blocker = lambdas
                .flat_map(|&id| self.cells.occurrences(id))
                .find(|&id| self.cells[id].mark == 0);
            cells.iter().for_each(|&id| self.cells[id].mark = 0);
            if let Some(blocker) = blocker {
                (self.cells[distributor].blocker, self.cells[blocker].blocker) =
                    (blocker, distributor);
            }
        }
        self.cells[distributor].blocker != NIL
    }
}
