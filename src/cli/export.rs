//! `lambdar export`: a session, for a paper or a page.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::args::{InputArgs, LatexArgs, flag_values};
use super::check::{note_unrecorded, note_unused_line, one_block};
use super::check_document::{note_other_claims, one_claim};
use super::context::{Context, print_notes, whole};
use super::failure::{CommandResult, Exit, Failure};
use super::output::{JsonString, cannot_write, note};
use crate::check::{Checked, Checker, DEFAULT_FUEL, Demands};
use crate::export::{self, ExportError, Format, Options};
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::session::{Session, Start};
use crate::storage::{Claims, Opened, stream_atomically};
use crate::syntax::Program;

flag_values!(Format {
    Text "text" "A reduction sequence that `lambdar check` reads",
    Markdown "markdown" "A table",
    Latex "latex" "An aligned sequence, with the redexes underlined",
    Dot "dot" "The tree of all branches, for Graphviz",
    Html "html" "One page that replays the session",
});

#[derive(Args)]
pub(super) struct ExportArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The format [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    latex: LatexArgs,
    /// Write subterms that equal a definition or a numeral by name
    #[arg(long)]
    abbreviate: bool,
    /// In a document, the line of the claim to export
    #[arg(long, value_name = "N")]
    line: Option<usize>,
    /// Accept a line whose terms are right, but whose writing is not
    #[arg(long)]
    loose: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn export(context: &mut Context, args: &ExportArgs) -> CommandResult {
    let output = args.output.as_deref().filter(|path| path.as_os_str() != "-");

    let format = match (args.format, output) {
        (None, Some(path)) => Format::for_path(path)
            .map_err(|ending| Failure::Usage(format!("{ending}; --format overrides the ending")))?,
        (format, _) => format.unwrap_or_default(),
    };
    let control = Control::default();
    let opened = context.open_claims(&args.input)?;
    output.map_or(Ok(()), |path| context.check_output(path))?;
    let file = args.input.file.as_deref().filter(|path| path.as_os_str() != "-");
    let lesson = file.filter(|_| matches!(opened, Claims::Plain(Opened::Session(_))));
    let title = lesson.and_then(|path| Some(path.file_stem()?.to_string_lossy().into_owned()));
    let demands = Demands {
        strategy: context.options.strategy,
        accepts_loose: args.loose,
        ..Demands::default()
    };
    let checker = Checker { demands, ..Checker::new(DEFAULT_FUEL, &context.budget, &control) };
    note_unused_line(args.line.filter(|_| matches!(opened, Claims::Plain(_))));
    let session = match opened {
        Claims::Document(document) => {
            let verdicts = checker.check_document(&document);
            let chosen = &verdicts.claims[one_claim(&document, &verdicts, args.line)?];
            note_other_claims(&verdicts, args.line, chosen);
            let claim = chosen.checked().expect("a claim that is chosen has been checked");
            let strategy =
                context.options.strategy.or(claim.strategy()).unwrap_or(context.strategy);
            session_of(&claim.reading.program, &claim.checked, strategy, &checker)?
        }
        Claims::Plain(Opened::Session(saved)) => {
            if let Some(named) = context.options.strategy {
                note(&format!(
                    "-s {named} is not used: a session has the strategies of its own steps"
                ));
            }
            whole(*saved)?
        }
        Claims::Plain(Opened::Program(program)) => {
            one_block(&program)?;
            let checked = checker.check(&program, 0);
            print_notes(checked.as_ref().map_or(&program, |checked| checked.program(&program)));
            let checked = checked?;
            session_of(checked.program(&program), &checked, context.strategy, &checker)?
        }
    };
    if session.history.total_steps() == 0 {
        note("there are no steps to export; `lambdar run --save FILE` makes a session");
    }
    let options =
        Options { format, latex: args.latex.options(), abbreviate: args.abbreviate, title };
    let write = |out: &mut dyn Write| export::export(&session, &options, &control, out);
    let written = match output {
        Some(path) => stream_atomically(path, write),
        None if context.options.json => {
            context.out.raw("{\"text\":\"")?;
            write(&mut JsonString(context.out.stream()))
                .and_then(|()| Ok(context.out.raw("\"}\n")?))
        }
        None => write(context.out.stream()),
    };
    match (written, output) {
        (Ok(()), _) => Ok(Exit::Done),
        (Err(ExportError::Write(error)), Some(path)) => Err(cannot_write(path, error)),
        (Err(error), _) => Err(error.into()),
    }
}

/// The session of the sequence of `program`, if all of it holds as `checker` has `checked` it.
fn session_of(
    program: &Program,
    checked: &Checked,
    strategy: Strategy,
    checker: &Checker<'_>,
) -> Result<Session, Failure> {
    if let Some(finding) = checked.failure() {
        let failure = if finding.is_decided() { Failure::Mismatch } else { Failure::Limit };
        let advice = if finding.is_loose() { "; --loose accepts that" } else { "" };
        return Err(failure(format!("line {}: {}{advice}", finding.line, finding.in_full())));
    }
    let mut session = Session::new(Start::of(program, 0), strategy, checker.budget.clone());
    session.record_moves(&checked.moves, checker.control);
    checked.placed_remarks().iter().for_each(|remark| note(remark));
    note_unrecorded(checked);
    Ok(session)
}
