//! The Stack pane: the call that the run is in, its caller, and so on up.

use ratatui::layout::Rect;

use super::term_detail;
use crate::text::{counted, harmless};
use crate::tui::input::{Action, Pane, Target};
use crate::tui::model::Debugger;
use crate::tui::widgets::{Canvas, Role, Spans, Theme, padded, take_top};

/// The text of a call, with the name of its function set off.
pub(crate) fn call_spans(theme: &Theme, text: &str) -> Spans {
    let text = harmless(text);
    let (name, arguments) = text.split_at(text.find(' ').unwrap_or(text.len()));
    vec![theme.span(Role::Name, name), theme.plain(arguments)]
}

/// The rows inside the pane that show all of it.
pub(crate) fn rows(debugger: &Debugger) -> usize {
    match debugger.panels.scope.get() {
        Ok(scope) if scope.depth > 0 => scope.depth + 1,
        Ok(_) if debugger.can_step() => 2,
        // The answer, or the reason that there are no frames.
        _ => 4,
    }
}

pub(crate) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
    let (theme, sources) = (canvas.theme, debugger.sources());
    let scope = debugger.scope();
    let depth = scope.as_ref().map_or(0, |scope| scope.depth);
    let calls = if depth > 0 { counted(depth, "call") } else { String::new() };
    let inside = canvas.pane(area, Pane::STACK, &calls);
    // With the Term pane out of sight, this is where the answer shows.
    let (room, rows) = (padded(inside).width.into(), inside.height.into());
    let answer = term_detail::answer(theme, canvas.keymap, debugger, room, rows);
    if !answer.is_empty() && debugger.live.is_none() {
        return canvas.lines(&mut padded(inside), answer);
    }
    let scope = match scope {
        Ok(scope) if depth > 0 => scope,
        Ok(_) if debugger.can_step() => {
            let key = canvas.keymap.label(Action::NextCall);
            let text = format!("The run is in no call. {key} runs to the next one.");
            return canvas.remark(inside, text, 3);
        }
        Ok(_) => {
            return canvas.remark(inside, "The run is in no call.", 3);
        }
        Err(why) => return canvas.remark(inside, why, 5),
    };
    let cursor = &debugger.selection.frame;
    let mut rows = inside;
    for index in cursor.window(depth + 1, inside.height.into()) {
        let (left, right) = match scope.frames.get(index) {
            Some((call, _)) => {
                let line = sources.line_label(call.site) + " ";
                let room = usize::from(inside.width).saturating_sub(line.len() + 2);
                (call_spans(theme, &call.fitted(room)), vec![theme.dim(line)])
            }
            None => (vec![theme.dim(if index == depth { "main" } else { "…" })], Vec::new()),
        };
        let (row, target) = (take_top(&mut rows, 1), Target::Row(Pane::STACK, index));
        canvas.item(row, target, index == cursor.selected, (left, right));
    }
}
