//! A reduction sequence as text, which `check` reads back.

use std::collections::BTreeSet;
use std::io::Write;

use super::ExportError;
use super::rows::{Arrow, Rows, must_be_verbatim};
use crate::session::Session;
use crate::syntax::VERBATIM;
use crate::text::{counted, harmless};

/// What the sequence needs before it: how to read it, and the definitions of `names`.
pub(super) fn definitions(
    session: &Session,
    names: &BTreeSet<String>,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    if must_be_verbatim(session) {
        writeln!(out, "--{VERBATIM}")?;
    }
    for name in names {
        let definitions = &session.start.definitions;
        let own = definitions.named_by_user().find(|own| own.0 == name).map(|own| own.1);
        if let Some(term) = own.or_else(|| definitions.get(name)) {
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
