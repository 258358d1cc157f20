//! What `check` prints of one sequence.

use serde::Serialize;

use super::context::Context;
use super::failure::{CommandResult, Exit};
use super::json::Text;
use super::output::note;
use crate::check::{Checked, Finding};
use crate::syntax::Program;
use crate::term::{Flat, Position, Term};
use crate::text::{counted, harmless, joined};

#[derive(Default, Serialize)]
struct Report<'r> {
    status: &'static str,
    line: Option<usize>,
    steps: u64,
    #[serde(flatten)]
    failure: Option<Failed<'r>>,
    file: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'r str>,

    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    outside: &'r [usize],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    remarks: &'r [String],
}

#[derive(Serialize)]
struct Failed<'f> {
    reason: &'f str,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'f str>,
    possible: Vec<PossibleStep<'f>>,
}

#[derive(Serialize)]
struct PossibleStep<'p> {
    rule: &'static str,
    term: Text<&'p Term>,
    /// The term with the abbreviations that the file uses.
    abbreviated: String,
}

/// Reports a file that could not be checked at all.
pub(super) fn report_unread(context: &mut Context, file: &str, reason: &str) -> CommandResult {
    if context.options.json {
        let failure = Some(Failed { reason, hint: None, possible: Vec::new() });
        context.out.json(&Report { status: "error", failure, file, ..Report::default() })?;
    } else {
        let place = if reason.contains(file) { String::new() } else { format!("{file}: ") };
        context.out.line(harmless(&format!("error: {place}{reason}")))?;
    }
    Ok(Exit::BadInput)
}

/// Which sequence a report is about.
#[derive(Clone, Copy)]
pub(super) struct Subject<'s> {
    pub file: &'s str,
    /// The name of its block, in a file of Elsa.
    pub name: Option<&'s str>,
    pub is_one_of_many_files: bool,
}

/// Reports on a sequence of `program`. One of many files or blocks gets a single line.
pub(super) fn report(
    context: &mut Context,
    subject: Subject<'_>,
    program: &Program,
    checked: &Checked,
) -> CommandResult {
    let Subject { file, name, is_one_of_many_files } = subject;
    let is_brief = is_one_of_many_files || name.is_some();
    let (steps, finding, outside, out) =
        (checked.steps, checked.finding.as_ref(), &checked.outside[..], &mut context.out);
    let (status, exit) = match finding {
        None => ("ok", Exit::Done),
        Some(Finding { wrong: true, .. }) => ("mismatch", Exit::No),
        Some(_) => ("limit", Exit::Limit),
    };
    if finding.is_none() && steps == 0 && !is_brief {
        note("all the terms are the same, so no step was checked");
    }
    let mut remarks = checked.placed_remarks();
    let shown = |term: &Term| program.in_own_words(&Flat::readable(term), Position::ROOT);
    if context.options.json {
        let failure = finding.map(|Finding { message, hint, possible, .. }| {
            let possible = possible.iter().map(|(rule, term)| PossibleStep {
                rule: rule.name(),
                term: Text(term),
                abbreviated: shown(term),
            });
            Failed { reason: message, hint: hint.as_deref(), possible: possible.collect() }
        });
        let (line, remarks) = (finding.map(|finding| finding.line), &remarks[..]);
        out.json(&Report { status, line, steps, failure, file, name, outside, remarks })?;
        return Ok(exit);
    }
    match outside {
        [] => {}
        [line] => remarks.push(format!("line {line} is outside {}", context.strategy)),
        lines => {
            remarks.push(format!("lines {} are outside {}", joined(lines, ", "), context.strategy))
        }
    }
    let remark: String = remarks.iter().map(|remark| format!("; {remark}")).collect();
    let shows_file = is_one_of_many_files || (finding.is_some() && name.is_none());
    let parts = shows_file.then_some(file).into_iter().chain(name);
    let place: String = parts.map(|part| format!("{}, ", harmless(part))).collect();
    match finding {
        None => out.line(format_args!("ok: {place}{}{remark}", counted(steps, "step")))?,
        Some(finding @ Finding { line, .. }) if is_brief => {
            out.line(format_args!("{status}: {place}line {line}: {}{remark}", finding.in_full()))?
        }
        Some(Finding { line, message, hint, .. }) => {
            out.line(format_args!("{status}: {place}line {line}: {message}{remark}"))?;
            hint.iter().try_for_each(|hint| out.line(hint))?
        }
    }
    if let Some(Finding { from: Some(from), possible, .. }) = finding.filter(|_| !is_brief) {
        let lead = if possible.is_empty() { "The term there is" } else { "The possible steps are" };
        out.line(format_args!("{lead}\n  {}", shown(from)))?;
        possible
            .iter()
            .try_for_each(|(rule, term)| out.line(format_args!("  ->{rule} {}", shown(term))))?;
    }
    Ok(exit)
}
