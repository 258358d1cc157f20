//! What reading a text gives: its terms, and what is known of each.

use std::ops::Range;

use super::arrow::Arrow;
use super::brackets::Brackets;
use super::notes::Note;
use crate::term::Term;

/// A term of a text.
pub(crate) struct Written {
    pub term: Term,
    /// The line that the term starts on.
    pub line: usize,
    /// Whether the term was read as letters.
    pub letters: bool,
    /// In a reduction sequence, the arrow before it.
    pub arrow: Option<Arrow>,
    /// Whether the term is the first, or an empty line sets it apart from the one before.
    pub stands_apart: bool,
    /// In a file of Elsa, the block that starts with this term.
    pub block: Option<Box<Block>>,
    /// In a file of Elsa, the term with the names of definitions as free variables.
    pub unexpanded: Option<Term>,
}

/// A named sequence of Elsa.
pub(crate) struct Block {
    pub name: String,
    /// Whether the block is an `eval`, and not a `conf`.
    pub must_end_normal: bool,
    /// The terms after its first, each with its arrow.
    pub rest: Vec<Written>,
    /// What Elsa would refuse in the block, and in the definitions just before it.
    pub refusals: Vec<Refusal>,
}

/// Something that lambdar reads, but for which Elsa would refuse the whole file.
pub(crate) struct Refusal {
    pub line: usize,
    pub span: Range<usize>,
    pub reason: String,
}

/// The terms of a text.
pub(crate) struct ParsedText {
    /// The text, with `\n` for every line ending.
    pub text: String,
    pub terms: Vec<Written>,
    /// Remarks on how it was read, a line each.
    pub notes: Vec<Note>,
    pub redefinitions: Vec<Redefinition>,
    /// Whether the text was read as words, although it is written as in print, like `(λx.xy)z`.
    pub leans_to_letters: bool,
    /// Whether the text has a name that makes sense only as a word.
    pub has_a_word: bool,
    /// Whether the text defines or calls a macro of LaTeX.
    pub uses_macros: bool,
    /// How square brackets around one term were read, if the text has some that are in doubt.
    pub brackets: Option<Brackets>,
}

/// A definition that changes the meaning of a name.
pub(crate) struct Redefinition {
    pub line: usize,
    pub name: String,
    /// Whether the name is a numeral or was loaded, so that its meaning is not the writer's to choose.
    pub is_given: bool,
    /// Whether the definition has parameters, as in `K a b = b`, so that it may be meant as an equation.
    pub has_parameters: bool,
}

impl ParsedText {
    /// The offset in the text at which `line` starts. Lines count from 1.
    pub fn start_of_line(&self, line: usize) -> usize {
        self.text.split_inclusive('\n').take(line - 1).map(str::len).sum()
    }
}
