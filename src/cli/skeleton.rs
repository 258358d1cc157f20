//! `lambdar skeleton`: a term split by the big step and by small steps.

use std::fmt::Display;

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, ProofArgs, ProofFormat};
use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use super::json::{List, Text};
use super::output::{Output, note};
use crate::export::{Format, split};
use crate::rewrite::{Agreement, Skeleton, SplitError, Splitting, Theta};
use crate::syntax::{Printer, canonical_name};
use crate::term::{Flat, Name, Position, Term};
use crate::text::quoted;

#[derive(Args)]
pub(super) struct SkeletonArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    split: SplitArgs,
    /// Leave out the small steps, whose text grows with the square of the size
    #[arg(long)]
    no_trace: bool,
    #[command(flatten)]
    proof: ProofArgs,
}

/// What is split.
#[derive(Args)]
pub(super) struct SplitArgs {
    /// The variables of θ, for any pure term [default: the abstraction's own]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    theta: Option<Vec<String>>,
    /// Carry out the cuts before the split
    #[arg(long)]
    unfold: bool,
}

#[derive(Serialize)]
struct TraceReport<'t> {
    rule: &'static str,
    focus: Text<Name>,
    term: Text<&'t Term>,
}

/// What follows the list `trace`.
#[derive(Serialize)]
struct Report<'r> {
    skeleton: Text<&'r dyn Display>,
    mfes: List<'r, String>,
    split: Text<&'r Term>,
    copied: u32,
    shared: u32,
}

fn theta(flat: &Flat, words: &[String]) -> Result<Theta, Failure> {
    let name = |word| match canonical_name(word) {
        Some(name) => Ok(Name::new(&name)),
        None => Err(Failure::Usage(format!("{} is no name for a variable of θ", quoted(word)))),
    };
    let words =
        words.iter().flat_map(|word| word.split([' ', '{', '}'])).filter(|word| !word.is_empty());
    let (theta, free) =
        (Theta::named(flat, words.map(name).collect::<Result<Vec<_>, _>>()?), flat.free_names());
    for name in theta.free.iter().filter(|name| !free.contains(name)) {
        let name = quoted(&name.to_string());
        note(&format!("{name} is not free in the term, so it holds nothing"));
    }
    Ok(theta)
}

impl SplitArgs {
    pub fn is_given(&self) -> bool {
        self.theta.is_some() || self.unfold
    }

    pub fn splitting(&self, context: &Context, term: &Term) -> Result<Splitting, Failure> {
        let too_large = || Failure::Limit("the unfolding is too large for the memory limit".into());
        let unfolding = || Flat::of(term).unfold(context.budget.max_size()).ok_or_else(too_large);
        let flat = Flat::readable(&if self.unfold { unfolding()? } else { term.clone() });
        let theta =
            self.theta.as_ref().map_or(Ok(Theta::default()), |words| theta(&flat, words))?;
        let brief = flat.brief(Position::ROOT);
        Splitting::new(flat, theta, context.strategy).map_err(|error| {
            let remedy = match error {
                SplitError::Impure => "--unfold splits its unfolding",
                SplitError::NoTheta => "name its variables with --theta",
            };
            Failure::Usage(format!("{brief} has no skeleton: {error}; {remedy}"))
        })
    }
}

pub(super) fn skeleton(context: &mut Context, term: &Term, args: &SkeletonArgs) -> CommandResult {
    let (splitting, out) = (args.split.splitting(context, term)?, &mut context.out);
    let agreement = if context.options.json {
        json(&splitting, !args.no_trace, out)?
    } else if args.proof.format == ProofFormat::Latex {
        split::export(&splitting, Format::Latex, args.proof.latex.options(), out.stream())
            .map(|()| None)?
    } else {
        split::text(&splitting, !args.no_trace, &mut |line| out.line(line))?
    };
    Ok(if agreement == Some(Agreement::Broken) { Exit::No } else { Exit::Done })
}

fn json(
    splitting: &Splitting,
    traced: bool,
    out: &mut Output,
) -> std::io::Result<Option<Agreement>> {
    let skeleton @ Skeleton { term, mfes, .. } = &splitting.skeleton;
    let (mut split, mut last_step) = (skeleton.big_step(), None);
    out.begin_list("trace")?;
    for (index, stage) in
        splitting.small_steps().take(if traced { usize::MAX } else { 0 }).enumerate()
    {
        split = stage.flat.root().clone();
        if let Some(taken) = std::mem::replace(&mut last_step, stage.next) {
            let (rule, focus) = (taken.step.rule.name(), Text(taken.focus()));
            out.list_item(index == 1, &TraceReport { rule, focus, term: Text(&split) })?;
        }
    }
    out.end_list(&Report {
        skeleton: Text(&skeleton.printer(Position::ROOT).display()),
        mfes: List::of(mfes.iter().map(|&at| Printer::new(term, at).text())),
        split: Text(&split),
        copied: skeleton.copied_nodes(),
        shared: skeleton.shared_nodes(),
    })?;
    Ok(traced.then(|| splitting.compare(&split)))
}
