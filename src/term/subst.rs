//! Substitution and the list contexts `L`. Indices rule out capture.

use super::{Kind, Name, Node, Origin, Position, Term, deep};

impl Term {
    /// Replaces each variable bound outside the term. `replace` gets its index as seen from the
    /// root, and the number of binders between the root and the occurrence. A new variable keeps the
    /// origin of the old one, unless it has its own.
    pub(crate) fn map_outer(&self, replace: &mut impl FnMut(u32, u32) -> Term) -> Term {
        fn under(term: &Term, depth: u32, replace: &mut impl FnMut(u32, u32) -> Term) -> Term {
            if term.reach() <= depth {
                return term.clone();
            }
            if let Node::Bound(index) = term.node() {
                let new = replace(index - depth, depth);
                let is_renumbered = new.kind() == Kind::Var && new.origin() == Origin::NONE;
                return if is_renumbered { new.with_origin(term.origin()) } else { new };
            }
            let binds = term.kind().binds();
            deep(|| {
                term.map_children(|child, side| {
                    under(child, depth + u32::from(binds && side == 0), replace)
                })
            })
        }
        under(self, 0, replace)
    }

    /// The term moved under `binders` new binders.
    pub(crate) fn shifted(&self, binders: u32) -> Term {
        if binders == 0 {
            return self.clone();
        }
        self.map_outer(&mut |index, depth| Term::bound(index + binders + depth))
    }

    /// The term as the body of a new binder, which takes its free variable `name`. No other index changes.
    pub(crate) fn abstracted(&self, name: Name) -> Term {
        fn under(term: &Term, name: Name, depth: u32) -> Term {
            match term.node() {
                Node::Free(own) if own == name => Term::bound(depth),
                _ if !term.has_free() => term.clone(),
                _ => deep(|| {
                    term.map_children(|child, side| {
                        under(child, name, depth + u32::from(side == 0 && term.kind().binds()))
                    })
                }),
            }
        }
        under(self, name, 0)
    }

    /// `t{x/value}` for the innermost binder `x`, which gives way to `binders` new ones.
    /// `value` is already under those.
    pub(crate) fn substitute(&self, value: &Term, binders: u32) -> Term {
        let mut latest = (0, value.clone());
        self.map_outer(&mut |index, depth| {
            if index > 0 {
                return Term::bound(index - 1 + binders + depth);
            }
            if latest.0 != depth {
                latest = (depth, value.shifted(depth));
            }
            latest.1.clone()
        })
    }

    /// The body of a binder, after `binders` new ones have come in just outside that binder.
    pub(crate) fn widened(&self, binders: u32) -> Term {
        if binders == 0 { self.clone() } else { self.substitute(&Term::bound(0), binders + 1) }
    }

    /// The term after its two innermost binders have changed places.
    pub(crate) fn swapped(&self) -> Term {
        self.map_outer(&mut |index, depth| {
            Term::bound(depth + if index < 2 { 1 - index } else { index })
        })
    }

    /// The term moved out of its innermost binder, whose variable must not occur.
    pub(crate) fn lowered(&self) -> Term {
        self.substitute(&Term::bound(0), 0)
    }

    /// The term with the subterm at `position` replaced by `new`.
    pub(crate) fn replaced(&self, position: Position, new: Term) -> Term {
        let mut way = Vec::new();
        let (mut term, mut offset) = (self, position.0);
        while let (1.., [Some(left), right]) = (offset, term.children()) {
            let right = right.filter(|_| offset > left.size());
            way.push((term, usize::from(right.is_some())));
            offset -= 1 + right.map_or(0, |_| left.size());
            term = right.unwrap_or(left);
        }
        way.into_iter().rev().fold(new, |new, (parent, taken)| {
            parent.map_children(|child, side| if side == taken { &new } else { child }.clone())
        })
    }

    /// The term as `L<t>`, where `t` is not a cut.
    pub(crate) fn peel(&self) -> (CutList, &Term) {
        let (mut list, mut term) = (CutList::default(), self);
        while let Node::Cut(kind, name, body, argument) = term.node() {
            list.push_inside(kind, name, argument.clone(), term.origin());
            term = body;
        }
        (list, term)
    }
}

/// A list context `L`, outermost cut first. Each argument is under the cuts before it.
#[derive(Default)]
pub(crate) struct CutList(Vec<(Kind, Name, Term, Origin)>);

impl CutList {
    /// Adds a cut inside all the others.
    pub fn push_inside(&mut self, kind: Kind, name: Name, argument: Term, origin: Origin) {
        self.0.push((kind, name, argument, origin));
    }

    /// The number of cuts.
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// Names the cuts anew, innermost first.
    pub fn rename(&mut self, names: impl Iterator<Item = Name>) {
        self.0.iter_mut().rev().zip(names).for_each(|(cut, name)| cut.1 = name);
    }

    /// `L<term>`.
    pub fn around(self, term: Term) -> Term {
        self.0.into_iter().rev().fold(term, |body, (kind, x, argument, origin)| {
            Term::joined(kind, Some(x), body, argument, origin)
        })
    }
}
