//! The unfolding of a term: the pure term left when every cut is carried out.

use rustc_hash::FxHashMap;

use super::{Flat, Kind, Position, Term, deep};

struct Unfolder<'f> {
    flat: &'f Flat,
    /// For each node, the λ, application or variable that it unfolds to, and the size of that.
    targets: Vec<(Position, u32)>,
    /// The depth of each λ in the copy being built.
    depths: Vec<u32>,
    closed: FxHashMap<Position, Term>,
}

impl Flat {
    /// The unfolding, or `None` if it has more than `max_size` nodes.
    pub fn unfold(&self, max_size: u32) -> Option<Term> {
        let mut targets = vec![(Position::ROOT, 0u32); self.len()];
        // Backwards, a cut's argument comes before the occurrences of its variable.
        for at in self.positions().rev() {
            let size = |child: Position| targets[child.index()].1;
            targets[at.index()] = match (self.kind(at), self.binder(at)) {
                (Kind::Var, Some(cut)) if self.kind(cut).is_cut() => {
                    targets[self.right(cut).index()]
                }
                (Kind::Var, _) => (at, 1),
                (Kind::Abs, _) => (at, size(at.left()).saturating_add(1)),
                (Kind::App, _) => {
                    (at, size(at.left()).saturating_add(size(self.right(at))).saturating_add(1))
                }
                _ => targets[at.left().index()],
            };
        }
        (targets[0].1 <= max_size.min(u32::MAX - 1)).then(|| {
            let depths = vec![0; self.len()];
            Unfolder { flat: self, targets, depths, closed: FxHashMap::default() }
                .build(Position::ROOT, 0)
        })
    }

    /// For each node, whether it is a cut that the rest of the term no longer refers to, or lies
    /// in the argument of one.
    pub fn garbage(&self) -> Vec<bool> {
        let mut garbage = vec![false; self.len()];
        let mut referred = vec![false; self.len()];
        for at in self.positions() {
            garbage[at.index()] = self.holder(at).is_some_and(|cut| !referred[cut.index()]);
            if let Some(binder) = self.binder(at) {
                referred[binder.index()] |= !garbage[at.index()];
            }
        }
        for cut in self.positions().filter(|&at| self.kind(at).is_cut()) {
            garbage[cut.index()] = !referred[cut.index()];
        }
        garbage
    }
}

impl Unfolder<'_> {
    fn build(&mut self, from: Position, depth: u32) -> Term {
        let (flat, at) = (self.flat, self.targets[from.index()].0);
        let original = flat.term(at);
        if original.is_pure() && original.reach() == 0 {
            return original.clone();
        }
        if let Some(binder) = flat.binder(at) {
            return Term::bound(depth - 1 - self.depths[binder.index()])
                .with_origin(original.origin());
        }
        if let Some(term) = self.closed.get(&at) {
            return term.clone();
        }
        self.depths[at.index()] = depth;
        let inside = depth + u32::from(flat.kind(at) == Kind::Abs);
        let term = deep(|| {
            original.map_children(|_, side| {
                self.build(if side == 0 { at.left() } else { flat.right(at) }, inside)
            })
        });
        if from != at && term.reach() == 0 {
            self.closed.insert(at, term.clone());
        }
        term
    }
}
