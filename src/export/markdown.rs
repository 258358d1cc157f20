//! A reduction sequence as a Markdown table.

use std::io::Write;

use super::ExportError;
use super::rows::Rows;
use crate::session::Session;
use crate::text::harmless;

/// `text` with nothing that Markdown or HTML would act on.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        _ if "\\`*_{}[]|!#~$@:".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    harmless(text).chars().map(escape).collect()
}

pub(super) fn table(
    session: &Session,
    rows: Rows<'_>,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let history = &session.history;
    let noted = history.notes.keys().any(|&place| history.passes(session.line(), place));
    let note_cell = |text: &str| if noted { format!(" {text} |") } else { String::new() };
    writeln!(out, "| step | rule | term |{}", note_cell("note"))?;
    writeln!(out, "| ---: | --- | --- |{}", note_cell("---"))?;
    for row in rows {
        let row = row?;
        let rule = row.arrow.map(|arrow| escaped(&arrow.to_string())).unwrap_or_default();
        let note = note_cell(&escaped(row.note.as_deref().unwrap_or_default()));
        // No term holds a backquote or a bar.
        writeln!(out, "| {} | {rule} | `{}` |{note}", row.place.step, row.printer().display())?;
    }
    Ok(())
}
