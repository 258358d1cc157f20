//! A term laid out, with what each of its nodes is in the source.

use rustc_hash::FxHashSet;

use super::functions::{Function, FunctionId, Functions, defined_at};
use super::lines::Lines;
use crate::syntax::{Definitions, Owner, SourceMap, Writing};
use crate::term::{Flat, Kind, Name, Origin, Position, Term};

/// A term as a program. It never changes.
pub(crate) struct Listing {
    pub(super) flat: Flat,
    pub(super) definitions: Definitions,
    functions: Functions,
    pub(super) lines: Lines,
    /// The origins of the roots of the hidden functions.
    hidden_roots: FxHashSet<Origin>,
}

impl Listing {
    /// The listing of `term`, whose origins are those of `definitions`.
    pub fn new(term: &Term, definitions: &Definitions) -> Listing {
        let flat = Flat::of(term);
        let functions = Functions::of(&flat, &definitions.sources);
        let hidden = functions.all.iter().filter(|function| function.is_hidden);
        let hidden_roots = hidden.map(|function| flat.origin(function.root)).collect();
        let (definitions, lines) = (definitions.clone(), Lines::default());
        Listing { flat, definitions, functions, hidden_roots, lines }
    }

    /// Whether a run of the term can visit this line of the main text.
    pub fn has_code_on(&self, line: usize) -> bool {
        self.lines.has(line)
    }

    pub(super) fn sources(&self) -> &SourceMap {
        &self.definitions.sources
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions.all
    }

    pub(super) fn function(&self, id: FunctionId) -> &Function {
        &self.functions.all[id.0 as usize]
    }

    /// The origins of the first λs of the functions called `name`.
    pub fn entries_of(&self, name: &str) -> impl Iterator<Item = Origin> {
        let named = self.functions().iter().filter(move |function| *function.name == *name);
        named.map(|function| self.flat.origin(function.first))
    }

    /// The function that the node at `at` is a leading λ of, and how many λs of it come before.
    #[inline(always)]
    pub(super) fn leading_lambda(&self, at: Position) -> Option<(FunctionId, u32)> {
        let id = self.functions.roles[at.index()].lambda_of?;
        Some((id, at.0 - self.function(id).first.0))
    }

    /// [`leading_lambda`](Self::leading_lambda), if that λ is one of the function's parameters.
    #[inline(always)]
    pub(super) fn parameter(&self, at: Position) -> Option<(FunctionId, u32)> {
        self.leading_lambda(at).filter(|&(id, index)| index < self.function(id).arity)
    }

    /// Where the name stands, if the node at `at` is a function's name with too few arguments for a call.
    #[inline(always)]
    pub(super) fn names(&self, at: Position) -> Option<Position> {
        self.functions.roles[at.index()].names
    }

    /// The function that the variable of `binder` stands for.
    pub(super) fn function_bound_by(&self, binder: Position) -> Option<&Function> {
        Some(self.function(*self.functions.by_binder.get(&binder)?))
    }

    /// The definition or `let` whose value starts at `at`.
    pub(super) fn defined_at(&self, at: Position) -> Option<&Owner> {
        defined_at(&self.flat, self.sources(), at)
    }

    /// The definition that is written out at `at`, where the source has only its name.
    pub(super) fn written_out_at(&self, at: Position) -> Option<&Owner> {
        self.defined_at(at).filter(|owner| !owner.is_let)
    }

    /// The place in the source of the node at `at`. For a definition, that is the place of its name.
    pub(super) fn site(&self, at: Position) -> Origin {
        match self.flat.parent(at).filter(|_| self.written_out_at(at).is_some()) {
            Some(parent) => {
                let (origin, child) = (self.flat.origin(parent), usize::from(at != parent.left()));
                self.sources().mention(origin, child).unwrap_or(origin)
            }
            None => self.flat.origin(at),
        }
    }

    /// Whether the node at `at` is a part of a numeral, a list or a `Y` that nobody spelled out.
    pub(super) fn is_implied(&self, at: Position) -> bool {
        self.sources()
            .site(self.flat.origin(at))
            .is_some_and(|site| site.writing == Writing::Implied)
    }

    /// Whether the node at `at` was written in the prelude, a constructor or a fixed-point combinator.
    pub(super) fn is_hidden(&self, at: Position) -> bool {
        let site = self.site(at);
        let is_unwritten_y =
            |root| self.is_implied(at) && root == site && self.defined_at(at).is_none();
        self.sources().definition(site).is_some_and(|owner| {
            owner.is_prelude
                || owner
                    .root
                    .is_some_and(|root| self.hidden_roots.contains(&root) || is_unwritten_y(root))
        })
    }

    /// Whether any binder has this name.
    pub fn binds(&self, name: Name) -> bool {
        self.flat.positions().any(|at| self.flat.kind(at).binds() && self.flat.name(at) == name)
    }

    /// Whether the user has written a binder of this name in a definition, or in a function.
    pub fn has_variable(&self, name: Name) -> bool {
        let flat = &self.flat;
        let is_local = |at: Position| {
            self.sources().definition(flat.origin(at)).is_some_and(|owner| !owner.is_prelude)
                || self
                    .functions()
                    .iter()
                    .any(|function| flat.contains(function.root, at) && !function.is_hidden)
        };
        flat.positions()
            .any(|at| flat.kind(at) == Kind::Abs && flat.name(at) == name && is_local(at))
    }
}
