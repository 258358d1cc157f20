//! `lambdar check`: verify a written reduction sequence.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::{Answer, Exit, Failure};
use super::json::Text;
use super::monitor::{Watching, monitored};
use super::output::{cannot_write, note};
use crate::explore::{self, DEFAULT_FUEL, Finding};
use crate::machine::Control;
use crate::session::{Session, Start};
use crate::storage::{Opened, write_atomically};
use crate::term::Term;
use crate::text::{counted, harmless};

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

#[derive(Serialize)]
struct Report<'r> {
    status: &'static str,
    line: Option<usize>,
    steps: u64,
    #[serde(flatten)]
    failure: Option<Failed<'r>>,
}

#[derive(Serialize)]
struct Failed<'f> {
    reason: &'f str,
    possible: Vec<PossibleStep<'f>>,
}

#[derive(Serialize)]
struct PossibleStep<'p> {
    rule: &'static str,
    term: Text<&'p Term>,
}

pub(super) fn check(context: &mut Context, args: &CheckArgs) -> Answer {
    args.input.protect_from(args.save.as_deref())?;
    context.reading.expects_steps = true;
    let Opened::Program(program) = context.open(&args.input)? else {
        return Err(Failure::Usage(
            "this is a session; `lambdar replay --check` verifies those".into(),
        ));
    };
    if program.document.terms.len() == 1 && !program.is_sequence() {
        return Err(Failure::Usage(format!(
            "{} has one term and no step to check; write each next term after `->`",
            program.name
        )));
    }
    let (strategy, memory, fuel) = (context.strategy, context.memory, limit(args.max_steps));
    let checked =
        monitored(Watching::default(), |control| explore::check(&program, fuel, memory, control))?;
    if let Some(path) = &args.save {
        let mut session = Session::new(Start::of(&program, 0), strategy, memory);
        session.record_moves(&checked.moves, &Control::default());
        write_atomically(path, &session.record().to_json())
            .map_err(|error| cannot_write(path, error))?;
    }
    let (steps, out) = (checked.steps(), &mut context.out);
    let Some(Finding { line, wrong, message, possible }) = checked.finding else {
        if steps == 0 {
            note("all the terms are the same, so no step was checked");
        }
        if context.options.json {
            out.json(&Report { status: "ok", line: None, steps, failure: None })?;
        } else {
            out.line(format_args!("ok: {}", counted(steps, "step")))?;
        }
        return Ok(Exit::Done);
    };
    let status = if wrong { "mismatch" } else { "limit" };
    if context.options.json {
        let possible = possible
            .iter()
            .map(|(rule, term)| PossibleStep { rule: rule.name(), term: Text(term) });
        let failure = Some(Failed { reason: &message, possible: possible.collect() });
        out.json(&Report { status, line: Some(line), steps, failure })?;
    } else {
        out.line(format_args!("{status}: {}, line {line}: {message}", harmless(&program.name)))?;
        if wrong {
            let lead = if possible.is_empty() {
                "No step is possible from"
            } else {
                "The possible steps are"
            };
            out.line(format_args!("{lead}\n  {}", checked.reached))?;
        }
        possible.iter().try_for_each(|(rule, term)| out.line(format_args!("  ->{rule} {term}")))?;
    }
    Ok(if wrong { Exit::No } else { Exit::Limit })
}
