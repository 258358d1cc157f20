//! Need contexts `N ::= ◇ | N t | N[x◁t] | N<<x>>[x/N]`, and the needed variable.

use crate::term::{Flat, Kind, Position};

/// What stands in the hole of a term's deepest need context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// An occurrence of a free variable, the one member of `ndv`.
    Free(Position),
    /// An occurrence of the variable of a distributor.
    Distributed { cut: Position, occurrence: Position },
    /// `L<λx.t>`, applied to an argument.
    Applied { application: Position },
    /// `L<λy.t>`, as the argument of a substitution whose variable is needed at `occurrence`.
    Substituted { cut: Position, occurrence: Position },
    /// `L<λx.t>`, as the whole term.
    Answer,
}

impl Need {
    /// The needed occurrence of a variable.
    pub fn occurrence(self) -> Option<Position> {
        match self {
            Need::Free(occurrence)
            | Need::Distributed { occurrence, .. }
            | Need::Substituted { occurrence, .. } => Some(occurrence),
            Need::Applied { .. } | Need::Answer => None,
        }
    }
}

/// The holes of the need contexts from `top` down, to the deepest.
pub(crate) fn need_path(flat: &Flat, top: Position) -> impl Iterator<Item = Position> {
    std::iter::successors(Some(top), |&at| match flat.kind(at) {
        Kind::Abs => None,
        Kind::Var => {
            flat.binder(at).filter(|&cut| flat.kind(cut) == Kind::Sub).map(|cut| flat.right(cut))
        }
        _ => Some(at.left()),
    })
}

/// What the term needs next.
pub(crate) fn need(flat: &Flat) -> Need {
    need_path(flat, Position::ROOT).fold(Need::Answer, |need, at| {
        match (flat.kind(at), flat.binder(at)) {
            (Kind::App, _) => Need::Applied { application: at },
            (Kind::Var, None) => Need::Free(at),
            (Kind::Var, Some(cut)) if flat.kind(cut) == Kind::Sub => {
                Need::Substituted { cut, occurrence: at }
            }
            (Kind::Var, Some(cut)) => Need::Distributed { cut, occurrence: at },
            _ => need,
        }
    })
}
