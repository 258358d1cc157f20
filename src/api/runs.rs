//! Running a term: to its end, or step by step.

use std::fmt;
use std::time::Instant;

use super::{Limit, Limits};
use crate::machine::{Control, DriveError, Driver, Keeps, Status, StopReason, Tally};
use crate::rewrite::{Rule, Strategy};
use crate::term::Term;

/// The end of a run.
#[derive(Clone, Debug)]
pub struct Outcome {
    term: Term,
    stop_reason: StopReason,
    tally: Tally,
}

impl Outcome {
    /// The term that the run reached.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.stop_reason.status()
    }

    /// The limit that stopped the run, if one did.
    pub fn limit(&self) -> Option<Limit> {
        Limit::of(self.stop_reason)
    }

    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.tally.steps
    }

    /// The number of steps by `rule`.
    pub fn count(&self, rule: Rule) -> u64 {
        self.tally.counts.of(rule)
    }

    /// The nodes that substitution wrote at occurrences.
    pub fn copied(&self) -> u64 {
        self.tally.copied
    }

    /// The size of the largest term of the run.
    pub fn peak_size(&self) -> u64 {
        self.tally.peak_size
    }
}

/// A run that takes each step when it is asked for, and gives its rule and its result.
///
/// ```
/// use lambdar::{Limits, Rule, Strategy, Term};
///
/// let endless = "Ω".parse::<Term>()?.reduction(Strategy::Flneed, Limits::default());
/// let rules: Vec<Rule> = endless.take(3).map(|(rule, _term)| rule).collect();
/// assert_eq!(rules, [Rule::DB, Rule::Spl, Rule::Ls]);
///
/// let mut short = "I a".parse::<Term>()?.reduction(Strategy::Normal, Limits::default().steps(1));
/// assert_eq!(short.by_ref().count(), 1);
/// assert_eq!((short.status(), short.limit()), (Some(lambdar::Status::Normal), None));
/// # Ok::<(), lambdar::SyntaxError>(())
/// ```
pub struct Reduction {
    driver: Driver,
    limits: Limits,
    started: Instant,
    stop_reason: Option<StopReason>,
}

impl Reduction {
    /// How the run ended, once it has given `None`.
    pub fn status(&self) -> Option<Status> {
        self.stop_reason.map(StopReason::status)
    }

    /// The limit that ended the run, if one did.
    pub fn limit(&self) -> Option<Limit> {
        Limit::of(self.stop_reason?)
    }
}

impl Iterator for Reduction {
    type Item = (Rule, Term);

    fn next(&mut self) -> Option<(Rule, Term)> {
        let control = Control::default();
        let reason = match self.stop_reason {
            Some(reason) => reason,
            None if self.limits.time.is_some_and(|time| self.started.elapsed() > time) => {
                StopReason::Interrupted
            }
            None => match self.driver.advance(&control) {
                Ok(rule) => return Some((rule, self.driver.term())),
                Err(DriveError::Stopped(reason)) => reason,
                Err(DriveError::End | DriveError::NotEnabled(_)) => {
                    self.driver.run(&control, &mut ())
                }
            },
        };
        self.stop_reason = Some(reason);
        None
    }
}

impl std::iter::FusedIterator for Reduction {}

impl fmt::Debug for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reduction")
            .field("steps", &self.driver.step)
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}

impl Term {
    /// Reduces by `strategy`, for at most `max_steps` steps and within 4 GiB.
    pub fn run(&self, strategy: Strategy, max_steps: u64) -> Outcome {
        self.run_within(strategy, Limits::default().steps(max_steps))
    }

    /// Reduces by `strategy`, within `limits`.
    ///
    /// ```
    /// use lambdar::{Limits, Strategy, Term};
    ///
    /// let outcome = r"(\x.x x) (y z)".parse::<Term>()?.run_within(Strategy::Normal, Limits::default());
    /// assert_eq!((outcome.limit(), outcome.copied(), outcome.peak_size()), (None, 6, 8));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn run_within(&self, strategy: Strategy, limits: Limits) -> Outcome {
        let mut driver = self.reduction(strategy, limits).driver;
        let stop_reason = limits.timed(|control| driver.run(control, &mut ()));
        Outcome { term: driver.term(), stop_reason, tally: driver.tally() }
    }

    /// The steps of a run of `strategy`, one by one. Each takes time linear in the size of its result. The
    /// time of `limits` counts from now.
    pub fn reduction(&self, strategy: Strategy, limits: Limits) -> Reduction {
        let driver =
            Driver::of(self, strategy, limits.steps, &limits.budget()).keeping(Keeps::Term);
        Reduction { driver, limits, started: Instant::now(), stop_reason: None }
    }
}
