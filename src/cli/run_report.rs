//! What `lambdar run` says of the end of a run.

use std::fmt::Display;

use serde::Serialize;

use super::context::Context;
use super::failure::CommandResult;
use super::json::{List, RuleCounts, Text};
use super::monitor::{Watching, is_terminated, monitored};
use super::output::note;
use super::scope_report::{
    CallReport, ScopeReport, note_no_scope, print_scope, repeat_in, scope_at,
};
use crate::budget::guarded;
use crate::machine::{Answer, Control, Driver, ProgramPosition, Status, StopReason, Tally};
use crate::program::{TracedRun, Untraceable};
use crate::rewrite::{Counts, NextStep, Strategy, Waiting};
use crate::session::Hit;
use crate::syntax::SourceMap;
use crate::term::{Flat, Origin, Term};
use crate::text::{counted, grouped, harmless};

/// The parts of the report that the flags ask for.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub term: bool,
    pub stack: bool,
    /// Whether a trace has come before.
    pub is_traced: bool,
}

/// Where a run ended.
pub(super) struct End {
    pub stop_reason: StopReason,
    pub met: Option<Hit>,
    pub steps: u64,
    pub counts: Counts,
    pub size: u64,
    /// The term and the stack, unless they are not wanted or too large.
    pub term: Option<Term>,
    pub stack: Option<Vec<Waiting>>,
}

impl End {
    pub fn of(
        driver: &Driver,
        stop_reason: StopReason,
        met: Option<Hit>,
        strategy: Strategy,
        wanted: Wanted,
    ) -> End {
        let reads = (wanted.term && !is_terminated() || stop_reason == StopReason::Stuck)
            && driver.term_fits();
        let term = reads.then(|| guarded(|| driver.term()).ok()).flatten();
        let stack = wanted.stack.then(|| guarded(|| driver.stack(strategy)).ok()?).flatten();
        let (steps, counts, size) = (driver.step, driver.counts(), driver.size());
        End { stop_reason, met, steps, counts, size, term, stack }
    }

    /// The end of a run that was given up at the ceiling on memory, of which only the figures are known.
    pub fn at_the_ceiling(control: &Control) -> End {
        let Tally { steps, counts, size, .. } = control.tally();
        let stop_reason = StopReason::Memory;
        End { stop_reason, met: None, steps, counts, size, term: None, stack: None }
    }
}

/// The whole object, or with `--trace` what follows that list.
#[derive(Serialize)]
#[serde(bound = "")]
struct Report<'r, T: Display> {
    status: Status,
    steps: u64,
    counts: RuleCounts,
    size: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// The term and the stack are left out if they are not wanted, and null if they are too large.
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<Option<Text<T>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stack: Option<Option<List<'r, FrameReport<'r>>>>,
    #[serde(flatten)]
    scope: Option<ScopeReport>,
    /// The call that a breakpoint has stopped at, and a call that repeats in a run that was cut off.
    #[serde(skip_serializing_if = "Option::is_none")]
    call: Option<CallReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats: Option<CallReport>,
    /// What the text form prints as the answer, and all the readings of that.
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    readings: Option<&'r [String]>,
}

#[derive(Serialize)]
struct FrameReport<'f> {
    variable: String,
    definition: &'f str,
    line: Option<usize>,
    column: Option<usize>,
}

impl<'f> FrameReport<'f> {
    fn of(frame: &Waiting, sources: &'f SourceMap) -> FrameReport<'f> {
        let (line, column) = sources.locate(frame.origin).map(|at| (at.line, at.column())).unzip();
        let (variable, definition) = (frame.name.to_string(), sources.owner(frame.origin));
        FrameReport { variable, definition, line, column }
    }
}

/// Reports `run`, which is from `start`.
pub(super) fn report(
    context: &mut Context,
    (start, run): (&Term, &Result<TracedRun, Untraceable>),
    wanted: Wanted,
    end: End,
) -> CommandResult {
    let (stop_reason, strategy) = (end.stop_reason, context.strategy);
    let hit = end.met.as_ref().filter(|_| stop_reason == StopReason::Breakpoint);
    let stopped = match hit {
        Some(hit) => format!("stopped at `{}`", hit.condition),
        None => stop_reason.describe().to_owned(),
    };
    let flat = end.term.as_ref().and_then(|term| guarded(|| Flat::readable(term)).ok());
    let stuck = flat.as_ref().filter(|_| stop_reason == StopReason::Stuck);
    let reason = stuck.map(|flat| NextStep::of(flat, strategy).explain(flat, strategy));
    let prints = wanted.term && !is_terminated();
    let text = flat.as_ref().filter(|_| prints).map(|flat| flat.printer().display());
    let too_large = prints && text.is_none();
    if too_large {
        note(&format!(
            "the term has {} nodes, too many to print within --max-memory; --no-term asks for none, and `lambdar eval` for the answer alone",
            grouped(end.size)
        ));
    }
    let exit = Ok(if too_large { StopReason::Memory } else { stop_reason }.into());
    let answer = (stop_reason == StopReason::Normal && prints)
        .then(|| answer(context, start, flat.as_ref()))
        .flatten();
    // A pure term with no reading is its own answer, and has been printed already.
    let is_pure = flat.as_ref().is_some_and(|flat| flat.root().is_pure());
    let answer =
        answer.filter(|answer| !is_pure || answer.term.is_none() || !answer.readings.is_empty());
    let repeat = run.as_ref().ok().and_then(|run| repeat_in(run, end.steps, stop_reason));
    let scope = match run {
        _ if !wanted.stack => None,
        Ok(run) => scope_at(run, end.steps, end.met.as_ref()),
        Err(why) => {
            note_no_scope(*why, &context.definitions.sources);
            None
        }
    };

    if let Some(doubt) = hit.and_then(|hit| hit.doubt.as_ref()) {
        note(&format!("the run has stopped, but {}", harmless(doubt)));
    }
    if context.options.json {
        let found = answer.as_ref().and_then(|answer| Some((answer.term()?, &answer.readings[..])));
        let (out, sources) = (&mut context.out, &context.definitions.sources);
        let frame = |frame| FrameReport::of(frame, sources);
        let frames = end.stack.as_ref().map(|stack| List::of(stack.iter().rev().map(frame)));
        let report = Report {
            status: stop_reason.status(),
            steps: end.steps,
            counts: (&end.counts).into(),
            size: end.size,
            reason: reason.or((stop_reason != StopReason::Normal).then_some(stopped)),
            term: wanted.term.then(|| text.map(Text)),
            stack: wanted.stack.then_some(frames),
            scope: scope.map(|scope| ScopeReport::of(&scope, sources)),
            call: hit.and_then(|hit| Some(CallReport::of(hit.call.as_ref()?, sources))),
            repeats: repeat.map(|repeat| CallReport::of(&repeat.call, sources)),
            answer: found.map(|(term, readings)| {
                readings.first().cloned().unwrap_or_else(|| term.to_string())
            }),
            readings: found.map(|(_, readings)| readings),
        };
        if wanted.is_traced {
            out.end_list(&report)?
        } else {
            out.json(&report)?
        }
        return exit;
    }
    if let Some(text) = text.filter(|_| !wanted.is_traced) {
        context.out.line(text)?;
    }
    let counts = if end.steps > 0 { format!(": {}", end.counts) } else { String::new() };
    let steps = counted(end.steps, "step");
    context.out.line(format_args!("-- {stopped} after {steps} of {strategy}{counts}"))?;
    let remarks = [
        reason,
        end.met
            .as_ref()
            .and_then(|hit| Some(format!("the argument is {}", hit.argument.as_ref()?))),
        hit.and_then(|hit| Some(format!("the call is {}", hit.call.as_ref()?))),
        repeat.map(|repeat| repeat.describe(&context.definitions.sources)),
        (stop_reason == StopReason::Memory)
            .then(|| format!("the limit is {}; --max-memory raises it", context.budget.limit())),
        (stop_reason == StopReason::Steps && strategy.is_strong()).then(|| {
            "--max-steps 0 goes on; `lambdar eval` gives the answer alone, and faster".into()
        }),
        strategy.advice(&end.counts),
    ];
    for remark in remarks.iter().flatten() {
        context.out.line(format_args!("-- {remark}"))?;
    }
    if let Some(answer) = &answer {
        print_answer(context, answer)?;
    }
    if let Some(scope) = &scope {
        print_scope(&mut context.out, scope, &context.definitions.sources)?;
    }
    if let Some(stack) = &end.stack {
        print_stack(context, stack)?;
    }
    exit
}

/// Says so if a run of `strategy` has ended for `stop_reason` where its strong form would go on.
pub(super) fn note_weak_end(strategy: Strategy, stop_reason: StopReason) {
    let strong = strategy.strong_form();
    if stop_reason == StopReason::Normal && strategy.is_evaluator() && strong != strategy {
        note(&format!("{strategy} stops at a λ; -s {strong} goes on to the answer"));
    }
}

/// What the normal form of a run from `start` comes to. `last` is that normal form, if it is at hand.
fn answer(context: &Context, start: &Term, last: Option<&Flat>) -> Option<Answer> {
    let find = |control: &Control| {
        Answer::of_run((start, last), context.strategy, &context.names(), &context.budget, control)
    };
    guarded(|| monitored(Watching::default(), find)).ok()?
}

fn print_answer(context: &mut Context, answer: &Answer) -> std::io::Result<()> {
    let (out, strategy) = (&mut context.out, context.strategy);
    match (answer.best_reading(), answer.term()) {
        (Some((best, others)), _) => out.whole_line(format_args!("-- answer: {best}{others}")),
        (None, Some(term)) => out.line(format_args!("-- answer: {term}")),
        _ if !answer.is_unfinished() => {
            out.line("-- the answer is its unfolding, which is too large to write out here")
        }
        _ if strategy.is_evaluator() => out.line(format_args!(
            "-- {strategy} stops short of the answer; -s {} goes on to it",
            strategy.strong_form()
        )),
        _ => Ok(()),
    }
}

fn print_stack(context: &mut Context, stack: &[Waiting]) -> std::io::Result<()> {
    let (out, sources) = (&mut context.out, &context.definitions.sources);
    out.line(if stack.is_empty() {
        "-- the stack is empty: no variable waits"
    } else {
        "-- the stack, innermost first:"
    })?;
    let rows =
        ProgramPosition::new(Origin::NONE, stack.len(), usize::MAX, |index| Some(stack[index]));
    rows.stack.iter().try_for_each(|frame| {
        let meaning = sources.meaning(frame.name, frame.origin, 40).unwrap_or_default();
        let place =
            sources.locate(frame.origin).map_or(String::new(), |at| format!("  in {}", at.label()));
        let more = match frame.renamings {
            0 | 1 => String::new(),
            count => format!(" ({} renamings)", grouped(count)),
        };
        out.line(harmless(&format!("--   {:<10} {meaning}{place}{more}", frame.name.to_string())))
    })
}
