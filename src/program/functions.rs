//! Finding the functions of a term, their arities, and the places where their names were written.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::syntax::{Owner, SourceMap, Writing};
use crate::term::{Flat, Kind, Origin, Position, Term};

/// A definition or `let` that starts with a λ, or a `fix (λname.λ…)`. A definition is written out
/// wherever its name was, so it is one of these for each such place.
pub(crate) struct Function {
    pub name: Arc<str>,
    /// The whole of it, with any fixed-point combinator.
    pub root: Position,
    /// The function's first λ. The other leading λs are the positions that follow.
    pub first: Position,
    pub lambdas: u32,
    pub arity: u32,
    /// Whether the function is the prelude's, a constructor or a fixed-point combinator.
    pub is_hidden: bool,
}

impl Function {
    /// What a call of it evaluates.
    pub fn body(&self) -> Position {
        Position(self.first.0 + self.arity)
    }
}

/// The index of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FunctionId(pub(super) u32);

/// What a node is to the functions of its term.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    /// The function that this node is a leading λ of.
    pub lambda_of: Option<FunctionId>,
    /// Where the name of a function stands, if this node is that name, or that name with too few arguments for a call.
    pub names: Option<Position>,
}

/// The functions of a term.
pub(super) struct Functions {
    pub all: Vec<Function>,
    pub roles: Vec<Role>,
    /// The function that the variable of a `let` or of a fixed point stands for, by the variable's λ.
    pub by_binder: FxHashMap<Position, FunctionId>,
}

/// The definition or `let` whose value starts at `at`.
pub(super) fn defined_at<'s>(
    flat: &Flat,
    sources: &'s SourceMap,
    at: Position,
) -> Option<&'s Owner> {
    let origin = flat.origin(at);
    // All the nodes of a `Y` that was not written have the origin of the root.
    let is_topmost = || flat.parent(at).is_none_or(|parent| flat.origin(parent) != origin);
    sources.definition(origin).filter(|owner| owner.root == Some(origin) && is_topmost())
}

/// Whether `term` is Curry's `Y`, its call-by-value form `Z`, or Turing's `Θ`.
fn is_combinator(term: &Term) -> bool {
    static COMBINATORS: LazyLock<Vec<Term>> = LazyLock::new(|| {
        let texts =
            ["Y", "λf.(λx.f (λv.x x v)) (λx.f (λv.x x v))", "(λx.λf.f (x x f)) (λx.λf.f (x x f))"];
        texts.into_iter().filter_map(|text| text.parse().ok()).collect()
    });
    (14..=20).contains(&term.size()) && COMBINATORS.contains(term)
}

struct Search<'s> {
    flat: &'s Flat,
    sources: &'s SourceMap,
    found: Functions,
    /// For each function, the parameters that it was declared with.
    declared: Vec<u32>,
}

impl Functions {
    pub fn of(flat: &Flat, sources: &SourceMap) -> Functions {
        let roles = vec![Role::default(); flat.len()];
        let found = Functions { all: Vec::new(), roles, by_binder: FxHashMap::default() };
        let mut search = Search { flat, sources, found, declared: Vec::new() };
        flat.positions().for_each(|at| search.look_at(at));
        search.settle_arities();
        search.found
    }
}

impl Search<'_> {
    fn look_at(&mut self, at: Position) {
        let (flat, kind) = (self.flat, self.flat.kind(at));
        if kind == Kind::App
            && flat.kind(flat.right(at)) == Kind::Abs
            && self.is_fixed_point(at.left())
        {
            let (itself, owner) = (flat.right(at), defined_at(flat, self.sources, at));
            let functional = defined_at(flat, self.sources, itself);
            let name = owner.or(functional).map_or_else(
                || flat.name(itself).to_string().into(),
                |owner| Arc::clone(&owner.name),
            );
            let declared = owner.map_or(0, |owner| owner.parameters);
            if let Some(id) = self.add(name, at, itself.left(), flat.origin(itself), declared) {
                self.found.by_binder.insert(itself, id);
            }
        } else if kind == Kind::Abs
            // In `Y F`, the later λs of `F` have become those of the recursive function.
            && !self.found.by_binder.contains_key(&at)
            && let Some(owner) = defined_at(flat, self.sources, at)
        {
            self.add(Arc::clone(&owner.name), at, at, flat.origin(at), owner.parameters);
        }
    }

    /// Whether the node at `at` is a fixed-point combinator, or the variable of a `let` that binds one.
    fn is_fixed_point(&self, at: Position) -> bool {
        let flat = self.flat;
        let binding = flat.binder(at).and_then(|binder| flat.parent(binder));
        match binding.filter(|&binding| self.sources.is_let_at(flat, binding)) {
            Some(binding) => is_combinator(flat.term(flat.right(binding))),
            None => is_combinator(flat.term(at)),
        }
    }

    /// Adds the function at `root`, if there is a λ at `first` that was spelled out in the same definition as `beside`.
    fn add(
        &mut self,
        name: Arc<str>,
        root: Position,
        first: Position,
        beside: Origin,
        declared: u32,
    ) -> Option<FunctionId> {
        let (flat, sources) = (self.flat, self.sources);
        let (owner, id) = (sources.site(beside)?.owner, FunctionId(self.found.all.len() as u32));
        let is_leading = |&at: &Position| {
            flat.kind(at) == Kind::Abs
                && sources
                    .site(flat.origin(at))
                    .is_some_and(|site| site.owner == owner && site.writing == Writing::Spelled)
        };
        let lambdas = flat.below(first).take_while(is_leading).count() as u32;
        if lambdas == 0 {
            return None;
        }
        flat.below(first)
            .take(lambdas as usize)
            .for_each(|at| self.found.roles[at.index()].lambda_of = Some(id));
        let is_hidden = is_combinator(flat.term(root))
            || sources
                .definition(beside)
                .is_some_and(|owner| owner.is_prelude || owner.constructor.is_some());
        self.found.all.push(Function { name, root, first, lambdas, arity: 1, is_hidden });
        self.declared.push(declared);
        if let Some(binding) = flat.parent(root).filter(|&parent| sources.is_let_at(flat, parent)) {
            self.found.by_binder.insert(binding.left(), id);
        }
        Some(id)
    }

    /// `mention`, and then that name with one argument more each time, as far as it was written with them.
    fn spine(&self, mention: Position) -> Vec<Position> {
        let flat = self.flat;
        let longer = |&at: &Position| {
            let is_whole_definition = at != mention && defined_at(flat, self.sources, at).is_some();
            flat.parent(at).filter(|&parent| {
                flat.kind(parent) == Kind::App && parent.left() == at && !is_whole_definition
            })
        };
        std::iter::successors(Some(mention), longer).collect()
    }

    fn settle_arities(&mut self) {
        let flat = self.flat;
        let roots =
            self.found.all.iter().enumerate().map(|(index, function)| (function.root, index));
        let variables = flat
            .positions()
            .filter_map(|at| Some((at, self.found.by_binder.get(&flat.binder(at)?)?.0 as usize)));
        let spines: Vec<_> =
            roots.chain(variables).map(|(at, index)| (self.spine(at), index)).collect();
        // The copies of one definition are one function, and have the origin of its first λ in common.
        let mut most_arguments = FxHashMap::<Origin, u32>::default();
        for (spine, index) in &spines {
            let most = most_arguments.entry(flat.origin(self.found.all[*index].first)).or_default();
            *most = (spine.len() as u32 - 1).max(*most);
        }
        for (function, &declared) in self.found.all.iter_mut().zip(&self.declared) {
            let written = most_arguments[&flat.origin(function.first)];
            function.arity =
                if declared > 0 { declared } else { written }.clamp(1, function.lambdas);
        }
        for (spine, index) in spines {
            for at in spine.iter().take(self.found.all[index].arity as usize) {
                self.found.roles[at.index()].names = Some(spine[0]);
            }
        }
    }
}
