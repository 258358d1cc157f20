//! Moving by calls: to the next one, to the one before, and to the result of a frame.

use super::run::CALL_WIDTH;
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
            Err(StopReason::Interrupted) => {
                context.services.warn("Interrupted: nothing was changed.")
            }
            Err(StopReason::Memory) => context.services.out_of_memory(),
            Err(_) => {
                let (strategy, key) =
                    (context.debugger.session.strategy, |action| context.services.key_for(action));
                let advice = match strategy.strong_form() {
                    strong if strong == strategy && !context.debugger.can_step() => {
                        format!("{} goes back to the last call", key(Action::PreviousCall))
                    }
                    strong if strong == strategy => {
                        format!("{} runs to the end", key(Action::Continue))
                    }
                    strong => format!("`:strategy {strong}` goes further"),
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
        self.search_run("another call", TracedRun::next_call, |context, step| {
            context.continue_to(step)
        });
    }

    pub fn previous_call(&mut self) {
        self.search_run(
            "a call",
            |run, control| Ok(run.at(run.start, control)?.call_before(run.start)),
            |context, step| match step {
                Some(step) => context.continue_back(Some(Condition::Step(step))),
                None => context.services.say("No call comes before this step."),
            },
        );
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
        self.search_run("a result for this call", search, |context, (finish, call)| match finish {
            Finish::NoCall => context.services.say("The run is in no call here."),
            Finish::Past(step) => context
                .services
                .say(format!("{call}, and it has had that result since step {}.", grouped(step))),
            Finish::Result(step) => {
                context.services.say(call);
                context.continue_to(step)
            }
            Finish::Part(step) => {
                context
                    .services
                    .say(format!("{call}. It had its result before, but not this part of it."));
                context.continue_to(step)
            }
        });
    }
}
