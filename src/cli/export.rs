//! `lambdar export`: a session, for a paper or a page.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::args::InputArgs;
use super::context::{Context, whole};
use super::output::{note, write_file};
use super::{Answer, Exit, Failure};
use crate::machine::Control;
use crate::session::export::{self, Format, Options};
use crate::session::{Checked, DEFAULT_FUEL, Opened, check};

#[derive(Args)]
pub(super) struct ExportArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The format [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<Format>,
    /// With LaTeX, write a complete document
    #[arg(long)]
    standalone: bool,
    /// Write subterms that equal a definition or a numeral by name
    #[arg(long)]
    abbreviate: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn export(context: &mut Context, args: &ExportArgs) -> Answer {
    args.input.protect_from(args.output.as_deref())?;
    let control = Control::default();
    let session = match context.open(&args.input)? {
        Opened::Session(loaded) => whole(*loaded)?,
        Opened::Terms(terms) => match check(
            &terms,
            context.strategy,
            DEFAULT_FUEL,
            context.options.max_memory,
            &control,
        )? {
            Checked { session, finding: None } => session,
            Checked { finding: Some(finding), .. } => {
                let failure = if finding.wrong { Failure::Mismatch } else { Failure::Limit };
                return Err(failure(format!("line {}: {}", finding.line, finding.message)));
            }
        },
    };
    if session.history.total_steps() == 0 {
        note("there are no steps to export; `lambdar run --save FILE` makes a session");
    }
    let format = match (args.format, &args.output) {
        (None, Some(path)) => Format::for_path(path)
            .map_err(|ending| Failure::Usage(format!("{ending}; --format overrides the ending")))?,
        (format, _) => format.unwrap_or_default(),
    };
    let options = Options { format, standalone: args.standalone, abbreviate: args.abbreviate };
    let mut text = Vec::new();
    export::export(&session, options, &control, &mut text)
        .map_err(|broken| Failure::Limit(broken.to_string()))?;
    let text = String::from_utf8_lossy(&text);
    match &args.output {
        Some(path) => write_file(path, &text)?,
        None if context.options.json => context.out.json(&json!({"text": text}))?,
        None => context.out.raw(text)?,
    }
    Ok(Exit::Done)
}
