//! A reduction sequence as text, which `check` reads back.

use std::collections::BTreeSet;
use std::io::Write;

use super::ExportError;
use super::rows::{Arrow, Rows};
use crate::session::Session;
use crate::session::input::VERBATIM;
use crate::syntax::is_plain_name;
use crate::syntax::text::{counted, harmless};
use crate::term::Flat;

/// What the sequence needs before it: how to read it, and the definitions of `names`.
pub(super) fn definitions(
    session: &Session,
    names: &BTreeSet<String>,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    if !Flat::of(&session.origin.term).free_names().into_iter().all(is_plain_name) {
        writeln!(out, "{VERBATIM}")?;
    }
    for name in names {
        if let Some(term) = session.origin.definitions.get(name) {
            writeln!(out, "{name} = {term}")?;
        }
    }
    Ok(())
}

pub(super) fn sequence(rows: Rows<'_>, out: &mut dyn Write) -> Result<(), ExportError> {
    for row in rows {
        let row = row?;
        let term = row.printer().display();
        match row.arrow {
            None => writeln!(out, "{term}")?,
            Some(arrow @ Arrow::Run(_, count)) => {
                writeln!(out, "->{arrow} {term}  -- {}", counted(count, "step"))?
            }
            Some(arrow) => writeln!(out, "->{arrow} {term}")?,
        }
        if let Some(note) = &row.note {
            writeln!(out, "  -- {}", harmless(note))?;
        }
    }
    Ok(())
}
