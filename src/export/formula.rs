//! Terms and names for math mode, in atoms that a line may break between.

use std::borrow::Cow;

use crate::syntax::Piece;
use crate::syntax::glyphs::{Glyph, Points, glyphs};
use crate::term::Name;

/// A wider name is hyphenated. With its number it still fits the narrowest line.
const NAME_WIDTH: Points = 150.0;
const SUBSCRIPT_DIGIT: Points = 4.0;

/// How well a line breaks before an atom.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Seam {
    Poor,
    Fair,
    Good,
    /// The atom before it ends in a hyphen.
    Forced,
}

/// Markup that stays on one line.
#[derive(Clone)]
pub(super) struct Atom {
    pub markup: Cow<'static, str>,
    pub width: Points,
    pub seam: Seam,
    pub underlined: bool,
}

impl Atom {
    pub fn new(markup: impl Into<Cow<'static, str>>, width: Points, seam: Seam) -> Atom {
        Atom { markup: markup.into(), width, seam, underlined: false }
    }

    /// `letter`, a capital or a Greek one, with `number` as its subscript.
    pub fn numbered(letter: &str, number: usize) -> Atom {
        let digits = number.to_string();
        let width = 9.0 + SUBSCRIPT_DIGIT * digits.len() as Points;
        Atom::new(format!("{letter}_{{{digits}}}"), width, Seam::Fair)
    }
}

pub(super) fn width(atoms: &[Atom]) -> Points {
    atoms.iter().map(|atom| atom.width).sum()
}

pub(super) fn markup(atoms: &[Atom]) -> String {
    atoms.iter().map(|atom| &*atom.markup).collect()
}

/// The atoms of a part of a term.
pub(super) fn atoms(piece: Piece<'_>) -> impl Iterator<Item = Atom> {
    let (symbol, word) = match piece {
        Piece::Enter | Piece::Leave => (None, None),
        Piece::Symbol(text) => (Some(symbol(text)), None),
        Piece::Name(name) => (None, Some(variable(name))),
        Piece::Label(text) => (None, Some(Word { text, font: Font::Sans, number: None })),
    };
    symbol.into_iter().chain(word.into_iter().flat_map(Word::parts))
}

fn symbol(text: &'static str) -> Atom {
    match text {
        "λ" => Atom::new("\\lambda ", 5.9, Seam::Fair),
        " " => Atom::new("\\,", 1.7, Seam::Good),
        "[" => Atom::new(text, 2.8, Seam::Good),
        "]" | "." => Atom::new(text, 2.8, Seam::Poor),
        "(" | ")" => Atom::new(text, 3.9, Seam::Poor),
        "//" => Atom::new("/\\!\\!/", 7.3, Seam::Poor),
        _ => Atom::new(text, 5.6, Seam::Poor),
    }
}

fn variable(name: Name) -> Word<'static> {
    Word { text: name.stem(), font: Font::Italic, number: name.number() }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Font {
    Italic,
    Sans,
}

impl Font {
    /// What follows `\math` and `\text` in the font's commands.
    fn suffix(self) -> &'static str {
        match self {
            Font::Italic => "it",
            Font::Sans => "sf",
        }
    }

    fn set(self, glyph: &Glyph) -> String {
        match glyph {
            Glyph::Ascii(c) if c.is_ascii_alphanumeric() || *c == '\'' => c.to_string(),
            Glyph::Ascii('_') => "\\_".into(),
            // `\text{-}` is the hyphen of a name that goes on in the next line, and the reader drops it.
            Glyph::Ascii('-') => "\\mbox{-}".into(),
            Glyph::Symbol(command) => format!("\\{command} "),
            Glyph::Letter(markup) => format!("\\text{}{{{markup}}}", self.suffix()),
            Glyph::Missing(c) => format!("\\text{{[U+{:04X}]}}", *c as u32),
            Glyph::Ascii(_) => format!("\\text{{{}}}", glyph.text()),
        }
    }
}

/// The name of a variable or a definition.
struct Word<'w> {
    text: &'w str,
    font: Font,
    number: Option<u32>,
}

impl Word<'_> {
    /// One atom, or one for each line if the name is long.
    fn parts(self) -> impl Iterator<Item = Atom> {
        let (mut glyphs, mut seam) = (glyphs(self.text).peekable(), Seam::Poor);
        std::iter::from_fn(move || {
            glyphs.peek()?;
            let (mut part, mut width) = (Vec::new(), 0.0);
            while let Some(glyph) = glyphs.next_if(|glyph| width + glyph.width() <= NAME_WIDTH) {
                width += glyph.width();
                part.push(glyph);
            }
            let primes = part.iter().rev().take_while(|glyph| matches!(glyph, Glyph::Ascii('\'')));
            // In print, a prime before a subscript would look like one after it.
            let outside = if self.number.is_some() { 0 } else { primes.count() };
            let (letters, primes) = part.split_at(part.len() - outside);
            let mut markup: String = letters.iter().map(|glyph| self.font.set(glyph)).collect();
            if letters.len() != 1 || self.font == Font::Sans || seam == Seam::Forced {
                markup = format!("\\math{}{{{markup}}}", self.font.suffix());
                width += 1.5;
            }
            markup += &"'".repeat(primes.len());
            if glyphs.peek().is_some() {
                markup += "\\text{-}";
                width += 3.4;
            } else if let Some(digits) = self.number.map(|number| number.to_string()) {
                markup += &format!("_{{{digits}}}");
                width += 0.5 + SUBSCRIPT_DIGIT * digits.len() as Points;
            }
            Some(Atom::new(markup, width, std::mem::replace(&mut seam, Seam::Forced)))
        })
    }
}
