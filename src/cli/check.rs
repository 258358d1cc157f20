//! `lambdar check`: verify written reduction sequences.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::args::{InputArgs, limit};
use super::check_document::{Reporting, note_other_claims, one_claim, report_document};
use super::check_report::{Subject, report, report_unread};
use super::context::{Context, print_notes};
use super::failure::{CommandResult, Exit, Failure};
use super::monitor::{Watching, monitored};
use super::output::note;
use super::saving::SaveTarget;
use crate::check::{Checked, Checker, DEFAULT_FUEL, Demands, relation_of_block};
use crate::machine::Control;
use crate::rewrite::{Move, Strategy};
use crate::session::{Session, Start};
use crate::storage::{Claims, Contents, Opened};
use crate::syntax::{Document, Program};
use crate::text::harmless;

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
    /// Accept a line whose terms are right, but whose writing is not
    #[arg(long, conflicts_with = "elsa")]
    loose: bool,
    /// Give Elsa's own verdict on a file of Elsa
    #[arg(long, conflicts_with_all = ["strict", "complete", "up_to_cuts"])]
    elsa: bool,
    /// The fuel for the search behind each ->*; 0 for no limit
    #[arg(long, visible_alias = "fuel", value_name = "N", default_value_t = DEFAULT_FUEL)]
    max_steps: u64,
    /// Save the verified steps as a session
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// In a document, check only the claim on this line
    #[arg(long, value_name = "N", conflicts_with_all = ["from", "more"])]
    line: Option<usize>,
    /// In a document, also list what was skipped, and why
    #[arg(long)]
    skipped: bool,
}

pub(super) fn check(context: &mut Context, args: &CheckArgs) -> CommandResult {
    let demands = demands(context, args)?;
    context.parse_options.expects_steps = true;
    if args.more.is_empty() {
        return check_input(context, &args.input, &demands, args);
    }
    let mut exit = Exit::Done;
    for path in args.input.file.iter().chain(&args.more) {
        let input = InputArgs { file: Some(path.clone()), term: None, sample: None };
        exit = exit.max(match check_input(context, &input, &demands, args) {
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => {
                report_unread(context, &path.display().to_string(), &failure.to_string())?
            }
            Ok(exit) => exit,
        });
    }
    Ok(exit)
}

/// Checks one input, and reports on it.
fn check_input(
    context: &mut Context,
    input: &InputArgs,
    demands: &Demands,
    args: &CheckArgs,
) -> CommandResult {
    match context.open_claims(input)? {
        Claims::Document(document) => check_document(context, &document, demands, args),
        Claims::Plain(Opened::Session(_)) => {
            Err(Failure::Usage("this is a session; `lambdar replay --check` verifies those".into()))
        }
        Claims::Plain(Opened::Program(program)) => {
            note_unused_line(args.line);
            let sequences = verify(context, &program, demands, args)?;
            report_each(
                context,
                &program,
                &sequences,
                input.file.as_deref().filter(|_| !args.more.is_empty()),
            )
        }
    }
}

/// Says that `--line` has no use, if it was given.
pub(super) fn note_unused_line(line: Option<usize>) {
    line.inspect(|line| {
        note(&format!(
            "--line {line} is not used: this input is no document with claims to choose from"
        ))
    });
}

fn check_document(
    context: &mut Context,
    document: &Document,
    demands: &Demands,
    args: &CheckArgs,
) -> CommandResult {
    if args.elsa {
        return Err(Failure::Usage(format!(
            "{} is a document, so it is no file for --elsa",
            document.name
        )));
    }
    args.save.as_deref().map_or(Ok(()), |path| context.check_output(path))?;
    let (demands, fuel, budget) = (demands.clone(), limit(args.max_steps), &context.budget);
    let (mut verdicts, is_cut_short) = monitored(Watching::default(), |control| {
        (Checker { demands, fuel, budget, control }.check_document(document), control.is_stopped())
    });
    if is_cut_short {
        return Err(Failure::Limit(format!(
            "interrupted before all of {} was checked",
            document.name
        )));
    }
    let is_answered = args.from.is_none() || !verdicts.claims.is_empty();
    if args.line.is_some() || args.save.is_some() && is_answered {
        let chosen = one_claim(document, &verdicts, args.line)?;
        if let Some((path, claim)) = args.save.as_deref().zip(verdicts.claims[chosen].checked()) {
            note_other_claims(&verdicts, args.line, &verdicts.claims[chosen]);
            let strategy =
                context.options.strategy.or(claim.strategy()).unwrap_or(context.strategy);
            save(context, &claim.reading.program, &claim.checked, strategy, path)?;
        }
    }
    if let Some(line) = args.line {
        verdicts.claims.retain(|claim| claim.lines.contains(&line));
        verdicts.notes.clear();
    }
    let how = Reporting {
        lists_skipped: args.skipped,
        is_one_of_many_files: !args.more.is_empty(),
        from: args.from.as_deref(),
    };
    report_document(context, document, &verdicts, how)
}

/// Reports on the `sequences` of `program`. If it is one of many files, it has a `path`.
fn report_each(
    context: &mut Context,
    program: &Program,
    sequences: &[Checked],
    path: Option<&Path>,
) -> CommandResult {
    let (file, mut exit) =
        (&path.map_or(program.name.clone(), |path| path.display().to_string()), Exit::Done);
    for (checked, first) in sequences.iter().zip(&program.parsed.terms) {
        let name = first.block.as_ref().map(|block| block.name.as_str());
        let subject = Subject { file, name, is_one_of_many_files: path.is_some() };
        exit = exit.max(report(context, subject, checked.program(program), checked)?);
    }
    Ok(exit)
}

fn demands(context: &Context, args: &CheckArgs) -> Result<Demands, Failure> {
    // A file's own definitions have no say in what it must start from.
    let read = |text: &String| {
        let program = Program::read("--from", text, &context.parse_options)?;
        let letters = program.parsed.leans_to_letters.then(|| program.as_letters()).flatten();
        match program.parsed.terms.len() {
            1 => {
                let first = |read: &Program| read.parsed.terms[0].term.clone();
                let others = program.with_other_brackets();
                Ok(letters.iter().chain([&program]).chain(&others).map(first).collect())
            }
            _ => Err(Failure::Usage("--from takes one term".into())),
        }
    };
    let strategy =
        context.options.strategy.or((args.strict || args.complete).then_some(context.strategy));
    Ok(Demands {
        strategy,
        allows_several: args.from.is_none() && !args.complete && args.save.is_none(),
        is_strict: args.strict,
        is_elsa: args.elsa,
        accepts_loose: args.loose,
        is_complete: args.complete,
        up_to_cuts: args.up_to_cuts,
        from: args.from.as_ref().map(read).transpose()?.unwrap_or_default(),
        ..Demands::default()
    })
}

/// Checks each sequence of `program`.
fn verify(
    context: &Context,
    program: &Program,
    demands: &Demands,
    args: &CheckArgs,
) -> Result<Vec<Checked>, Failure> {
    if args.elsa {
        require_elsa(program)?;
    }
    if let Some(path) = &args.save {
        one_block(program)?;
        context.check_output(path)?;
    }
    if program.parsed.terms.len() == 1
        && !program.is_sequence()
        && !program.has_blocks()
        && !args.complete
    {
        print_notes(program);
        return Err(Failure::Usage(format!(
            "{} has one term and no step to check; write each next term after `->`",
            program.name
        )));
    }

    let (budget, fuel) = (&context.budget, limit(args.max_steps));
    let sequences: Result<Vec<Checked>, _> = monitored(Watching::default(), |control| {
        let check = |index| {
            let strategy =
                demands.strategy.map(|usual| strategy_of(context, program, index, usual));
            let demands = Demands { strategy, ..demands.clone() };
            Checker { demands, fuel, budget, control }.check(program, index)
        };
        (0..program.sequences()).map(check).collect()
    });
    let read = sequences.as_ref().map_or(program, |sequences| sequences[0].program(program));
    let file =
        if args.more.is_empty() { String::new() } else { format!("{}: ", harmless(&program.name)) };
    read.parsed.notes.iter().for_each(|remark| note(&format!("{file}{}", remark.text)));
    let sequences = sequences?;
    if let Some(path) = &args.save {
        save(
            context,
            sequences[0].program(program),
            &sequences[0],
            strategy_of(context, program, 0, context.strategy),
            path,
        )?;
    }
    Ok(sequences)
}

/// Refuses a text that is no file of Elsa, or that Elsa would refuse as a whole.
fn require_elsa(program: &Program) -> Result<(), Failure> {
    if !program.has_blocks() {
        return Err(Failure::Usage(format!(
            "{} has no `eval` or `conf` block, so it is no file for --elsa",
            program.name
        )));
    }
    program.refusal_by_elsa().map_or(Ok(()), |error| Err(error.into()))
}

/// The strategy for the sequence with this `index`. Unless a flag names another, a block of Elsa is
/// about the pure calculus, and anything else about the `usual` one.
fn strategy_of(context: &Context, program: &Program, index: usize, usual: Strategy) -> Strategy {
    let block = program.parsed.terms[index].block.as_deref();
    context.options.strategy.or(block.map(relation_of_block)).unwrap_or(usual)
}

/// Refuses a file of Elsa with several blocks, for a command that makes one session.
pub(super) fn one_block(program: &Program) -> Result<(), Failure> {
    match program.sequences() {
        1 => Ok(()),
        blocks => Err(Failure::Usage(format!(
            "a session holds one block, and this file has {blocks}; the debugger opens any of them, and saves or exports it"
        ))),
    }
}

/// Says where the session of a sequence stops, if that is before its end.
pub(super) fn note_unrecorded(checked: &Checked) {
    checked.why_unrecorded().inspect(|why| note(&format!("the session stops {why}")));
}

/// Saves the steps that hold. A check that fails costs nothing that the file had.
fn save(
    context: &Context,
    program: &Program,
    checked: &Checked,
    strategy: Strategy,
    path: &Path,
) -> Result<(), Failure> {
    let has_failed = checked.failure().is_some();
    if has_failed && checked.moves.is_empty() && Contents::at(path) != Contents::Nothing {
        note(&format!("no step holds, so {} is left as it is", path.display()));
        return Ok(());
    }
    let mut session = Session::new(Start::of(program, 0), strategy, context.budget.clone());
    session.record_moves(&checked.moves, &Control::default());
    if session.end() < Move::total(&checked.moves) {
        return Err(Failure::Limit(format!(
            "the steps hold, but are not saved: {}",
            context.budget.exceeded()
        )));
    }
    note_unrecorded(checked);
    SaveTarget::new(path, has_failed)?.save(&session.record())
}
