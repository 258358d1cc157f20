//! `lambdar calls`: the tree of calls, each with its arguments and its result.

use std::io::{IsTerminal, stdout};

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::{CommandResult, Failure};
use super::json::List;
use super::monitor::{Watching, monitored};
use super::output::note;
use super::run_report::note_weak_end;
use super::scope_report::{CallReport, repeat_in};
use crate::explore::PROFILED_STEPS;
use crate::machine::{Control, Status};
use crate::program::{CallList, Filter, Untraceable, list_calls};
use crate::rewrite::Strategy;
use crate::text::{counted, grouped, harmless, quoted, suggestion};

/// Calls that are nested deeper than this are not indented further, but have their depth before them.
const MAX_INDENTED: usize = 20;
/// The columns that a call and its result get on a terminal, and the most that the lines are aligned at.
const CALL_WIDTH: usize = 120;
const LINE_COLUMN: usize = 68;

#[derive(Args)]
pub(super) struct CallsArgs {
    #[command(flatten)]
    input: InputArgs,
    /// List only the calls of this function
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// List only the first N levels of the tree
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    depth: Option<u32>,
    /// List the first N calls; 0 for all
    #[arg(long, value_name = "N", default_value_t = 1_000)]
    limit: u64,
    /// Also list the prelude, constructors and fixed-point combinators
    #[arg(long)]
    hidden: bool,
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = PROFILED_STEPS)]
    max_steps: u64,
}

#[derive(Serialize)]
struct Report<'r> {
    status: Status,
    steps: u64,
    total: u64,
    calls: List<'r, RecordReport>,
}

#[derive(Serialize)]
struct RecordReport {
    #[serde(flatten)]
    call: CallReport,
    result: String,
    caller: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats: Option<usize>,
}

pub(super) fn calls(context: &mut Context, args: &CallsArgs) -> CommandResult {
    let strategy = context.options.strategy.unwrap_or(Strategy::StrongNeed);
    if !strategy.is_by_need() {
        return Err(Failure::Usage(format!(
            "calls need a by-need strategy, which {strategy} is not; choose -s strong-need, or leave -s out"
        )));
    }
    context.each_term(&args.input, args, |context, _, args| {
        // The calls of a session are those of its program, from the start.
        (context.strategy, context.moves) = (strategy, Vec::new());
        calls_of_first_term(context, args)
    })
}

fn calls_of_first_term(context: &mut Context, args: &CallsArgs) -> CommandResult {
    let (strategy, max_steps) = (context.strategy, limit(args.max_steps));
    let unusable = |untraceable: Untraceable| Failure::Usage(untraceable.to_string());
    let run = context.traced_run().1.map_err(unusable)?;
    let names = || run.timeline.listing().functions().iter().map(|function| &*function.name);
    if let Some(name) = args.only.as_deref().filter(|&name| !names().any(|other| other == name)) {
        let hint = suggestion(name, names());
        note(&format!("the term uses no function called {}{hint}", quoted(name)));
    }
    let filter = Filter { only: args.only.clone(), hidden: args.hidden, depth: args.depth };
    let wanted = (&filter, limit(args.limit));
    let list = |control: &Control| {
        list_calls(&run.timeline, (strategy, max_steps), wanted, &run.budget, control)
    };
    let list = monitored(Watching { bar: Some(max_steps), save: None }, list).map_err(unusable)?;
    let (sources, index_of) =
        (&run.timeline.definitions.sources, |step: Option<u64>| list.index_of(step?));
    if context.options.json {
        let calls = list.calls.iter().map(|record| RecordReport {
            call: CallReport::of(&record.call, sources),
            result: record.result.to_string(),
            caller: index_of(record.caller),
            repeats: index_of(record.repeats),
        });
        context.out.json(&Report {
            status: list.stop_reason.status(),
            steps: list.steps,
            total: list.total,
            calls: List::of(calls),
        })?;
        return Ok(list.stop_reason.into());
    }
    print_tree(context, &list)?;
    let listed = match list.calls.len() as u64 {
        listed if listed < list.total => format!("the first {} of ", grouped(listed)),
        _ => String::new(),
    };
    let (total, ended, steps) =
        (counted(list.total, "call"), list.stop_reason.describe(), counted(list.steps, "step"));
    context.out.line(format_args!("-- {listed}{total}; {ended} after {steps} of {strategy}"))?;
    if let Some(repeat) = repeat_in(&run, list.steps, list.stop_reason) {
        context.out.line(format_args!("-- {}", repeat.describe(sources)))?;
    }
    if list.total == 0 && filter == Filter::default() {
        note("no function of your own is called; --hidden also lists the prelude and constructors");
    } else {
        note_weak_end(strategy, list.stop_reason);
    }
    Ok(list.stop_reason.into())
}

/// Prints each call under its caller.
fn print_tree(context: &mut Context, list: &CallList) -> std::io::Result<()> {
    let (mut callees, mut pending) = (vec![Vec::new(); list.calls.len()], Vec::new());
    for (index, record) in list.calls.iter().enumerate().rev() {
        match record.caller.and_then(|step| list.index_of(step)) {
            Some(caller) => callees[caller].push(index),
            None => pending.push((index, 0)),
        }
    }
    let (mut rows, is_shortened) = (Vec::new(), stdout().is_terminal() && !context.options.whole);
    while let Some((index, depth)) = pending.pop() {
        pending.extend(callees[index].iter().map(|&callee| (callee, depth + 1)));
        let record = &list.calls[index];
        let (call, result) = if is_shortened {
            record.call.fitted_with(&record.result, CALL_WIDTH)
        } else {
            (record.call.to_string(), record.result.to_string())
        };
        let level = if depth > MAX_INDENTED { format!("{depth}: ") } else { String::new() };
        let indent = "  ".repeat(depth.min(MAX_INDENTED));
        rows.push((format!("{indent}{level}{call} = {result}"), record));
    }
    let column =
        rows.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0).min(LINE_COLUMN);
    rows.iter().try_for_each(|(text, record)| {
        let line = context.definitions.sources.line_label(record.call.site);
        let repeats = if record.repeats.is_some() { ", repeats" } else { "" };
        context.out.line(harmless(&format!("{text:<column$}  {line}{repeats}")))
    })
}
