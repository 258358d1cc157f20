//! Text to terms and back: the reader, definitions, the prelude, diagnostics and the printer.

mod decode;
mod definitions;
mod diagnostic;
mod letters;
mod naming;
mod parser;
mod print;
mod reader;
mod resolve;
pub(crate) mod text;
mod token;

pub(crate) use decode::{decode, unix_lines};
pub(crate) use definitions::{Abbreviations, Definitions};
pub use diagnostic::SyntaxError;
pub(crate) use letters::Names;
pub(crate) use naming::is_plain_name;
pub(crate) use print::{Piece, Printer};
pub(crate) use reader::{Document, MAX_INPUT_BYTES, MAX_NODES, Reader, Written};
pub(crate) use token::canonical_name;

#[cfg(test)]
mod tests;
