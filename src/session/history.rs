//! The tree of steps. It holds moves, not terms, so a run of a million steps is one entry.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::machine::State;
use crate::rewrite::{Move, Step, Strategy};

/// Up to this many steps are quicker by the rules than loading a machine.
const FEW_STEPS: u64 = 5;

/// A term of the tree: a step number, on the branch that took that step. Its fields are part of the session format.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(deny_unknown_fields, expecting = "a place, as {branch, step}")]
pub(crate) struct Place {
    pub branch: usize,
    pub step: u64,
}

/// What is known of the term after a move, to check a replay against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TermCheck {
    Fingerprint(u64),
    /// A machine knows the size at once, while a fingerprint takes the whole term.
    Size(u64),
}

impl TermCheck {
    pub fn of(state: &State) -> TermCheck {
        match state {
            State::Term(term) => TermCheck::Fingerprint(term.fingerprint()),
            State::Machine(_) => TermCheck::Size(state.size()),
        }
    }

    pub fn fits(self, state: &State) -> bool {
        match self {
            TermCheck::Fingerprint(fingerprint) => state.term().fingerprint() == fingerprint,
            TermCheck::Size(size) => state.size() == size,
        }
    }
}

/// A move in a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub taken: Move,
    /// The step number after the move.
    pub end: u64,
    pub term_check: TermCheck,
    /// A strategy that is known to take this very step, so that a machine can redo it.
    pub agrees_with: Option<Strategy>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Branch {
    /// Where it leaves its parent. The first branch starts at the start, and has none.
    pub fork: Option<Place>,
    pub entries: Vec<Entry>,
}

impl Branch {
    pub fn start(&self) -> u64 {
        self.fork.map_or(0, |fork| fork.step)
    }

    fn end(&self) -> u64 {
        self.entries.last().map_or(self.start(), |entry| entry.end)
    }

    /// The entries with steps after number `step`.
    fn after(&self, step: u64) -> &[Entry] {
        &self.entries[self.entries.partition_point(|entry| entry.end <= step)..]
    }
}

/// Every step taken. A *line* is a branch together with all that leads to it.
#[derive(Clone, Debug)]
pub(crate) struct History {
    pub(super) branches: Vec<Branch>,
    pub notes: BTreeMap<Place, String>,
    /// Each branch but the first, by the place where it leaves its parent.
    forks: BTreeSet<(Place, usize)>,
    /// The fingerprints known so far, for spotting loops and closed diamonds.
    sightings: BTreeSet<(u64, Place)>,
}

impl History {
    /// A history with no steps, from a term with this fingerprint.
    pub fn new(fingerprint: u64) -> History {
        let sightings = BTreeSet::from([(fingerprint, Place::default())]);
        let (notes, forks) = Default::default();
        History { branches: vec![Branch::default()], notes, forks, sightings }
    }

    /// The number of branches.
    pub fn branch_count(&self) -> usize {
        self.branches.len()
    }

    /// Where `branch` leaves its parent.
    pub fn fork(&self, branch: usize) -> Option<Place> {
        self.branches[branch].fork
    }

    /// The number of the last step of `line`.
    pub fn end(&self, line: usize) -> u64 {
        self.branches[line].end()
    }

    /// The number of steps on all branches.
    pub fn total_steps(&self) -> u64 {
        self.branches.iter().map(|branch| branch.end() - branch.start()).sum()
    }

    /// The place of step number `step` of `line`.
    pub fn place(&self, mut line: usize, step: u64) -> Place {
        while let Some(fork) = self.fork(line).filter(|fork| step <= fork.step) {
            line = fork.branch;
        }
        Place { branch: line, step }
    }

    /// Whether `line` passes through `place`.
    pub fn passes(&self, line: usize, place: Place) -> bool {
        place.step <= self.end(line) && self.place(line, place.step) == place
    }

    /// The branches that go on from `place`, each with what is left of its next move.
    pub fn continuations(&self, place: Place) -> impl Iterator<Item = (usize, Move)> {
        let forks = self.forks.range((place, 0)..=(place, usize::MAX)).map(|&(_, branch)| branch);
        let branches = [place.branch].into_iter().chain(forks);
        branches.filter_map(move |branch| Some((branch, self.next_move(branch, place.step)?)))
    }

    /// What is left of the move that `branch` makes after step number `step`.
    pub fn next_move(&self, branch: usize, step: u64) -> Option<Move> {
        Some(clipped(self.branches[branch].after(step).first()?, step, u64::MAX))
    }

    /// The first step of `branch` after number `step` that has a note or a fork.
    pub fn next_landmark(&self, branch: usize, step: u64) -> Option<u64> {
        let next = Place { branch, step: step + 1 };
        let note = self.notes.range(next..).next().map(|(&place, _)| place);
        let fork = self.forks.range((next, 0)..).next().map(|&(place, _)| place);
        let own = note.into_iter().chain(fork).filter(|place| place.branch == branch);
        own.map(|place| place.step).min()
    }

    /// Moves that take `line` from step `from` to step `to`. Many hand steps that follow a strategy
    /// come as one run of it, which is far quicker to redo; so do a few, `from_machine`.
    pub fn moves(&self, line: usize, from: u64, mut to: u64, from_machine: bool) -> Vec<Move> {
        let mut moves: Vec<(Move, Option<Strategy>)> = Vec::new();
        let by_machine = from_machine || to.saturating_sub(from) > FEW_STEPS;
        while to > from {
            let branch = &self.branches[self.place(line, to).branch];
            let entries = branch.after(from);
            let entries =
                &entries[..entries.partition_point(|entry| entry.end - entry.taken.count() < to)];
            for entry in entries.iter().rev() {
                match (entry.agrees_with.filter(|_| by_machine), moves.last_mut()) {
                    (Some(own), Some((Move::Run { strategy, count }, _))) if own == *strategy => {
                        *count += 1
                    }
                    (Some(strategy), Some((next, Some(other)))) if strategy == *other => {
                        *next = Move::Run { strategy, count: 2 }
                    }
                    (Some(strategy), _) if from_machine => {
                        moves.push((Move::Run { strategy, count: 1 }, None))
                    }
                    _ => moves.push((clipped(entry, from, to), entry.agrees_with)),
                }
            }
            to = branch.start();
        }
        moves.into_iter().rev().map(|(taken, _)| taken).collect()
    }

    /// Adds a move after `from`, on a new branch unless `from` ends its own. Gives where it leads.
    pub(super) fn add(
        &mut self,
        from: Place,
        mut taken: Move,
        term_check: TermCheck,
        agrees_with: Option<Strategy>,
    ) -> Place {
        let mut branch = from.branch;
        if self.end(branch) != from.step {
            branch = self.branches.len();
            self.branches.push(Branch { fork: Some(from), entries: Vec::new() });
            self.forks.insert((from, branch));
        }
        let (entries, end) = (&mut self.branches[branch].entries, from.step + taken.count());
        if let Move::Run { strategy, count } = &mut taken
            && let Some(Entry { taken: Move::Run { strategy: before, count: earlier }, .. }) =
                entries.last()
            && before == strategy
        {
            *count += earlier;
            entries.pop();
        }
        entries.push(Entry { taken, end, term_check, agrees_with });
        if let TermCheck::Fingerprint(fingerprint) = term_check {
            self.sight(Place { branch, step: end }, fingerprint);
        }
        Place { branch, step: end }
    }

    /// Adds `count` steps of `strategy` after `from`, following known moves for as long as they
    /// agree. `opening` has its first steps, if those are known. Gives where it leads.
    pub(super) fn add_run(
        &mut self,
        from: Place,
        (strategy, count): (Strategy, u64),
        opening: &[(Step, u64)],
        term_check: TermCheck,
    ) -> Place {
        let (mut place, end) = (from, from.step + count);
        while place.step < end {
            let own =
                opening.get((place.step - from.step) as usize).map(|&(step, _)| Move::Step(step));
            let known = self.continuations(place).find(|&(branch, next)| match next {
                Move::Run { strategy: other, .. } => other == strategy,
                step => {
                    Some(step) == own
                        || self.branches[branch].after(place.step)[0].agrees_with == Some(strategy)
                }
            });
            place = match known {
                Some((branch, next)) => Place { branch, step: end.min(place.step + next.count()) },
                None => {
                    let rest = Move::Run { strategy, count: end - place.step };
                    self.add(place, rest, term_check, None)
                }
            };
        }
        place
    }

    /// Notes the fingerprint of the term at `place`.
    pub fn sight(&mut self, place: Place, fingerprint: u64) {
        self.sightings.insert((fingerprint, place));
    }

    /// Another place whose term has this fingerprint: an earlier one on `line` (a loop) if there
    /// is one, or else one off the line (a closed diamond).
    pub fn twin(&self, line: usize, step: u64, fingerprint: u64) -> Option<Place> {
        let equal = self
            .sightings
            .range((fingerprint, Place::default())..)
            .take_while(|seen| seen.0 == fingerprint);
        let mut places = equal.map(|&(_, place)| place);
        let earlier = places.clone().find(|&place| place.step < step && self.passes(line, place));
        earlier.or_else(|| places.find(|&place| !self.passes(line, place)))
    }
}

/// The part of `entry` between two step numbers.
fn clipped(entry: &Entry, from: u64, to: u64) -> Move {
    match entry.taken {
        Move::Run { strategy, count } => {
            Move::Run { strategy, count: entry.end.min(to) - from.max(entry.end - count) }
        }
        step => step,
    }
}
