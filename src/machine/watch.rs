//! Watching for a variable or a definition to be needed.

use crate::term::{Flat, Kind, Name, Position, Term};

/// A name to watch for, with the term that it is defined as, if any.
#[derive(Clone)]
pub(crate) struct Watch {
    pub name: Name,
    pub definition: Option<Term>,
}

impl Watch {
    /// Whether a variable called `name` is the one watched. A word also stands for its numbered
    /// copies, since each call of a recursive `fac` binds a new `fac1`, `fac2`, ….
    pub fn is_called(&self, name: Name) -> bool {
        name == self.name
            || (name.family() == self.name && self.name.stem().chars().nth(1).is_some())
    }

    /// Whether the node at `at`, which is needed, is the variable or the definition. In a pure term
    /// no cut holds a variable, so there its λ counts, once that is applied.
    pub fn matches(&self, flat: &Flat, at: Position) -> bool {
        let names_it = match flat.kind(at) {
            Kind::Var => true,
            Kind::Abs => flat.root().is_pure() && at != Position::ROOT,
            Kind::App | Kind::Sub | Kind::Dist => false,
        };
        (names_it && self.is_called(flat.name(at)))
            || self.definition.as_ref() == Some(flat.term(at))
    }
}
