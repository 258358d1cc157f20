//! The terms that a walk along a relation has reached, each with the way back to its start.
//!
//! The graph, the join and the checker's search differ only in which steps they follow, and in what order.
//! All of them keep their terms here, and so have the same limits.

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, Charge, Memory};
use crate::machine::{Control, StopReason};
use crate::rewrite::{OutOfFuel, Step, abs_in_every_order};
use crate::term::{Flat, Term};

/// A term's entry in the table takes about as much room as this many nodes.
const NODES_PER_ENTRY: u64 = 4;

/// When two terms that are α-equal count as one.
#[derive(Clone, Copy)]
pub(crate) enum Merging {
    /// They come from the same start.
    SameStart,
    /// They are equally far from the start, as a walk that counts its steps needs.
    SameDepth,
}

/// How a term was first reached.
struct Arrival {
    /// The index of the start that it came from.
    start: usize,
    parent: Option<usize>,
    /// The steps from the parent. Those before the last only put cuts in order.
    steps: Vec<Step>,
    depth: usize,
}

/// The terms of a walk, by index and in the order of finding. Its methods fail with the limit that was met.
pub(crate) struct Reducts {
    /// Each term with the start or the depth that keeps it apart from equal ones.
    found: IndexMap<(Term, usize), Arrival, FxBuildHasher>,
    merging: Merging,
    /// A step costs a unit for each node of the term that it is taken in.
    fuel: u64,
    max_size: u32,
    kept: Memory,
    allowance: Memory,
    charge: Charge,
    control: Control,
}

impl Reducts {
    /// Only the `starts`, which get the first indices.
    pub fn new(
        starts: &[&Term],
        merging: Merging,
        fuel: u64,
        budget: &Budget,
        control: &Control,
    ) -> Reducts {
        let entry = |(start, &term): (usize, &&Term)| {
            ((term.clone(), start), Arrival { start, parent: None, steps: Vec::new(), depth: 0 })
        };
        Reducts {
            found: starts.iter().enumerate().map(entry).collect(),
            merging,
            fuel,
            max_size: budget.max_size(),
            kept: Memory(0),
            allowance: budget.allowance(),
            charge: budget.charge(),
            control: control.untallied(),
        }
    }

    /// Refuses every step that gives a term of more than `max_size` nodes.
    pub fn up_to_size(self, max_size: u32) -> Reducts {
        Reducts { max_size: self.max_size.min(max_size), ..self }
    }

    pub fn len(&self) -> usize {
        self.found.len()
    }

    pub fn term(&self, index: usize) -> &Term {
        &self.found.get_index(index).expect("an index of this table").0.0
    }

    pub fn into_terms(self) -> Vec<Term> {
        self.found.into_keys().map(|(term, _)| term).collect()
    }

    /// The term that the one at `index` was first reached from.
    pub fn parent(&self, index: usize) -> Option<usize> {
        self.found[index].parent
    }

    /// The number of terms on the way from the start to the one at `index`, without that one.
    pub fn depth(&self, index: usize) -> usize {
        self.found[index].depth
    }

    /// The index of `term` among the reducts of the start with this index. Terms must be merged by their start.
    pub fn find(&self, start: usize, term: &Term) -> Option<usize> {
        self.found.get_index_of(&(term.clone(), start))
    }

    /// The term at `index` and those that it was first reached through, back to the start.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&index| self.parent(index))
    }

    /// The steps from the start to the term at `index`.
    pub fn way_to(&self, index: usize) -> Vec<Step> {
        let back = Vec::from_iter(self.ancestry(index));
        back.into_iter().rev().flat_map(|index| &self.found[index].steps).copied().collect()
    }

    /// What `step` makes of `flat`.
    pub fn take(&mut self, flat: &Flat, step: Step) -> Result<Term, StopReason> {
        self.fuel = self.fuel.saturating_sub(flat.len() as u64);
        if self.control.is_stopped() {
            return Err(StopReason::Interrupted);
        } else if self.fuel == 0 {
            return Err(StopReason::Steps);
        }
        step.take(flat, self.max_size).map_err(|_| StopReason::Steps)
    }

    /// What `step`, an `abs`, makes of `flat` with its cuts in each order, and the steps that give that.
    pub fn take_in_every_order(
        &mut self,
        flat: &Flat,
        step: Step,
    ) -> Result<Vec<(Vec<Step>, Term)>, StopReason> {
        abs_in_every_order(flat, step, self.max_size, &mut self.fuel)
            .map_err(|OutOfFuel| StopReason::Steps)
    }

    /// The index of `term`, which `steps` make of the term at `parent`. A term that is new gets the next index.
    pub fn add(&mut self, parent: usize, steps: &[Step], term: Term) -> Result<usize, StopReason> {
        let (start, depth, index) = (self.found[parent].start, self.depth(parent) + 1, self.len());
        let apart = match self.merging {
            Merging::SameStart => start,
            Merging::SameDepth => depth,
        };
        match self.found.entry((term, apart)) {
            Entry::Occupied(known) => Ok(known.index()),
            Entry::Vacant(new) => {
                let nodes = new.key().0.unshared_nodes() + NODES_PER_ENTRY;
                self.kept = self.kept + Memory::for_keeping(nodes);
                if self.kept > self.allowance || self.charge.resize(self.kept).is_err() {
                    return Err(StopReason::Memory);
                }
                new.insert(Arrival { start, parent: Some(parent), steps: steps.to_vec(), depth });
                Ok(index)
            }
        }
    }

    /// The index of what `step` makes of the term at `parent`, which is laid out as `flat`.
    pub fn follow(&mut self, parent: usize, flat: &Flat, step: Step) -> Result<usize, StopReason> {
        let term = self.take(flat, step)?;
        self.add(parent, &[step], term)
    }
}
