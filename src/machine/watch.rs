//! Watching for a variable or a definition to be needed.

use crate::measure::need_path;
use crate::term::{Flat, Kind, Name, Term};

/// A name to watch for, with the term that it is defined as, if any.
#[derive(Clone)]
pub(crate) struct Watch {
    pub name: Name,
    pub definition: Option<Term>,
}

impl Watch {
    /// How often the variable or the definition stands in the hole of a need context of `flat`.
    pub fn demand(&self, flat: &Flat) -> usize {
        let matches = |&at: &_| match flat.kind(at) {
            Kind::Var => flat.name(at) == self.name,
            _ => self.definition.as_ref() == Some(flat.term(at)),
        };
        need_path(flat).filter(matches).count()
    }
}
