//! `lambdar compare`: one term under every strategy.

use std::time::{Duration, Instant};

use clap::Args;
use indexmap::IndexSet;
use serde::Serialize;

use super::args::{InputArgs, limit, strategies};
use super::context::Context;
use super::failure::{CommandResult, Exit};
use super::json::{Object, RuleCounts};
use super::monitor::{Watching, is_interrupted, monitored};
use crate::explore::Comparison;
use crate::jobs::Pool;
use crate::machine::{Status, StopReason, Tally};
use crate::rewrite::Strategy;
use crate::term::Term;
use crate::text::grouped;

#[derive(Args)]
pub(super) struct CompareArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Run only these strategies, which may be relations too
    #[arg(long, value_name = "S,S", value_delimiter = ',', value_parser = strategies(), ignore_case = true)]
    only: Vec<Strategy>,
    /// Stop each strategy after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    max_steps: u64,
    /// Stop the strategies that are still running after this many seconds; 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u64,
}

#[derive(Serialize)]
struct Report {
    strategies: Object<&'static str, RunReport>,
}

#[derive(Serialize)]
struct RunReport {
    status: Status,
    steps: u64,
    counts: RuleCounts,
    peak_size: u64,
    copied: u64,
}

pub(super) fn compare(context: &mut Context, term: &Term, args: &CompareArgs) -> CommandResult {
    let chosen: IndexSet<Strategy> = match args.only.is_empty() {
        true => Strategy::evaluators().collect(),
        false => args.only.iter().copied().collect(),
    };
    let (chosen, max_steps) = (Vec::from_iter(chosen), limit(args.max_steps));
    let comparison = Comparison::start(term, &chosen, max_steps, &context.budget, &Pool::default());
    let started = Instant::now();
    monitored(Watching::default(), |control| {
        while !comparison.is_over() {
            if started.elapsed().as_secs() >= limit(args.timeout) || control.is_stopped() {
                comparison.stop();
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    });
    let runs = comparison.0.iter().map(|run| {
        (run.strategy, run.stop_reason().unwrap_or(StopReason::Interrupted), run.tally())
    });
    if context.options.json {
        let strategies = runs.map(|(strategy, stop_reason, tally)| {
            let Tally { steps, peak_size, copied, .. } = tally;
            let (status, counts) = (stop_reason.status(), (&tally.counts).into());
            (strategy.name(), RunReport { status, steps, counts, peak_size, copied })
        });
        context.out.json(&Report { strategies: Object(strategies.collect()) })?;
        return Ok(Exit::Done);
    }
    let mut row = |[strategy, outcome, steps, copied, peak, rules]: [&str; 6]| {
        context.out.line(
            format!("{strategy:<16}{outcome:<13}{steps:>10} {copied:>12} {peak:>11}  {rules}")
                .trim_end(),
        )
    };
    row(["strategy", "outcome", "steps", "copied", "peak size", "by rule"])?;
    for (strategy, stop_reason, tally) in runs {
        let [steps, copied, peak] = [tally.steps, tally.copied, tally.peak_size].map(grouped);
        let is_late = stop_reason == StopReason::Interrupted && !is_interrupted();
        let outcome = if is_late { "time limit" } else { stop_reason.describe() };
        row([strategy.name(), outcome, &steps, &copied, &peak, &tally.counts.to_string()])?;
    }
    Ok(Exit::Done)
}
