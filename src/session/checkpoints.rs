//! Checkpoints: the few terms of a history that are kept, so that no step is far from one.
//!
//! They are taken as the budget's schedule says, and where the user stands. They are charged to the account
//! of the budget, which drops those of least worth whenever it needs the room.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{History, Place};
use crate::budget::{
    Budget, Charge, Evictable, Keeping, Memory, checkpoint_spacing, worth_of_checkpoint,
};
use crate::machine::{Control, DriveError, Driver, Observer, Snapshot, State};
use crate::rewrite::Rule;
use crate::term::Term;

/// The steps between two looks at the clock, which costs more than a step.
const STEPS_PER_LOOK: u64 = 64;
/// A way of over `LONG_WAY` steps gets a checkpoint this many before its end, so that undo is cheap there.
const BEFORE_THE_END: u64 = 300;
const LONG_WAY: u64 = 1_000;
/// Copying a machine with larger tables than this would hold up an interruption.
const MAX_COPIED: Memory = Memory(24 << 20);
/// A copy of a machine is worth this many bytes for each step that it saves.
const BYTES_PER_STEP: u64 = 10_000;
/// A smaller copy than this is worth keeping however few steps it saves.
const LIGHT: Memory = Memory(1 << 20);

/// A snapshot that is kept for as long as there is room.
#[derive(Clone)]
pub(super) struct Checkpoint {
    pub step: u64,
    /// A machine carries its own charge, so the one here is for a term.
    kept: Evictable<(Snapshot, Arc<Charge>)>,
}

impl Checkpoint {
    /// Keeps `snapshot`, where the checkpoint before it is at step number `previous`.
    fn new(snapshot: Snapshot, previous: u64, budget: &Budget) -> Checkpoint {
        let (step, worth) = (snapshot.step, worth_of_checkpoint(previous, snapshot.step));
        let (term, whole) = match &snapshot.state {
            State::Term(term) => [Memory::for_keeping(term.size().into()); 2].into(),
            State::Machine(machine) => (Memory(0), machine.footprint().whole()),
        };
        let charge = budget.charge_in_use(term).into();
        Checkpoint { step, kept: budget.keep((snapshot, charge), worth, whole) }
    }

    /// The snapshot, unless it has been dropped.
    pub fn snapshot(&self) -> Option<Snapshot> {
        self.kept.map(|(snapshot, _)| snapshot.clone())
    }
}

/// The observer that takes checkpoints along a run or a jump.
pub(super) struct RunCheckpoints {
    pub(super) checkpoints: Vec<Checkpoint>,
    /// The step of the last checkpoint, or of the start.
    previous: u64,
    /// The step shortly before the end that gets a checkpoint whatever the time.
    near_end: Option<u64>,
    started: Instant,
    due: Instant,
    next_look: u64,
}

impl RunCheckpoints {
    /// No checkpoints yet, for the moves that are ahead of `driver`.
    pub fn along(driver: &Driver) -> RunCheckpoints {
        let (started, last) = (Instant::now(), driver.last_step());
        RunCheckpoints {
            checkpoints: Vec::new(),
            previous: driver.step,
            near_end: (last - driver.step > LONG_WAY).then(|| last - BEFORE_THE_END),
            started,
            due: started + checkpoint_spacing(Duration::ZERO, Keeping::Copied, Duration::ZERO),
            next_look: 0,
        }
    }

    /// Takes a checkpoint where `driver` stands, unless that would take too long or there is no room.
    fn take(&mut self, driver: &mut Driver, may_pack: bool) {
        let before = Instant::now();
        let packed = may_pack.then(|| driver.packed_snapshot()).flatten();
        let keeping = if packed.is_some() { Keeping::Packed } else { Keeping::Copied };
        if let Some(snapshot) =
            packed.or_else(|| driver.snapshot(MAX_COPIED.min(driver.budget.checkpoint_room())))
        {
            let previous = std::mem::replace(&mut self.previous, snapshot.step);
            self.checkpoints.push(Checkpoint::new(snapshot, previous, &driver.budget));
        }
        let now = Instant::now();
        self.due = now + checkpoint_spacing(now - self.started, keeping, now - before);
    }
}

impl Observer for RunCheckpoints {
    fn before(&mut self, driver: &mut Driver, _: &Control) -> Result<u64, DriveError> {
        Ok(self.near_end.map_or(u64::MAX, |step| step - driver.step))
    }

    fn after(&mut self, _: Rule, driver: &mut Driver, _: &Control) -> ControlFlow<()> {
        let looks = driver.step >= self.next_look;
        if looks {
            self.next_look = driver.step + STEPS_PER_LOOK;
        }
        let is_near_end = self.near_end.take_if(|step| *step == driver.step).is_some();
        if is_near_end || looks && Instant::now() >= self.due {
            self.take(driver, !is_near_end);
        }
        ControlFlow::Continue(())
    }
}

/// A step that a jump has reached, with the checkpoints that were taken on the way.
pub(crate) struct Jump {
    pub end: Snapshot,
    pub(super) checkpoints: Vec<Checkpoint>,
}

impl Jump {
    /// Makes all the moves that are ahead of `driver`.
    pub fn make(mut driver: Driver, control: &Control) -> Result<Jump, DriveError> {
        let mut observer = RunCheckpoints::along(&driver);
        _ = driver.drive_to(driver.last_step(), control, &mut observer)?;
        Ok(Jump { end: driver.into_snapshot(), checkpoints: observer.checkpoints })
    }
}

/// The checkpoints of a history, by their places.
#[derive(Clone)]
pub(super) struct Checkpoints {
    pub start: Snapshot,
    kept: BTreeMap<Place, Checkpoint>,
    /// How many were left when those that the budget had dropped were last cleared away.
    left_by_sweep: usize,
    /// The last two places where the user has stood, the later one last.
    visited: [Place; 2],
}

impl Checkpoints {
    pub fn new(start: Term) -> Checkpoints {
        let (kept, visited) = Default::default();
        Checkpoints { start: Snapshot::start(start), kept, left_by_sweep: 0, visited }
    }

    /// Adds a checkpoint that a run has taken at `place`.
    pub fn add(&mut self, place: Place, checkpoint: Checkpoint) {
        self.kept.insert(place, checkpoint);
    }

    /// Keeps `snapshot`, where the user has come to stand.
    pub fn visit(&mut self, history: &History, place: Place, snapshot: Snapshot, budget: &Budget) {
        self.kept.remove(&place);
        // A sweep at every visit would make replaying a session quadratic.
        if self.kept.len() > 2 * self.left_by_sweep {
            self.kept.retain(|_, checkpoint| checkpoint.kept.map(|_| ()).is_some());
            self.left_by_sweep = self.kept.len();
        }
        let [earlier, last] = self.visited;
        if place != last {
            self.visited = [last, place];
            if earlier != place && self.is_needless(history, earlier) {
                self.kept.remove(&earlier);
            }
        }
        if let Some(previous) = self.previous(history, place) {
            self.add(place, Checkpoint::new(snapshot, previous.step, budget));
        }
    }

    /// Whether the checkpoint at `place` is a heavy machine shortly after another. Keeping one of
    /// those for every step by hand would cost each key fresh memory.
    fn is_needless(&self, history: &History, place: Place) -> bool {
        let own = self.kept.get(&place).and_then(Checkpoint::snapshot).map(|own| own.state);
        let (Some(State::Machine(machine)), Some(previous)) = (own, self.previous(history, place))
        else {
            return false;
        };
        let worth = Memory((place.step - previous.step).saturating_mul(BYTES_PER_STEP));
        matches!(previous.state, State::Machine(_)) && machine.footprint().own() > worth.max(LIGHT)
    }

    /// The last checkpoint before `place`, unless `place` is the start.
    fn previous(&self, history: &History, place: Place) -> Option<Snapshot> {
        Some(self.up_to(history, history.place(place.branch, place.step.checked_sub(1)?)))
    }

    /// The last checkpoint on the way to `place`, which may be at it.
    pub fn up_to(&self, history: &History, place: Place) -> Snapshot {
        let goal = place.step;
        // A packed machine shows no node until it has gone on.
        let will_do = |snapshot: &Snapshot| {
            snapshot.step < goal
                || !matches!(&snapshot.state, State::Machine(machine) if machine.is_packed)
        };
        let mut way = std::iter::successors(Some(place), |place| history.fork(place.branch));
        let latest = |place: Place| {
            let on_branch = self.kept.range(Place { step: 0, ..place }..=place);
            on_branch.rev().find_map(|(_, checkpoint)| checkpoint.snapshot().filter(will_do))
        };
        way.find_map(latest).unwrap_or_else(|| self.start.clone())
    }
}
