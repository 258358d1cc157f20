//! `:eval`: the value of a term in the selected frame.

use std::sync::Arc;

use crate::api::Var;
use crate::budget::Budget;
use crate::machine::{Control, StopReason, evaluate_either_way};
use crate::program::{TracedRun, Untraceable, Value};
use crate::rewrite::{Strategy, why_endless};
use crate::session::Start;
use crate::syntax::{Definitions, Reader};
use crate::term::{Browse, Flat, Name, Position, Term};
use crate::text::{clipped, counted, joined, quoted};
use crate::tui::input::{Action, Pane};
use crate::tui::model::ActionContext;

/// More of an answer than a message has room for.
const MAX_SHOWN: usize = 600;
/// The columns that a reply gives to the term that was asked about, and to the call that it was asked in.
const SUBJECT_WIDTH: usize = 40;
/// A term is first evaluated for this many β-steps, which is enough to see the start of an endless value.
const FIRST_TRY: u64 = 1_000_000;

/// The argument of the cut called `name` around `place`, or else of any such cut, with all that it
/// depends on.
fn value_of(name: Name, flat: &Flat, place: Position) -> Option<Term> {
    let is_it = |&at: &Position| flat.kind(at).is_cut() && flat.name(at) == name;
    let core = flat.core(place);
    let around = flat.ancestry(core).filter(|&cut| flat.contains(cut.left(), core)).find(is_it);
    let cut = around.or_else(|| flat.positions().find(is_it))?;
    flat.self_contained(flat.right(cut).into(), usize::MAX)
}

/// A typed term, with all that is needed to evaluate it away from the screen.
struct Request {
    text: String,
    /// The term as it reads outside any frame.
    term: Term,
    start: Arc<Start>,
    run: Result<TracedRun, Untraceable>,
    budget: Budget,
    frame: usize,
    /// The values of the free variables that are `let`s or cuts of the whole term.
    outside: Vec<(Var, Term)>,
}

impl Request {
    /// `term` with the values from outside, for its variables other than those `in_frame`.
    fn completed(&self, term: &Term, in_frame: &[Name]) -> Result<Term, String> {
        let mut completed = term.clone();
        for variable in term.free_variables() {
            let name = Name::new(&variable.to_string());
            match self.outside.iter().find(|(other, _)| *other == variable) {
                _ if in_frame.contains(&name) => {}
                Some((_, value)) => completed = Term::substitution(&completed, variable, value),
                None if !self.start.timeline.listing().has_variable(name) => {}
                None => {
                    let known = match (&self.run, joined(in_frame.iter().rev(), ", ")) {
                        (Err(untraceable), _) => return Err(untraceable.to_string()),
                        (Ok(_), known) if known.is_empty() => "at this step: no variable is".into(),
                        (Ok(_), known) => format!("in this frame, which has {known}"),
                    };
                    return Err(format!("{} is not in scope {known}.", quoted(&name.to_string())));
                }
            }
        }
        Ok(completed)
    }

    fn reply(&self, control: &Control) -> Result<String, String> {
        let Request { text, start, run, budget, frame, .. } = self;
        let subject = format!("the value of {}", clipped(text, SUBJECT_WIDTH));
        let closed =
            |term: &Term| closed_reply(term, &subject, &start.definitions, budget, control);
        let may_use_frame = self.term.has_free() || start.definitions.sources.has_own_definitions();
        let Some(run) = run.as_ref().ok().filter(|_| may_use_frame) else {
            return closed(&self.completed(&self.term, &[])?);
        };
        let mut tracer = run
            .with_frames(run.start, frame + 1, control)
            .map_err(|reason| format!("No answer: {}.", reason.describe()))?;
        let (question, in_frame) = tracer
            .read_question(text, start.source.read_as, *frame)
            .map_err(|error| error.message().to_string())?;
        let term = self.completed(question.term(), &in_frame)?;
        if !Flat::of(&term).free_names().iter().any(|name| in_frame.contains(name)) {
            drop(tracer);
            return closed(&term);
        }
        let question = question.about(&term);
        let (value, call) =
            run.asking(&mut tracer, control, |trace| trace.answer(&question, *frame, control));
        let place =
            call.map(|call| format!(" in {}", call.fitted(SUBJECT_WIDTH))).unwrap_or_default();
        match value {
            _ if control.is_stopped() => Err("No answer: it was interrupted.".into()),
            Value::More => {
                Err(format!("The evaluation did not reach {subject}{place}: there may be none."))
            }
            value => Ok(format!("{value} is {subject}{place}")),
        }
    }
}

/// What to say of `term`, which is called `subject` and needs no frame.
fn closed_reply(
    term: &Term,
    subject: &str,
    definitions: &Definitions,
    budget: &Budget,
    control: &Control,
) -> Result<String, String> {
    let budget = &budget.what_is_left();
    let answer = |max_beta| {
        evaluate_either_way(term, max_beta, budget, control).read(term, definitions, budget)
    };
    let mut end = answer(FIRST_TRY);
    if end.stop_reason == StopReason::Steps && (end.may_read_further || end.readings.is_empty()) {
        match why_endless(term, Strategy::Normal) {
            Some(why) if end.readings.is_empty() => {
                return Err(format!("No answer: the term has {why}."));
            }
            Some(_) => {}
            None => end = answer(u64::MAX),
        }
    }
    let steps =
        counted(end.beta, if end.is_fully_lazy { "fully lazy beta step" } else { "beta step" });
    let free = joined(Flat::of(term).free_names().into_iter().take(8), " ");
    let free = if free.is_empty() { free } else { format!(" (free: {free})") };
    match (end.best_reading(), end.term()) {
        (Some((best, _)), None) => Ok(format!("{best} is {subject}{free}")),
        (Some((best, others)), _) => {
            Ok(format!("{}{others} is {subject}, after {steps}{free}", clipped(best, MAX_SHOWN)))
        }
        (None, Some(term)) => {
            Ok(format!("{} is {subject}, after {steps}{free}", term.preview(MAX_SHOWN)))
        }
        (None, None) => {
            let why = end.why_no_term(budget).unwrap_or_default();
            Err(format!("No answer after {steps}: {why}."))
        }
    }
}

impl ActionContext<'_> {
    /// Says what `text` comes to in the selected frame, or with no text what the program does.
    pub fn eval(&mut self, text: &str) {
        let (start, budget) =
            (Arc::clone(&self.debugger.session.start), self.debugger.session.budget.clone());
        let request = if text.is_empty() { None } else { self.request(text) };
        if request.is_none() && !text.is_empty() {
            return;
        }
        let work = move |control: &Control| match request {
            Some(request) => request.reply(control),
            None => closed_reply(&start.term, "the answer", &start.definitions, &budget, control),
        };
        self.work("evaluating", u64::MAX, work, |context, said| match said {
            Ok(answer) => context.services.say(answer),
            Err(failure) => context.services.warn(failure),
        });
    }

    /// The request for `text`, unless that does not read or the whole term must be laid out first.
    fn request(&mut self, text: &str) -> Option<Request> {
        let start = Arc::clone(&self.debugger.session.start);
        let mut reader = Reader::new(start.source.read_as, start.definitions.clone());
        reader.lets = start.source.lets;
        let term = reader.term("<eval>", text);
        let term = term.map_err(|error| self.services.fail(error.message())).ok()?;
        let mut outside = Vec::new();
        for variable in term.free_variables() {
            let name = Name::new(&variable.to_string());
            let defined = start.definitions.named_by_user().find(|own| Name::new(own.0) == name);
            let mut value = defined.map(|(_, term)| term.clone());
            // Each call makes a cut for each variable of its function, so no cut is the value of such a variable.
            if value.is_none() && !start.timeline.listing().has_variable(name) {
                if !self.has_whole_for(Action::Eval.typed(Some(text))) {
                    return None;
                }
                let debugger = &*self.debugger;
                let is_on_tree = [Pane::TERM, Pane::STACK].contains(&debugger.focus);
                let redex = debugger.selected().filter(|_| !is_on_tree);
                let place = redex.map_or(debugger.cursor(), |step| step.at);
                value = value_of(name, &debugger.shown.flat, place);
            }
            outside.extend(value.map(|value| (variable, value)));
        }
        let (session, frame) = (&self.debugger.session, self.debugger.selection.frame.selected);
        let (run, budget) = (session.traced_from_here(), session.budget.clone());
        Some(Request { text: text.into(), term, start, run, budget, frame, outside })
    }
}
