//! `lambdar measure`: the CL and Levels panes, as text.

use serde_json::{Value, json};

use super::context::Context;
use super::{Answer, Exit};
use crate::measure::{Cl, Levels, Need, need, outside_u};
use crate::rewrite::Verdict;
use crate::syntax::Printer;
use crate::syntax::text::joined;
use crate::term::{Flat, Position, Term, Variable};

pub(super) fn measure(context: &mut Context, term: &Term) -> Answer {
    let flat = Flat::readable(term);
    let (levels, outside) = (Levels::of(&flat), outside_u(&flat));
    let cl: Vec<String> =
        Cl::of(&flat, &levels).objects().map(|object| object.to_string()).collect();
    let level = |variable| (flat.name_of(variable).to_string(), levels.level(variable));
    let free: Vec<_> = flat.free_names().into_iter().map(Variable::Free).map(level).collect();
    let needed = Vec::from_iter(if let Need::Free(at) = need(&flat) {
        Some(flat.name(at).to_string())
    } else {
        None
    });
    let (text, out) = (Printer::new(&flat, Position::ROOT).text(), &mut context.out);
    if context.options.json {
        let levels: Value = free.into_iter().collect();
        out.json(&json!({
            "term": text, "size": term.size(), "cl": cl, "levels": levels, "needed": needed,
            "pure": term.is_pure(), "restricted": outside.is_none(),
        }))?;
        return Ok(Exit::Done);
    }
    let or_none = |text: String| if text.is_empty() { "none".into() } else { text };
    let listed = |levels: Vec<(String, u32)>| {
        or_none(joined(levels.iter().map(|(name, level)| format!("{name} at level {level}")), ", "))
    };
    let cuts =
        flat.positions().filter(|&at| flat.kind(at).is_cut()).map(Variable::Bound).map(level);
    out.field("term", text)?;
    out.field("size", term.size())?;
    out.field("CL", format_args!("[{}]", cl.join(", ")))?;
    out.field("free", listed(free))?;
    out.field("cuts", listed(cuts.collect()))?;
    out.field("needed", or_none(needed.concat()))?;
    out.field("pure", if term.is_pure() { "yes" } else { "no" })?;
    out.field(
        "in U",
        outside.map_or("yes".into(), |outside| {
            format!("no: {}", Verdict::Outside(outside).explain(&flat, context.strategy))
        }),
    )?;
    Ok(Exit::Done)
}
