//! A reduction sequence as text, which `check` reads back.

use std::collections::BTreeSet;

use super::rows::{Arrow, Row};
use crate::session::Session;
use crate::session::input::VERBATIM;
use crate::syntax::text::{counted, harmless};
use crate::syntax::{Piece, is_plain_name};

pub(super) fn sequence(session: &Session, rows: &[Row]) -> String {
    let mut lines = Vec::new();
    let verbatim = !rows[0].flat.free_names().into_iter().all(is_plain_name);
    lines.extend(verbatim.then(|| VERBATIM.to_owned()));
    let label = |(piece, _)| if let Piece::Label(name) = piece { Some(name) } else { None };
    let labels: BTreeSet<&str> =
        rows.iter().flat_map(|row| row.printer().filter_map(label)).collect();
    let definitions =
        labels.into_iter().filter_map(|name| Some((name, session.origin.definitions.get(name)?)));
    lines.extend(definitions.map(|(name, term)| format!("{name} = {term}")));
    for row in rows {
        let term = row.printer().text();
        lines.push(match row.arrow {
            None => term,
            Some(arrow @ Arrow::Run(_, count)) => {
                format!("->{arrow} {term}  -- {}", counted(count, "step"))
            }
            Some(arrow) => format!("->{arrow} {term}"),
        });
        lines.extend(row.note.iter().map(|note| format!("  -- {}", harmless(note))));
    }
    lines.join("\n") + "\n"
}
