//! `lambdar profile`: which definitions the steps of a run go to.

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::CommandResult;
use super::json::RuleCounts;
use super::monitor::{Watching, monitored};
use super::output::note;
use crate::explore::{self, Cost, Profile};
use crate::machine::{Status, StopReason};
use crate::term::Term;
use crate::text::{counted, grouped, harmless};

#[derive(Args)]
pub(super) struct ProfileArgs {
    #[command(flatten)]
    pub input: InputArgs,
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

pub(super) fn profile(context: &mut Context, term: &Term, args: &ProfileArgs) -> CommandResult {
    let (strategy, max_steps) = (context.strategy, limit(args.max_steps));
    let Profile { stop_reason, tally, costs } =
        monitored(Watching { bar: Some(max_steps), save: None }, |control| {
            explore::profile(
                term,
                &context.definitions.sources,
                (strategy, max_steps),
                &context.budget,
                control,
            )
        });
    let out = &mut context.out;
    if context.options.json {
        let definitions = costs.iter().map(|Cost { name, calls, counts, copied, .. }| CostReport {
            name,
            calls: *calls,
            counts: counts.into(),
            copied: *copied,
        });
        out.json(&Report {
            status: stop_reason.status(),
            steps: tally.steps,
            definitions: definitions.collect(),
        })?;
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
    out.line(format_args!(
        "-- {} after {} of {strategy}",
        stop_reason.describe(),
        counted(tally.steps, "step")
    ))?;
    if stop_reason == StopReason::Normal
        && strategy.is_evaluator()
        && strategy.strong_form() != strategy
    {
        note(&format!(
            "{strategy} stops at a λ; -s {} goes on to the answer",
            strategy.strong_form()
        ));
    }
    Ok(stop_reason.into())
}
