//! What `check` prints of a document, and picking one of its claims.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::check_report::{Report, report_unread, shown, status};
use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use super::output::{Remark, Severity, note};
use crate::check::{CheckedClaim, Finding, FindingKind, Judged, Outcome, Verdict, Verdicts};
use crate::syntax::{Document, LeftOut};
use crate::text::{counted, harmless, joined};

/// The most possible steps that are listed under an error, and the most lines that a message names.
const MAX_LISTED: usize = 5;

/// How a document is reported on.
#[derive(Clone, Copy)]
pub(super) struct Reporting<'r> {
    pub lists_skipped: bool,
    pub is_one_of_many_files: bool,
    /// The term of `--from`, as it was typed.
    pub from: Option<&'r str>,
}

/// The index of the claim of `document` that is on `line`, or with no line its only one.
pub(super) fn one_claim(
    document: &Document,
    verdicts: &Verdicts,
    line: Option<usize>,
) -> Result<usize, Failure> {
    let name = &document.name;
    let mut starts = Vec::from_iter(verdicts.checked().map(|(claim, _)| *claim.lines.start()));
    let is_only = starts.len() == 1;
    starts.dedup();
    let more = if starts.len() > 2 * MAX_LISTED { ", …" } else { "" };
    let choice = match &starts[..] {
        [] => "it has no claim that lambdar can check".into(),
        [line] => format!("all that it claims starts on line {line}"),
        _ => format!(
            "its claims start on lines {}{more}",
            joined(starts.iter().take(2 * MAX_LISTED), ", ")
        ),
    };
    let only =
        verdicts.claims.iter().position(|claim| claim.checked().is_some()).filter(|_| is_only);
    let index = line.map_or(only, |line| verdicts.claim_on(line));
    Err(Failure::Usage(match (line, index.map(|index| (index, &verdicts.claims[index].outcome))) {
        (Some(line), Some((_, Outcome::Skipped(_, reason)))) => {
            format!("the formula on line {line} of {name} is skipped: {reason}")
        }
        (_, Some((index, _))) => return Ok(index),
        (Some(line), None) => format!("{name} has no claim on line {line}; {choice}"),
        (None, None) if starts.is_empty() => format!("{name} gives no session: {choice}"),
        (None, None) => {
            format!("a session holds one claim of {name}, so name it with --line; {choice}")
        }
    }))
}

/// Reports on the claims of `document`.
pub(super) fn report_document(
    context: &mut Context,
    document: &Document,
    verdicts: &Verdicts,
    how: Reporting<'_>,
) -> CommandResult {
    let file = document.name.as_str();
    let exit = verdicts.checked().map(|(_, claim)| status(claim.checked.failure()).1).max();
    if !how.is_one_of_many_files {
        for other in &document.left_out {
            note(&match other {
                LeftOut::OnlyMacros(other) => {
                    format!(
                        "only the macros of {other} are read; to check it, give it with `--load {file}`"
                    )
                }
                LeftOut::Unread(other) => {
                    format!(
                        "{other} is not read: it is missing, or outside the folder of {file}; --load reads its macros"
                    )
                }
            });
        }
    }
    if context.options.json {
        report_as_json(context, document, verdicts, how)?;
    } else if !how.is_one_of_many_files {
        report_in_full(context, document, verdicts, how.lists_skipped || how.from.is_some())?;
    }
    let skipped = match (
        verdicts.count(Verdict::Skipped),
        how.lists_skipped || how.is_one_of_many_files || how.from.is_some(),
    ) {
        (0, _) => "nothing was skipped".into(),
        (1, true) => "1 formula was skipped".into(),
        (1, false) => "1 formula was skipped (--skipped lists it)".into(),
        (count, is_listed) => format!(
            "{} were skipped{}",
            counted(count, "formula"),
            if is_listed { "" } else { " (--skipped lists them)" }
        ),
    };
    let Some(exit) = exit else { return report_nothing(context, file, verdicts, &skipped, how) };
    let summary = format!("{}; {skipped}", verdicts.summary());
    let failure = verdicts
        .checked()
        .filter(|(_, claim)| claim.checked.failure().is_some())
        .flat_map(|(_, claim)| &claim.checked.findings)
        .max_by_key(|own| (status(Some(own)).1, !own.is_loose(), Reverse(own.line)));
    match failure {
        _ if context.options.json => {}
        _ if !how.is_one_of_many_files => {
            context.out.line(harmless(&format!("{file}: {summary}")))?
        }
        None => context.out.line(harmless(&format!("ok: {file}, {summary}")))?,
        Some(own) => {
            let reason = if own.is_loose() { own.title().into() } else { own.in_full() };
            let line =
                format!("{}: {file}, line {}: {}; {summary}", status(failure).0, own.line, reason);
            context.out.line(harmless(&line))?
        }
    }
    Ok(exit)
}

/// Reports that nothing in `file` was checked.
fn report_nothing(
    context: &mut Context,
    file: &str,
    verdicts: &Verdicts,
    skipped: &str,
    how: Reporting<'_>,
) -> CommandResult {
    if let Some(from) = how.from.filter(|_| verdicts.claims.is_empty()) {
        let reason = format!("no sequence starts from {from}");
        match context.options.json {
            true => context.out.json(&Report::unchecked("mismatch", file, &reason))?,
            false => context.out.line(harmless(&format!("mismatch: {file}: {reason}")))?,
        }
        return Ok(Exit::No);
    }
    let why = match verdicts.claims.is_empty() {
        true => "it reads formulas and code, and macros from other files need --load",
        false => skipped,
    };
    let reason = format!("{file} has no claim that lambdar can check; {why}");
    if how.is_one_of_many_files {
        report_unread(context, file, &reason)
    } else {
        Err(Failure::Usage(reason))
    }
}

fn report_as_json(
    context: &mut Context,
    document: &Document,
    verdicts: &Verdicts,
    how: Reporting<'_>,
) -> std::io::Result<()> {
    let notes = FxHashMap::from_iter(verdicts.notes.iter().map(|own| (own.after_line, &own.text)));
    for Judged { lines, outcome, .. } in &verdicts.claims {
        let mut report = match outcome {
            Outcome::Checked(claim) => {
                Report::of(&document.name, &claim.reading.program, &claim.checked)
            }
            Outcome::Skipped(place, reason) if how.lists_skipped => {
                Report::unchecked("skipped", &document.name, reason)
                    .on_line(document.line_of(place.start))
            }
            Outcome::Skipped(..) => continue,
        };
        report.start = Some(*lines.start());
        report.remarks.extend(notes.get(lines.end()).map(|&text| text.clone()));
        context.out.json(&report)?;
    }
    verdicts.notes.iter().for_each(|own| note(&format!("{}: {}", document.name, own.text)));
    Ok(())
}

/// Writes each finding and each note as a compiler would, in the order of the document.
fn report_in_full(
    context: &mut Context,
    document: &Document,
    verdicts: &Verdicts,
    lists_skipped: bool,
) -> std::io::Result<()> {
    let plain = |severity, title: &str| Remark { severity, title: title.into(), help: Vec::new() };
    let notes =
        verdicts.notes.iter().map(|own| (own.span.clone(), plain(Severity::Note, &own.text)));
    let mut all: Vec<(Range<usize>, Remark)> = notes.collect();
    let mut told = FxHashSet::default();
    for Judged { outcome, .. } in &verdicts.claims {
        match outcome {
            Outcome::Checked(claim) => {
                all.extend(
                    claim
                        .placed_findings()
                        .map(|(finding, span)| (span, remark_on(claim, finding))),
                );
                let outside = claim
                    .checked
                    .outside
                    .iter()
                    .map(|&line| (line, format!("is outside {}", context.strategy)));
                // An author has the same label on many arrows, so one note stands for all.
                let remarks =
                    claim.checked.remarks.iter().filter(|(_, text)| told.insert(text)).cloned();
                let aside = |(line, text)| {
                    (document.line(line), plain(Severity::Aside, &format!("this line {text}")))
                };
                all.extend(remarks.chain(outside).map(aside));
            }
            Outcome::Skipped(place, reason) if lists_skipped => {
                all.push((place.clone(), plain(Severity::Skipped, reason)))
            }
            Outcome::Skipped(..) => {}
        }
    }
    all.sort_by_key(|(span, _)| span.start);
    all.into_iter()
        .try_for_each(|(span, remark)| context.out.remark(&document.pointing_at(span), &remark))
}

fn remark_on(claim: &CheckedClaim, finding: &Finding) -> Remark {
    let program = &claim.reading.program;
    let severity = match finding.kind {
        FindingKind::Wrong => Severity::Error,
        FindingKind::Loose(_) | FindingKind::Undecided => Severity::Warning,
    };
    let steps = finding
        .possible
        .iter()
        .take(MAX_LISTED)
        .map(|(rule, term)| format!("\n  ->{rule} {}", shown(program, term)));
    let more = if finding.possible.len() > MAX_LISTED { "\n  …" } else { "" };
    let steps = finding.from.as_ref().filter(|_| severity == Severity::Error).map(|from| {
        match finding.possible.is_empty() {
            true => format!("the term there is {}", shown(program, from)),
            false => format!(
                "the possible steps are\n  {}{}{more}",
                shown(program, from),
                steps.collect::<String>()
            ),
        }
    });
    let hint = finding.applicable_hint().map(String::from);
    Remark {
        severity,
        title: finding.title().into(),
        help: hint.into_iter().chain(steps).collect(),
    }
}

/// Says that a session has only one of the claims on `line`, if that has several.
pub(super) fn note_other_claims(verdicts: &Verdicts, line: Option<usize>, chosen: &Judged) {
    let is_on_line =
        |(claim, _): &(&Judged, _)| line.is_some_and(|line| claim.lines.contains(&line));
    if verdicts.checked().filter(is_on_line).count() > 1 {
        note(&format!(
            "that line has several claims; the session is of the one that starts with {}",
            chosen.opening
        ));
    }
}
