//! When a run takes its next checkpoint, and which checkpoints go first when there are too many.
//!
//! A session measures its work by the clock, because its steps differ a millionfold. A tracer's steps are
//! all alike, so it estimates its time from their number.

use std::time::Duration;

/// The least work between two checkpoints, and so about the most that a jump has to redo.
const INTERVAL: Duration = Duration::from_millis(4);
/// The work between two packed checkpoints, once the run is under way. Packing goes through every cell.
const PACKED_INTERVAL: Duration = Duration::from_millis(40);
/// Until then, a run waits one part in this many of its time so far.
const EARLY_CHECKPOINTS_PER_DOUBLING: u32 = 4;
/// A long run waits at least one part in this many of its time so far.
const CHECKPOINTS_PER_DOUBLING: u32 = 256;
/// A run spends at most one part in this many on taking checkpoints.
const TIME_SHARE: u32 = 5;

/// How a checkpoint is made.
#[derive(Clone, Copy)]
pub(crate) enum Keeping {
    Copied,
    Packed,
}

/// The work between two checkpoints of a run that has taken `so_far`, where making one takes `cost`.
pub(crate) fn checkpoint_spacing(so_far: Duration, keeping: Keeping, cost: Duration) -> Duration {
    let usual = match keeping {
        Keeping::Copied => INTERVAL,
        Keeping::Packed => {
            (so_far / EARLY_CHECKPOINTS_PER_DOUBLING).clamp(INTERVAL, PACKED_INTERVAL)
        }
    };
    usual.max(cost * TIME_SHARE).max(so_far / CHECKPOINTS_PER_DOUBLING)
}

/// The worth of a checkpoint at `step`, where the one before it is at `previous`.
///
/// It is that of the roundest step number between the two, in binary. Dropping checkpoints by that thins
/// them evenly, and changes the worth of no other.
pub(crate) fn worth_of_checkpoint(previous: u64, step: u64) -> u32 {
    (previous ^ step).checked_ilog2().unwrap_or(0)
}
