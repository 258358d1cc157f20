//! `lambdar replay`: a session from its start.

use clap::Args;
use serde::Serialize;

use super::args::InputArgs;
use super::context::{Context, current_term, replayed};
use super::debug::{ClassArgs, debug};
use super::failure::{Answer, Exit, Failure};
use super::json::Text;
use crate::session::Restored;
use crate::storage::Opened;
use crate::term::Term;
use crate::text::counted;

#[derive(Args)]
pub(super) struct ReplayArgs {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    class: ClassArgs,
    /// Verify every step, with no screen
    #[arg(long, conflicts_with_all = ["present", "quiz"])]
    check: bool,
}

#[derive(Serialize)]
struct Report<'r> {
    status: &'static str,
    steps: u64,
    /// Null if it is too large.
    term: Option<Text<Term>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'r str>,
}

pub(super) fn not_a_session() -> Failure {
    Failure::Usage("this is no session; `lambdar FILE` opens a term, and `lambdar check FILE` verifies a written sequence".into())
}

pub(super) fn replay(context: &mut Context, args: &ReplayArgs) -> Answer {
    if !args.check {
        return debug(context, &args.input, &args.class, true);
    }
    let Opened::Session(saved) = context.open(&args.input)? else { return Err(not_a_session()) };
    let Restored { session, mismatch } = replayed(*saved)?;
    let (current, history) = (session.current(), &session.history);
    let size = format!(
        "{} on {}",
        counted(history.total_steps(), "step"),
        counted(history.branch_count() as u64, "branch")
    );
    let term = current_term(&session).ok();
    if context.options.json {
        let status = if mismatch.is_some() { "mismatch" } else { "ok" };
        let (steps, reason) = (current.step, mismatch.as_deref());
        context.out.json(&Report { status, steps, term: term.map(Text), reason })?;
    } else if let Some(cause) = &mismatch {
        context.out.line(format_args!(
            "mismatch: {cause}\nThe debugger can still open the {size} that hold."
        ))?;
    } else {
        context
            .out
            .line(format_args!("ok: {size}; the saved position is step {}", current.step))?;
        if let Some(term) = term {
            context.out.line(term)?;
        }
    }
    Ok(if mismatch.is_some() { Exit::No } else { Exit::Done })
}
