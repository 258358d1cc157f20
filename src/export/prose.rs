//! A user's note as a LaTeX paragraph.

use std::io::{self, Write};

use crate::syntax::glyphs::{Glyph, Points, glyphs};
use crate::text::harmless;

/// A wider word may break anywhere in its rest.
const WORD_WIDTH: Points = 200.0;
/// TeX reads a line of its input at once.
const SOURCE_LINE_GLYPHS: usize = 200;
/// TeX holds a paragraph in memory at once.
const PARAGRAPH_GLYPHS: usize = 10_000;

/// Writes `note`, for the inside of a group. It is ragged, as no justified line is sure to fit.
pub(super) fn write(note: &str, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"\\raggedright ")?;
    let (mut word, mut line, mut paragraph, mut after_hyphen) = (0.0, 0, 0, false);
    for glyph in glyphs(&harmless(note)) {
        let (is_space, is_hyphen) =
            (matches!(glyph, Glyph::Ascii(' ')), matches!(glyph, Glyph::Ascii('-')));
        word = if is_space { 0.0 } else { word + glyph.width() };
        if paragraph >= PARAGRAPH_GLYPHS && (is_space || word > WORD_WIDTH) {
            out.write_all(b"\\par ")?;
            paragraph = 0;
        } else if word > WORD_WIDTH {
            out.write_all(b"\\allowbreak{}")?;
        } else if is_hyphen && after_hyphen {
            // Two hyphens would make a dash.
            out.write_all(b"{}")?;
        }
        out.write_all(glyph.text().as_bytes())?;
        (line, paragraph, after_hyphen) = (line + 1, paragraph + 1, is_hyphen);
        if line >= SOURCE_LINE_GLYPHS {
            // The braces keep a space that starts the next line.
            out.write_all(b"%\n{}")?;
            line = 0;
        }
    }
    Ok(())
}
