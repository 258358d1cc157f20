//! `lambdar draw`: a term as a picture of its sharing.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, flag_values};
use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use super::output::{cannot_write, note};
use super::skeleton::SplitArgs;
use crate::export::picture::{self, PictureFormat, PictureOptions, USUAL_NODES};
use crate::picture::{Coverage, NodeId, Shape, Subject};
use crate::rewrite::first_step;
use crate::storage::stream_atomically;
use crate::syntax::Abbreviations;
use crate::term::{Flat, Term};
use crate::text::{counted, joined, quoted};

/// A larger picture cannot be read, and its edges take long to draw.
const MOST_NODES: i64 = 2_000;

flag_values!(PictureFormat {
    Text "text" "Characters, for a terminal",
    Svg "svg" "An image, for a page or a slide",
    Tikz "tikz" "A tikzpicture, for a paper",
});

#[derive(Args)]
pub(super) struct DrawArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The format [default: by the extension of --output, or else text]
    #[arg(long)]
    format: Option<PictureFormat>,
    /// Set the skeleton of an abstraction apart from its maximal free expressions
    #[arg(long)]
    skeleton: bool,
    #[command(flatten)]
    split: SplitArgs,
    /// With TikZ, write a complete document
    #[arg(long)]
    standalone: bool,
    /// Draw the inside of definitions and numerals, which are otherwise one node each
    #[arg(long)]
    spell_out: bool,
    /// Of a larger term, draw this many nodes around the next redex
    #[arg(long, value_name = "N", default_value_t = USUAL_NODES as u16,
          value_parser = clap::value_parser!(u16).range(3..=MOST_NODES))]
    max_nodes: u16,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Report {
    text: String,
    complete: bool,
}

/// The format that the name of the output asks for.
fn format_for(path: &Path) -> Result<PictureFormat, Failure> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match (PictureFormat::for_path(path), ending.as_str()) {
        (Some(format), _) => Ok(format),
        (_, "tex" | "latex" | "ltx") => Ok(PictureFormat::Tikz),
        (_, "" | "txt") => Ok(PictureFormat::Text),
        _ => Err(Failure::Usage(format!(
            "lambdar does not draw {} files, only .txt, .svg, .tikz and .tex; --format overrides the ending",
            quoted(&format!(".{ending}"))
        ))),
    }
}

pub(super) fn draw(context: &mut Context, args: &DrawArgs) -> CommandResult {
    let output = args.output.as_deref().filter(|path| path.as_os_str() != "-");
    let format = args.format.map(Ok).or(output.map(format_for)).transpose()?.unwrap_or_default();
    if args.split.is_given() && !args.skeleton {
        return Err(Failure::Usage("--theta and --unfold go with --skeleton".into()));
    }
    let is_json = context.options.json && output.is_none();
    let is_seen = output.is_none() && !is_json && std::io::stdout().is_terminal();
    let columns = crossterm::terminal::size().ok().map(|(columns, _)| columns);
    let options = PictureOptions {
        format,
        standalone: args.standalone,
        ascii: context.options.ascii || context.config.ascii,
        columns: columns.filter(|&columns| columns > 0 && is_seen && !context.options.whole),
        max_nodes: args.max_nodes.into(),
    };
    let terms = context.terms(&args.input)?;
    output.map_or(Ok(()), |path| context.check_output(path))?;
    let is_document =
        format == PictureFormat::Svg || format == PictureFormat::Tikz && args.standalone;
    if terms.len() > 1 && is_document && !is_json {
        let terms = counted(terms.len(), "term");
        return Err(Failure::Usage(format!(
            "the input has {terms}, and a document holds one picture; give one term, or use --json"
        )));
    }
    let reports = terms.iter().map(|(term, _)| report(context, term, args, options));
    let reports = reports.collect::<Result<Vec<_>, _>>()?;
    let text = || joined(reports.iter().map(|report| &report.text), "\n");
    match output {
        Some(path) => stream_atomically(path, |out| out.write_all(text().as_bytes()))
            .map_err(|error| cannot_write(path, error))?,
        None if is_json => reports.iter().try_for_each(|report| context.out.json(report))?,
        None => context.out.raw(text())?,
    }
    Ok(Exit::Done)
}

/// The picture of `term`, with a note on whatever it leaves out.
fn report(
    context: &Context,
    term: &Term,
    args: &DrawArgs,
    options: PictureOptions,
) -> Result<Report, Failure> {
    let names = |flat: &Flat| {
        Abbreviations::if_any(flat, (!args.spell_out).then_some(&context.definitions))
    };
    let mut text = Vec::new();
    let picture = if args.skeleton {
        let skeleton = args.split.splitting(context, term)?.skeleton;
        picture::write(Subject::of_skeleton(&skeleton, &names(&skeleton.term)), options, &mut text)?
    } else {
        let flat = Flat::readable(term);
        let (names, next) = (names(&flat), first_step(&flat, context.strategy));
        picture::write(Subject::new(&flat, &names).around(next), options, &mut text)?
    };
    let (top, count) = (&picture.nodes[NodeId::TOP], picture.nodes.len());
    let remedy = match options.columns {
        Some(_) if options.format == PictureFormat::Text => {
            "--whole and --max-nodes give it more room"
        }
        _ if options.format == PictureFormat::Tikz && !options.standalone => {
            "--standalone and --max-nodes give it more room"
        }
        _ => "--max-nodes gives it more room",
    };
    match picture.coverage {
        Coverage::Whole if count == 1 && top.shape == Shape::Named => {
            note(&format!("{} is one node; --spell-out draws its inside", quoted(&top.name)))
        }
        Coverage::Whole => {}
        Coverage::Used => note(&format!("the picture leaves out the unused cuts; {remedy}")),
        Coverage::Part => note(&format!("the picture has only a part of the term; {remedy}")),
    }
    let text = String::from_utf8_lossy(&text).into_owned();
    Ok(Report { text, complete: picture.coverage == Coverage::Whole })
}
