//! `lambdar types`: the least derivation.

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, ProofArgs, ProofFormat, limit};
use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use crate::export::{MAX_INFERENCES, proof_tree};
use crate::syntax::Printer;
use crate::term::{Flat, Term};
use crate::text::grouped;
use crate::types::{Derivation, Typing, VISIT_BYTES, check, infer};

/// The widths at which a part of a judgement, and the type of the whole term, are cut off.
const WIDTH: usize = 400;
const TYPE_WIDTH: usize = 10_000_000;

#[derive(Args)]
pub(super) struct TypesArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The fuel: give up after this many rules; 0 for no limit but memory
    #[arg(long, visible_alias = "fuel", value_name = "N", default_value_t = 1_000_000)]
    max_steps: u64,
    #[command(flatten)]
    proof: ProofArgs,
}

/// What follows the list `derivation`.
#[derive(Serialize)]
struct Typed {
    typable: bool,
    r#type: String,
    measure: [u64; 3],
    db_steps: u64,
}

#[derive(Serialize)]
struct InferenceReport {
    rule: &'static str,
    at: u32,
    premises: Vec<usize>,
    judgement: Option<String>,
}

/// The record of a term without a type: the fields of a typed one, all null.
#[derive(Default, Serialize)]
struct Untyped {
    typable: Option<bool>,
    r#type: (),
    measure: (),
    db_steps: (),
    derivation: (),
    reason: String,
}

pub(super) fn types(context: &mut Context, term: &Term, args: &TypesArgs) -> CommandResult {
    let (flat, json, out) = (Flat::readable(term), context.options.json, &mut context.out);
    let derivation =
        match infer(&flat, limit(args.max_steps).min(context.budget.allowance().0 / VISIT_BYTES)) {
            Typing::Derived(derivation) => derivation,
            failure => {
                let (typable, exit) = if matches!(failure, Typing::Cycle(_)) {
                    (Some(false), Exit::No)
                } else {
                    (None, Exit::Limit)
                };
                if json {
                    out.json(&Untyped {
                        typable,
                        reason: failure.to_string(),
                        ..Untyped::default()
                    })?
                } else {
                    out.line(failure)?
                }
                return Ok(exit);
            }
        };
    check(&flat, &derivation).map_err(|invalid| {
        Failure::Mismatch(format!("the checker rejects the derivation: {invalid}"))
    })?;
    let measure = derivation.measure(&flat);
    let sigma = derivation.type_text(0, TYPE_WIDTH);
    let count = derivation.inferences.len();
    if json {
        out.begin_list("derivation")?;
        (0..count).try_for_each(|index| {
            out.list_item(index == 0, &inference_report(&flat, &derivation, index))
        })?;
        let (measure, db_steps) = (measure.0, derivation.db_steps());
        out.end_list(&Typed { typable: true, r#type: sigma, measure, db_steps })?;
    } else if args.proof.format == ProofFormat::Latex {
        let too_large = || {
            Failure::Limit(format!(
                "the derivation has {} rules, and at most {MAX_INFERENCES} are exported",
                grouped(count)
            ))
        };
        out.raw(proof_tree(&flat, &derivation, args.proof.latex.options()).ok_or_else(too_large)?)?;
    } else {
        out.field("type", sigma)?;
        let [exact, bound] = derivation.on_db_steps(&flat, measure);
        out.field("D", measure)?;
        out.field("dB steps", exact)?;
        out.field("", format_args!("{bound}\n"))?;
        let mut open: Vec<usize> = Vec::new();
        for (index, inference) in derivation.inferences.iter().enumerate().take(judgements(&flat)) {
            open.retain(|&end| end > index);
            let (indent, rule) = ("  ".repeat(open.len().min(30)), inference.rule.name());
            out.line(format_args!("{indent}{rule:<4}{}", judgement(&flat, &derivation, index)))?;
            open.push(inference.end);
        }
        if count > judgements(&flat) {
            out.line(format_args!("… and {} more", grouped(count - judgements(&flat))))?;
        }
    }
    Ok(Exit::Done)
}

/// How many judgements are spelled out. Each can take time linear in the term.
fn judgements(flat: &Flat) -> usize {
    (20_000_000 / flat.len()).clamp(1, 2_000)
}

fn judgement(flat: &Flat, derivation: &Derivation, index: usize) -> String {
    let subject = Printer::new(flat, derivation.inferences[index].subject).preview(WIDTH);
    let environment = derivation.environment(flat, &[index], WIDTH);
    format!("{environment} {subject} : {}", derivation.type_text(index, WIDTH))
}

fn inference_report(flat: &Flat, derivation: &Derivation, index: usize) -> InferenceReport {
    let (inference, premises) =
        (derivation.inferences[index], derivation.premises(index).collect::<Vec<_>>());
    let judgement = (index < judgements(flat)).then(|| judgement(flat, derivation, index));
    InferenceReport { rule: inference.rule.name(), at: inference.subject.0, premises, judgement }
}
