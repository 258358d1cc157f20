//! A term laid out in pre-order, so that questions about its nodes take constant time.

use rustc_hash::FxHashMap;

use super::{Kind, Name, Node, Origin, Term, deep};
use crate::budget::claim;

/// A node of a term, by its number in pre-order: the root is 0, and a cut's body comes before
/// its argument.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position(pub u32);

impl Position {
    /// The whole term.
    pub const ROOT: Position = Position(0);

    /// The number, for tables with a row for each node.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The first child: a function, or the body of a λ or a cut.
    pub fn left(self) -> Position {
        Position(self.0 + 1)
    }
}

/// A variable of a term, with all its occurrences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Free(Name),
    /// By the position of its binder.
    Bound(Position),
}

const NONE: u32 = u32::MAX;

struct Entry {
    term: Term,
    kind: Kind,
    /// Copied from the term, so that a pass over the table need not visit the nodes.
    pure: bool,
    closed: bool,
    size: u32,
    parent: u32,
    holder: u32,
    /// For a variable its binder; for a binder its last occurrence.
    link: u32,
    uses: u32,
}

/// A term with a table of its nodes.
pub(crate) struct Flat {
    entries: Vec<Entry>,
    renamed: FxHashMap<Position, Name>,
}

fn known(number: u32) -> Option<Position> {
    (number != NONE).then_some(Position(number))
}

/// The argument that follows the last of `entries`, a variable, with its parent and its holder.
/// Climbing to it needs no stack, which on a deep term would be as large as the table.
fn next_argument(entries: &[Entry], scope: &mut Vec<u32>) -> Option<(Term, u32, u32)> {
    let mut child = entries.len() as u32 - 1;
    loop {
        let parent = known(entries[child as usize].parent)?;
        let Entry { term, kind, holder, .. } = &entries[parent.index()];
        if parent.left().0 == child {
            if kind.binds() {
                scope.pop();
            }
            if let Some(argument) = term.children()[1] {
                let holder = if kind.is_cut() { parent.0 } else { *holder };
                return Some((argument.clone(), parent.0, holder));
            }
        }
        child = parent.0;
    }
}

impl Flat {
    /// Lays `term` out, in time linear in its size.
    pub fn of(term: &Term) -> Flat {
        let mut entries: Vec<Entry> = Vec::with_capacity(term.size() as usize);
        let mut scope: Vec<u32> = Vec::new();
        let mut next = Some((term.clone(), NONE, NONE));
        while let Some((term, parent, holder)) = next {
            claim(size_of::<Entry>() as u64);
            let (here, kind) = (entries.len() as u32, term.kind());
            let mut link = NONE;
            if let Node::Bound(index) = term.node()
                && let Some(binder) = scope.len().checked_sub(index as usize + 1)
            {
                link = scope[binder];
                entries[link as usize].link = here;
                entries[link as usize].uses += 1;
            }
            if kind.binds() {
                scope.push(here);
            }
            let left = term.children()[0].map(|left| (left.clone(), here, holder));
            let (size, pure, closed) = (term.size(), term.is_pure(), term.reach() == 0);
            entries.push(Entry { term, kind, pure, closed, size, parent, holder, link, uses: 0 });
            next = left.or_else(|| next_argument(&entries, &mut scope));
        }
        Flat { entries, renamed: FxHashMap::default() }
    }

    #[inline]
    fn entry(&self, position: Position) -> &Entry {
        &self.entries[position.index()]
    }

    /// The whole term.
    pub fn root(&self) -> &Term {
        self.term(Position::ROOT)
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Every position, in pre-order.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = Position> + use<> {
        self.below(Position::ROOT)
    }

    /// `top` and the positions below it, in pre-order.
    pub fn below(&self, top: Position) -> impl DoubleEndedIterator<Item = Position> + use<> {
        (top.0..self.end(top).0).map(Position)
    }

    /// The subterm at `position`; its indices may reach outside it.
    pub fn term(&self, position: Position) -> &Term {
        &self.entry(position).term
    }

    /// Where the node at `position` came from.
    pub fn origin(&self, position: Position) -> Origin {
        self.term(position).origin()
    }

    /// The constructor at `position`.
    pub fn kind(&self, position: Position) -> Kind {
        self.entry(position).kind
    }

    /// The size of the subterm.
    pub fn size(&self, position: Position) -> u32 {
        self.entry(position).size
    }

    /// Whether the subterm has no cut.
    pub fn is_pure(&self, position: Position) -> bool {
        self.entry(position).pure
    }

    /// Whether the subterm uses no binder above it.
    pub fn is_closed(&self, position: Position) -> bool {
        self.entry(position).closed
    }

    /// The λs, cuts and free variables: the nodes that have names of their own.
    pub fn named(&self) -> impl Iterator<Item = (Position, Name)> {
        let has_name = |&at: &Position| self.kind(at) != Kind::App && self.binder(at).is_none();
        self.positions().filter(has_name).filter_map(|at| Some((at, self.term(at).name()?)))
    }

    /// The first position after the subterm.
    pub fn end(&self, position: Position) -> Position {
        Position(position.0 + self.size(position))
    }

    /// Whether `inner` is `outer` or lies below it.
    pub fn contains(&self, outer: Position, inner: Position) -> bool {
        outer <= inner && inner < self.end(outer)
    }

    /// The argument of an application or a cut.
    pub fn right(&self, position: Position) -> Position {
        self.end(position.left())
    }

    /// The node just above.
    pub fn parent(&self, position: Position) -> Option<Position> {
        known(self.entry(position).parent)
    }

    /// `position` and the nodes above it, innermost first.
    pub fn ancestry(&self, position: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(Some(position), |&position| self.parent(position))
    }

    /// The innermost cut that has `position` in its argument.
    pub fn holder(&self, position: Position) -> Option<Position> {
        known(self.entry(position).holder)
    }

    /// The binder of the variable at `position`, if that is a variable bound in the term.
    pub fn binder(&self, position: Position) -> Option<Position> {
        known(self.entry(position).link).filter(|_| self.kind(position) == Kind::Var)
    }

    /// How often the variable of `binder` occurs.
    pub fn uses(&self, binder: Position) -> u32 {
        self.entry(binder).uses
    }

    /// The last occurrence of the variable of `binder`.
    pub fn last_use(&self, binder: Position) -> Option<Position> {
        known(self.entry(binder).link)
    }

    /// The variable that occurs, or is bound, at `position`.
    pub fn variable(&self, position: Position) -> Option<Variable> {
        match (self.kind(position), self.binder(position)) {
            (Kind::App, _) => None,
            (Kind::Var, Some(binder)) => Some(Variable::Bound(binder)),
            (Kind::Var, None) => self.term(position).name().map(Variable::Free),
            _ => Some(Variable::Bound(position)),
        }
    }

    /// The `t` of `L<t>`: the first node at or under `position` that is not a cut.
    pub fn core(&self, mut position: Position) -> Position {
        while self.kind(position).is_cut() {
            position = position.left();
        }
        position
    }

    /// The child numbers, 0 or 1, that lead from the root to `position`.
    pub fn path(&self, position: Position) -> Vec<u8> {
        let side = |child| self.parent(child).map(|parent| u8::from(parent.left() != child));
        let mut path: Vec<u8> = self.ancestry(position).filter_map(side).collect();
        path.reverse();
        path
    }

    /// The name shown for `variable`.
    pub fn name_of(&self, variable: Variable) -> Name {
        match variable {
            Variable::Free(name) => name,
            Variable::Bound(binder) => self.name(binder),
        }
    }

    /// The name shown for the variable that occurs, or is bound, at `position`.
    pub fn name(&self, position: Position) -> Name {
        let position = self.binder(position).unwrap_or(position);
        let renamed = self.renamed.get(&position).copied();
        renamed.or_else(|| self.term(position).name()).unwrap_or_else(|| Name::new("_"))
    }

    /// Shows the variable of `binder` as `name`. The term itself keeps its own names.
    pub fn rename(&mut self, binder: Position, name: Name) {
        self.renamed.insert(binder, name);
    }

    /// The subterm on its own, with the names shown; variables bound above it become free.
    pub fn extract(&self, top: Position) -> Term {
        self.extract_below(top, top)
    }

    fn extract_below(&self, top: Position, at: Position) -> Term {
        let term = self.term(at);
        if self.renamed.is_empty() && term.reach() == 0 {
            return term.clone();
        }
        let child = |child| deep(|| self.extract_below(top, child));
        let extracted = match self.kind(at) {
            Kind::Var if self.binder(at).is_some_and(|binder| binder < top) => {
                Term::free(self.name(at))
            }
            Kind::Var => term.clone(),
            Kind::Abs => Term::abs(self.name(at), child(at.left())),
            Kind::App => Term::app(child(at.left()), child(self.right(at))),
            cut => Term::cut(cut, self.name(at), child(at.left()), child(self.right(at))),
        };
        extracted.with_origin(term.origin())
    }

    /// The free variables, in the order of their first occurrences.
    pub fn free_names(&self) -> Vec<Name> {
        let mut seen = rustc_hash::FxHashSet::default();
        let free = self.root().subterms(Term::has_free).filter(|term| term.kind() == Kind::Var);
        free.filter_map(Term::name).filter(|&name| seen.insert(name)).collect()
    }
}
