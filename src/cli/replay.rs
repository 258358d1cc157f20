//! `lambdar replay`: a session from its start.

use std::fmt::Display;

use clap::Args;
use serde::Serialize;

use super::args::InputArgs;
use super::context::{Context, current_term, replayed};
use super::debug::{ClassArgs, debug};
use super::failure::{CommandResult, Exit, Failure};
use super::json::Text;
use super::output::note;
use crate::budget::guarded;
use crate::session::Restored;
use crate::storage::Opened;
use crate::term::Flat;
use crate::text::counted;

#[derive(Args)]
pub(super) struct ReplayArgs {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    class: ClassArgs,
    /// Verify every step, with no screen
    #[arg(long, conflicts_with_all = ["present", "quiz"])]
    pub check: bool,
}

#[derive(Serialize)]
#[serde(bound = "")]
struct Report<'r, T: Display> {
    status: &'static str,
    steps: u64,
    /// The term at the saved position, or null if it is too large to print.
    term: Option<Text<T>>,
    /// The runs that were compared only by the size of their last terms.
    #[serde(skip_serializing_if = "Option::is_none")]
    compared_by_size: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'r str>,
}

pub(super) fn replay(context: &mut Context, args: &ReplayArgs) -> CommandResult {
    if !args.check {
        return debug(context, &args.input, &args.class, true);
    }
    let Opened::Session(saved) = context.open(&args.input)? else {
        return Err(Failure::not_a_session());
    };
    let Restored { session, mismatch, compared_by_size, .. } = replayed(*saved)?;
    let (current, history) = (session.current(), &session.history);
    let (steps, branches) = (history.total_steps(), history.branch_count());
    let size = format!("{} on {}", counted(steps, "step"), counted(branches, "branch"));
    let flat = guarded(|| Some(Flat::readable(&current_term(&session).ok()?))).ok().flatten();
    let term = flat.as_ref().map(|flat| flat.printer().display());
    let compared_by_size = Some(compared_by_size).filter(|&runs| runs > 0);
    if context.options.json {
        let status = if mismatch.is_some() { "mismatch" } else { "ok" };
        let (steps, reason) = (current.step, mismatch.as_deref());
        let report = Report { status, steps, term: term.map(Text), compared_by_size, reason };
        context.out.json(&report)?;
    } else if let Some(cause) = &mismatch {
        context.out.line(format_args!(
            "mismatch: {cause}\nThe debugger can still open the {size} that hold."
        ))?;
    } else {
        let doubt = compared_by_size
            .map(|runs| format!("; {} compared by size only", counted(runs, "run")));
        let (doubt, step) = (doubt.unwrap_or_default(), current.step);
        context.out.line(format_args!("ok: {size}{doubt}; the saved position is step {step}"))?;
        match term {
            Some(term) => context.out.line(term)?,
            None => note(&format!(
                "the term there has {}, too many to print within --max-memory",
                counted(current.size(), "node")
            )),
        }
    }
    Ok(if mismatch.is_some() { Exit::No } else { Exit::Done })
}
