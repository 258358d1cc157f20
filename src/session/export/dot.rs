//! History trees and reduction graphs, for Graphviz.

use super::rows::Row;
use crate::rewrite::Graph;
use crate::session::{Place, Session};
use crate::syntax::Printer;
use crate::syntax::text::{clipped, harmless};
use crate::term::{Flat, Position};

/// Longer labels are cut: Graphviz refuses very long strings, and nobody reads them.
const MAX_LABEL: usize = 400;

/// The inside of a DOT string that shows `text` as it is.
fn escaped(text: &str) -> String {
    clipped(&harmless(text), MAX_LABEL)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

fn digraph(name: &str, statements: &[String]) -> String {
    let body: String = statements.iter().map(|statement| format!("  {statement};\n")).collect();
    format!(
        "digraph {name} {{\n  node [shape=box, style=rounded, fontname=\"monospace\"];\n{body}}}\n"
    )
}

/// The tree of `session`, from the rows of each branch.
pub(super) fn tree(session: &Session, branches: &[Vec<Row>]) -> String {
    let id = |place: Place| format!("b{}s{}", place.branch, place.step);
    let mut statements = Vec::new();
    for (branch, rows) in branches.iter().enumerate() {
        for row in rows.iter().filter(|row| row.place.branch == branch) {
            let note =
                row.note.as_ref().map(|note| format!("\\n{}", escaped(note))).unwrap_or_default();
            let current = if row.place == session.place() { ", penwidth=2" } else { "" };
            let term = escaped(&row.printer().preview(MAX_LABEL));
            statements.push(format!(
                "{} [label=\"{}: {term}{note}\"{current}]",
                id(row.place),
                row.place.step
            ));
        }
        for (from, to) in rows.iter().zip(&rows[1..]) {
            let label = to.arrow.map(|arrow| arrow.to_string()).unwrap_or_default();
            statements.push(format!("{} -> {} [label=\" {label}\"]", id(from.place), id(to.place)));
        }
    }
    digraph("history", &statements)
}

/// A reduction graph.
pub(crate) fn graph(graph: &Graph) -> String {
    let nodes = graph.terms.iter().enumerate().map(|(index, term)| {
        let label =
            escaped(&Printer::new(&Flat::readable(term), Position::ROOT).preview(MAX_LABEL));
        format!("n{index} [label=\"{label}\"{}]", if index == 0 { ", penwidth=2" } else { "" })
    });
    let edges = graph
        .edges
        .iter()
        .map(|edge| format!("n{} -> n{} [label=\" {}\"]", edge.from, edge.to, edge.rule));
    digraph("reductions", &nodes.chain(edges).collect::<Vec<_>>())
}
