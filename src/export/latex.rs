//! Reduction sequences in LaTeX. The output needs only `amsmath`, and `tikz` for pictures.

use std::io::Write;

use super::ExportError;
use super::align::Align;
use super::formula::{Atom, Seam, atoms};
use super::page::{LatexOptions, Page};
use super::picture::tikz::Strip;
use super::rows::{Arrow, Rows, must_be_verbatim};
use crate::picture::Subject;
use crate::session::Session;
use crate::syntax::glyphs::Points;
use crate::syntax::{Piece, Printer, VERBATIM};
use crate::term::{Flat, Position};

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

/// Writes the `rows`, after the user's own definitions that they name.
pub(super) fn sequence<'s>(
    session: &Session,
    rows: impl Fn() -> Rows<'s>,
    options: LatexOptions,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let names = rows().names_used()?;
    if must_be_verbatim(session) && names.is_empty() {
        writeln!(out, "%{VERBATIM}")?;
    }
    let page = if options.standalone { Page::PORTRAIT } else { Page::ARTICLE };
    out.write_all(options.opening(page, "amsmath").as_bytes())?;
    let mut align = Align::begin(page.width, out)?;
    for (name, defined) in
        session.start.definitions.named_by_user().filter(|own| names.contains(own.0))
    {
        let (flat, equals) = (Flat::readable(defined), Atom::new(" = ", 14.0, Seam::Good));
        let value = term(flat.printer(), None);
        align.row(None, atoms(Piece::Label(name)).chain([equals]).chain(value))?;
    }
    for row in rows() {
        let row = row?;
        align.row(row.arrow.map(arrow).as_ref(), term(row.printer(), row.redex()))?;
        if let Some(note) = &row.note {
            if row.is_last { align.paragraph(note)? } else { align.note(note)? }
        }
    }
    align.end()?;
    if options.pictures {
        let mut strip = Strip::new(page, out);
        for row in rows() {
            let row = row?;
            let subject = Subject::new(&row.flat, &row.names);
            strip.add(subject, row.step, row.arrow.map(arrow).as_ref())?;
        }
        strip.end()?;
    }
    Ok(out.write_all(options.closing().as_bytes())?)
}
