//! The rules as they are written, for what has no fast path: `pi`, `unfold`, and stuck terms.

use std::sync::Arc;

use super::Landmarks;
use super::interface::{Footprint, Machine, Readable};
use crate::budget::Memory;
use crate::rewrite::{NextRule, NextStep, Strategy};
use crate::term::{Browse, Flat, Origin, Position, Spot, Term};

#[derive(Clone)]
pub(super) struct Literal {
    flat: Arc<Flat>,
    strategy: Strategy,
    next_step: NextStep,
    result: Position,
}

impl Literal {
    pub fn new(flat: Flat, strategy: Strategy) -> Literal {
        let next_step = NextStep::of(&flat, strategy);
        Literal { flat: Arc::new(flat), strategy, next_step, result: Position::ROOT }
    }
}

impl Machine for Literal {
    fn seek(&mut self) -> NextRule {
        self.next_step.rule()
    }

    fn charged(&self) -> Origin {
        self.next_step.step().map_or(Origin::NONE, |step| step.charged(&self.flat))
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let step = self.next_step.step()?;
        let term = step.take(&self.flat, max_size.try_into().unwrap_or(u32::MAX)).ok()?;
        let (copied, after) = (step.copied(&self.flat, &term), Flat::of(&term));
        let result = step.result(&self.flat, &after);
        *self = Literal { result, ..Literal::new(after, self.strategy) };
        Some(copied)
    }

    fn size(&self) -> u64 {
        self.flat.len() as u64
    }

    fn footprint(&self) -> Footprint {
        Footprint { terms: Memory::for_size(self.size()), ..Footprint::of_tables(Memory(0)) }
    }

    fn node_memory(&self) -> Option<Memory> {
        Some(Memory::for_size(1))
    }

    fn readable(&self) -> Option<&dyn Readable> {
        Some(self)
    }
}

impl Readable for Literal {
    fn term(&self) -> Term {
        self.flat.root().clone()
    }

    fn duplicate(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn browse(&self) -> &dyn Browse {
        &*self.flat
    }

    fn landmarks(&self) -> Landmarks {
        let root = Landmarks::at(Position::ROOT, Position::ROOT);
        self.next_step.step().map_or(root, |step| Landmarks::of(step, &self.flat))
    }

    fn result(&self) -> Spot {
        self.result.into()
    }
}
