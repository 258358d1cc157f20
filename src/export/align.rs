//! Rows of formulas in `align*`, broken into lines and pages as they are written.

use std::io::{self, Write};

use super::formula::{Atom, Seam, width};
use super::prose;
use crate::syntax::glyphs::Points;

/// What lines leave free for the leads of later rows: enough for the arrow of any rule.
const LEAD_WIDTH: Points = 50.0;
/// The `\qquad` of a continued line.
const INDENT: Points = 20.0;
/// How much of a line is given up for a better place to break.
const RAGGEDNESS: Points = 80.0;
/// TeX holds an `align*` in memory at once, so the next row after this many lines starts another.
const BLOCK_LINES: usize = 200;
/// Here even a row is split between two.
const MAX_BLOCK_LINES: usize = 2 * BLOCK_LINES;
/// `\intertext` cannot break across pages, so a longer note goes between two `align*`.
const INTERTEXT_BYTES: usize = 400;

/// One `align*`.
#[derive(Default)]
struct Block {
    lines: usize,
    widest_lead: Points,
    widest_line: Points,
    /// Whether `\intertext` has ended the last line.
    after_note: bool,
}

/// Writes rows, holding back at most one line.
pub(super) struct Align<'o> {
    out: &'o mut dyn Write,
    text_width: Points,
    block: Block,
}

impl<'o> Align<'o> {
    pub fn begin(text_width: Points, out: &'o mut dyn Write) -> io::Result<Align<'o>> {
        out.write_all(b"\\begingroup\\allowdisplaybreaks\n")?;
        Ok(Align { out, text_width, block: Block::default() })
    }

    /// Writes `lead` in the left column and `atoms` in the right one.
    pub fn row(
        &mut self,
        lead: Option<&Atom>,
        atoms: impl Iterator<Item = Atom>,
    ) -> io::Result<()> {
        let lead_width = lead.map_or(0.0, |lead| lead.width);
        if self.block.lines >= BLOCK_LINES || lead_width + self.block.widest_line > self.text_width
        {
            self.end_block()?;
        }
        self.block.widest_lead = self.block.widest_lead.max(lead_width);
        let room = self.text_width - self.block.widest_lead.max(LEAD_WIDTH);
        self.start_line()?;
        write!(self.out, "{}& ", lead.map_or("", |lead| &lead.markup))?;
        let (mut line, mut indent, mut used) = (Vec::new(), 0.0, 0.0);
        for atom in atoms {
            let mut forced = atom.seam == Seam::Forced;
            used += atom.width;
            line.push(atom);
            while line.len() > 1 && (forced || indent + used > room) {
                let end = if forced { line.len() - 1 } else { best_break(&line) };
                self.write_line(indent, &line[..end])?;
                line.drain(..end);
                (indent, used, forced) = (INDENT, width(&line), false);
                if self.block.lines >= MAX_BLOCK_LINES {
                    self.end_block()?;
                }
                self.start_line()?;
                self.out.write_all(b"& \\qquad ")?;
            }
        }
        self.write_line(indent, &line)
    }

    /// Writes a note between two rows.
    pub fn note(&mut self, note: &str) -> io::Result<()> {
        if note.len() > INTERTEXT_BYTES {
            return self.paragraph(note);
        }
        self.out.write_all(b"\n  \\intertext{")?;
        prose::write(note, self.out)?;
        self.block.after_note = true;
        self.out.write_all(b"}")
    }

    /// Writes a note outside `align*`.
    pub fn paragraph(&mut self, note: &str) -> io::Result<()> {
        self.end_block()?;
        self.out.write_all(b"{")?;
        prose::write(note, self.out)?;
        self.out.write_all(b"\\par}\n")
    }

    pub fn end(mut self) -> io::Result<()> {
        self.end_block()?;
        self.out.write_all(b"\\endgroup\n")
    }

    fn start_line(&mut self) -> io::Result<()> {
        let separator = match self.block {
            Block { lines: 0, .. } => "\\begin{align*}",
            Block { after_note: true, .. } => "",
            _ => " \\\\",
        };
        (self.block.lines, self.block.after_note) = (self.block.lines + 1, false);
        write!(self.out, "{separator}\n  ")
    }

    fn write_line(&mut self, indent: Points, atoms: &[Atom]) -> io::Result<()> {
        self.block.widest_line = self.block.widest_line.max(indent + width(atoms));
        for run in atoms.chunk_by(|a, b| a.underlined == b.underlined) {
            let (open, close) = if run[0].underlined { ("\\underline{", "}") } else { ("", "") };
            self.out.write_all(open.as_bytes())?;
            run.iter().try_for_each(|atom| self.out.write_all(atom.markup.as_bytes()))?;
            self.out.write_all(close.as_bytes())?;
        }
        Ok(())
    }

    fn end_block(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.block).lines > 0 {
            self.out.write_all(b"\n\\end{align*}\n")?;
        }
        Ok(())
    }
}

/// How many atoms to keep on a line that its last atom has made too wide.
fn best_break(line: &[Atom]) -> usize {
    let (mut best, mut given_up) = (line.len() - 1, 0.0);
    for end in (1..line.len() - 1).rev() {
        given_up += line[end].width;
        if given_up > RAGGEDNESS {
            break;
        }
        if line[end].seam > line[best].seam {
            best = end;
        }
    }
    best
}
