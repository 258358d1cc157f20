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
mod document;
mod elsa;
mod foreign;
mod latex;
mod letters;
mod limits;
mod naming;
mod notes;
mod numerals;
mod parser;
mod pass;
mod prelude;
mod print;
mod program;
mod reader;
mod readings;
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
pub(crate) use decode::{decode, encode_like, unix_lines};
pub(crate) use definitions::Definitions;
pub use diagnostic::SyntaxError;
pub(crate) use document::{Block, Document, Redefinition, Refusal, Written};
pub(crate) use elsa::{ElsaArrow, Form, Operator, Order};
pub(crate) use latex::glyphs;
pub(crate) use letters::{Names, is_letter};
pub(crate) use limits::{MAX_INPUT_BYTES, MAX_NODES, MAX_NUMERAL};
pub(crate) use naming::is_plain_name;
pub(crate) use notes::NoteKind;
pub(crate) use numerals::numeral;
pub(crate) use print::{Piece, Printer};
pub use program::Program;
pub(crate) use program::{NamedText, ParseOptions, VERBATIM};
pub(crate) use reader::Reader;
pub(crate) use recursion::Lets;
pub(crate) use source_map::{Location, Owner, SourceMap, Writing};
pub(crate) use token::canonical_name;

#[cfg(test)]
mod tests;
