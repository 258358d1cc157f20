//! Names for the parts of judgements that are too wide, and the list that defines them.

use std::io::{self, Write};

use indexmap::IndexMap;

use super::align::Align;
use super::formula::{Atom, Seam, markup, width};
use crate::syntax::glyphs::Points;

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Sort {
    Term,
    Environment,
    Multiset,
    Type,
}

/// By [`Sort`]. No variable is written in a script font, so none is taken for a term's name.
const LETTERS: [&str; 4] = ["\\mathcal{T}", "\\Gamma", "\\mathcal{M}", "\\tau"];
const EQUALS_WIDTH: Points = 14.0;

pub(super) struct Glossary {
    /// Anything wider gets a name.
    limit: Points,
    /// For each sort, the formulas that have names, by their markup.
    definitions: [IndexMap<String, Vec<Atom>>; LETTERS.len()],
}

impl Glossary {
    pub fn new(limit: Points) -> Glossary {
        Glossary { limit, definitions: Default::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.definitions.iter().all(IndexMap::is_empty)
    }

    /// The name of `formula`, if it needs one. Equal formulas share theirs.
    pub fn name(&mut self, sort: Sort, formula: &[Atom]) -> Option<Atom> {
        if width(formula) <= self.limit && formula.iter().all(|atom| atom.seam != Seam::Forced) {
            return None;
        }
        let entry = self.definitions[sort as usize].entry(markup(formula));
        let name = Atom::numbered(LETTERS[sort as usize], entry.index() + 1);
        entry.or_insert_with(|| formula.to_vec());
        Some(name)
    }

    /// `formula`, or its name.
    pub fn shortened(&mut self, sort: Sort, formula: Vec<Atom>) -> Vec<Atom> {
        self.name(sort, &formula).map_or(formula, |name| vec![name])
    }

    pub fn write(self, text_width: Points, out: &mut dyn Write) -> io::Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        out.write_all(b"where\n")?;
        let mut align = Align::begin(text_width, out)?;
        for (letter, definitions) in LETTERS.into_iter().zip(self.definitions) {
            for (index, formula) in definitions.into_values().enumerate() {
                let name = Atom::numbered(letter, index + 1);
                let lead = format!("{} = {{}} ", name.markup);
                let lead = Atom::new(lead, name.width + EQUALS_WIDTH, Seam::Poor);
                align.row(Some(&lead), formula.into_iter())?;
            }
        }
        align.end()
    }
}
