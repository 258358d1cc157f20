//! The reader of LaTeX, in stages: the regions of a document, their macros, and their formulas as plain text.
//!
//! A text that is pasted is one region.

mod commands;
mod evidence;
mod expansion;
pub(crate) mod glyphs;
mod macros;
mod markup;
mod regions;
mod tokens;
mod transcribe;

pub(in crate::syntax) use evidence::{is_latex, operator_lookalike, uses_macros};
pub(crate) use macros::Macros;
pub(in crate::syntax) use markup::has_arrow;
pub(crate) use regions::LeftOut;
pub(in crate::syntax) use regions::{Includes, Scanner, formula_in};
pub(in crate::syntax) use transcribe::{
    ASIDE, UNREADABLE, WIDE_SPACE, transcribe, transcribe_in_document,
};
