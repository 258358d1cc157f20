//! Noting when the search comes to a variable or a definition that is watched.

use crate::machine::Watch;
use crate::term::{Name, Term};

#[derive(Clone, Default)]
pub(super) struct Watching {
    watches: Vec<Watch>,
    /// Whether the search is still on the way down from what the last step wrote.
    pub is_on: bool,
    /// The indices of the watches that the search has come to.
    pub hits: Vec<usize>,
}

impl Watching {
    /// Looks out for `watches` from the next step on, and tells whether it can.
    pub fn watch(&mut self, watches: &[Watch]) -> bool {
        // Only pure code is known as a term here.
        let can = watches.iter().flat_map(|watch| &watch.definition).all(|term| term.is_pure());
        *self = Watching {
            watches: if can { watches.to_vec() } else { Vec::new() },
            ..Watching::default()
        };
        can
    }

    #[inline(always)]
    pub fn begin_step(&mut self) {
        self.is_on = !self.watches.is_empty();
    }

    /// Notes the watches that a variable with this `name` meets, or this `original` part of the start term.
    pub fn note(&mut self, name: Option<Name>, original: Option<&Term>) {
        for (index, watch) in self.watches.iter().enumerate() {
            let is_defined_so = original.is_some() && original == watch.definition.as_ref();
            if (is_defined_so || name.is_some_and(|name| watch.is_called(name)))
                && !self.hits.contains(&index)
            {
                self.hits.push(index);
            }
        }
    }
}
