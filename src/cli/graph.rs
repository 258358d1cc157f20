//! `lambdar graph`: the reduction graph.

use clap::Args;
use serde_json::{Value, json};

use super::args::{InputArgs, limit};
use super::context::Context;
use super::output::note;
use super::{Answer, Exit};
use crate::rewrite::Graph;
use crate::session::export::dot_graph;
use crate::syntax::text::counted;
use crate::term::Term;

#[derive(Args)]
pub(super) struct GraphArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Stop at this many terms; 0 for no limit but their total size
    #[arg(long, value_name = "N", default_value_t = 1_000)]
    max_nodes: u64,
}

pub(super) fn graph(context: &mut Context, term: &Term, args: &GraphArgs) -> Answer {
    let graph = Graph::explore(term, context.strategy, limit(args.max_nodes) as usize);
    if context.options.json {
        let nodes: Value = graph.terms.iter().map(Term::to_string).collect();
        let edges: Value = graph
            .edges
            .iter()
            .map(|edge| json!({"from": edge.from, "to": edge.to, "rule": edge.rule.name()}))
            .collect();
        context.out.json(&json!({"nodes": nodes, "edges": edges, "complete": graph.complete}))?;
    } else {
        dot_graph(&graph, context.out.stream())?;
    }
    if !graph.complete {
        note(&format!(
            "the graph is cut off at {}; see --max-nodes",
            counted(graph.terms.len() as u64, "term")
        ));
    }
    Ok(if graph.complete { Exit::Done } else { Exit::Limit })
}
