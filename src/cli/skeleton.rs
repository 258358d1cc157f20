//! `lambdar skeleton`: a value split by the big step and by small steps.

use clap::Args;
use serde_json::json;

use super::args::InputArgs;
use super::context::Context;
use super::output::Output;
use super::{Answer, Exit, Failure};
use crate::rewrite::{Rule, Skeleton, SmallStep, Theta};
use crate::syntax::Printer;
use crate::syntax::text::{counted, joined, quoted};
use crate::term::{Flat, Kind, Position, Term};

/// The most rows of the big-step derivation that are printed.
const MAX_ROWS: usize = 200;

#[derive(Args)]
pub(super) struct SkeletonArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The variables of θ [default: the abstraction's own]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    theta: Option<Vec<String>>,
    /// Carry out the cuts first
    #[arg(long)]
    unfold: bool,
    /// Leave out the small steps, whose text grows with the square of the size
    #[arg(long)]
    no_trace: bool,
}

fn value(context: &Context, term: &Term, args: &SkeletonArgs) -> Result<Flat, Failure> {
    let too_large = || Failure::Limit("the unfolding is too large for the memory limit".into());
    let term = if args.unfold {
        Flat::of(term).unfold(context.memory.max_size()).ok_or_else(too_large)?
    } else {
        term.clone()
    };
    let flat = Flat::readable(&term);
    let problem = match (flat.kind(flat.core(Position::ROOT)), term.is_pure()) {
        (Kind::Abs, true) => return Ok(flat),
        (Kind::Abs, false) => {
            "has cuts, and skeletons are defined on pure terms; --unfold splits its unfolding"
        }
        _ => "is no abstraction, and only a value λy.p has a skeleton",
    };
    Err(Failure::Usage(format!("{} {problem}", flat.brief(Position::ROOT))))
}

pub(super) fn skeleton(context: &mut Context, term: &Term, args: &SkeletonArgs) -> Answer {
    let value = value(context, term, args)?;
    let names = args
        .theta
        .as_ref()
        .map(|names| names.iter().map(|name| name.trim()).filter(|name| !name.is_empty()));
    let theta = names.map_or(Ok(Theta::default()), |names| Theta::named(&value, names));
    let theta = theta.map_err(|name| {
        Failure::Usage(format!(
            "{} is neither the abstraction's variable nor free in it",
            quoted(name)
        ))
    })?;
    let skeleton = Skeleton::new(value, &theta, Rule::Spl);
    let (value, json, out) = (&skeleton.value, context.options.json, &mut context.out);
    let holes = Printer::new(value, Position::ROOT)
        .labelled(|at| skeleton.is_hole(at).then_some("◇"))
        .text();
    let mfes: Vec<String> =
        skeleton.mfes.iter().map(|&at| Printer::new(value, at).text()).collect();
    let mut current = Flat::readable(&SmallStep::start(value.root()));
    if json {
        out.begin_list("trace")?;
    } else {
        out.field("value", value.root())?;
        out.field("skeleton", &holes)?;
        out.field("MFEs", if mfes.is_empty() { "none".into() } else { joined(&mfes, " ; ") })?;
        out.field(
            "copied",
            format_args!(
                "{}; {} shared",
                counted(skeleton.copied_nodes(), "node"),
                skeleton.shared_nodes()
            ),
        )?;
        big_step(out, &skeleton, &theta)?;
        if !args.no_trace {
            out.line(format_args!("\nsmall steps\n  {}", current.root()))?;
        }
    }
    let mut first = true;
    while let Some(next) = SmallStep::next(&current, &theta).filter(|_| !args.no_trace) {
        let (rule, focus) = (next.step.rule, current.name_of(next.focus()).to_string());
        current = Flat::readable(&next.apply(&current));
        if json {
            out.list_item(
                std::mem::take(&mut first),
                &json!({"rule": rule.name(), "focus": focus, "term": current.root().to_string()}),
            )?;
        } else {
            out.line(format_args!("  {rule:<4} focus {focus:<3} {}", current.root()))?;
        }
    }
    let big = skeleton.big_step();
    let split = if args.no_trace { &big } else { current.root() };
    if json {
        let (copied, shared) = (skeleton.copied_nodes(), skeleton.shared_nodes());
        out.end_list(&json!({"skeleton": holes, "mfes": mfes, "split": split.to_string(), "copied": copied, "shared": shared}))?;
    } else {
        out.line("")?;
        out.field("split", split)?;
        if !args.no_trace {
            out.field(
                "check",
                if *split == big {
                    "the small steps and the big step agree"
                } else {
                    "THEY DIFFER"
                },
            )?;
        }
    }
    Ok(if *split == big { Exit::Done } else { Exit::No })
}

fn big_step(out: &mut Output, skeleton: &Skeleton, theta: &Theta) -> std::io::Result<()> {
    let value = &skeleton.value;
    out.line("\nbig step")?;
    let mut rows =
        value.positions().skip(1).filter(|&at| skeleton.is_hole(at) || skeleton.mfe(at).is_none());
    for at in rows.by_ref().take(MAX_ROWS) {
        let indent = "  ".repeat(value.ancestry(at).count().min(20) - 1);
        let shared =
            skeleton.mfe(at).map(|index| format!("  is MFE {}", index + 1)).unwrap_or_default();
        out.line(format_args!(
            "{indent}{}  {}{shared}",
            value.brief(at),
            skeleton.theta_text(theta, at)
        ))?;
    }
    rows.next().map_or(Ok(()), |_| out.line("  …"))
}
