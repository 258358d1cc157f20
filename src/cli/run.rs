//! `lambdar run`: reduce with no screen.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::{Context, current_term, whole};
use super::failure::{CommandResult, Failure};
use super::json::Text;
use super::monitor::{Watching, monitored, outlive_termination};
use super::output::{cannot_write, note};
use super::run_report::{End, Wanted, report};
use super::saving::SaveTarget;
use crate::budget::{OutOfMemory, guarded};
use crate::machine::{Control, Driver, EachStep, Keeps, Observer, StopReason, break_if};
use crate::program::{Timeline, TracedRun, Untraceable};
use crate::rewrite::Rule;
use crate::session::{Condition, Run, Session, Start, Watcher};
use crate::storage::{Opened, check_writable};
use crate::system::use_small_pages;
use crate::term::{Flat, Term};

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
    /// Stop at a rule (spl), `step N`, `call NAME`, `line N`, `need NAME`, `size N` or `repeat`; a call or a line may go on with `if TERM`; may be repeated
    #[arg(long, value_name = "CONDITION")]
    until: Vec<Condition>,
    /// Print no terms, only rules and counts
    #[arg(long)]
    no_term: bool,
    /// Also print the frames and the locals where the run ends, and the variables that wait there
    #[arg(long)]
    stack: bool,
    /// Save the run as a session, also while it goes on
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

#[derive(Serialize)]
struct TraceReport {
    rule: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<Text<Term>>,
}

impl RunArgs {
    /// What the run must keep of its term, for all that is asked of it.
    fn keeps(&self) -> Keeps {
        match self {
            RunArgs { trace: true, .. } => Keeps::Term,
            RunArgs { no_term: true, stack: false, save: None, .. } if self.until.is_empty() => {
                Keeps::Counts
            }
            _ => Keeps::Parts,
        }
    }

    fn wanted(&self) -> Wanted {
        Wanted { term: !self.no_term, is_traced: self.trace, stack: self.stack }
    }
}

pub(super) fn run(context: &mut Context, args: &RunArgs) -> CommandResult {
    let Some(path) = &args.save else {
        return context.each_term(&args.input, args, reduce);
    };
    let opened = context.open(&args.input)?;
    let own = matches!(opened, Opened::Session(_))
        .then(|| SaveTarget::of_same_session(path, context.digest))
        .flatten();
    match own {
        Some(_) => check_writable(path).map_err(|error| cannot_write(path, error))?,
        None => context.check_output(path)?,
    }
    let mut session = match opened {
        Opened::Session(saved) => whole(*saved)?,
        Opened::Program(terms) if terms.parsed.terms.len() == 1 => {
            Session::new(Start::of(&terms, 0), context.strategy, context.budget.clone())
        }
        Opened::Program(terms) => {
            return Err(Failure::Usage(format!(
                "a session holds one term, and this input has {}",
                terms.parsed.terms.len()
            )));
        }
    };
    session.strategy = context.strategy;
    let target = own.map_or_else(|| SaveTarget::new(path, false), Ok)?;
    reduce_and_save(context, session, &target, args)
}

/// Refuses the conditions that `run` cannot test, and warns of those that it can never meet on the way from `term`.
fn check_conditions(
    timeline: &Timeline,
    run: &Result<TracedRun, Untraceable>,
    term: &Term,
    args: &RunArgs,
) -> Result<(), Failure> {
    for condition in &args.until {
        if let Some(fault) = condition.fault(&timeline.definitions) {
            return Err(Failure::Usage(fault));
        } else if let (Condition::If(..), Err(Untraceable::Strategy(strategy))) = (condition, run) {
            return Err(Failure::Usage(format!(
                "an `if` needs a by-need strategy, which {strategy} is not; choose -s strong-need"
            )));
        } else if let Some(doubt) = condition.doubt(&Flat::of(term), timeline, run.is_ok()) {
            note(&doubt);
        }
    }
    Ok(())
}

fn reduce(context: &mut Context, term: &Term, args: &RunArgs) -> CommandResult {
    let (timeline, traced_run) = context.traced_run();
    check_conditions(&timeline, &traced_run, term, args)?;
    let mut watcher = Watcher::new(args.until.clone(), &timeline, traced_run.clone().ok());
    let (strategy, budget) = (context.strategy, context.budget.clone());
    if args.keeps() == Keeps::Counts && strategy.is_by_need() {
        use_small_pages();
    }
    let (end, traced) = traced(context, term, args, Watching::default(), |control, trace| {
        let mut run = |keeps| {
            let mut driver =
                Driver::of(term, strategy, limit(args.max_steps), &budget.for_new_steps())
                    .keeping(keeps);
            let stop_reason = driver.run(control, &mut (&mut watcher, &mut *trace));
            // Printing is no new step, and so may use the rest of the budget.
            driver.budget = budget.clone();
            let met = watcher.take_hit(control).map(|(_, hit)| hit);
            End::of(&driver, stop_reason, met, strategy, args.wanted())
        };
        let end = guarded(|| match run(args.keeps()) {
            // Only the term can tell why a run is stuck.
            End { stop_reason: StopReason::Stuck, term: None, .. }
                if args.keeps() == Keeps::Counts =>
            {
                run(Keeps::Parts)
            }
            end => end,
        });
        end.unwrap_or_else(|OutOfMemory| End::at_the_ceiling(control))
    });
    traced?;
    report(context, (term, &traced_run), args.wanted(), end)
}

fn reduce_and_save(
    context: &mut Context,
    mut session: Session,
    target: &SaveTarget,
    args: &RunArgs,
) -> CommandResult {
    let (from, counts_before) = (session.place(), session.current().counts);
    let (strategy, budget) = (context.strategy, context.budget.clone());
    context.first_term = session.start.term.clone();
    // Only a trace needs the term that the run starts from, which may be too large to read back.
    let prints_start = args.trace && !args.no_term;
    let term = if prints_start { current_term(&session)? } else { session.start.term.clone() };
    let traced_run = session.traced_from_here();
    check_conditions(&session.start.timeline, &traced_run, &term, args)?;
    let watcher = session.watcher_between(from.step, from.step, args.until.clone());
    let driver = session.new_run(strategy, limit(args.max_steps)).keeping(args.keeps());
    let mut record = session.record();
    let watching = Watching { bar: None, save: target.progress(record.clone(), strategy) };
    // The run takes the machine over, since there may be no room for a copy.
    session.release();
    outlive_termination(watching.save.is_none());
    let (end, traced) = traced(context, &term, args, watching, |control, trace| {
        let Ok(mut run) = guarded(|| Run::observed(driver, watcher, control, trace)) else {
            record = record.clone().after_run(strategy, control.save_point());
            return End::at_the_ceiling(control);
        };
        run.fingerprint_up_to(Run::MAX_FINGERPRINTED, &budget);
        let (last, stop_reason, met) =
            (Driver::new(run.end.clone(), Vec::new(), budget), run.stop_reason, run.met.take());
        session.record_run_from(from, strategy, run);
        record = session.record();
        let end = End::of(&last, stop_reason, met, strategy, args.wanted());
        End { steps: end.steps - from.step, counts: end.counts.minus(&counts_before), ..end }
    });
    // Saving comes first, since the output may be gone.
    let saved = target.save(&record);
    let exit = traced
        .map_err(Failure::from)
        .and_then(|()| report(context, (&term, &traced_run), args.wanted(), end));
    saved.and(exit)
}

/// Makes a run from `term`, and prints its steps if that is asked for. Also gives how that went.
fn traced(
    context: &mut Context,
    term: &Term,
    args: &RunArgs,
    watching: Watching,
    run: impl FnOnce(&Control, &mut dyn Observer) -> End,
) -> (End, std::io::Result<()>) {
    if !args.trace {
        let watching = Watching { bar: Some(limit(args.max_steps)), ..watching };
        return (monitored(watching, |control| run(control, &mut ())), Ok(()));
    }
    let (json, out) = (context.options.json, &mut context.out);
    let mut written = match (json, args.no_term) {
        (true, _) => out.begin_list("trace"),
        (false, false) => out.line(term),
        (false, true) => Ok(()),
    };
    let mut first = true;
    let end = monitored(watching, |control| {
        let print = |rule: Rule, driver: &Driver| {
            let line = match (!args.no_term).then(|| driver.term()) {
                term if json => {
                    out.list_item(first, &TraceReport { rule: rule.name(), term: term.map(Text) })
                }
                Some(term) => out.line(format_args!("->{rule} {term}")),
                None => out.line(rule),
            };
            first = false;
            let has_failed = line.is_err();
            if has_failed {
                written = line;
            }
            break_if(has_failed)
        };
        run(control, &mut EachStep(print))
    });
    (end, written)
}
