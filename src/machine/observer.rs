//! The loop of a driver, and watching it. The loop is compiled for its observer, so one that is absent costs nothing.

use std::ops::ControlFlow;

use super::{Control, CostsByOrigin, DriveError, Driver, StopReason};
use crate::rewrite::Rule;

/// Looks on while a [`Driver`] takes steps. They come in bursts, as long as every observer allows.
/// Two observers as a pair are one, and `()` is none.
pub(crate) trait Observer {
    /// Is called once, before the first step.
    fn start(&mut self, _driver: &mut Driver, _control: &Control) -> Result<(), DriveError> {
        Ok(())
    }

    /// Is called before each burst, and gives the most steps that the burst may take.
    fn before(&mut self, _driver: &mut Driver, _control: &Control) -> Result<u64, DriveError> {
        Ok(u64::MAX)
    }

    /// The table that the machine should charge each step of a burst to, if the observer has one.
    fn costs(&mut self) -> Option<&mut CostsByOrigin> {
        None
    }

    /// Is called after each burst with the rule of its first step, and may end the run.
    fn after(&mut self, _rule: Rule, _driver: &mut Driver, _control: &Control) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Driver {
    /// Makes the moves ahead, up to step number `last`. It breaks off where `observer` says so.
    pub fn drive_to(
        &mut self,
        last: u64,
        control: &Control,
        observer: &mut (impl Observer + ?Sized),
    ) -> Result<ControlFlow<()>, DriveError> {
        observer.start(self, control)?;
        while self.step < last {
            let steps = observer.before(self, control)?.min(last - self.step);
            let rule = self.burst(steps, control, observer.costs())?;
            if observer.after(rule, self, control).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Goes on to step number `step`, with nobody looking.
    pub fn skip_to(&mut self, step: u64, control: &Control) -> Result<(), DriveError> {
        self.drive_to(step, control, &mut ()).map(drop)
    }

    /// The driver at step number `step`, for work behind the screen. It gives way to work that the user waits for.
    pub fn for_panes_at(mut self, step: u64, control: &Control) -> Option<Driver> {
        self.budget = self.budget.for_panes();
        self.skip_to(step, control).ok().map(|()| self)
    }

    /// Makes the run that is ahead, and says why it has ended.
    pub fn run(
        &mut self,
        control: &Control,
        observer: &mut (impl Observer + ?Sized),
    ) -> StopReason {
        // A normal form is reported as that, even if it comes just at a limit or a breakpoint.
        let reason = match self.drive_to(self.last_step(), control, observer) {
            Err(DriveError::Stopped(reason)) => reason,
            Ok(ControlFlow::Break(())) => self.is_over(control).unwrap_or(StopReason::Breakpoint),
            Ok(ControlFlow::Continue(())) | Err(_) => {
                self.is_over(control).unwrap_or(StopReason::Steps)
            }
        };
        control.publish(&self.tally());
        reason
    }
}

impl Observer for () {}

impl Observer for CostsByOrigin {
    fn costs(&mut self) -> Option<&mut CostsByOrigin> {
        Some(self)
    }
}

/// What an observer answers after a step, given whether the run `should_end` there.
#[inline(always)]
pub(crate) fn break_if(should_end: bool) -> ControlFlow<()> {
    if should_end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// Calls a function after every single step.
pub(crate) struct EachStep<F>(pub F);

impl<F: FnMut(Rule, &Driver) -> ControlFlow<()>> Observer for EachStep<F> {
    fn before(&mut self, _: &mut Driver, _: &Control) -> Result<u64, DriveError> {
        Ok(1)
    }

    fn after(&mut self, rule: Rule, driver: &mut Driver, _: &Control) -> ControlFlow<()> {
        self.0(rule, driver)
    }
}

impl<A: Observer + ?Sized, B: Observer + ?Sized> Observer for (&mut A, &mut B) {
    fn start(&mut self, driver: &mut Driver, control: &Control) -> Result<(), DriveError> {
        self.0.start(driver, control)?;
        self.1.start(driver, control)
    }

    fn before(&mut self, driver: &mut Driver, control: &Control) -> Result<u64, DriveError> {
        Ok(self.0.before(driver, control)?.min(self.1.before(driver, control)?))
    }

    fn costs(&mut self) -> Option<&mut CostsByOrigin> {
        self.0.costs().or(self.1.costs())
    }

    fn after(&mut self, rule: Rule, driver: &mut Driver, control: &Control) -> ControlFlow<()> {
        // The second must see the step even if the first ends the run.
        let first = self.0.after(rule, driver, control);
        self.1.after(rule, driver, control)?;
        first
    }
}
