//! What `check` prints of one sequence.

use serde::Serialize;

use super::context::Context;
use super::failure::{CommandResult, Exit};
use super::json::Text;
use super::output::{Output, note};
use crate::check::{Checked, Finding, FindingKind};
use crate::syntax::Program;
use crate::term::{Flat, Position, Term};
use crate::text::{counted, harmless, joined};

/// The JSON of a sequence, or of any other claim.
#[derive(Default, Serialize)]
pub(super) struct Report<'r> {
    status: &'static str,
    line: Option<usize>,
    steps: u64,
    #[serde(flatten)]
    failure: Option<Failed<'r>>,
    file: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<usize>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    outside: &'r [usize],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub remarks: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<Vec<ListedFinding<'r>>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    undecided: Vec<usize>,
}

#[derive(Serialize)]
struct Failed<'f> {
    reason: &'f str,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'f str>,
    possible: Vec<PossibleStep<'f>>,
}

#[derive(Serialize)]
struct ListedFinding<'f> {
    line: usize,
    reason: &'f str,
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'f str>,
}

#[derive(Serialize)]
struct PossibleStep<'p> {
    rule: &'static str,
    term: Text<&'p Term>,
    /// The term with the abbreviations that the file uses.
    abbreviated: String,
}

impl<'r> Report<'r> {
    /// The report on something in `file` that has not been checked, for this `reason`.
    pub fn unchecked(status: &'static str, file: &'r str, reason: &'r str) -> Report<'r> {
        let failure = Some(Failed { reason, hint: None, possible: Vec::new() });
        Report { status, failure, file, ..Report::default() }
    }

    /// The report, as one on `line`.
    pub fn on_line(self, line: usize) -> Report<'r> {
        Report { line: Some(line), ..self }
    }

    /// The report on a sequence of `program`, which is in `file`.
    pub fn of(file: &'r str, program: &Program, checked: &'r Checked) -> Report<'r> {
        let failure = checked.failure().map(|Finding { message, hint, possible, .. }| {
            let possible = possible.iter().map(|(rule, term)| PossibleStep {
                rule: rule.name(),
                term: Text(term),
                abbreviated: shown(program, term),
            });
            Failed { reason: message, hint: hint.as_deref(), possible: possible.collect() }
        });
        let (decided, undecided): (Vec<_>, _) =
            checked.findings.iter().partition(|own| own.is_decided());
        let listed = |finding: &'r Finding| ListedFinding {
            line: finding.line,
            reason: finding.title(),
            kind: if finding.is_loose() { "loose" } else { "wrong" },
            hint: finding.applicable_hint(),
        };
        Report {
            status: status(checked.failure()).0,
            line: checked.failure().map(|finding| finding.line),
            steps: checked.steps,
            failure,
            file,
            outside: &checked.outside,
            remarks: checked.placed_remarks(),
            findings: Some(decided.into_iter().map(listed).collect()),
            undecided: undecided.iter().map(|finding| finding.line).collect(),
            ..Report::default()
        }
    }
}

/// The status and the exit code of a sequence with this `failure`.
pub(super) fn status(failure: Option<&Finding>) -> (&'static str, Exit) {
    match failure.map(|finding| finding.kind) {
        None => ("ok", Exit::Done),
        Some(FindingKind::Wrong | FindingKind::Loose(_)) => ("mismatch", Exit::No),
        Some(FindingKind::Undecided) => ("limit", Exit::Limit),
    }
}

/// `term` with the abbreviations that `program` uses.
pub(super) fn shown(program: &Program, term: &Term) -> String {
    program.in_own_words(&Flat::readable(term), Position::ROOT)
}

/// Reports a file that could not be checked at all.
pub(super) fn report_unread(context: &mut Context, file: &str, reason: &str) -> CommandResult {
    if context.options.json {
        context.out.json(&Report::unchecked("error", file, reason))?;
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

/// `lines` as the subject of a sentence, with the verb for one line or for several.
fn lines_that(lines: &[usize], [one, several]: [&str; 2]) -> Option<String> {
    match lines {
        [] => None,
        [line] => Some(format!("line {line} {one}")),
        lines => Some(format!("lines {} {several}", joined(lines, ", "))),
    }
}

/// The remarks on `checked`, with the lines that the strategy does not take.
fn remarks(context: &Context, checked: &Checked) -> Vec<String> {
    let outside = lines_that(&checked.outside, ["is", "are"]);
    let outside = outside.map(|lines| format!("{lines} outside {}", context.strategy));
    checked.placed_remarks().into_iter().chain(outside).collect()
}

/// Reports on a sequence of `program`. One of many files or blocks gets a single line.
pub(super) fn report(
    context: &mut Context,
    subject: Subject<'_>,
    program: &Program,
    checked: &Checked,
) -> CommandResult {
    let Subject { file, name, is_one_of_many_files } = subject;
    let (is_brief, failure) = (is_one_of_many_files || name.is_some(), checked.failure());
    let (status, exit) = status(failure);
    if checked.findings.is_empty() && checked.steps == 0 && !is_brief {
        note("all the terms are the same, so no step was checked");
    }
    if context.options.json {
        context.out.json(&Report { name, ..Report::of(file, program, checked) })?;
        return Ok(exit);
    }
    let others = checked
        .findings
        .iter()
        .filter(|&own| !failure.is_some_and(|first| std::ptr::eq(first, own)));
    let (loose, others): (Vec<_>, Vec<_>) = others.partition(|finding| finding.is_loose());
    let lines = |findings: &[&Finding]| Vec::from_iter(findings.iter().map(|finding| finding.line));
    let mut remarks = remarks(context, checked);
    if is_brief {
        remarks.extend(lines_that(&lines(&loose), ["holds loosely", "hold loosely"]));
        remarks.extend(lines_that(&lines(&others), ["fails too", "fail too"]));
    }
    let remark: String = remarks.iter().map(|remark| format!("; {remark}")).collect();
    let shows_file = is_one_of_many_files || (failure.is_some() && name.is_none());
    let parts = shows_file.then_some(file).into_iter().chain(name);
    let (place, out): (String, _) =
        (parts.map(|part| format!("{}, ", harmless(part))).collect(), &mut context.out);
    match failure {
        None => out.line(format_args!("ok: {place}{}{remark}", counted(checked.steps, "step")))?,
        Some(finding @ Finding { line, .. }) if is_brief => {
            out.line(format_args!("{status}: {place}line {line}: {}{remark}", finding.in_full()))?
        }
        Some(finding) => in_full(out, program, finding, [&place, &remark])?,
    }
    let mut rest = [loose, others].concat();
    rest.sort_by_key(|finding| finding.line);
    for finding in rest.into_iter().filter(|_| !is_brief) {
        match finding.is_loose() {
            true => {
                out.line(format_args!("loose: {place}line {}: {}", finding.line, finding.title()))?
            }
            false => in_full(out, program, finding, [&place, ""])?,
        }
    }
    Ok(exit)
}

/// Writes `finding` with its hint and the possible steps, after its `place` and with a `remark`.
fn in_full(
    out: &mut Output,
    program: &Program,
    finding: &Finding,
    [place, remark]: [&str; 2],
) -> std::io::Result<()> {
    let Finding { line, message, hint, from, possible, .. } = finding;
    out.line(format_args!("{}: {place}line {line}: {message}{remark}", status(Some(finding)).0))?;
    hint.iter().try_for_each(|hint| out.line(hint))?;
    let Some(from) = from else { return Ok(()) };
    let lead = if possible.is_empty() { "The term there is" } else { "The possible steps are" };
    out.line(format_args!("{lead}\n  {}", shown(program, from)))?;
    possible
        .iter()
        .try_for_each(|(rule, term)| out.line(format_args!("  ->{rule} {}", shown(program, term))))
}
