//! `lambdar run`: reduce with no screen.

use std::fmt::Display;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::{Context, whole};
use super::failure::{Answer, Failure};
use super::json::{RuleCounts, Text};
use super::monitor::{Watching, is_terminated, monitored, outlive_termination};
use super::output::note;
use super::saving::SaveTarget;
use crate::machine::{Control, Halt, Status};
use crate::rewrite::{Counts, Rule, Verdict};
use crate::session::{
    Condition, Reached, Replay, RunRequest, Session, Snapshot, Start, Trace, Watcher,
};
use crate::storage::Opened;
use crate::syntax::Printer;
use crate::term::{Flat, Position, Term, guarded};
use crate::text::{counted, grouped};

/// A result is compared with the definitions if it unfolds to no more than this.
const MAX_NAMED: u32 = 2_100_000;

#[derive(Args)]
pub(super) struct RunArgs {
    #[command(flatten)]
    input: InputArgs,
    /// Print every step
    #[arg(long)]
    trace: bool,
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    max_steps: u64,
    /// Stop at a rule (spl), `step N`, `need NAME`, `size N` or `repeat`; may be repeated
    #[arg(long, value_name = "CONDITION")]
    until: Vec<Condition>,
    /// Print no terms, only rules and counts
    #[arg(long)]
    no_term: bool,
    /// Save the run as a session, also while it goes on
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

/// The whole object, or with `--trace` what follows that list.
#[derive(Serialize)]
#[serde(bound = "")]
struct Report<T: Display> {
    status: Status,
    steps: u64,
    counts: RuleCounts,
    size: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// Left out if it is not wanted, and null if it is too large.
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<Option<Text<T>>>,
}

#[derive(Serialize)]
struct TraceReport {
    rule: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<Text<Term>>,
}

/// Where a run ended.
struct End {
    halt: Halt,
    met: Option<Condition>,
    steps: u64,
    counts: Counts,
    size: u64,
    /// Unless it is not wanted, or too large.
    term: Option<Term>,
}

impl End {
    /// The end of a run that was given up at the ceiling on memory.
    fn at_the_ceiling(control: &Control) -> End {
        let (halt, tally) = (Halt::Memory, control.tally());
        End {
            halt,
            met: None,
            steps: tally.steps,
            counts: tally.counts,
            size: tally.size,
            term: None,
        }
    }
}

pub(super) fn run(context: &mut Context, args: &RunArgs) -> Answer {
    let Some(path) = &args.save else {
        return context.each_term(&args.input, |context, term| reduce(context, term, args));
    };
    let (mut session, target) = match context.open(&args.input)? {
        // A session may be saved over itself: it only gains steps.
        Opened::Session(saved) => {
            let read = args.input.file.as_deref().map(|file| (file, context.digest));
            (whole(*saved)?, SaveTarget::new(path, read))
        }
        Opened::Program(terms) if terms.document.terms.len() == 1 => {
            args.input.protect_from(Some(path))?;
            (
                Session::new(Start::of(&terms, 0), context.strategy, context.memory),
                SaveTarget::new(path, None),
            )
        }
        Opened::Program(terms) => {
            return Err(Failure::Usage(format!(
                "a session holds one term, and this input has {}",
                terms.document.terms.len()
            )));
        }
    };
    session.strategy = context.strategy;
    reduce_and_save(context, session, &target, args)
}

fn watcher(context: &Context, term: &Term, args: &RunArgs) -> Watcher {
    for condition in &args.until {
        if let Some(doubt) = condition.doubt(&Flat::of(term), &context.definitions) {
            note(&doubt);
        }
    }
    Watcher::new(args.until.clone(), &context.definitions)
}

fn reduce(context: &mut Context, term: &Term, args: &RunArgs) -> Answer {
    let (start, watcher) = (Snapshot::start(term.clone()), watcher(context, term, args));
    let request =
        RunRequest::new(start, context.strategy, limit(args.max_steps), context.memory, watcher);
    let (end, traced) = traced(context, term, args, Watching::default(), |control, trace| {
        let Ok(Reached { replay, halt, met }) =
            guarded(|| request.drive(!args.trace, control, trace))
        else {
            return End::at_the_ceiling(control);
        };
        let wanted = !args.no_term || halt == Halt::Stuck;
        let term = (wanted && replay.term_fits()).then(|| guarded(|| replay.term()).ok()).flatten();
        End { halt, met, steps: replay.step, counts: replay.counts(), size: replay.size(), term }
    });
    traced?;
    report(context, args, end)
}

fn reduce_and_save(
    context: &mut Context,
    mut session: Session,
    target: &SaveTarget,
    args: &RunArgs,
) -> Answer {
    let (start, strategy) = (session.current().clone(), context.strategy);
    let watcher = watcher(context, &start.term, args);
    let request = session.run_request(strategy, limit(args.max_steps), watcher);
    let request = RunRequest { checkpoint_budget: 0, ..request };
    let watching = Watching { bar: None, save: target.progress(session.record(), strategy) };
    outlive_termination();
    let mut record = session.record();
    let (end, traced) = traced(context, &start.term, args, watching, |control, trace| {
        let Ok(run) = guarded(|| request.execute(control, trace)) else {
            record = session.record().after_run(strategy, &control.tally());
            return End::at_the_ceiling(control);
        };
        let (halt, met, Snapshot { term, step, counts }) =
            (run.halt, run.met.clone(), run.end.clone());
        session.record_run(run);
        record = session.record();
        let (steps, counts) = (step - start.step, counts.minus(&start.counts));
        End { halt, met, steps, counts, size: term.size().into(), term: Some(term) }
    });
    // Saving comes first, since the output may be gone.
    let saved = target.save(&record);
    let exit = traced.map_err(Failure::from).and_then(|()| report(context, args, end));
    saved.and(exit)
}

/// Makes a run from `term`, and prints its steps if that is asked for. Also gives how that went.
fn traced(
    context: &mut Context,
    term: &Term,
    args: &RunArgs,
    watching: Watching,
    run: impl FnOnce(&Control, Option<Trace<'_>>) -> End,
) -> (End, std::io::Result<()>) {
    if !args.trace {
        let watching = Watching { bar: Some(limit(args.max_steps)), ..watching };
        return (monitored(watching, |control| run(control, None)), Ok(()));
    }
    let (json, out) = (context.options.json, &mut context.out);
    let mut written = match (json, args.no_term) {
        (true, _) => out.begin_list("trace"),
        (false, false) => out.line(term),
        (false, true) => Ok(()),
    };
    let mut first = true;
    let end = monitored(watching, |control| {
        let mut print = |rule: Rule, replay: &Replay| {
            let line = match (!args.no_term).then(|| replay.term()) {
                term if json => {
                    out.list_item(first, &TraceReport { rule: rule.name(), term: term.map(Text) })
                }
                Some(term) => out.line(format_args!("->{rule} {term}")),
                None => out.line(rule),
            };
            first = false;
            if line.is_err() {
                written = line;
                control.stop();
            }
        };
        run(control, Some(&mut print))
    });
    (end, written)
}

fn report(context: &mut Context, args: &RunArgs, end: End) -> Answer {
    let (halt, stopped) = match (end.halt, &end.met) {
        (Halt::Breakpoint, Some(condition)) => (end.halt, format!("stopped at `{condition}`")),
        (halt, _) => (halt, halt.describe().to_owned()),
    };
    let (strategy, wanted) = (context.strategy, !args.no_term && !is_terminated());
    let term = end.term.filter(|_| wanted || halt == Halt::Stuck);
    let flat = term.and_then(|term| guarded(|| Flat::readable(&term)).ok());
    let reason = flat
        .as_ref()
        .filter(|_| halt == Halt::Stuck)
        .map(|flat| Verdict::of(flat, strategy).explain(flat, strategy));
    let flat = flat.filter(|_| wanted);
    let text = flat.as_ref().map(|flat| Printer::new(flat, Position::ROOT).display());
    let too_large = wanted && text.is_none();
    if too_large {
        note(&format!(
            "the term has {} nodes, too many to print within --max-memory; --no-term asks for none",
            grouped(end.size)
        ));
    }
    if context.options.json {
        let report = Report {
            status: halt.status(),
            steps: end.steps,
            counts: (&end.counts).into(),
            size: end.size,
            reason: reason.or((halt != Halt::Normal).then_some(stopped)),
            term: (!args.no_term).then(|| text.map(Text)),
        };
        let out = &mut context.out;
        if args.trace { out.end_list(&report)? } else { out.json(&report)? }
    } else {
        if let Some(text) = text.filter(|_| !args.trace) {
            context.out.line(text)?;
        }
        let counts = if end.steps > 0 { format!(": {}", end.counts) } else { String::new() };
        let steps = counted(end.steps, "step");
        context.out.line(format_args!("-- {stopped} after {steps} of {strategy}{counts}"))?;
        let meaning = || {
            let flat = flat.as_ref().filter(|_| halt == Halt::Normal)?;
            guarded(|| meaning(context, flat)).ok().flatten()
        };
        let limit = (halt == Halt::Memory)
            .then(|| format!("the limit is {}; --max-memory raises it", context.memory));
        if let Some(remark) = reason.or(limit).or_else(meaning) {
            context.out.line(format_args!("-- {remark}"))?;
        }
    }
    Ok(if too_large { Halt::Memory } else { halt }.into())
}

/// What a normal form comes to, if there is something to say.
fn meaning(context: &Context, flat: &Flat) -> Option<String> {
    let unfolding = (flat.root().size() < MAX_NAMED).then(|| flat.unfold(MAX_NAMED))??;
    let strategy = context.strategy;
    match context.definitions.name_of(&unfolding) {
        Some(name) if flat.root().is_pure() => Some(format!("that is {name}")),
        Some(name) => Some(format!("it unfolds to {name}")),
        None => (unfolding.has_beta_redex() && strategy.is_evaluator())
            .then(|| format!("{strategy} leaves some redexes alone; -s normal reduces them all")),
    }
}
