//! Watching for a variable or a definition to be needed.

use crate::measure::need_path;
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

    /// How often the variable or the definition stands in the hole of a need context of `flat`.
    /// In a pure term no cut holds a variable, so there its λ counts, once that is applied.
    pub fn demand(&self, flat: &Flat) -> usize {
        let matches = |&at: &_| match flat.kind(at) {
            Kind::Var => self.is_called(flat.name(at)),
            Kind::Abs
                if flat.root().is_pure()
                    && at != Position::ROOT
                    && self.is_called(flat.name(at)) =>
            {
                true
            }
            _ => self.definition.as_ref() == Some(flat.term(at)),
        };
        need_path(flat).filter(matches).count()
    }
}
