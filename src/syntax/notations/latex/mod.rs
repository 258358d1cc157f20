//! Mathematical LaTeX: telling it from plain text, and transcribing it.

mod commands;
mod evidence;
pub(crate) mod glyphs;
mod markup;
mod transcribe;

pub(in crate::syntax) use evidence::{is_latex, operator_lookalike};
pub(in crate::syntax) use transcribe::transcribe;
