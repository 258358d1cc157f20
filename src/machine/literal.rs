//! The rules as they are written, for what has no fast path: `pi`, `unfold`, and stuck terms.

use super::{Found, Machine};
use crate::rewrite::{Strategy, Verdict};
use crate::term::{Flat, Term};

pub(super) struct Literal {
    flat: Flat,
    strategy: Strategy,
    verdict: Verdict,
}

impl Literal {
    pub fn new(flat: Flat, strategy: Strategy) -> Literal {
        Literal { verdict: Verdict::of(&flat, strategy), flat, strategy }
    }
}

impl Machine for Literal {
    fn seek(&mut self) -> Found {
        match self.verdict {
            Verdict::Step(step) => Found::Redex(step.rule),
            Verdict::Normal => Found::Normal,
            Verdict::Outside(_) | Verdict::Unsplit(_) => Found::Stuck,
        }
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let Verdict::Step(step) = self.verdict else { return None };
        let term = step.take(&self.flat, max_size.try_into().unwrap_or(u32::MAX)).ok()?;
        let copied = step.copied(&self.flat, &term);
        *self = Literal::new(Flat::of(&term), self.strategy);
        Some(copied)
    }

    fn size(&self) -> u64 {
        self.flat.len() as u64
    }

    fn bytes(&self) -> u64 {
        0
    }

    fn term(&self) -> Term {
        self.flat.root().clone()
    }
}
