//! `lambdar run`: reduce with no screen.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::args::{InputArgs, limit};
use super::context::{Context, whole};
use super::monitor::monitored;
use super::output::{counts_json, note, write_file};
use super::{Answer, Failure};
use crate::machine::{Control, Halt};
use crate::rewrite::{Counts, Rule, Strategy, Verdict};
use crate::session::{
    Condition, Opened, Replay, RunRequest, Session, Snapshot, Stop, Trace, Watcher,
};
use crate::syntax::text::{counted, grouped};
use crate::term::{Flat, Term};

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
    /// Save the run as a session
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

/// Where a run ended.
struct End {
    stop: Stop,
    steps: u64,
    counts: Counts,
    size: u64,
    /// Unless it is not wanted, or too large.
    term: Option<Term>,
}

pub(super) fn run(context: &mut Context, args: &RunArgs) -> Answer {
    let Some(path) = &args.save else {
        return context.each_term(&args.input, |context, term| reduce(context, term, args, None));
    };
    let opened = context.open(&args.input)?;
    // A session may be saved over itself: it only gains steps.
    args.input.protect_from(matches!(opened, Opened::Terms(_)).then_some(path))?;
    let mut session = match opened {
        Opened::Session(loaded) => whole(*loaded)?,

        Opened::Terms(terms) if terms.document.terms.len() == 1 => {
            terms.session(0, context.strategy, context.options.max_memory)
        }
        Opened::Terms(terms) => {
            return Err(Failure::Usage(format!(
                "a session holds one term, and this input has {}",
                terms.document.terms.len()
            )));
        }
    };
    session.strategy = context.strategy;
    let exit = reduce(context, &session.current().term.clone(), args, Some(&mut session));
    write_file(path, &session.to_json())?;
    exit
}

fn reduce(
    context: &mut Context,
    term: &Term,
    args: &RunArgs,
    session: Option<&mut Session>,
) -> Answer {
    let (json, max_steps) = (context.options.json, limit(args.max_steps));
    let start = session
        .as_ref()
        .map_or_else(|| Snapshot::start(term.clone()), |session| session.current().clone());
    let (first, before) = (start.step, start.counts);
    let doubts = args
        .until
        .iter()
        .filter_map(|condition| condition.doubt(&Flat::of(term), &context.definitions));
    doubts.for_each(|doubt| note(&doubt));
    let watcher = Watcher::new(args.until.clone(), &context.definitions);
    let request = RunRequest {
        start,
        strategy: context.strategy,
        max_steps,
        memory: context.options.max_memory,
        watcher,
    };
    let out = &mut context.out;
    match (args.trace, json) {
        (true, true) => out.begin_list("trace")?,
        (true, false) if !args.no_term => out.line(term)?,
        _ => {}
    }
    let mut written = Ok(());
    let mut trace = |rule: Rule, replay: &Replay, control: &Control| {
        let term = (!args.no_term).then(|| replay.term().to_string());
        let line = match term {
            Some(term) if json => {
                out.list_item(replay.step == first + 1, &json!({"rule": rule.name(), "term": term}))
            }
            None if json => out.list_item(replay.step == first + 1, &json!({"rule": rule.name()})),
            Some(term) => out.line(format_args!("->{rule} {term}")),
            None => out.line(rule),
        };
        if line.is_err() {
            written = line;
            control.stop();
        }
    };
    let end = monitored(max_steps, args.trace, |control| {
        let mut trace = |rule, replay: &Replay| trace(rule, replay, control);
        let each = args.trace.then_some(&mut trace as Trace<'_>);
        let Some(session) = session else {
            let (replay, stop) = request.drive(!args.trace, control, each);
            let wanted = !args.no_term || stop == Stop::Halted(Halt::Stuck);
            let term = (wanted && replay.term_fits()).then(|| replay.term());
            return End {
                stop,
                steps: replay.step,
                counts: replay.counts(),
                size: replay.size(),
                term,
            };
        };
        let run = request.execute(control, each);
        let (stop, Snapshot { term, step, counts }) = (run.stop.clone(), run.end.clone());
        session.record_run(run);
        End {
            stop,
            steps: step - first,
            counts: counts.minus(&before),
            size: term.size().into(),
            term: Some(term),
        }
    });
    written?;
    report(context, args, &end)
}

fn report(context: &mut Context, args: &RunArgs, end: &End) -> Answer {
    let (halt, stopped) = match &end.stop {
        Stop::Halted(halt) => (*halt, halt.describe().to_owned()),
        Stop::Met(condition) => (Halt::Steps, format!("stopped at `{condition}`")),
    };
    let (strategy, out) = (context.strategy, &mut context.out);
    let reason = end.term.as_ref().filter(|_| halt == Halt::Stuck).map(|term| {
        let flat = Flat::readable(term);
        Verdict::of(&flat, strategy).explain(&flat, strategy)
    });
    let term = end.term.as_ref().filter(|_| !args.no_term);
    let too_large = term.is_none() && !args.no_term;
    if too_large {
        note(&format!(
            "the term has {} nodes, too many to print within --max-memory; --no-term asks for none",
            grouped(end.size)
        ));
    }
    if context.options.json {
        let mut object = json!({"status": halt.status(), "steps": end.steps, "counts": counts_json(&end.counts), "size": end.size});
        let reason = reason.or((halt != Halt::Normal).then_some(stopped));
        reason.into_iter().for_each(|reason| object["reason"] = reason.into());
        if !args.no_term {
            object["term"] = term.map(Term::to_string).into();
        }
        if args.trace { out.end_list(&object)? } else { out.json(&object)? }
    } else {
        term.filter(|_| !args.trace).map_or(Ok(()), |term| out.line(term))?;
        let counts = if end.steps > 0 { format!(": {}", end.counts) } else { String::new() };
        out.line(format_args!(
            "-- {stopped} after {} of {strategy}{counts}",
            counted(end.steps, "step")
        ))?;
        let unfolding = term
            .filter(|term| halt == Halt::Normal && term.size() < MAX_NAMED)
            .and_then(|term| Flat::of(term).unfold(MAX_NAMED));
        let name = unfolding.as_ref().and_then(|term| context.definitions.name_of(term));
        let further = unfolding
            .filter(|term| term.has_beta_redex() && Strategy::EVALUATORS.contains(&strategy));
        let further = further
            .map(|_| format!("{strategy} leaves some redexes alone; -s normal reduces them all"));
        let meaning = name.map(|name| {
            format!(
                "{} {name}",
                if term.is_some_and(Term::is_pure) { "that is" } else { "it unfolds to" }
            )
        });
        reason
            .or(meaning)
            .or(further)
            .map_or(Ok(()), |remark| out.line(format_args!("-- {remark}")))?;
    }
    Ok(if too_large { Halt::Memory } else { halt }.into())
}
