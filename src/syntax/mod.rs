//! Text to terms and back: the reader, definitions, the prelude, diagnostics and the printer.

mod abbreviations;
mod arrow;
mod brackets;
mod build;
mod comments;
mod constructor;
mod decode;
mod definitions;
mod diagnostic;
mod letters;
mod limits;
mod line_starts;
mod naming;
mod notations;
mod notes;
mod numerals;
mod parsed_text;
mod parser;
mod pass;
mod prelude;
mod print;
mod program;
mod reader;
mod recursion;
mod resolve;
mod source_map;
mod token;
mod transcript;
mod tree;

pub(crate) use abbreviations::Abbreviations;
pub(crate) use arrow::{Arrow, Superscript, Times};
pub(crate) use brackets::Brackets;
pub(crate) use constructor::Constructor;
pub(crate) use decode::{Encoding, decode, lines_with_endings, unix_lines};
pub(crate) use definitions::{Definitions, Likeness};
pub use diagnostic::SyntaxError;
pub(crate) use letters::{Names, is_letter};
pub(crate) use limits::{MAX_INPUT_BYTES, MAX_NODES, MAX_NUMERAL};
pub(crate) use naming::is_plain_name;
pub(crate) use notations::binary::packed_binary;
pub(crate) use notations::document::{
    Claim, Document, Format, Reading, Sequence, Stated, ValueClaim, macros_of,
};
pub(crate) use notations::elsa::{ElsaArrow, Form, Operator, Order};
pub(crate) use notations::latex::{LeftOut, glyphs};
pub(crate) use notes::NoteKind;
pub(crate) use numerals::numeral;
pub(crate) use parsed_text::{Block, ParsedText, Redefinition, Refusal, Written};
pub(crate) use print::{Piece, Printer};
pub use program::Program;
pub(crate) use program::{NamedText, ParseOptions, VERBATIM};
pub(crate) use reader::Reader;
pub(crate) use recursion::Lets;
pub(crate) use source_map::{Location, Owner, SourceMap, Writing};
pub(crate) use token::canonical_name;

#[cfg(test)]
mod tests;
