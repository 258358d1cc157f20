//! Showing that a term has no normal form, by finding a term that its reduction comes back to.

use rustc_hash::FxHashSet;

use super::{Strategy, first_step};
use crate::term::{Flat, Term};
use crate::text::counted;

/// No larger term is looked at.
const MAX_SIZE: u32 = 20_000;

/// The number of steps after which `strategy`, a β one, repeats a term, if it does so within `max_work` nodes.
pub(crate) fn cycle(flat: &Flat, strategy: Strategy, max_work: u32) -> Option<usize> {
    let (mut term, mut seen, mut work) = (flat.unfold(MAX_SIZE)?, FxHashSet::default(), 0);
    while seen.insert(term.clone()) {
        work += term.size();
        let flat = Flat::of(&term);
        term =
            first_step(&flat, strategy).filter(|_| work < max_work)?.apply(&flat, MAX_SIZE).ok()?;
    }
    Some(seen.len())
}

/// What follows "the term has", if it is quickly shown that `strategy` can find no normal form of `term`.
pub(crate) fn why_endless(term: &Term, strategy: Strategy) -> Option<String> {
    const MAX_WORK: u32 = 30_000;
    // Normal order finds a normal form if there is one, and weak head reduction what a weak strategy stops at.
    let (witness, words) = match strategy.strong_form() == strategy {
        _ if strategy.facts().keeps_unfolding || term.size() > MAX_SIZE => return None,
        true => (Strategy::Normal, "normal-order"),
        false => (Strategy::Whr, "weak head"),
    };
    let steps = counted(cycle(&Flat::of(term), witness, MAX_WORK)?, "step");
    Some(format!("no normal form: {words} reduction repeats a term after {steps}"))
}
