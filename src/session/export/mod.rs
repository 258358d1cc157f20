//! Sessions, graphs and derivations, written for a paper or a page.

mod dot;
mod latex;
mod markdown;
mod proof;
mod rows;
mod text;

pub(crate) use dot::graph as dot_graph;
pub(crate) use proof::{MAX_INFERENCES, proof_tree};

use super::{Break, Session};
use crate::machine::Control;

/// What a session can be exported as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// A reduction sequence that `lambdar check` reads
    #[default]
    Text,
    /// A table
    Markdown,
    /// An aligned sequence, with the redexes underlined
    Latex,
    /// The tree of all branches, for Graphviz
    Dot,
}

impl Format {
    /// The format that a file name suggests.
    pub fn for_path(path: &std::path::Path) -> Format {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("md" | "markdown") => Format::Markdown,
            Some("tex") => Format::Latex,
            Some("dot" | "gv") => Format::Dot,
            _ => Format::Text,
        }
    }
}

/// How to export.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub format: Format,
    /// For LaTeX, whether to write a complete document.
    pub standalone: bool,
    /// Whether to write subterms that equal a definition or a numeral by name.
    pub abbreviate: bool,
}

/// The current line of `session` from start to end, or for DOT its whole tree.
pub(crate) fn export(
    session: &Session,
    options: Options,
    control: &Control,
) -> Result<String, Break> {
    let rows = |line, from| rows::rows(session, line, from, options.abbreviate, control);
    Ok(match options.format {
        Format::Text => text::sequence(session, &rows(session.line(), 0)?),
        Format::Markdown => markdown::table(&rows(session.line(), 0)?),
        Format::Latex => latex::sequence(&rows(session.line(), 0)?, options.standalone),
        Format::Dot => {
            let branches = 0..session.history.branch_count();
            let branches = branches.map(|branch| {
                rows(branch, session.history.fork(branch).map_or(0, |fork| fork.step))
            });
            dot::tree(session, &branches.collect::<Result<Vec<_>, _>>()?)
        }
    })
}
