//! `lambdar check`: verify written reduction sequences.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::{Context, print_notes};
use super::failure::{CommandResult, Exit, Failure};
use super::json::Text;
use super::monitor::{Watching, monitored};
use super::output::note;
use super::saving::SaveTarget;
use crate::explore::{Checked, Checker, DEFAULT_FUEL, Demands, Finding};
use crate::machine::Control;
use crate::session::{Session, Start};
use crate::storage::{Contents, Opened};
use crate::syntax::Program;
use crate::term::{Flat, Position, Term};
use crate::text::{counted, harmless, joined};

#[derive(Args)]
pub(super) struct CheckArgs {
    #[command(flatten)]
    input: InputArgs,
    /// More files; each then gets one line
    #[arg(value_name = "MORE", value_hint = ValueHint::FilePath, conflicts_with = "save")]
    more: Vec<PathBuf>,
    /// Each arrow must be one step of the strategy
    #[arg(long)]
    strict: bool,
    /// The sequence must start from this term
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    from: Option<String>,
    /// The sequence must end in a normal form of the strategy
    #[arg(long)]
    complete: bool,
    /// A line may reorder independent cuts, and drop unused ones
    #[arg(long)]
    up_to_cuts: bool,
    /// The fuel for the search behind each ->*; 0 for no limit
    #[arg(long, visible_alias = "fuel", value_name = "N", default_value_t = DEFAULT_FUEL)]
    max_steps: u64,
    /// Save the verified steps as a session
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

#[derive(Default, Serialize)]
struct Report<'r> {
    status: &'static str,
    line: Option<usize>,
    steps: u64,
    #[serde(flatten)]
    failure: Option<Failed<'r>>,
    file: &'r str,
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

pub(super) fn check(context: &mut Context, args: &CheckArgs) -> CommandResult {
    let demands = demands(context, args)?;
    context.parse_options.expects_steps = true;
    if args.more.is_empty() {
        let (program, checked) = verify(context, &args.input, &demands, args)?;
        return report(context, &program.name, checked.program(&program), &checked, false);
    }
    let mut exit = Exit::Done;
    for path in args.input.file.iter().chain(&args.more) {
        let (input, file) = (
            InputArgs { file: Some(path.clone()), term: None, sample: None },
            path.display().to_string(),
        );
        exit = exit.max(match verify(context, &input, &demands, args) {
            Ok((program, checked)) => {
                report(context, &file, checked.program(&program), &checked, true)?
            }
            Err(failure) => report_unread(context, &file, &failure.to_string())?,
        });
    }
    Ok(exit)
}

fn demands(context: &Context, args: &CheckArgs) -> Result<Demands, Failure> {
    // A file's own definitions have no say in what it must start from.
    let read = |text: &String| match &Program::read("--from", text, &context.parse_options)?
        .document
        .terms[..]
    {
        [only] => Ok(only.term.clone()),
        _ => Err(Failure::Usage("--from takes one term".into())),
    };
    let strategy =
        context.options.strategy.or((args.strict || args.complete).then_some(context.strategy));
    Ok(Demands {
        strategy,
        allows_several: args.from.is_none() && !args.complete && args.save.is_none(),
        is_strict: args.strict,
        is_complete: args.complete,
        up_to_cuts: args.up_to_cuts,
        from: args.from.as_ref().map(read).transpose()?,
    })
}

/// Checks one input, and gives it too.
fn verify(
    context: &mut Context,
    input: &InputArgs,
    demands: &Demands,
    args: &CheckArgs,
) -> Result<(Box<Program>, Checked), Failure> {
    let Opened::Program(program) = context.open_quietly(input)? else {
        return Err(Failure::Usage(
            "this is a session; `lambdar replay --check` verifies those".into(),
        ));
    };
    args.save.as_deref().map_or(Ok(()), |path| context.check_output(path))?;
    if program.document.terms.len() == 1 && !program.is_sequence() && !args.complete {
        print_notes(&program);
        return Err(Failure::Usage(format!(
            "{} has one term and no step to check; write each next term after `->`",
            program.name
        )));
    }

    let (budget, fuel) = (&context.budget, limit(args.max_steps));
    let checked = monitored(Watching::default(), |control| {
        Checker { demands: demands.clone(), fuel, budget, control }.check(&program)
    });
    print_notes(checked.as_ref().map_or(&program, |checked| checked.program(&program)));
    let checked = checked?;
    if let Some(path) = &args.save {
        save(context, checked.program(&program), &checked, path)?;
    }
    Ok((program, checked))
}

/// Saves the steps that hold. A check that fails costs nothing that the file had.
fn save(
    context: &Context,
    program: &Program,
    checked: &Checked,
    path: &Path,
) -> Result<(), Failure> {
    let has_failed = checked.finding.is_some();
    if has_failed && checked.moves.is_empty() && Contents::at(path) != Contents::Nothing {
        note(&format!("no step holds, so {} is left as it is", path.display()));
        return Ok(());
    }
    let mut session = Session::new(Start::of(program, 0), context.strategy, context.budget.clone());
    session.record_moves(&checked.moves, &Control::default());
    if session.end() < checked.moves.iter().map(|taken| taken.count()).sum() {
        return Err(Failure::Limit(format!(
            "the steps hold, but are not saved: {}",
            context.budget.exceeded()
        )));
    }
    if let Some(line) = checked.unrecorded {
        note(&format!("the session stops before line {line}, which it cannot have as steps"));
    }
    SaveTarget::new(path, has_failed)?.save(&session.record())
}

fn report_unread(context: &mut Context, file: &str, reason: &str) -> CommandResult {
    if context.options.json {
        let failure = Some(Failed { reason, hint: None, possible: Vec::new() });
        context.out.json(&Report { status: "error", failure, file, ..Report::default() })?;
    } else {
        let place = if reason.contains(file) { String::new() } else { format!("{file}: ") };
        context.out.line(harmless(&format!("error: {place}{reason}")))?;
    }
    Ok(Exit::BadInput)
}

/// `is_brief` if the file is one of many.
fn report(
    context: &mut Context,
    file: &str,
    program: &Program,
    checked: &Checked,
    is_brief: bool,
) -> CommandResult {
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
    let mut remarks: Vec<String> =
        checked.remarks.iter().map(|(line, remark)| format!("line {line} {remark}")).collect();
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
        out.json(&Report {
            status,
            line: finding.map(|finding| finding.line),
            steps,
            failure,
            file,
            outside,
            remarks: &remarks,
        })?;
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
    let file = harmless(file);
    match finding {
        None if is_brief => {
            out.line(format_args!("ok: {file}, {}{remark}", counted(steps, "step")))?
        }
        None => out.line(format_args!("ok: {}{remark}", counted(steps, "step")))?,
        Some(finding @ Finding { line, .. }) if is_brief => {
            out.line(format_args!("{status}: {file}, line {line}: {}{remark}", finding.in_full()))?
        }
        Some(Finding { line, message, hint, .. }) => {
            out.line(format_args!("{status}: {file}, line {line}: {message}{remark}"))?;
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
