//! History trees and reduction graphs, for Graphviz.

use std::io::{self, Write};

use super::ExportError;
use super::rows::Rows;
use crate::explore::Graph;
use crate::session::{Place, Session};
use crate::text::{clipped, harmless};

/// Longer labels are cut: Graphviz refuses very long strings, and nobody reads them.
const MAX_LABEL: usize = 400;

/// The inside of a DOT string that shows `text` as it is.
fn escaped(text: &str) -> String {
    clipped(&harmless(text), MAX_LABEL)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

fn begin_digraph(name: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph {name} {{\n  node [shape=box, style=rounded, fontname=\"monospace\"];")
}

/// The tree of `session`, from the rows of each branch.
pub(super) fn tree<'s>(
    session: &Session,
    branches: impl Iterator<Item = Rows<'s>>,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let id = |place: Place| format!("b{}s{}", place.branch, place.step);
    begin_digraph("history", out)?;
    for (branch, rows) in branches.enumerate() {
        let mut arrows = Vec::new();
        for row in rows {
            let row = row?;
            arrows.push((row.place, row.arrow));
            if row.place.branch == branch {
                let note =
                    row.note.as_ref().map_or(String::new(), |own| format!("\\n{}", escaped(own)));
                let current = if row.place == session.place() { ", penwidth=2" } else { "" };
                let (term, step) = (escaped(&row.printer().preview(MAX_LABEL)), row.place.step);
                writeln!(out, "  {} [label=\"{step}: {term}{note}\"{current}];", id(row.place))?;
            }
        }
        for (&(from, _), &(to, arrow)) in arrows.iter().zip(&arrows[1..]) {
            let label = arrow.map(|arrow| arrow.to_string()).unwrap_or_default();
            writeln!(out, "  {} -> {} [label=\" {label}\"];", id(from), id(to))?;
        }
    }
    Ok(writeln!(out, "}}")?)
}

/// A reduction graph.
pub(crate) fn graph(graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    begin_digraph("reductions", out)?;
    for (index, term) in graph.terms.iter().enumerate() {
        let label = escaped(&term.preview(MAX_LABEL));
        let start = if index == 0 { ", penwidth=2" } else { "" };
        writeln!(out, "  n{index} [label=\"{label}\"{start}];")?;
    }
    for edge in &graph.edges {
        writeln!(out, "  n{} -> n{} [label=\" {}\"];", edge.from, edge.to, edge.rule)?;
    }
    writeln!(out, "}}")
}
