//! The History pane: the steps of the current line, and where other branches leave it. For a program, its last calls.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{stack, summary};
use crate::rewrite::Move;
use crate::session::{Place, Session};
use crate::text::{clipped, counted, grouped};
use crate::tui::input::{Pane, Target};
use crate::tui::model::Debugger;
use crate::tui::widgets::{self, Canvas, Role, Spans, Theme, padded, take_top};

/// A step of the line, or a branch that leaves it after the step above.
enum Row {
    Step(u64),
    Branch(usize, Move, Place),
}

/// The rows inside the pane that show all of it.
pub(crate) fn rows(debugger: &Debugger) -> usize {
    let session = &debugger.session;
    debugger.folded().row(session.end()).saturating_add(session.history.branch_count())
}

/// Draws the frame of the pane, and gives the area inside it.
fn frame(canvas: &mut Canvas<'_>, area: Rect, session: &Session) -> Rect {
    let branches = match session.history.branch_count() {
        1 => String::new(),
        count => format!("branch {} ({count} in all) · ", session.line()),
    };
    canvas.pane(area, Pane::HISTORY, &format!("{branches}{}", counted(session.end(), "step")))
}

/// The number of `step` in `digits` columns, with a mark if it `is_current`.
fn numbered(theme: &Theme, step: u64, digits: usize, is_current: bool) -> Spans {
    let (mark, role) = if is_current { ("●", Role::Marker) } else { (" ", Role::Dim) };
    vec![theme.span(Role::Marker, mark), theme.span(role, format!(" {:>digits$} ", grouped(step)))]
}

/// Draws the pane as the last calls up to the current step, each with the step that made it.
pub(crate) fn draw_calls(canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
    let (theme, current) = (canvas.theme, debugger.step());
    let mut inside = padded(frame(canvas, area, &debugger.session));
    let calls = match debugger.scope() {
        Ok(scope) => &scope.recent_calls,
        Err(why) => return canvas.text(&mut inside, &[theme.dim(why)], 1),
    };
    let digits = grouped(current).len();
    let row = |step, text: Spans| [numbered(theme, step, digits, step == current), text].concat();
    let room = usize::from(inside.width).saturating_sub(digits + 3);
    let mut rows: Vec<Spans> = calls
        .iter()
        .filter_map(|call| Some(row(call.step?, stack::call_spans(theme, &call.fitted(room)))))
        .collect();
    let words = match calls.first().and_then(|call| call.step) {
        Some(step) if step == current => None,
        Some(step) => Some(format!("{} later", counted(current - step, "step"))),
        None => Some("no call so far".into()),
    };
    rows.splice(..0, words.map(|words| row(current, vec![theme.dim(words)])));
    rows.truncate(inside.height.into());
    rows.reverse();
    canvas.lines(&mut inside, rows);
}

pub(crate) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
    let (theme, session) = (canvas.theme, &debugger.session);
    let (history, line, end) = (&session.history, session.line(), session.end());
    let mut inside = frame(canvas, area, session);
    let height = usize::from(inside.height);
    let mut rows = Vec::new();
    let (folded, cursor) = (debugger.folded(), &debugger.selection.step);
    let selected = folded.step(folded.row(cursor.selected as u64));
    let window = cursor.window_around(folded.row(selected), folded.row(end) + 1, height);
    for step in window.map(|row| folded.step(row)) {
        let (place, own) = (history.place(line, step), history.place(line, step + 1).branch);
        let others = history.continuations(place).filter(|&(branch, _)| branch != own);
        rows.push(Row::Step(step));
        rows.extend(others.map(|(branch, next)| Row::Branch(branch, next, place)));
    }
    let is_selected = |row: &Row| matches!(row, Row::Step(step) if *step == selected);
    let anchor = rows.iter().position(is_selected).unwrap_or(0);
    let skipped =
        (anchor + 2).saturating_sub(height).min(rows.len().saturating_sub(height)).min(anchor);
    let digits = grouped(end).len();
    for row in rows.into_iter().skip(skipped).take(height) {
        let area = take_top(&mut inside, 1);
        match row {
            Row::Step(step) => {
                let (mut left, mut right) = step_row(theme, debugger, step, digits, area.width);
                if let Some(one) = folded.ending_at(step) {
                    left.truncate(2);
                    left.extend([
                        theme.span(Role::Rule, format!("▸ {}", one.label)),
                        theme.dim(format!(": {}", counted(step - one.from, "step"))),
                    ]);
                }
                let is_marked = debugger.mark == Some(history.place(line, step));
                right.extend(is_marked.then(|| theme.span(Role::Marker, "marked ")));
                let is_selected = step == selected && canvas.focus == Pane::HISTORY;
                canvas.item(
                    area,
                    Target::Row(Pane::HISTORY, step as usize),
                    is_selected,
                    (left, right),
                );
            }
            Row::Branch(branch, next, from) => {
                let how = match next {
                    Move::Step(step) => step.rule.name(),
                    Move::Run { strategy, .. } => strategy.name(),
                };
                let steps = counted(history.end(branch) - from.step, "step");
                let text = format!("{:digits$}  ├─ branch {branch}: {how}, {steps}", "");
                canvas.item(area, Target::Branch(branch), false, vec![theme.dim(text)]);
            }
        }
    }
}

fn step_row(
    theme: &Theme,
    debugger: &Debugger,
    step: u64,
    digits: usize,
    width: u16,
) -> (Spans, Spans) {
    let (session, history_rows) = (&debugger.session, &debugger.panels.history_rows);
    let known = history_rows.get(session, step);
    let (history, line, current) = (&session.history, session.line(), session.current().step);
    let [role, rule_role] = if step > current { [Role::Dim; 2] } else { [Role::Text, Role::Rule] };
    let summary = known.and_then(|known| known.summary.as_ref());
    let rule = summary.map_or("", |summary| summary.rule.name());
    let term = known.and_then(|known| known.term.as_ref());
    let mut left = numbered(theme, step, digits, step == current);
    left.push(theme.span(rule_role, format!("{rule:<4} ")));
    let twin = term.and_then(|term| history.twin(line, step, term.fingerprint)).map(|twin| {
        let same = format!("as step {}", grouped(twin.step));
        match history.passes(line, twin) {
            true => theme.span(Role::Warning, format!("↺ {same} ")),
            false => theme.span(Role::Good, format!("◆ {same} of branch {} ", twin.branch)),
        }
    });
    let has_note = history.notes.contains_key(&history.place(line, step));
    let note = has_note.then(|| theme.span(Role::Note, "✎ "));
    let mut right: Spans = twin.into_iter().chain(note).collect();
    let room = usize::from(width).saturating_sub(widgets::width(&left) + 1);
    match (term, summary, known) {
        (Some(term), ..) if summary.is_none() || term.preview.width() <= room => {
            left.push(theme.span(role, &term.preview))
        }
        (_, Some(done), _) => {
            let sources = session.sources();
            let owner = Some(sources.owner(done.charged))
                .filter(|&owner| owner != "main" || sources.has_own_definitions());
            right.splice(..0, owner.map(|owner| theme.span(Role::Name, clipped(owner, 12) + " ")));
            let room = room.saturating_sub(widgets::width(&right) + 1);
            left.extend(summary::spans(theme, done, role, room));
        }
        (.., Some(known)) => left.push(theme.dim(counted(known.size, "node"))),
        (.., None) => left.push(theme.dim(history_rows.placeholder())),
    }
    (left, right)
}
