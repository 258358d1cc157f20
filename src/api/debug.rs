//! `Debug` for the opaque types. Each shows what its public methods give, and nothing of its tables.

use std::fmt::{Debug, Formatter, Result};

use super::{Check, Derivation, Graph, Judgement, Session, Split};
use crate::syntax::Program;

/// Implements `Debug` by the results of some methods.
macro_rules! debug_by_methods {
    ($($name:ident $(<$lifetime:lifetime>)? { $($method:ident),* })*) => {$(
        impl Debug for $name $(<$lifetime>)? {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                f.debug_struct(stringify!($name))$(.field(stringify!($method), &self.$method()))*.finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_methods! {
    Check { status, steps, line, reason }
    Graph { terms, is_complete }
    Session { start, strategy, branches, position }
    Split { skeleton, mfes }
    Derivation { measure, conclusion }
    Judgement<'_> { rule, subject, type_text }
}

impl Debug for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let terms: Vec<_> = self.terms().collect();
        f.debug_struct("Program")
            .field("name", &self.name)
            .field("terms", &terms)
            .finish_non_exhaustive()
    }
}
