//! `lambdar profile`: which definitions the steps of a run go to.

use std::cell::OnceCell;

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::CommandResult;
use super::json::RuleCounts;
use super::monitor::{Watching, monitored};
use super::run_report::note_weak_end;
use crate::explore::{self, Cost, Profile, Profiler};
use crate::machine::{Control, Status};
use crate::term::Term;
use crate::text::{counted, grouped, harmless};

#[derive(Args)]
pub(super) struct ProfileArgs {
    #[command(flatten)]
    input: InputArgs,
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = explore::PROFILED_STEPS)]
    max_steps: u64,
}

#[derive(Serialize)]
struct Report<'r> {
    status: Status,
    steps: u64,
    definitions: Vec<CostReport<'r>>,
}

#[derive(Serialize)]
struct CostReport<'c> {
    name: &'c str,
    calls: u64,
    counts: RuleCounts,
    copied: u64,
}

pub(super) fn profile(context: &mut Context, args: &ProfileArgs) -> CommandResult {
    let profiler = OnceCell::new();
    context.each_term(&args.input, args, |context, term, args| {
        let profiler = profiler.get_or_init(|| Profiler::new(&context.definitions.sources));
        profile_term(context, term, args, profiler)
    })
}

fn profile_term(
    context: &mut Context,
    term: &Term,
    args: &ProfileArgs,
    profiler: &Profiler,
) -> CommandResult {
    let (strategy, max_steps) = (context.strategy, limit(args.max_steps));
    let budget = &context.budget;
    let run = |control: &Control| profiler.profile(term, (strategy, max_steps), budget, control);
    let Profile { stop_reason, tally, costs } =
        monitored(Watching { bar: Some(max_steps), save: None }, run);
    let out = &mut context.out;
    if context.options.json {
        let definitions = costs.iter().map(|Cost { name, calls, counts, copied, .. }| CostReport {
            name,
            calls: *calls,
            counts: counts.into(),
            copied: *copied,
        });
        let (status, steps) = (stop_reason.status(), tally.steps);
        out.json(&Report { status, steps, definitions: definitions.collect() })?;
        return Ok(stop_reason.into());
    }
    let width = costs.iter().map(|cost| cost.name.chars().count()).fold(10, usize::max).min(30);
    let mut row = |[name, steps, share, calls, copied, rules]: [&str; 6]| {
        out.line(
            format!("{name:<width$} {steps:>11} {share:>5} {calls:>11} {copied:>12}  {rules}")
                .trim_end(),
        )
    };
    row(["definition", "steps", "share", "calls", "copied", "by rule"])?;
    for cost in &costs {
        let [steps, calls, copied] = [cost.counts.total(), cost.calls, cost.copied].map(grouped);
        let share =
            format!("{:.0}%", 100.0 * cost.counts.total() as f64 / tally.steps.max(1) as f64);
        row([&harmless(&cost.name), &steps, &share, &calls, &copied, &cost.counts.to_string()])?;
    }
    let (end, steps) = (stop_reason.describe(), counted(tally.steps, "step"));
    out.line(format_args!("-- {end} after {steps} of {strategy}"))?;
    note_weak_end(strategy, stop_reason);
    Ok(stop_reason.into())
}
