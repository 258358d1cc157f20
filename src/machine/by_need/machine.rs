//! The by-need machine as one of the machines that a driver can use.

use super::code::Code;
use super::detail::{CountsOnly, Detail};
use super::shape::Shape;
use super::steps::ByNeed;
use crate::budget::{Budget, Memory};
use crate::machine::Watch;
use crate::machine::interface::{CompactionCause, Footprint, Machine, Readable};
use crate::rewrite::{NextRule, Reach, Sharing};
use crate::term::{Flat, Kind, Origin};

/// Up to this index, variables are looked up one binder at a time.
const NEAR_REACH: u32 = 200;
/// No λ in a term of this size has so many free expressions that looking them up in that way would show.
const SMALL_PROGRAM: usize = 10_000;

/// Loads a term; for a weak strategy, one of U. The machine can show its term unless it is `only_counted`.
pub(in crate::machine) fn load(
    flat: &Flat,
    sharing: Sharing,
    reach: Reach,
    only_counted: bool,
) -> Box<dyn Machine> {
    // A skeleton has an index for each free expression that is taken out of it.
    let has_far_variables = flat.positions().any(|at| flat.term(at).reach() > NEAR_REACH);
    let may_have_them = has_far_variables || sharing.splits() && flat.len() > SMALL_PROGRAM;
    let has_cut_under_lambda =
        || flat.positions().any(|at| flat.kind(at) == Kind::Abs && !flat.is_pure(at));
    if only_counted && !has_far_variables && !has_cut_under_lambda() {
        return Box::new(ByNeed::start(Code::compile(flat).0, CountsOnly, sharing, reach));
    }
    let (code, labels) = Code::compile(flat);
    Box::new(ByNeed::start(code, Shape::new(labels, may_have_them), sharing, reach))
}

/// A detail that knows whether its machine keeps the shape of the term.
trait MayKeepShape: Detail {
    fn with_shape(machine: &ByNeed<Self>) -> Option<&ByNeed<Shape>>;

    fn with_shape_mut(machine: &mut ByNeed<Self>) -> Option<&mut ByNeed<Shape>>;
}

impl MayKeepShape for Shape {
    fn with_shape(machine: &ByNeed<Shape>) -> Option<&ByNeed<Shape>> {
        Some(machine)
    }

    fn with_shape_mut(machine: &mut ByNeed<Shape>) -> Option<&mut ByNeed<Shape>> {
        Some(machine)
    }
}

impl MayKeepShape for CountsOnly {
    fn with_shape(_: &ByNeed<CountsOnly>) -> Option<&ByNeed<Shape>> {
        None
    }

    fn with_shape_mut(_: &mut ByNeed<CountsOnly>) -> Option<&mut ByNeed<Shape>> {
        None
    }
}

impl<D: MayKeepShape> Machine for ByNeed<D> {
    #[inline(always)]
    fn seek(&mut self) -> NextRule {
        self.search()
    }

    #[inline(always)]
    fn charged(&self) -> Origin {
        self.code[self.focus.code].origin
    }

    #[inline(always)]
    fn fire(&mut self, max_size: u64) -> Option<u64> {
        // No rule adds more than twice the value.
        if D::KEEPS_TERM && self.size + 2 * u64::from(self.code[self.focus.code].size) > max_size {
            return None;
        }
        self.step()
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn footprint(&self) -> Footprint {
        let ByNeed { cells, frames, code, detail, .. } = self;
        cells.footprint() + frames.footprint() + code.footprint() + detail.footprint()
    }

    fn is_worth_compacting(&self, cause: CompactionCause) -> bool {
        self.is_due(cause)
    }

    fn memory_to_compact(&self) -> Memory {
        self.cells.memory_to_rewrite()
            + self.frames.memory_to_rewrite()
            + self.detail.memory_to_rewrite()
    }

    fn compact(&mut self, cause: CompactionCause) {
        self.collect(cause);
    }

    fn packed(&mut self, budget: &Budget) -> Option<Box<dyn Machine>> {
        let mut copy = Box::new(D::with_shape_mut(self)?.packed_copy(budget)?);
        copy.watch(&[]);
        Some(copy)
    }

    fn unpack(&mut self) {
        if let Some(machine) = D::with_shape_mut(self) {
            machine.unpack_tables();
        }
    }

    fn readable(&self) -> Option<&dyn Readable> {
        Some(D::with_shape(self)?)
    }

    fn freeze(&mut self, budget: &Budget) {
        self.code.freeze(budget);
        self.cells.freeze(budget);
        self.frames.freeze(budget);
        self.detail.freeze(budget);
    }

    fn strengthen(&mut self) -> bool {
        self.reach = Reach::Strong;
        true
    }

    fn watch(&mut self, watches: &[Watch]) -> bool {
        self.detail.watch(watches)
    }

    fn take_hits(&mut self) -> Vec<usize> {
        self.detail.take_hits()
    }
}
