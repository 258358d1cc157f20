//! `lambdar graph`: the reduction graph.

use clap::Args;
use serde::Serialize;

use super::args::{InputArgs, limit};
use super::context::Context;
use super::failure::{CommandResult, Exit};
use super::json::{List, Text};
use super::output::note;
use crate::explore::{Edge, Graph};
use crate::export::dot_graph;
use crate::term::Term;
use crate::text::counted;

#[derive(Args)]
pub(super) struct GraphArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Stop at this many terms; 0 for no limit but their total size
    #[arg(long, value_name = "N", default_value_t = 1_000)]
    max_nodes: u64,
}

#[derive(Serialize)]
struct Report<'r> {
    nodes: List<'r, Text<&'r Term>>,
    edges: List<'r, EdgeReport>,
    complete: bool,
}

#[derive(Serialize)]
struct EdgeReport {
    from: usize,
    to: usize,
    rule: &'static str,
}

pub(super) fn graph(context: &mut Context, term: &Term, args: &GraphArgs) -> CommandResult {
    let max_terms = limit(args.max_nodes) as usize;
    let graph = Graph::explore(term, context.strategy, max_terms, &context.budget);
    if context.options.json {
        let edge = |&Edge { from, to, rule }| EdgeReport { from, to, rule: rule.name() };
        context.out.json(&Report {
            nodes: List::of(graph.terms.iter().map(Text)),
            edges: List::of(graph.edges.iter().map(edge)),
            complete: graph.complete,
        })?;
    } else {
        dot_graph(&graph, context.out.stream())?;
    }
    if !graph.complete {
        let is_too_large = graph.terms.len() < max_terms;
        let why =
            if is_too_large { "they are too large together for more" } else { "see --max-nodes" };
        note(&format!("the graph is cut off at {}; {why}", counted(graph.terms.len(), "term")));
    }
    Ok(if graph.complete { Exit::Done } else { Exit::Limit })
}
