//! Reduction sequences in LaTeX, and the pages that LaTeX is written for. The output needs only
//! `amsmath`.

use std::io::Write;

use super::ExportError;
use super::align::Align;
use super::formula::{Atom, Seam, atoms};
use super::glyphs::Points;
use super::rows::{Arrow, Row, Rows};
use crate::syntax::Piece;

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

fn arrow(arrow: Arrow) -> Atom {
    let (label, count) = match arrow {
        Arrow::Step(rule) => (rule.to_string(), String::new()),
        Arrow::Run(strategy, count) => (strategy.to_string(), count.to_string()),
    };
    let power = if count.is_empty() { String::new() } else { format!("^{{{count}}}") };
    let width = 16.0 + 4.0 * (label.len() + count.len()) as Points;
    Atom::new(format!("\\xrightarrow{{\\text{{{label}}}}}{power}\\; "), width, Seam::Poor)
}

/// The term of `row`, with its redex underlined.
fn term(row: &Row) -> impl Iterator<Item = Atom> {
    let mut underlined = false;
    row.printer().flat_map(move |(piece, at)| {
        if Some(at) == row.redex && matches!(piece, Piece::Enter | Piece::Leave) {
            underlined = piece == Piece::Enter;
        }
        atoms(piece).map(move |atom| Atom { underlined, ..atom })
    })
}

pub(super) fn sequence(
    rows: Rows<'_>,
    standalone: bool,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let page = if standalone { Page::PORTRAIT } else { Page::ARTICLE };
    if standalone {
        out.write_all(begin_document(page, "amsmath").as_bytes())?;
    }
    let mut align = Align::begin(page.width, out)?;
    for row in rows {
        let row = row?;
        align.row(row.arrow.map(arrow).as_ref(), term(&row))?;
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
