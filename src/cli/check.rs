//! `lambdar check`: verify a written reduction sequence.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::args::{InputArgs, limit};
use super::context::Context;
use super::monitor::monitored;
use super::output::write_file;
use super::{Answer, Exit, Failure};
use crate::session::{self, Checked, DEFAULT_FUEL, Finding, Opened};
use crate::syntax::text::{counted, harmless};

#[derive(Args)]
pub(super) struct CheckArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The fuel for the search behind each ->*; 0 for no limit
    #[arg(long, visible_alias = "fuel", value_name = "N", default_value_t = DEFAULT_FUEL)]
    max_steps: u64,
    /// Save the verified steps as a session
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

pub(super) fn check(context: &mut Context, args: &CheckArgs) -> Answer {
    let Opened::Terms(terms) = context.open(&args.input)? else {
        return Err(Failure::Usage(
            "this is a session; `lambdar replay --check` verifies those".into(),
        ));
    };
    args.input.protect_from(args.save.as_deref())?;
    let (strategy, memory, fuel) =
        (context.strategy, context.options.max_memory, limit(args.max_steps));
    let Checked { session, finding } =
        monitored(fuel, true, |control| session::check(&terms, strategy, fuel, memory, control))?;
    args.save.iter().try_for_each(|path| write_file(path, &session.to_json()))?;
    let (steps, out) = (session.current().step, &mut context.out);
    let Some(Finding { line, wrong, message, possible }) = finding else {
        if context.options.json {
            out.json(&json!({"status": "ok", "line": null, "steps": steps}))?;
        } else {
            out.line(format_args!("ok: {}", counted(steps, "step")))?;
        }
        return Ok(Exit::Done);
    };
    let status = if wrong { "mismatch" } else { "limit" };
    if context.options.json {
        let possible: Value = possible
            .iter()
            .map(|(rule, term)| json!({"rule": rule.name(), "term": term.to_string()}))
            .collect();
        out.json(&json!({"status": status, "line": line, "steps": steps, "reason": message, "possible": possible}))?;
    } else {
        out.line(format_args!(
            "{status}: {}, line {line}: {message}",
            harmless(&terms.input.name)
        ))?;
        if wrong {
            let lead = if possible.is_empty() {
                "No step is possible from"
            } else {
                "The possible steps are"
            };
            out.line(format_args!("{lead}\n  {}", session.current().term))?;
        }
        possible.iter().try_for_each(|(rule, term)| out.line(format_args!("  ->{rule} {term}")))?;
    }
    Ok(if wrong { Exit::No } else { Exit::Limit })
}
