//! The representation of terms: shared immutable nodes with de Bruijn indices.

use std::hash::{Hash, Hasher};
use std::mem;
use std::sync::Arc;

use super::name::{Name, Stem};
use super::{Origin, deep};
use crate::budget::claim;

/// A term of λR. Cloning is cheap, and `==` is α-equality.
///
/// Read one with [`str::parse`]; its [`Display`](std::fmt::Display) form reads back.
#[derive(Clone)]
pub struct Term(Repr);

#[derive(Clone)]
enum Repr {
    Bound(Origin, u32),
    Free(Origin, u32, &'static Stem),
    Inner(Arc<Inner>),
}

/// A node with children. It caches only what takes constant room.
struct Inner {
    left: Term,
    right: Term,
    stem: Option<&'static Stem>,
    suffix: u32,
    /// The traits, with the kind above them.
    flags: u8,
    origin: Origin,
    size: u32,
    reach: u32,
    fingerprint: u64,
}

const HAS_CUT: u8 = 1;
const HAS_FREE: u8 = 2;
const HAS_BETA: u8 = 4;
const TRAIT_BITS: u32 = 3;

/// The constructor at the root of a term. The numbers enter fingerprints, so they are fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Var = 0,
    Abs = 1,
    App = 2,
    /// An explicit substitution `t[x/u]`.
    Sub = 3,
    /// A distributor `t[x//λy.u]`.
    Dist = 4,
}

impl Kind {
    /// Whether this is an explicit substitution or a distributor.
    pub fn is_cut(self) -> bool {
        matches!(self, Kind::Sub | Kind::Dist)
    }

    /// Whether this binds a variable, in its first child.
    pub fn binds(self) -> bool {
        self == Kind::Abs || self.is_cut()
    }
}

/// The root of a term, for matching.
#[derive(Clone, Copy)]
pub(crate) enum Node<'t> {
    Bound(u32),
    Free(Name),
    Abs(Name, &'t Term),
    App(&'t Term, &'t Term),
    /// `Sub` or `Dist`, the variable, the body and the argument.
    Cut(Kind, Name, &'t Term, &'t Term),
}

/// The hash behind fingerprints. Session files store its results: it must never change.
#[inline]
fn mix(state: u64, word: u64) -> u64 {
    let product = (state.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}

impl Term {
    /// The variable of the `index`th enclosing binder.
    pub(crate) const fn bound(index: u32) -> Term {
        Term(Repr::Bound(Origin::NONE, index))
    }

    /// A free variable.
    pub(crate) fn free(name: Name) -> Term {
        Term(Repr::Free(Origin::NONE, name.suffix, name.stem))
    }

    /// `λname.body`.
    pub(crate) fn abs(name: Name, body: Term) -> Term {
        Term::joined(Kind::Abs, Some(name), body, Term::bound(0), Origin::NONE)
    }

    /// `function argument`.
    pub(crate) fn app(function: Term, argument: Term) -> Term {
        Term::joined(Kind::App, None, function, argument, Origin::NONE)
    }

    /// `body[name/argument]` or `body[name//argument]`.
    pub(crate) fn cut(kind: Kind, name: Name, body: Term, argument: Term) -> Term {
        debug_assert!(kind == Kind::Sub || (kind == Kind::Dist && argument.kind() == Kind::Abs));
        Term::joined(kind, Some(name), body, argument, Origin::NONE)
    }

    /// Any node with children. Only an application has no `name`, and a λ ignores `right`.
    #[inline]
    pub(crate) fn joined(
        kind: Kind,
        name: Option<Name>,
        left: Term,
        right: Term,
        origin: Origin,
    ) -> Term {
        claim(size_of::<Inner>() as u64);
        let mut size = left.size().saturating_add(1);
        let mut reach = left.reach().saturating_sub(u32::from(kind.binds()));
        let mut traits = left.traits();
        let mut fingerprint = mix(mix(0x6c61_6d62_6461_7221, kind as u64), left.fingerprint());
        if kind != Kind::Abs {
            size = size.saturating_add(right.size());
            reach = reach.max(right.reach());
            traits |= right.traits();
            fingerprint = mix(fingerprint, right.fingerprint());
        }
        if kind.is_cut() {
            traits |= HAS_CUT;
        } else if kind == Kind::App && left.kind() == Kind::Abs {
            traits |= HAS_BETA;
        }
        let (stem, suffix) = (name.map(|name| name.stem), name.map_or(0, |name| name.suffix));
        let flags = (kind as u8) << TRAIT_BITS | traits;
        let inner = Inner { left, right, stem, suffix, flags, origin, size, reach, fingerprint };
        Term(Repr::Inner(Arc::new(inner)))
    }

    /// Where the root came from.
    #[inline]
    pub(crate) fn origin(&self) -> Origin {
        match &self.0 {
            Repr::Bound(origin, _) | Repr::Free(origin, ..) => *origin,
            Repr::Inner(inner) => inner.origin,
        }
    }

    /// The term with a root that came from `origin`.
    #[inline]
    pub(crate) fn with_origin(mut self, origin: Origin) -> Term {
        let name = self.name();
        match &mut self.0 {
            Repr::Bound(own, _) | Repr::Free(own, ..) => *own = origin,
            Repr::Inner(inner) => match Arc::get_mut(inner) {
                Some(inner) => inner.origin = origin,
                None => {
                    return Term::joined(
                        inner.kind(),
                        name,
                        inner.left.clone(),
                        inner.right.clone(),
                        origin,
                    );
                }
            },
        }
        self
    }

    /// The root, for matching.
    #[inline]
    pub(crate) fn node(&self) -> Node<'_> {
        match self.0 {
            Repr::Bound(_, index) => Node::Bound(index),
            Repr::Free(_, suffix, stem) => Node::Free(Name { stem, suffix }),
            Repr::Inner(ref inner) => {
                match inner.stem.map(|stem| Name { stem, suffix: inner.suffix }) {
                    None => Node::App(&inner.left, &inner.right),
                    Some(name) if inner.kind() == Kind::Abs => Node::Abs(name, &inner.left),
                    Some(name) => Node::Cut(inner.kind(), name, &inner.left, &inner.right),
                }
            }
        }
    }

    #[inline]
    fn as_inner(&self) -> Option<&Inner> {
        match &self.0 {
            Repr::Inner(inner) => Some(inner),
            _ => None,
        }
    }

    /// The constructor at the root.
    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        self.as_inner().map_or(Kind::Var, |inner| inner.kind())
    }

    /// The name that the root binds, or that it has as a free variable.
    #[inline]
    pub(crate) fn name(&self) -> Option<Name> {
        match self.node() {
            Node::Free(name) | Node::Abs(name, _) | Node::Cut(_, name, ..) => Some(name),
            Node::Bound(_) | Node::App(..) => None,
        }
    }

    /// The number of nodes: one for each variable, λ, application and cut. It saturates.
    #[inline]
    pub fn size(&self) -> u32 {
        self.as_inner().map_or(1, |inner| inner.size)
    }

    /// How many enclosing binders the term's indices reach across.
    #[inline]
    pub(crate) fn reach(&self) -> u32 {
        match &self.0 {
            Repr::Bound(_, index) => index + 1,
            Repr::Free(..) => 0,
            Repr::Inner(inner) => inner.reach,
        }
    }

    #[inline]
    fn traits(&self) -> u8 {
        match &self.0 {
            Repr::Bound(..) => 0,
            Repr::Free(..) => HAS_FREE,
            Repr::Inner(inner) => inner.flags & ((1 << TRAIT_BITS) - 1),
        }
    }

    /// Whether the term has no cut.
    pub fn is_pure(&self) -> bool {
        self.traits() & HAS_CUT == 0
    }

    /// Whether a variable that nothing binds occurs in the term.
    pub(crate) fn has_free(&self) -> bool {
        self.traits() & HAS_FREE != 0
    }

    /// Whether the term contains a β-redex `(λx.t) u`.
    pub(crate) fn has_beta_redex(&self) -> bool {
        self.traits() & HAS_BETA != 0
    }

    /// A hash that α-equal terms share, the same on every platform and in every release.
    #[inline]
    pub(crate) fn fingerprint(&self) -> u64 {
        match self.0 {
            Repr::Bound(_, index) => mix(5, u64::from(index)),
            Repr::Free(_, suffix, stem) => mix(6, Name { stem, suffix }.fingerprint()),
            Repr::Inner(ref inner) => inner.fingerprint,
        }
    }

    /// Whether the two are one and the same in memory, which implies equal names and origins too.
    #[inline]
    pub(crate) fn is(&self, other: &Term) -> bool {
        match (&self.0, &other.0) {
            (Repr::Inner(a), Repr::Inner(b)) => Arc::ptr_eq(a, b),
            (Repr::Bound(_, a), Repr::Bound(_, b)) => a == b && self.origin() == other.origin(),
            (Repr::Free(..), Repr::Free(..)) => {
                self.name() == other.name() && self.origin() == other.origin()
            }
            _ => false,
        }
    }

    /// The number of nodes with children that no other term holds.
    pub(crate) fn unshared_nodes(&self) -> u64 {
        let is_own =
            |term: &Term| matches!(&term.0, Repr::Inner(inner) if Arc::strong_count(inner) == 1);
        self.subterms(is_own).count() as u64
    }

    /// The children, in printed order.
    #[inline]
    pub(crate) fn children(&self) -> [Option<&Term>; 2] {
        match self.as_inner() {
            None => [None, None],
            Some(inner) => [Some(&inner.left), (inner.kind() != Kind::Abs).then_some(&inner.right)],
        }
    }

    /// The same root over new children; `map` gets each child and its index.
    #[inline]
    pub(crate) fn map_children(&self, mut map: impl FnMut(&Term, usize) -> Term) -> Term {
        let Some(inner) = self.as_inner() else { return self.clone() };
        let left = map(&inner.left, 0);
        let right = if inner.kind() == Kind::Abs { Term::bound(0) } else { map(&inner.right, 1) };
        if left.is(&inner.left) && right.is(&inner.right) {
            return self.clone();
        }
        Term::joined(inner.kind(), self.name(), left, right, inner.origin)
    }

    /// The subterms in pre-order, leaving out those that fail `enter` with all below them.
    pub(crate) fn subterms(&self, enter: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = std::iter::from_fn(|| pending.pop()).find(|term| enter(term))?;
            pending.extend(term.children().into_iter().rev().flatten());
            Some(term)
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        match (&self.0, &other.0) {
            (Repr::Inner(a), Repr::Inner(b)) => {
                Arc::ptr_eq(a, b)
                    || (a.fingerprint, a.flags) == (b.fingerprint, b.flags)
                        && deep(|| a.left == b.left && a.right == b.right)
            }
            (Repr::Bound(_, a), Repr::Bound(_, b)) => a == b,
            (Repr::Free(..), Repr::Free(..)) => self.name() == other.name(),
            _ => false,
        }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

impl Drop for Inner {
    /// Loops on the larger child and recurses on the smaller, so the stack stays shallow.
    #[inline]
    fn drop(&mut self) {
        // A small term is shallow enough for the compiler's own recursive drop.
        if self.size > 64 {
            let mut next = self.take_larger_child();
            while let Some(mut inner) = next {
                next = inner.take_larger_child();
            }
        }
    }
}

impl Inner {
    #[inline]
    fn kind(&self) -> Kind {
        match self.flags >> TRAIT_BITS {
            1 => Kind::Abs,
            2 => Kind::App,
            3 => Kind::Sub,
            _ => Kind::Dist,
        }
    }

    /// Detaches the larger child, and gives it if nothing else holds it.
    fn take_larger_child(&mut self) -> Option<Inner> {
        let larger =
            if self.left.size() >= self.right.size() { &mut self.left } else { &mut self.right };
        let Term(Repr::Inner(child)) = mem::replace(larger, Term::bound(0)) else { return None };
        // Nothing is left for this node's own `drop` to do.
        self.size = 0;
        Arc::into_inner(child)
    }
}
