//! Sessions, graphs and derivations, written for a paper or a page.

mod align;
mod dot;
mod error;
mod format;
mod formula;
mod glossary;
mod html;
mod judgements;
mod latex;
mod markdown;
mod markup;
mod page;
pub(crate) mod picture;
mod proof;
mod prooftree;
mod prose;
mod rows;
pub(crate) mod split;
mod text;

use std::io::Write;

pub(crate) use dot::graph as dot_graph;
pub(crate) use error::ExportError;
pub(crate) use format::Format;
pub(crate) use page::LatexOptions;
pub(crate) use proof::{MAX_INFERENCES, proof_tree};
use rows::Rows;

use crate::machine::Control;
use crate::session::Session;

/// How to export.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub format: Format,
    pub latex: LatexOptions,
    /// Whether to write subterms that equal a definition or a numeral by name.
    pub abbreviate: bool,
    /// For a page, the name of the lesson. Without one, the page is named after the source.
    pub title: Option<String>,
}

/// Writes the current line of `session` from start to end, or for DOT and HTML its whole tree.
pub(crate) fn export(
    session: &Session,
    options: &Options,
    control: &Control,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let rows = |line, from| Rows::new(session, line, from, options.abbreviate, control);
    let line = || rows(session.line(), 0);
    let start = |branch| session.history.fork(branch).map_or(0, |fork| fork.step);
    let branches = (0..session.history.branch_count()).map(|branch| rows(branch, start(branch)));
    match options.format {
        Format::Text => {
            text::definitions(session, &line().names_used()?, out)?;
            text::sequence(line(), out)
        }
        Format::Markdown => markdown::table(session, line(), out),
        Format::Latex => latex::sequence(session, line, options.latex, out),
        Format::Dot => dot::tree(session, branches, out),
        Format::Html => html::page(session, options.title.as_deref(), branches, out),
    }
}
