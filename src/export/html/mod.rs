//! One page that replays a session, and needs nothing else. With no script it is the plain sequence.

mod delta;
mod pictures;
mod steps;
mod terms;

use std::io::Write;

use pictures::Look;
use serde::Serialize;
use steps::{Encoder, StepData};

use super::ExportError;
use super::markup::escaped;
use super::rows::{Row, Rows};
use crate::session::{Place, Session};
use crate::syntax::Piece;

/// The bytes of a term in the plain sequence, so that 500 steps of any size stay small.
const MAX_PLAIN_BYTES: usize = 1_000;

#[derive(Serialize)]
struct Data<'d> {
    names: Vec<&'d String>,
    looks: Vec<&'d Look>,
    phrases: Vec<&'d (String, String)>,

    /// The session's strategy, among the phrases.
    strategy: u32,
    /// The branch to open at.
    line: usize,
    branches: Vec<BranchData>,
}

#[derive(Serialize)]
struct BranchData {
    /// The branch that it leaves, at the first of its steps.
    parent: Option<usize>,
    steps: Vec<StepData>,
}

/// The term of `row`, with its redex marked.
fn plain_term(row: &Row) -> String {
    let (mut html, mut is_marking) = (String::new(), false);
    for (piece, at) in row.printer() {
        match piece {
            _ if html.len() > MAX_PLAIN_BYTES => {
                return html + if is_marking { "</mark> …" } else { " …" };
            }
            Piece::Enter | Piece::Leave if row.redex() == Some(at) => {
                is_marking = piece == Piece::Enter;
                html += if is_marking { "<mark>" } else { "</mark>" };
            }
            _ => html += &escaped(&piece.to_string()),
        }
    }
    html
}

fn plain_row(row: &Row, branch: usize, out: &mut dyn Write) -> std::io::Result<()> {
    let (step, arrow) =
        (row.place.step, row.arrow.map(|arrow| format!("→ {arrow}")).unwrap_or_default());
    let id =
        if branch == 0 { format!("step-{step}") } else { format!("branch-{branch}-step-{step}") };
    let term = plain_term(row);
    write!(
        out,
        "<tr id=\"{id}\"><th><a href=\"#{id}\">{step}</a><td>{arrow}<td><code>{term}</code>"
    )?;
    let lines = row.note.iter().flat_map(|note| note.lines()).filter(|line| !line.is_empty());
    lines.map(escaped).try_for_each(|line| write!(out, "<p>{line}</p>"))?;
    writeln!(out)
}

/// Writes the page, with a `title` if the session has a name. Each of `branches` starts where it leaves its parent.
pub(super) fn page<'s>(
    session: &Session,
    title: Option<&str>,
    branches: impl Iterator<Item = Rows<'s>>,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let (head, player) = include_str!("page.html").split_once("<!-- title -->").unwrap_or_default();
    let title = match title.map_or_else(|| session.start.source.title(), str::to_owned) {
        title if title.starts_with('<') => "A reduction in λR".into(),
        title => escaped(&title),
    };
    writeln!(out, "{head}<title>{title}</title>\n<style>\n{}</style>", include_str!("page.css"))?;
    let (strategy, summary) = (session.strategy, escaped(session.strategy.summary()));
    write!(
        out,
        "<h1>{title}</h1>\n<p id=\"strategy\">Strategy <b>{strategy}</b>: {summary}</p>{player}"
    )?;
    writeln!(out, "<section id=\"plain\">")?;
    let (mut encoder, mut data) = (Encoder::default(), Vec::new());
    for (branch, rows) in branches.enumerate() {
        let fork = session.history.fork(branch);
        if let Some(Place { branch: parent, step }) = fork {
            writeln!(out, "<h2>Branch {branch}, from step {step} of branch {parent}</h2>")?;
        }
        writeln!(out, "<table>")?;
        let mut steps = Vec::new();
        for row in rows {
            let row = row?;
            plain_row(&row, branch, out)?;
            steps.push(encoder.step(row));
        }
        writeln!(out, "</table>")?;
        data.push(BranchData { parent: fork.map(|fork| fork.branch), steps });
    }
    let data = Data {
        strategy: encoder.strategy(strategy),
        names: encoder.terms.names.iter().collect(),
        looks: encoder.pictures.looks.iter().collect(),
        phrases: encoder.phrases.iter().collect(),

        line: session.line(),
        branches: data,
    };
    // With no `<`, no text in it can end the element.
    let json = serde_json::to_string(&data).map_err(std::io::Error::from)?.replace('<', "\\u003c");
    writeln!(out, "</section>\n<script type=\"application/json\" id=\"data\">{json}</script>")?;
    let script =
        [include_str!("terms.js"), include_str!("pictures.js"), include_str!("page.js")].join("\n");
    Ok(writeln!(out, "<script>\n\"use strict\";\n(() => {{\n{script}}})();\n</script>")?)
}
