//! The Stack pane when it has the waiting variables: who waits for whom, innermost first.

use ratatui::layout::Rect;

use crate::text::{counted, grouped};
use crate::tui::input::Pane;
use crate::tui::model::Debugger;
use crate::tui::widgets::{Canvas, Cursor, Role};

pub(crate) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger, cursor: &Cursor) {
    let (theme, sources, here) = (canvas.theme, debugger.sources(), debugger.program_position());
    let mut inside = canvas.pane(area, Pane::STACK, &format!("{} waiting", grouped(here.height)));
    if here.stack.is_empty() {
        let text = if debugger.session.strategy.is_beta() {
            "This strategy makes no cuts, so nothing waits."
        } else {
            "No variable is waiting for its value."
        };
        return canvas.remark(inside, text, 3);
    }
    if here.left_out() > 0 && inside.height > 2 {
        let rest = theme.dim(format!("and {} further out", grouped(here.left_out())));
        canvas.footer(&mut inside, vec![vec![rest]]);
    }
    let room = usize::from(inside.width);
    canvas.list(inside, Pane::STACK, cursor, here.stack.len(), |index| {
        let frame = here.stack[index];
        let place = sources.locate(frame.origin).map(|at| {
            if room < 44 && !at.source.is_prelude {
                format!("{}:{}", at.owner, at.line)
            } else {
                at.label()
            }
        });
        let (name, meaning) =
            (frame.name.to_string(), sources.meaning(frame.name, frame.origin, room));
        // A copy's number tells it from the other copies.
        let (meaning, rest) = match &meaning {
            Some(meaning) => (meaning, name.strip_prefix(meaning.as_str()).unwrap_or_default()),
            None => (&name, ""),
        };
        let mut left = vec![theme.span(Role::Cut, meaning), theme.dim(rest)];
        left.extend(
            (frame.renamings > 1)
                .then(|| theme.dim(format!(" {}", counted(frame.renamings, "renaming")))),
        );
        (left, vec![theme.dim(place.unwrap_or_default() + " ")])
    });
}
