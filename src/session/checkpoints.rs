//! Checkpoints: the few terms of a history that are kept, within a budget.

use std::collections::{BTreeMap, VecDeque};

use super::{History, Place, Snapshot, State};
use crate::machine::Memory;
use crate::term::Term;

/// Its bytes, plus a charge that bounds the number of small checkpoints.
fn weight(snapshot: &Snapshot) -> u64 {
    snapshot.bytes + 160_000
}

/// The most that all the checkpoints may weigh together.
pub(super) fn budget(memory: Memory) -> u64 {
    memory.share(10).0.min(800_000_000)
}

/// The latest few are always kept, so that undo and redo are pointers.
const RECENT: usize = 2;
/// After that, a machine of more bytes than this goes if another is within this many steps before it.
const HEAVY: u64 = 1 << 20;
const NEAR: u64 = 100;

#[derive(Clone)]
pub(super) struct Checkpoints {
    pub start: Snapshot,
    kept: BTreeMap<Place, Snapshot>,
    recent: VecDeque<Place>,
    weight: u64,
    budget: u64,
}

impl Checkpoints {
    pub fn new(start: Term, memory: Memory) -> Checkpoints {
        Checkpoints {
            start: Snapshot::start(start),
            kept: BTreeMap::new(),
            recent: VecDeque::new(),
            weight: 0,
            budget: budget(memory),
        }
    }

    /// Keeps `snapshot`, and gives the ones that had to go; dropping those may take a while.
    pub fn keep(&mut self, place: Place, snapshot: Snapshot) -> Vec<Snapshot> {
        self.recent.retain(|&other| other != place);
        self.recent.push_front(place);
        let passed = (self.recent.len() > RECENT).then(|| self.recent.pop_back()).flatten();
        let needless = passed.and_then(|passed| self.remove_if_needless(passed));
        if place.step > 0 && !self.kept.contains_key(&place) {
            self.weight += weight(&snapshot);
            self.kept.insert(place, snapshot);
        }
        let evicted =
            std::iter::from_fn(|| if self.weight > self.budget { self.evict() } else { None });
        needless.into_iter().chain(evicted).collect()
    }

    /// Keeping a whole copy of a machine at every step by hand would cost each key fresh memory.
    fn remove_if_needless(&mut self, place: Place) -> Option<Snapshot> {
        let is_machine = |snapshot: &Snapshot| matches!(snapshot.state, State::Machine(_));
        let mut nearby =
            self.kept.range(Place { step: place.step.saturating_sub(NEAR), ..place }..place);
        let is_heavy =
            self.kept.get(&place).is_some_and(|own| is_machine(own) && own.bytes > HEAVY);
        (is_heavy && nearby.any(|(_, other)| is_machine(other))).then(|| self.remove(place))?
    }

    fn remove(&mut self, place: Place) -> Option<Snapshot> {
        self.kept.remove(&place).inspect(|snapshot| self.weight -= weight(snapshot))
    }

    /// Removes the checkpoint that saves the fewest steps for its weight, which thins them evenly.
    fn evict(&mut self) -> Option<Snapshot> {
        let before = std::iter::once(&Place { branch: 0, step: 0 }).chain(self.kept.keys());
        let candidates =
            self.kept.iter().zip(before).filter(|((place, _), _)| !self.recent.contains(place));
        let ((&place, _), _) = candidates.min_by_key(|((place, snapshot), before)| {
            let saved = place.step - if before.branch == place.branch { before.step } else { 0 };
            (u128::from(saved) << 32) / u128::from(weight(snapshot))
        })?;
        self.remove(place)
    }

    /// The last checkpoint on the way to `place`.
    pub fn before(&self, history: &History, place: Place) -> &Snapshot {
        let mut way = std::iter::successors(Some(place), |place| history.fork(place.branch));
        let latest = |place: Place| self.kept.range(Place { step: 0, ..place }..=place).next_back();
        way.find_map(latest).map_or(&self.start, |(_, snapshot)| snapshot)
    }
}
