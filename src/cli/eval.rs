//! `lambdar eval`: the β-normal form, and how it reads.

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::{CommandResult, Exit};
use super::json::Text;
use super::monitor::{Watching, monitored};
use super::output::note;
use crate::machine::{
    SMALL_TERM, Status, StopReason, evaluate, evaluate_fully_lazily, try_fully_lazily,
};
use crate::rewrite::{Strategy, why_endless};
use crate::term::Term;
use crate::text::counted;

/// After this many β-steps, it is worth a look whether the term has a normal form at all.
const PATIENCE: u64 = 20_000;

/// The steps that full laziness is tried for, once plain evaluation has given up.
const BRIEFLY: u64 = 5_000_000;

#[derive(Args)]
pub(super) struct EvalArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Stop after this many β steps; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 1_000_000_000)]
    max_steps: u64,
    /// Share what strong-skeletal shares: each step is slower, but there may be exponentially fewer
    #[arg(long)]
    fully_lazy: bool,
}

#[derive(Serialize)]
struct Report<'r> {
    /// The name of the block, in a file of Elsa.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'r str>,
    status: Status,
    beta: u64,
    result: Option<Text<&'r Term>>,
    readings: &'r [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'r str>,
    /// The β-steps that `--fully-lazy` takes, if this evaluation gave up and that one would not.
    #[serde(skip_serializing_if = "Option::is_none")]
    fully_lazy_beta: Option<u64>,
}

pub(super) fn eval(context: &mut Context, term: &Term, args: &EvalArgs) -> CommandResult {
    let (watching, budget) = (Watching { bar: Some(u64::MAX), save: None }, &context.budget);
    let (max_beta, mut why) = (limit(args.max_steps), None);
    let evaluate = if args.fully_lazy { evaluate_fully_lazily } else { evaluate };
    let end = monitored(watching, |control| {
        let early = (term.size() <= SMALL_TERM as u32)
            .then(|| evaluate(term, max_beta.min(PATIENCE), budget, control));
        match early.filter(|early| early.stop_reason != StopReason::Memory) {
            Some(early) if early.stop_reason != StopReason::Steps => return early,
            Some(_) => why = why_endless(term, Strategy::Normal),
            None => {}
        }
        why.iter().for_each(|why| note(&format!("the term has {why}")));
        evaluate(term, max_beta, budget, control)
    });
    let has_given_up =
        [StopReason::Steps, StopReason::Memory].contains(&end.stop_reason) && why.is_none();
    let try_lazily = || {
        monitored(Watching::default(), |control| try_fully_lazily(term, BRIEFLY, budget, control))
    };
    let lazily = (has_given_up && !args.fully_lazy).then(try_lazily).flatten();
    let fully_lazy_beta = lazily.map(|answer| answer.beta).filter(|&beta| beta <= max_beta);
    let (reason, end) = (end.why_no_term(budget), end.read(term, &context.names(), budget));
    let (result, readings) = (end.term(), &end.readings[..]);
    let (out, status, beta) = (&mut context.out, end.stop_reason.status(), end.beta);
    if context.options.json {
        out.json(&Report {
            name: context.block_name.as_deref(),
            status,
            beta,
            result: result.map(Text),
            readings,
            reason: reason.as_deref(),
            fully_lazy_beta,
        })?;
    } else {
        if let Some(name) = &context.block_name {
            out.line(format_args!("-- {name}"))?;
        }
        if let Some(result) = result {
            out.line(result)?;
        }
        let steps = counted(beta, "beta step");
        out.line(format_args!("-- {} after {steps}", end.stop_reason.describe()))?;
        if let Some((best, others)) = end.best_reading() {
            out.whole_line(format_args!("-- answer: {best}{others}"))?;
        }
        // Beside an answer that full laziness has found, "no normal form" would read as a denial.
        let is_told = end.stop_reason == StopReason::Interrupted || fully_lazy_beta.is_some();
        if let Some(reason) = reason.filter(|_| !is_told) {
            out.line(format_args!("-- {reason}"))?;
        }
    }
    if let Some(beta) = fully_lazy_beta {
        let steps = counted(beta, "beta step");
        note(&format!("`eval --fully-lazy` reaches the normal form in {steps}"));
    } else if end.stop_reason == StopReason::Steps && why.is_none() {
        note("the term may have no normal form; --max-steps 0 takes the limit away");
    }
    Ok(if result.is_some() { Exit::Done } else { Exit::Limit })
}
