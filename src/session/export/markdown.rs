//! A reduction sequence as a Markdown table.

use super::rows::Row;
use crate::syntax::text::harmless;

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

pub(super) fn table(rows: &[Row]) -> String {
    let noted = rows.iter().any(|row| row.note.is_some());
    let note_cell = |text: &str| if noted { format!(" {text} |") } else { String::new() };
    let mut table = format!(
        "| step | rule | term |{}\n| ---: | --- | --- |{}\n",
        note_cell("note"),
        note_cell("---")
    );
    for row in rows {
        let rule = row.arrow.map(|arrow| escaped(&arrow.to_string())).unwrap_or_default();
        let note = note_cell(&escaped(row.note.as_deref().unwrap_or_default()));
        // No term holds a backquote or a bar.
        table += &format!("| {} | {rule} | `{}` |{note}\n", row.place.step, row.printer().text());
    }
    table
}
