//! Reduction sequences in LaTeX, and the pages that LaTeX is written for. The output needs only
//! `amsmath`.

use std::collections::BTreeSet;
use std::io::Write;

use super::ExportError;
use super::align::Align;
use super::formula::{Atom, Seam, atoms};
use super::rows::{Arrow, Rows, must_be_verbatim};
use crate::session::Session;
use crate::syntax::glyphs::Points;
use crate::syntax::{Piece, Printer, VERBATIM};
use crate::term::{Flat, Position};

/// The text area that the output stays inside.
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub width: Points,
    pub height: Points,
}

impl Page {
    /// What a plain `article` holds, at 10, 11 or 12 pt.
    pub const ARTICLE: Page = Page { width: 325.0, height: 420.0 };
    /// What a standalone document holds, on A4 or letter paper.
    const PORTRAIT: Page = Page { width: 475.0, height: 660.0 };
    pub const LANDSCAPE: Page = Page { width: 660.0, height: 440.0 };
}

pub(super) const END_DOCUMENT: &str = "\\end{document}\n";

/// A complete document, up to its body.
pub(super) fn begin_document(page: Page, packages: &str) -> String {
    let turned = if page.width > page.height { ",landscape" } else { "" };
    format!(
        "\\documentclass{{article}}\n\\usepackage{{{packages}}}\n\
         \\usepackage[margin=2cm{turned}]{{geometry}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n"
    )
}

pub(super) fn arrow(arrow: Arrow) -> Atom {
    let (label, count) = match arrow {
        Arrow::Step(rule) => (rule.to_string(), String::new()),
        Arrow::Run(strategy, count) => (strategy.to_string(), count.to_string()),
    };
    let power = if count.is_empty() { String::new() } else { format!("^{{{count}}}") };
    let width = 16.0 + 4.0 * (label.len() + count.len()) as Points;
    Atom::new(format!("\\xrightarrow{{\\text{{{label}}}}}{power}\\; "), width, Seam::Poor)
}

/// What `printer` prints, with the `redex` underlined.
pub(super) fn term(printer: Printer<'_>, redex: Option<Position>) -> impl Iterator<Item = Atom> {
    let mut underlined = false;
    printer.flat_map(move |(piece, at)| {
        if Some(at) == redex && matches!(piece, Piece::Enter | Piece::Leave) {
            underlined = piece == Piece::Enter;
        }
        atoms(piece).map(move |atom| Atom { underlined, ..atom })
    })
}

/// Writes `rows`, after the user's own definitions among `names`.
pub(super) fn sequence(
    session: &Session,
    names: &BTreeSet<String>,
    rows: Rows<'_>,
    standalone: bool,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    if must_be_verbatim(session) && names.is_empty() {
        writeln!(out, "%{VERBATIM}")?;
    }
    let page = if standalone { Page::PORTRAIT } else { Page::ARTICLE };
    if standalone {
        out.write_all(begin_document(page, "amsmath").as_bytes())?;
    }
    let mut align = Align::begin(page.width, out)?;
    for (name, defined) in
        session.start.definitions.named_by_user().filter(|own| names.contains(own.0))
    {
        let (flat, equals) = (Flat::readable(defined), Atom::new(" = ", 14.0, Seam::Good));
        let value = term(Printer::new(&flat, Position::ROOT), None);
        align.row(None, atoms(Piece::Label(name)).chain([equals]).chain(value))?;
    }
    for row in rows {
        let row = row?;
        align.row(row.arrow.map(arrow).as_ref(), term(row.printer(), row.redex))?;
        if let Some(note) = &row.note {
            if row.is_last { align.paragraph(note)? } else { align.note(note)? }
        }
    }
    align.end()?;
    if standalone {
        out.write_all(END_DOCUMENT.as_bytes())?;
    }
    Ok(())
}
