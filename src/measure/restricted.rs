//! Membership in the restricted grammars:
//!
//! ```text
//! T  ::= λx.LL<p>     every variable bound by LL occurs exactly once, in p
//! LL ::= ◇ | LL[x/p] | LL[x//T]
//! U  ::= x | v | U U | U[x/U] | U[x//T]
//! ```

use crate::term::{Flat, Kind, Position};

/// The subterm that keeps a term out of U.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outside {
    /// An abstraction with a cut inside, where U allows only values.
    ImpureAbstraction(Position),
    /// A subterm with a cut, where T allows only pure terms.
    ImpureInDistributor(Position),
    /// A cut of an `LL` whose variable does not occur exactly once, in the pure body.
    NotLinear(Position),
}

impl Outside {
    /// The offending subterm.
    pub fn position(self) -> Position {
        let (Outside::ImpureAbstraction(at)
        | Outside::ImpureInDistributor(at)
        | Outside::NotLinear(at)) = self;
        at
    }
}

/// The grammar that a subterm must belong to.
#[derive(Clone, Copy)]
enum Grammar {
    U,
    T,
    /// `LL<p>`.
    List,
    Pure,
}

/// Why the term is not in U, or `None` if it is.
pub(crate) fn outside_u(flat: &Flat) -> Option<Outside> {
    outside(flat, Grammar::U)
}

/// Whether the term is in T.
pub(crate) fn is_in_t(flat: &Flat) -> bool {
    flat.kind(Position::ROOT) == Kind::Abs && outside(flat, Grammar::T).is_none()
}

fn outside(flat: &Flat, grammar: Grammar) -> Option<Outside> {
    let mut pending = vec![(Position::ROOT, grammar)];
    while let Some((at, grammar)) = pending.pop() {
        let linear = || {
            flat.uses(at) == 1
                && flat.last_use(at).is_some_and(|x| flat.holder(x) == flat.holder(at))
        };
        let (left, right) = match (grammar, flat.kind(at)) {
            _ if flat.is_pure(at) => continue,
            (Grammar::U, Kind::Abs) => return Some(Outside::ImpureAbstraction(at)),
            (Grammar::U, Kind::Dist) => (Grammar::U, Some(Grammar::T)),
            (Grammar::U, _) => (Grammar::U, Some(Grammar::U)),
            (Grammar::T, _) => (Grammar::List, None),
            (Grammar::List, Kind::Sub | Kind::Dist) if !linear() => {
                return Some(Outside::NotLinear(at));
            }
            (Grammar::List, Kind::Sub) => (Grammar::List, Some(Grammar::Pure)),
            (Grammar::List, Kind::Dist) => (Grammar::List, Some(Grammar::T)),
            (Grammar::List | Grammar::Pure, _) => return Some(Outside::ImpureInDistributor(at)),
        };
        pending.extend(right.map(|grammar| (flat.right(at), grammar)));
        pending.push((at.left(), left));
    }
    None
}
