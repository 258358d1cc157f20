//! `lambdar measure`: the CL and Levels panes, as text.

use std::fmt::Display;

use serde::Serialize;

use super::context::Context;
use super::failure::{CommandResult, Exit};
use super::json::{List, Object, Text};
use crate::measure::{self, Cl, Levels, Need, need, outside_u};
use crate::rewrite::NextStep;
use crate::term::{Flat, Name, Term, Variable};
use crate::text::listed;

#[derive(Serialize)]
struct Report<'r> {
    term: Text<&'r dyn Display>,
    size: u32,
    cl: List<'r, Text<measure::Object>>,
    levels: Object<Name, u32>,
    needed: Vec<Text<Name>>,
    pure: bool,
    restricted: bool,
}

pub(super) fn measure(context: &mut Context, term: &Term, (): &()) -> CommandResult {
    let flat = Flat::readable(term);
    let (levels, outside) = (Levels::of(&flat), outside_u(&flat));
    let cl = Cl::of(&flat, &levels);
    let level = |variable| (flat.name_of(variable), levels.level(variable));
    let free: Vec<_> = flat.free_names().into_iter().map(Variable::Free).map(level).collect();
    let needed = if let Need::Free(at) = need(&flat) { Some(flat.name(at)) } else { None };
    let (text, out) = (flat.printer().display(), &mut context.out);
    if context.options.json {
        out.json(&Report {
            term: Text(&text),
            size: term.size(),
            cl: List::of(cl.objects().map(Text)),
            levels: Object(free),
            needed: needed.into_iter().map(Text).collect(),
            pure: term.is_pure(),
            restricted: outside.is_none(),
        })?;
        return Ok(Exit::Done);
    }
    let at_level = |(name, level)| format!("{name} at level {level}");
    let cuts =
        flat.positions().filter(|&at| flat.kind(at).is_cut()).map(Variable::Bound).map(level);
    out.field("term", text)?;
    out.field("size", term.size())?;
    out.field("CL", format_args!("[{}]", listed(cl.objects(), ", ", "")))?;
    out.field("free", listed(free.into_iter().map(at_level), ", ", "none"))?;
    out.field("cuts", listed(cuts.map(at_level), ", ", "none"))?;
    out.field("needed", listed(needed, "", "none"))?;
    out.field("pure", if term.is_pure() { "yes" } else { "no" })?;
    let why_not =
        outside.map(|outside| NextStep::Outside(outside).explain(&flat, context.strategy));
    out.field("in U", why_not.map_or("yes".into(), |why| format!("no: {why}")))?;
    Ok(Exit::Done)
}
