//! A thunk as a term by itself, with a cut for each variable that it depends on.

use rustc_hash::FxHashMap;

use super::heap::{CellId, Place};
use super::side_evaluator::{SideEvaluator, Thunk};
use crate::term::{GatheredCuts, Node, Term, deep};

struct Writer<'w, 'a> {
    evaluator: &'w SideEvaluator<'a>,
    cuts: GatheredCuts,
    variables: FxHashMap<CellId, Term>,
    /// The nodes that may still be written.
    room: u64,
}

impl SideEvaluator<'_> {
    /// The term that `thunk` stands for, unless it has more than `max_size` nodes or a part that the run has forgotten.
    pub fn closure(&self, thunk: Thunk, max_size: u64) -> Option<Term> {
        let (cuts, variables) = Default::default();
        let mut writer = Writer { evaluator: self, cuts, variables, room: max_size };
        let body = writer.thunk(thunk)?;
        Some(writer.cuts.around(&body))
    }
}

impl Writer<'_, '_> {
    fn thunk(&mut self, thunk: Thunk) -> Option<Term> {
        self.room = self.room.checked_sub(1)?;
        deep(|| match thunk {
            Thunk::Code(place) => self.code(place, 0),
            Thunk::Variable(id) => self.variable(id),
        })
    }

    fn variable(&mut self, id: CellId) -> Option<Term> {
        if let Some(known) = self.variables.get(&id) {
            return Some(known.clone());
        }
        let binding = self.evaluator.binding(id);
        let (listing, binder) = self.evaluator.locate(binding.binder);
        let variable = match binding.argument {
            _ if self.evaluator.cell_of_run(id).is_some_and(|cell| cell.is_forgotten()) => {
                return None;
            }
            Thunk::Variable(own) if own == id => Term::free(listing.flat.name(binder)),
            Thunk::Variable(_) => self.thunk(binding.argument)?,
            Thunk::Code(_) => {
                let argument = self.thunk(binding.argument)?;
                self.cuts.add(listing.flat.name(binder), argument)
            }
        };
        Some(self.variables.entry(id).or_insert(variable).clone())
    }

    /// The code at `place`, which is under `depth` binders of the thunk's own.
    fn code(&mut self, place: Place, depth: u32) -> Option<Term> {
        self.room = self.room.checked_sub(1)?;
        let (listing, own) = self.evaluator.locate(place.at);
        let (term, kind) = (listing.flat.term(own), listing.flat.kind(own));
        let cell = match term.node() {
            Node::Bound(index) => {
                index.checked_sub(depth).map(|index| self.evaluator.variable(place.scope, index))
            }
            Node::Free(name) => self.evaluator.given(place.at, name),
            Node::Abs(..) | Node::App(..) | Node::Cut(..) => {
                let inside = depth + u32::from(kind.binds());
                let left = deep(|| self.code(Place { at: place.at.left(), ..place }, inside))?;
                let right = match term.children()[1] {
                    Some(_) => deep(|| {
                        self.code(Place { at: self.evaluator.right(place.at), ..place }, depth)
                    })?,
                    None => Term::bound(0),
                };
                return Some(Term::joined(kind, term.name(), left, right, term.origin()));
            }
        };
        cell.map_or(Some(term.clone()), |cell| self.variable(cell))
    }
}
