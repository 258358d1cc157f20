//! Going on to the answer, and evaluating a term on the side.

use std::sync::Arc;

use crate::machine::{Control, evaluate};
use crate::rewrite::NextRule;
use crate::session::Watcher;
use crate::syntax::{NamedText, ParseOptions, Printer, Program};
use crate::term::{Browse, Flat, Name, Position, Term};
use crate::text::{clipped, counted, joined};
use crate::tui::input::{Action, Argument, Pane};
use crate::tui::model::{ActionContext, Debugger, Services};

/// More of an answer than a message has room for.
const MAX_SHOWN: usize = 600;

/// How to read a new term: with the definitions of the open one in scope.
pub(crate) fn scope(services: &Services, debugger: Option<&Debugger>) -> ParseOptions {
    let Some(source) = debugger.map(|debugger| &debugger.session.start.source) else {
        return services.settings.parse_options.clone();
    };
    let mut parse_options = source.parse_options();
    if source.text.iter().any(|line| line.contains('=')) {
        parse_options.loaded.push(NamedText::new(&source.name, &source.text.join("\n")));
    }
    parse_options
}

/// The argument of the cut called `name` around `place`, or else of any such cut, with all that it
/// depends on.
fn value_of(name: Name, flat: &Flat, place: Position) -> Option<Term> {
    let is_it = |&at: &Position| flat.kind(at).is_cut() && flat.name(at) == name;
    let around = flat
        .ancestry(flat.core(place))
        .filter(|&cut| flat.contains(cut.left(), flat.core(place)))
        .find(is_it);
    let cut = around.or_else(|| flat.positions().find(is_it))?;
    flat.self_contained(flat.right(cut).into(), usize::MAX)
}

impl ActionContext<'_> {
    /// Runs the strong form of the strategy to its end.
    pub fn answer(&mut self) {
        let debugger = &mut *self.debugger;
        let strong = debugger.session.strategy.strong_form();
        if strong == debugger.session.strategy && debugger.shown.next_rule == NextRule::Normal {
            return self.services.say("This is the answer: no step is left.");
        }
        (debugger.session.strategy, debugger.selection.redex, debugger.replaying) =
            (strong, None, false);
        self.run(strong, u64::MAX, Watcher::default());
    }

    /// Says what `text` comes to, or with no text what the program does.
    pub fn eval(&mut self, text: &str) {
        let start = Arc::clone(&self.debugger.session.start);
        let Some(term) =
            (if text.is_empty() { Some(start.term.clone()) } else { self.term_in_scope(text) })
        else {
            return;
        };
        let budget = self.debugger.session.budget.what_is_left();
        let subject = if text.is_empty() { "The answer".into() } else { clipped(text, 40) };
        let work = move |control: &Control| {
            let free = joined(Flat::of(&term).free_names().into_iter().take(8), " ");
            let free = if free.is_empty() { free } else { format!(" (free: {free})") };
            let end = evaluate(&term, u64::MAX, &budget, control);
            let (steps, failure) = (counted(end.beta, "beta step"), end.why_no_term(&budget));
            let end = end.read(&term, &start.definitions, &budget);
            let answer = match (end.best_reading(), end.term()) {
                (Some((best, others)), _) => clipped(best, MAX_SHOWN) + &others,
                (None, Some(term)) => {
                    Printer::new(&Flat::readable(term), Position::ROOT).preview(MAX_SHOWN)
                }
                _ => {
                    return Err(format!(
                        "No answer after {steps}: {}.",
                        failure.unwrap_or_default()
                    ));
                }
            };
            Ok(format!("{subject}, after {steps}, is {answer}{free}"))
        };
        self.work("evaluating", u64::MAX, work, |context, said| match said {
            Ok(answer) => context.services.say(answer),
            Err(failure) => context.services.warn(failure),
        });
    }

    /// The term written `text`, with a cut for each of its variables that the program gives a value.
    fn term_in_scope(&mut self, text: &str) -> Option<Term> {
        let start = Arc::clone(&self.debugger.session.start);
        let parse_options = ParseOptions {
            names: start.source.read_as,
            ..scope(self.services, Some(self.debugger))
        };
        let program = Program::read("<eval>", text, &parse_options)
            .map_err(|error| self.services.fail(error.message()))
            .ok()?;
        let Some(mut term) = program.terms().next().cloned() else {
            self.services.fail("`:eval` takes a term.");
            return None;
        };
        let free = term.free_variables();
        if !free.is_empty() && !self.has_whole_for(Action::Eval, Argument::typed(text)) {
            return None;
        }
        let debugger = &*self.debugger;
        let redex =
            debugger.selected().filter(|_| ![Pane::TERM, Pane::STACK].contains(&debugger.focus));
        let place = redex.map_or(debugger.cursor(), |step| step.at);
        for variable in free {
            let name = variable.to_string();
            let by_let = || {
                start.definitions.named_by_user().find(|own| own.0 == name).map(|own| own.1.clone())
            };
            if let Some(value) =
                value_of(Name::new(&name), &debugger.shown.flat, place).or_else(by_let)
            {
                term = Term::substitution(&term, variable, &value);
            }
        }
        Some(term)
    }
}
