//! Moving by calls: to the next one, to the one before, and to the result of a frame.

use super::run::CALL_WIDTH;
use crate::budget::GivenUp;
use crate::machine::{Control, StopReason};
use crate::program::{Finish, TracedRun};
use crate::session::Condition;
use crate::text::grouped;
use crate::tui::input::Action;
use crate::tui::model::ActionContext;

impl ActionContext<'_> {
    /// Has `search` look along the run from here, and hands what it finds to `found`. If the run ends
    /// first, the message says that it does so `without` something.
    fn search_run<T: Send + 'static>(
        &mut self,
        without: &'static str,
        search: impl FnOnce(&TracedRun, &Control) -> Result<T, StopReason> + Send + 'static,
        found: impl FnOnce(&mut ActionContext<'_>, T) + Send + 'static,
    ) {
        let run = match self.debugger.session.traced_from_here() {
            Ok(run) => run,
            Err(untraceable) => return self.services.warn(untraceable.to_string()),
        };
        let work = move |control: &Control| search(&run, control);
        self.work("following the calls", u64::MAX, work, move |context, result| match result {
            Ok(result) => found(context, result),
            Err(StopReason::Interrupted) => context.services.given_up(GivenUp::Cancelled),
            Err(StopReason::Memory) => context.services.out_of_memory(),
            Err(_) => {
                let strategy = context.debugger.session.strategy;
                let (strong, key) = (strategy.strong_form(), |own| context.services.key_for(own));
                let advice = match context.debugger.can_step() {
                    _ if strong != strategy => format!("`:strategy {strong}` goes further"),
                    true => format!("{} runs to the end", key(Action::Continue)),
                    false => format!("{} goes back to the last call", key(Action::PreviousCall)),
                };
                context.services.say(format!("{strategy} ends without {without}; {advice}."))
            }
        });
    }

    /// Goes on to step number `step`, or to a breakpoint before it.
    fn continue_to(&mut self, step: u64) {
        self.continue_until(u64::MAX, Some(Condition::Step(step)));
    }

    pub fn next_call(&mut self) {
        self.search_run("another call", TracedRun::next_call, |own, step| own.continue_to(step));
    }

    pub fn previous_call(&mut self) {
        let search = |run: &TracedRun, control: &Control| {
            Ok(run.at(run.start, control)?.call_before(run.start))
        };
        self.search_run("a call", search, |context, step| match step {
            Some(step) => context.continue_back(Some(Condition::Step(step))),
            None => context.services.say("No call comes before this step."),
        });
    }

    /// Runs until the selected frame has its result.
    pub fn finish_frame(&mut self) {
        let index = self.debugger.selection.frame.selected;
        let search = move |run: &TracedRun, control: &Control| {
            let Some((call, result)) = run.result_of(index, control)? else {
                return Ok((Finish::NoCall, String::new()));
            };
            let (call, result) = call.fitted_with(&result, CALL_WIDTH);
            Ok((run.finish(index, control)?, format!("{call} = {result}")))
        };
        self.search_run("a result for this call", search, |context, (finish, call)| {
            context.services.say(match finish {
                Finish::NoCall => "The run is in no call here.".into(),
                Finish::Past(step) => {
                    format!("{call}, and it has had that result since step {}.", grouped(step))
                }
                Finish::Result(_) => call,
                Finish::Part(_) => {
                    format!("{call}. It had its result before, but not this part of it.")
                }
            });
            if let Finish::Result(step) | Finish::Part(step) = finish {
                context.continue_to(step)
            }
        });
    }
}
