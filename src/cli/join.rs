//! `lambdar join`: a common reduct of two terms.

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use super::json::{List, Text};
use super::monitor::{Watching, monitored};
use super::output::note;
use crate::explore::{Forms, JOIN_STEPS, Joiner, Joining};
use crate::rewrite::{Rule, Step};
use crate::storage::Opened;
use crate::term::{Flat, Term};
use crate::text::counted;

#[derive(Args)]
pub(super) struct JoinArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The most steps on each side; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = JOIN_STEPS)]
    max_steps: u64,
}

#[derive(Serialize)]
struct Report<'r> {
    status: &'static str,
    term: Option<Text<&'r Term>>,
    left: List<'r, StepReport>,
    right: List<'r, StepReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal_forms: Option<[Text<&'r Term>; 2]>,
    /// Whether those are only head normal forms.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    head_only: bool,
}

#[derive(Serialize)]
struct StepReport {
    rule: &'static str,
    term: Text<Term>,
}

/// The terms along `steps`, each made when it is asked for.
fn along<'a>(start: &Term, steps: &'a [Step]) -> impl Iterator<Item = (Rule, Term)> + use<'a> {
    steps.iter().scan(start.clone(), |term, step| {
        *term = step.take(&Flat::of(term), u32::MAX).ok()?;
        Some((step.rule, term.clone()))
    })
}

pub(super) fn join(context: &mut Context, args: &JoinArgs) -> CommandResult {
    let opened = context.open(&args.input)?;
    let Opened::Program(program) = &opened else {
        return Err(Failure::Usage(
            "this is a session; in the debugger, `:join` joins two of its steps".into(),
        ));
    };
    let [left, right] = &program.parsed.terms[..] else {
        return Err(Failure::Usage(format!(
            "join takes two terms, each on a line of its own, and this input has {}",
            program.parsed.terms.len()
        )));
    };
    let (terms, strategy, budget) = ([&left.term, &right.term], context.strategy, &context.budget);
    if context.options.strategy.is_some_and(|asked| asked != asked.facts().joined_by) {
        let by = strategy.facts().joined_by;
        note(&format!("a join is by R, lsc, full, beta or beta-eta, so this one is by {by}"));
    }
    let joining = monitored(Watching::default(), |control| {
        Joiner::new(strategy, limit(args.max_steps), budget, control).join(terms)
    });
    let (status, exit, term, ways, forms) = match &joining {
        Joining::Joined(term, [left, right]) => {
            ("joined", Exit::Done, Some(term), [&left[..], &right[..]], None)
        }
        Joining::Distinct(kind, forms) => {
            ("distinct", Exit::No, None, [&[][..]; 2], Some((*kind, forms)))
        }
        Joining::Limit => ("limit", Exit::Limit, None, [&[][..]; 2], None),
    };
    let out = &mut context.out;
    if context.options.json {
        let step = |(rule, term): (Rule, Term)| StepReport { rule: rule.name(), term: Text(term) };
        let [left, right] = [0, 1].map(|side| List::of(along(terms[side], ways[side]).map(step)));
        out.json(&Report {
            status,
            term: term.map(Text),
            left,
            right,
            normal_forms: forms.map(|(_, forms)| forms.each_ref().map(Text)),
            head_only: forms.is_some_and(|(kind, _)| kind == Forms::HeadNormal),
        })?;
    } else if let Some((kind, forms)) = forms {
        out.line(format_args!("-- distinct: the two terms have different {}", kind.name()))?;
        for form in forms {
            let readings = if kind == Forms::Normal { program.readings(form) } else { Vec::new() };
            let reading = readings.first().map(|reading| format!("  -- {reading}"));
            out.line(format_args!("{form}{}", reading.unwrap_or_default()))?;
        }
    } else if term.is_some() {
        for (side, name) in ["first", "second"].into_iter().enumerate() {
            let steps = counted(ways[side].len(), "step");
            out.line(format_args!("{}-- the {name} term, in {steps}", "\n".repeat(side)))?;
            out.line(terms[side])?;
            along(terms[side], ways[side])
                .try_for_each(|(rule, term)| out.line(format_args!("->{rule} {term}")))?;
            // A side with no steps gets an arrow, so that it too is a sequence.
            if ways[side].is_empty() {
                out.line(format_args!("->α {}", terms[side]))?;
            }
        }
    } else {
        out.line("-- no common reduct was found, and there may be none; --max-steps allows a longer search")?;
    }
    Ok(exit)
}
