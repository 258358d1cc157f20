//! The one way that a screen asks about a term of any size, and taking a subterm out with the cuts
//! that it depends on.

use rustc_hash::FxHashMap;

use super::walk::{Ancestry, Located};
use super::{Binding, Excerpt, Extent, Kind, Name, Node, Spot, Term, Walk, deep};

/// What can be asked of anything that can be walked.
pub(crate) trait Browse {
    /// The root.
    fn first(&self) -> Spot;

    /// The argument of the application or cut at `spot`.
    fn argument(&self, spot: Spot) -> Option<Spot>;

    /// The `t` of the `L<t>` at `spot`.
    fn core(&self, spot: Spot) -> Spot;

    /// The nearest node above `spot` that is not a cut with `spot` in its body.
    fn above_cuts(&self, spot: Spot) -> Option<Spot>;

    /// The nodes near `centre`.
    fn excerpt(&self, centre: Spot, extent: Extent) -> Excerpt;

    /// The subterm at `spot` under just the cuts that it depends on, unless that means visiting
    /// more than `budget` nodes. The variables of λs around it become free.
    fn self_contained(&self, spot: Spot, budget: usize) -> Option<Term>;
}

impl<W: Walk> Browse for W {
    fn first(&self) -> Spot {
        self.top().into()
    }

    fn argument(&self, spot: Spot) -> Option<Spot> {
        Some(Ancestry::of(self, spot).get(0)?.0.child(self, 1)?.spot)
    }

    fn core(&self, spot: Spot) -> Spot {
        let top = Ancestry::of(self, spot).get(0).map(|(node, _)| node.clone());
        let body =
            |node: &Located<W::Node>| node.child(self, 0).filter(|_| node.root.kind.is_cut());
        std::iter::successors(top, body).last().map_or(spot, |core| core.spot)
    }

    fn above_cuts(&self, spot: Spot) -> Option<Spot> {
        let mut ancestry = Ancestry::of(self, spot);
        let mut above = (1..).map_while(|height| ancestry.get(height).cloned());
        above.find(|(node, side)| *side == 1 || !node.root.kind.is_cut()).map(|(node, _)| node.spot)
    }

    fn excerpt(&self, centre: Spot, extent: Extent) -> Excerpt {
        Excerpt::of(self, centre, extent)
    }

    fn self_contained(&self, spot: Spot, budget: usize) -> Option<Term> {
        let (variables, cuts) = Default::default();
        let mut gatherer = Gatherer { walk: self, budget, variables, cuts };
        let body = gatherer.subterm(spot)?;
        Some(gatherer.cuts.around(&body))
    }
}

/// Cuts that are found while a term is built, and are put around it at the end. Each comes after those that it depends on.
#[derive(Default)]
pub(crate) struct GatheredCuts(Vec<(Name, Term)>);

impl GatheredCuts {
    /// Adds the cut `[name/argument]`, and gives what stands for its variable until the end.
    pub fn add(&mut self, name: Name, argument: Term) -> Term {
        self.0.push((name, argument));
        placeholder(self.0.len() as u32 - 1)
    }

    /// `body` under all the cuts.
    pub fn around(self, body: &Term) -> Term {
        let body = with_indices(body, self.0.len() as u32);
        self.0.into_iter().enumerate().rev().fold(body, |body, (level, (name, argument))| {
            Term::cut(Kind::Sub, name, body, with_indices(&argument, level as u32))
        })
    }
}

/// While gathering, a gathered cut's variable is free, and numbered by that cut's level.
fn placeholder(level: u32) -> Term {
    Term::free(Name::elision().numbered(level))
}

/// `term`, under `depth` binders, with indices for its placeholders.
fn with_indices(term: &Term, depth: u32) -> Term {
    match term.node() {
        Node::Free(name) if name.family() == Name::elision() => {
            Term::bound(depth - 1 - name.number().unwrap_or(0)).with_origin(term.origin())
        }
        _ if !term.has_free() => term.clone(),
        _ => deep(|| {
            term.map_children(|child, side| {
                with_indices(child, depth + u32::from(side == 0 && term.kind().binds()))
            })
        }),
    }
}

struct Gatherer<'w, W> {
    walk: &'w W,
    budget: usize,
    /// What stands for the variable of each cut that has been gathered.
    variables: FxHashMap<Spot, Term>,
    cuts: GatheredCuts,
}

/// The binders between the top of a subterm and a node of it.
#[derive(Default)]
struct Scope {
    depth: u32,
    depths: FxHashMap<Spot, u32>,
}

impl<'w, W: Walk> Gatherer<'w, W> {
    fn subterm(&mut self, spot: Spot) -> Option<Term> {
        let mut ancestry = Ancestry::of(self.walk, spot);
        let top = ancestry.get(0)?.0.clone();
        self.term(&top, &mut Scope::default(), &mut ancestry)
    }

    fn term(
        &mut self,
        node: &Located<W::Node>,
        scope: &mut Scope,
        above: &mut Ancestry<'w, W>,
    ) -> Option<Term> {
        self.budget = self.budget.checked_sub(1)?;
        let (kind, depth) = (node.root.kind, scope.depth);
        let variable = match node.root.binding {
            _ if node.root.closed.is_some() => return node.root.closed.clone(),
            Some(Binding::Free(name)) => Term::free(name),
            Some(Binding::Index(index)) if index < depth => Term::bound(index),
            Some(Binding::Index(index)) => {
                self.outer(&above.binders(0).nth((index - depth) as usize)?)?
            }
            Some(Binding::At(anchor) | Binding::Renamed { at: anchor, .. }) => {
                match scope.depths.get(&anchor.into()) {
                    Some(own) => Term::bound(depth - 1 - own),
                    None => self.outer(&Located::at(self.walk, anchor))?,
                }
            }
            // A cut at the top is gathered like any other, if it is referred to.
            None if kind.is_cut() && depth == 0 => {
                let body = node.child(self.walk, 0)?.spot;
                return deep(|| self.subterm(body));
            }
            None => {
                scope.depths.insert(node.spot, depth);
                let mut child = |side| {
                    scope.depth = depth + u32::from(side == 0 && kind.binds());
                    let child = node.child(self.walk, side);
                    child.map_or(Some(Term::bound(0)), |child| {
                        deep(|| self.term(&child, scope, above))
                    })
                };
                Term::joined(kind, node.root.name, child(0)?, child(1)?, node.root.origin)
            }
        };
        Some(variable.with_origin(node.root.origin))
    }

    /// The variable of `binder`, which is outside the subterm.
    fn outer(&mut self, binder: &Located<W::Node>) -> Option<Term> {
        let name = binder.root.name?;
        let Some(argument) = binder.child(self.walk, 1) else { return Some(Term::free(name)) };
        if !self.variables.contains_key(&binder.spot) {
            let argument = deep(|| self.subterm(argument.spot))?;
            self.variables.insert(binder.spot, self.cuts.add(name, argument));
        }
        self.variables.get(&binder.spot).cloned()
    }
}
