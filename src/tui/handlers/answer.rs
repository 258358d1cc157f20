//! Going on to the answer.

use std::sync::Arc;

use crate::budget::Memory;
use crate::machine::{Control, evaluate_either_way};
use crate::session::Watcher;
use crate::syntax::{NamedText, ParseOptions};
use crate::tui::model::{ActionContext, Debugger, Services, UNBOUNDED};

/// The most memory that is spent on finding the answer ahead of a run.
const EARLY_MEMORY: Memory = Memory(256 << 20);

/// How to read a new term: with the definitions of the open one in scope.
pub(crate) fn scope(services: &Services, debugger: Option<&Debugger>) -> ParseOptions {
    let Some(debugger) = debugger else { return services.settings.parse_options.clone() };
    let (source, mut parse_options) = (&debugger.session.start.source, debugger.parse_options());
    if source.text.iter().any(|line| line.contains('=')) {
        parse_options.loaded.push(NamedText::new(&source.name, &source.text.join("\n")));
    }
    parse_options
}

impl ActionContext<'_> {
    /// Runs the strong form of the strategy to its end.
    pub fn answer(&mut self) {
        let debugger = &mut *self.debugger;
        let strong = debugger.session.strategy.strong_form();
        if strong == debugger.session.strategy && debugger.is_normal() {
            return self.services.say("This is the answer: no step is left.");
        }
        (debugger.session.strategy, debugger.selection.redex, debugger.replaying) =
            (strong, None, false);
        self.run(strong, u64::MAX, Watcher::default());
        // Evaluating alone is many times faster than a run that keeps its steps.
        let Debugger { session, panels, pool, .. } = &mut *self.debugger;
        let start = Arc::clone(&session.start);
        let budget = session.budget.for_panes().what_is_left().at_most(EARLY_MEMORY);
        let work = move |control: &Control| {
            let answer = evaluate_either_way(&start.term, u64::MAX, &budget, control);
            Some(answer.read(&start.term, &start.definitions, &budget))
        };
        if self.services.task.is_some() {
            panels.early_answer.want((), pool, || (UNBOUNDED, work));
        }
    }
}
