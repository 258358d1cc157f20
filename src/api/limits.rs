//! Limits on a piece of work, and which of them has stopped it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::budget::{Budget, Memory};
use crate::jobs::{Pool, Schedule};
use crate::machine::{Answer, Control, StopReason};

/// Limits on steps, memory and time. By default there is only one, of 4 GiB.
///
/// ```
/// use std::time::Duration;
///
/// use lambdar::{Limit, Limits, Strategy, Term};
///
/// let growing: Term = r"(\x.x x x) (\x.x x x)".parse()?;
/// let within = |limits| growing.run_within(Strategy::Name, limits).limit();
/// assert_eq!(within(Limits::default().steps(10)), Some(Limit::Steps));
/// assert_eq!(within(Limits::default().memory(1 << 20)), Some(Limit::Memory));
///
/// let brief = Limits::default().time(Duration::from_millis(10));
/// assert_eq!("Ω".parse::<Term>()?.run_within(Strategy::Whr, brief).limit(), Some(Limit::Time));
/// # Ok::<(), lambdar::SyntaxError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(super) steps: u64,
    memory: Memory,
    pub(super) time: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: u64::MAX, memory: Memory::default(), time: None }
    }
}

impl Limits {
    /// These limits, with at most `steps` steps.
    #[must_use]
    pub fn steps(self, steps: u64) -> Limits {
        Limits { steps, ..self }
    }

    /// These limits, with at most `bytes` of memory. Use is estimated from the sizes of terms and tables, so
    /// work stops at the same step on every computer. More than 64 GiB counts as that much.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Limits {
        Limits { memory: Memory(bytes).min(Memory::MAX), ..self }
    }

    /// These limits, with at most `time` for the steps. Reading the last term back comes on top.
    #[must_use]
    pub fn time(self, time: Duration) -> Limits {
        Limits { time: Some(time), ..self }
    }

    pub(super) fn budget(self) -> Budget {
        Budget::new(self.memory)
    }

    /// Does `work` with a control that stops it when the time is up.
    pub(super) fn timed<T>(self, work: impl FnOnce(&Control) -> T) -> T {
        let (control, (_until_done, done)) = (Control::default(), mpsc::channel::<()>());
        let _timer = self.time.map(|time| {
            let control = control.untallied();
            Pool::default().start(Schedule::Parallel, move |_| {
                if done.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                    control.stop();
                }
            })
        });
        work(&control)
    }
}

/// The one of the [`Limits`] that has stopped some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The limit on steps.
    Steps,
    /// The limit on memory.
    Memory,
    /// The limit on time.
    Time,
}

impl Limit {
    /// The limit behind `reason`, if there is one. In the library, only the time interrupts work.
    pub(super) fn of(reason: StopReason) -> Option<Limit> {
        match reason {
            StopReason::Steps => Some(Limit::Steps),
            StopReason::Memory => Some(Limit::Memory),
            StopReason::Interrupted => Some(Limit::Time),
            StopReason::Normal | StopReason::Stuck | StopReason::Breakpoint => None,
        }
    }
}

impl Answer {
    /// The limit that came before the normal form, or that leaves no room to write it out.
    pub fn limit(&self) -> Option<Limit> {
        Limit::of(self.stop_reason).or(self.term.is_none().then_some(Limit::Memory))
    }
}
