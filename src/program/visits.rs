//! What it is to visit a line of the source.
//!
//! A line is visited when the run starts on an expression that begins there and is no part of
//! another on that line. For a λ that is when it starts on the body, so the line of a function is
//! visited once for each call.

use std::sync::Arc;

use super::Listing;
use super::lines::Lines;
use crate::syntax::Definitions;
use crate::term::{Kind, Position, Term};

/// The entries for [`Lines::new`].
fn entries(listing: &Listing) -> Vec<(Position, usize, Position)> {
    let (flat, sources) = (&listing.flat, listing.sources());
    let mut entries = Vec::new();
    let mut is_function = vec![false; flat.len()];
    for function in listing.functions() {
        is_function[function.root.index()] = true;
        for lambda in [function.root, function.first] {
            entries.extend(
                sources.main_line(flat.origin(lambda)).map(|line| (function.body(), line, lambda)),
            );
        }
    }
    let is_let = |at| sources.is_let(flat.origin(at));
    for at in flat.positions().filter(|&at| !is_let(at)) {
        let (own_line, parent) = (sources.main_line(flat.origin(at)), flat.parent(at));
        let line_above = parent
            .filter(|&parent| !is_let(parent))
            .and_then(|parent| sources.main_line(flat.origin(parent)));
        let is_written_out = listing.written_out_at(at).is_some();
        if is_written_out {
            let line = sources.main_line(listing.site(at)).filter(|&line| Some(line) != line_above);
            entries.extend(line.map(|line| (at, line, at)));
        }
        if let Some(line) = own_line.filter(|_| is_written_out || own_line != line_above)
            && !is_function[at.index()]
        {
            let is_lambda = |&at: &Position| flat.kind(at) == Kind::Abs && !listing.is_implied(at);
            let body = flat.below(at).find(|below| {
                !is_lambda(below) || *below != at && listing.defined_at(*below).is_some()
            });
            entries.push((body.unwrap_or(at), line, at));
        }
    }
    entries
}

impl Listing {
    /// [`new`](Self::new), for a term that will be traced.
    pub(super) fn with_lines(term: &Term, definitions: &Definitions) -> Arc<Listing> {
        let mut listing = Listing::new(term, definitions);
        listing.lines = Lines::new(entries(&listing), listing.flat.len());
        Arc::new(listing)
    }
}
