//! The Locals pane: the variables of the selected frame, by their names in the source.

use ratatui::layout::Rect;

use crate::text::harmless;
use crate::tui::input::Pane;
use crate::tui::model::Debugger;
use crate::tui::widgets::{Canvas, Cursor, Role, Spans, led_by, padded, width, wrap};

/// The columns between two variables on one row.
const GAP: usize = 3;

/// The rows inside the pane that show all of it, at this `width`.
pub(crate) fn rows(debugger: &Debugger, width: u16) -> usize {
    let room = usize::from(width).saturating_sub(4).max(1);
    let locals = debugger.panels.scope.get().map_or(&[][..], |scope| &scope.locals);
    let longest =
        locals.iter().map(|(name, value)| format!("{name} = {value}").chars().count()).max();
    locals.len() * longest.unwrap_or(0).div_ceil(room).min(2)
}

pub(crate) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger, cursor: &Cursor) {
    let (theme, panel) = (canvas.theme, &debugger.panels.scope);
    let scope = debugger.scope().ok().filter(|_| panel.has_locals());
    let frame = scope.map(|scope| {
        scope.frames.get(debugger.selection.frame.selected).map_or("main", |(call, _)| &call.name)
    });
    let remark = frame.map(|name| format!("of {}", harmless(name))).unwrap_or_default();
    let inside = canvas.pane(area, Pane::LOCALS, &remark);
    let Some(scope) = scope else { return };
    if scope.locals.is_empty() {
        return canvas.remark(inside, "No variable is bound here.", 2);
    }
    let room = usize::from(padded(inside).width);
    // The rows that are to spare are shared out, for values that need them.
    let rows_each = (usize::from(inside.height) / scope.locals.len()).max(1);
    let variables = scope.locals.iter().map(|(name, value)| {
        let name = harmless(&name.to_string()).into_owned();
        let columns = room * rows_each - (rows_each - 1) * room / 5;
        let value = value.fitted(columns.saturating_sub(name.chars().count() + " = ".len()));
        vec![theme.span(Role::Cut, name), theme.dim(" = "), theme.plain(value)]
    });
    // Variables share rows only if they would not all show otherwise.
    let shares_rows = scope.locals.len() > inside.height.into() && canvas.focus != Pane::LOCALS;
    let mut rows: Vec<Spans> = Vec::new();
    for variable in variables {
        let has_room =
            |row: &&mut Spans| shares_rows && width(row) + GAP + width(&variable) <= room;
        match rows.last_mut().filter(has_room) {
            Some(row) => row.extend(led_by(theme.plain(" ".repeat(GAP)), variable)),
            None => rows.extend(wrap(&variable, room, rows_each)),
        }
    }
    if rows.len() > inside.height.into() {
        canvas.pane(area, Pane::LOCALS, &format!("{} {remark}", scope.locals.len()));
    }
    canvas.list(inside, Pane::LOCALS, cursor, rows.len(), |index| rows[index].clone());
}
