//! What every machine offers.

use std::ops::Range;

use super::{Control, CostsByOrigin, Tally, Watch};
use crate::budget::{Budget, Memory};
use crate::rewrite::{NextRule, Rule, Step, Waiting};
use crate::term::{Browse, Flat, Origin, Spot, Term};

/// The moves after which a search pauses, so that it can be interrupted.
pub(super) const PAUSE: u32 = 100_000;

/// Where a redex is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmarks {
    /// The root of the redex.
    pub at: Spot,
    /// What [`Step::subject`] gives.
    pub subject: Spot,
    /// The needed occurrence, for a rule that has one.
    pub occurrence: Option<Spot>,
}

impl Landmarks {
    /// The landmarks of a redex with no needed occurrence.
    pub(super) fn at(redex: impl Into<Spot>, subject: impl Into<Spot>) -> Landmarks {
        Landmarks { at: redex.into(), subject: subject.into(), occurrence: None }
    }

    /// The landmarks of `step`, in a term that is laid out.
    pub fn of(step: Step, flat: &Flat) -> Landmarks {
        let occurrence = step.occurrence().map(Spot::from);
        Landmarks { occurrence, ..Landmarks::at(step.at, step.subject(flat)) }
    }
}

/// The memory that a machine refers to.
#[derive(Clone, Copy)]
pub(crate) struct Footprint {
    /// What it shares with its copies. The account is charged for that once.
    pub shared: Memory,
    /// The machine's own tables, which are what making a copy has to write.
    pub tables: Memory,
    /// The terms that it has built. A copy shares them only until either takes a step.
    pub terms: Memory,
}

impl Footprint {
    /// The footprint of a machine that has only `tables`.
    pub(super) fn of_tables(tables: Memory) -> Footprint {
        Footprint { shared: Memory(0), tables, terms: Memory(0) }
    }

    /// What each copy of the machine is charged.
    pub fn own(self) -> Memory {
        self.tables + self.terms
    }

    /// All the memory that the machine refers to.
    pub fn whole(self) -> Memory {
        self.shared + self.own()
    }
}

impl std::ops::Add for Footprint {
    type Output = Footprint;

    fn add(self, other: Footprint) -> Footprint {
        Footprint {
            shared: self.shared + other.shared,
            tables: self.tables + other.tables,
            terms: self.terms + other.terms,
        }
    }
}

/// The limits on a burst of steps, and where it is accounted for.
pub(super) struct Burst<'b> {
    pub steps: u64,
    pub max_size: u64,
    pub tally: &'b mut Tally,
    pub control: &'b Control,
}

/// Why a machine is asked to free what it no longer needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CompactionCause {
    /// Between the steps of a long run.
    Run,
    /// Before it is kept as a checkpoint.
    Copy,
    /// When it does not fit its budget.
    Limit,
}

/// A term, held so that the steps of one strategy are cheap.
pub(super) trait Machine: Send + Sync {
    /// Moves to the next redex. The term does not change.
    fn seek(&mut self) -> NextRule;

    /// The origin that the redex just found is charged to.
    fn charged(&self) -> Origin;

    /// Fires the redex just found and gives the number of nodes copied, or leaves the term as it
    /// is and gives `None` if the result would have more than `max_size` nodes.
    fn fire(&mut self, max_size: u64) -> Option<u64>;

    /// Takes steps from the redex already `found`, and leaves there what follows. It stops at a
    /// step that does not fit. Each machine gets its own copies of the loop, so a run with no
    /// table of `costs` pays nothing for one.
    fn burst(&mut self, found: &mut NextRule, burst: Burst<'_>, costs: Option<&mut CostsByOrigin>) {
        match costs {
            None => take_steps(self, found, burst, |_| (), |(), _, _, _| {}),
            Some(costs) => {
                take_steps(self, found, burst, Self::charged, |origin, rule, copied, step| {
                    costs.charge(origin, rule, copied, step)
                })
            }
        }
    }

    /// The size of the term. It stays at the greatest number once it has passed that.
    fn size(&self) -> u64;

    /// The memory that the machine refers to.
    fn footprint(&self) -> Footprint;

    /// What each node of the term takes, if the machine has them all in memory. One step of such a
    /// machine can take any amount, so it is the size of the term that must be bounded.
    fn node_memory(&self) -> Option<Memory> {
        None
    }

    /// Whether to [`compact`](Self::compact) for this `cause`.
    fn is_worth_compacting(&self, cause: CompactionCause) -> bool {
        cause == CompactionCause::Limit
    }

    /// The memory that compacting needs on top of the footprint.
    fn memory_to_compact(&self) -> Memory {
        Memory(0)
    }

    /// Frees what it no longer needs, however long that takes.
    fn compact(&mut self, _cause: CompactionCause) {}

    /// A copy that takes far less memory, if the machine has such a form. What it shares is charged to `budget`.
    /// Until it is unpacked, it has only its figures and its whole term.
    fn packed(&mut self, _budget: &Budget) -> Option<Box<dyn Machine>> {
        None
    }

    /// Makes a [`packed`](Self::packed) copy into a machine like any other.
    fn unpack(&mut self) {}

    /// The term, unless the machine only counts.
    fn readable(&self) -> Option<&dyn Readable>;

    /// Makes ready to be duplicated. What the copies will share is charged to `budget`.
    fn freeze(&mut self, _budget: &Budget) {}

    /// Goes on as the strong form of its by-need strategy, if it can.
    fn strengthen(&mut self) -> bool {
        false
    }

    /// Asks to note when the search comes to one of `watches`, and tells whether it can.
    fn watch(&mut self, _watches: &[Watch]) -> bool {
        false
    }

    /// The indices of the watches that the search has come to since the last call.
    fn take_hits(&mut self) -> Vec<usize> {
        Vec::new()
    }
}

#[inline(always)]
fn take_steps<M: Machine + ?Sized, O>(
    machine: &mut M,
    found: &mut NextRule,
    Burst { steps, max_size, tally, control }: Burst<'_>,
    before: impl Fn(&M) -> O,
    mut after: impl FnMut(O, Rule, u64, u64),
) {
    // The figures stay in registers, and are written once.
    let (mut next, mut left, mut all_copied, mut peak_size) =
        (*found, steps, tally.copied, tally.peak_size);
    while let (NextRule::Step(rule), 1..) = (next, left) {
        let charged = before(machine);
        let Some(copied) = machine.fire(max_size) else { break };
        (left, all_copied, peak_size) =
            (left - 1, all_copied.saturating_add(copied), peak_size.max(machine.size()));
        tally.counts.add(rule);
        after(charged, rule, copied, tally.steps + steps - left);
        let pauses = left == 0 || control.wants_attention();
        next = if pauses { NextRule::Unknown } else { machine.seek() };
    }
    (*found, tally.steps, tally.size) = (next, tally.steps + steps - left, machine.size());
    (tally.copied, tally.peak_size) = (all_copied, peak_size);
}

/// A machine that can show its term. Only [`term`](Self::term) costs what the term does.
pub(super) trait Readable {
    /// Reads the whole term back.
    fn term(&self) -> Term;

    /// The memory that reading the term back needs, beside the machine and the term.
    fn memory_to_read(&self) -> Memory {
        Memory(0)
    }

    /// The cuts of the term that [`browse`](Self::browse) does not show.
    fn cuts_left_out(&self) -> u64 {
        0
    }

    fn duplicate(&self) -> Box<dyn Machine>;

    fn browse(&self) -> &dyn Browse;

    /// The landmarks of the redex just found.
    fn landmarks(&self) -> Landmarks;

    /// What [`Step::result`] gives for the step just fired, until the next search.
    fn result(&self) -> Spot;

    /// The height of the stack at the redex just found, if the machine keeps one.
    fn stack_height(&self) -> Option<usize> {
        None
    }

    /// Calls `visit` on the cuts at these `indices` of that stack. One past its top is the redex's own cut, if it has one.
    fn visit_stack(&self, _indices: Range<usize>, _visit: &mut dyn FnMut(Waiting)) {}
}
