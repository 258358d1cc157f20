//! `lambdar steps`: every step that a strategy allows.

use serde::Serialize;

use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use super::json::Text;
use crate::rewrite::{self, Copies, NextStep};
use crate::term::{Flat, Term};

#[derive(Serialize)]
struct StepReport<'s> {
    rule: &'static str,
    path: Vec<u8>,
    projects: u64,
    term: Text<&'s Term>,
}

/// What follows the list of `steps`.
#[derive(Serialize)]
struct Report {
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub(super) fn steps(context: &mut Context, term: &Term, (): &()) -> CommandResult {
    let (flat, strategy, json) = (Flat::readable(term), context.strategy, context.options.json);
    let (next_step, out) = (NextStep::of(&flat, strategy), &mut context.out);
    let copies = Copies::of(&flat);
    if json {
        out.begin_list("steps")?;
    } else {
        out.line(term)?;
    }
    for (index, step) in rewrite::steps(&flat, strategy).into_iter().enumerate() {
        let result = step.take(&flat, context.budget.max_size());
        let result = result.map_err(|error| Failure::Limit(format!("{}: {error}", step.rule)))?;
        if json {
            let (rule, path, projects) =
                (step.rule.name(), flat.path(step.at), copies.projects(step));
            out.list_item(index == 0, &StepReport { rule, path, projects, term: Text(&result) })?;
        } else {
            out.line(format_args!("{:>3} {:<8} {result}", index + 1, step.rule))?;
        }
    }
    let stuck = next_step.obstacle().is_some();
    let reason = next_step.step().is_none().then(|| next_step.explain(&flat, strategy));
    match reason {
        _ if json => out.end_list(&Report { reason: reason.filter(|_| stuck) })?,
        Some(reason) => out.line(format_args!(
            "-- {} for {strategy}. {reason}",
            if stuck { "stuck" } else { "normal form" }
        ))?,
        None => {}
    }
    Ok(if stuck { Exit::No } else { Exit::Done })
}
