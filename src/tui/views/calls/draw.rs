//! Drawing the calls view.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::rows::Item;
use super::{CALLS, CallsView};
use crate::lock::locked;
use crate::machine::StopReason;
use crate::program::CallTree;
use crate::text::{counted, grouped};
use crate::tui::input::Action;
use crate::tui::model::Debugger;
use crate::tui::panes::source;
use crate::tui::panes::stack::call_spans;
use crate::tui::widgets::{Canvas, Role, Spans, Theme, padded, take_bottom, wrap};

/// From this width, the Source is beside the calls and not under them.
const SIDE_BY_SIDE: u16 = 130;
/// The rows of the Calls pane that are not the tree's: the frame, and a remark.
const OTHER_ROWS: usize = 3;

/// The most rows that the selected call is written out in.
const FULL_ROWS: usize = 3;
/// The columns of a row that are not its call, its result or its guides.
const ROW_EXTRAS: usize = 16;

fn equation(theme: &Theme, call: &str, result: &str) -> Spans {
    let result = vec![theme.dim(" = "), theme.span(Role::Cut, result)];
    [call_spans(theme, call), result].concat()
}

/// The areas of the calls and of the Source.
fn areas(area: Rect, debugger: &Debugger) -> [Rect; 2] {
    match area.width {
        _ if debugger.zoomed || area.height < 14 => [area, Rect::default()],
        SIDE_BY_SIDE.. => Layout::horizontal([Fill(3), Fill(2)]).areas(area),
        _ => Layout::vertical([Fill(1), Length(area.height * 3 / 8)]).areas(area),
    }
}

/// The rows that the tree has in `area`.
pub(super) fn tree_height(area: Rect, debugger: &Debugger) -> usize {
    usize::from(areas(area, debugger)[0].height).saturating_sub(OTHER_ROWS)
}

impl CallsView {
    pub(super) fn draw_panes(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        let [calls, source] = areas(area, debugger);
        if !source.is_empty() {
            source::draw(canvas, source, debugger, &self.source, &self.marks());
        }
        let (theme, sources) = (canvas.theme, debugger.sources());
        let (tree, records) = (locked(&self.tree), locked(&self.records));
        let of = self.filter.only.as_ref().map_or(String::new(), |name| format!(" of {name}"));
        let so_far = if tree.stop_reason.is_none() { " so far" } else { "" };
        let mut inside =
            canvas.pane(calls, CALLS, &format!("{}{of}{so_far}", counted(tree.total, "call")));
        let selected = self.folds.shown(&self.rows.outline, self.folds.cursor);
        let room = usize::from(padded(inside).width);
        let indent = 2 * (self.rows.outline.row(selected).depth as usize).min(room / 5);
        let whole = match self.selected() {
            Item::Call(step) => records.get(&step).map(|(record, _)| {
                record.call.fitted_with(&record.result, (room - room / 8) * FULL_ROWS)
            }),
            Item::Rest(_) | Item::Callers(_) => None,
        };
        // A call that is too long for its row is written out in the place of the remark.
        let remark = match whole
            .filter(|(call, result)| call.width() + result.width() + indent + ROW_EXTRAS > room)
        {
            Some((call, result)) => {
                let rows = FULL_ROWS.min(usize::from(inside.height) / 3);
                wrap(&equation(theme, &call, &result), room, rows)
            }
            None => vec![vec![self.remark(canvas, &tree, debugger)]],
        };
        let is_long = remark.len() > 1;
        canvas.footer(&mut inside, remark);
        canvas.divider(padded(take_bottom(&mut inside, usize::from(is_long))), Vec::new());
        canvas.tree(inside, CALLS, (&self.rows.outline, &self.folds), |index, _, room| {
            let step = match self.rows.items[index] {
                Item::Call(step) => step,
                Item::Rest(step) => {
                    let rest = tree.node(step).made.saturating_sub(tree.node(step).callees.len());
                    let rest = theme.dim(format!("… {}", counted(rest, "more call")));
                    return (vec![rest], Vec::new());
                }
                Item::Callers(step) => {
                    let callers = counted(tree.detached.get(&step).copied().unwrap_or(0), "call");
                    let gap = format!("… {callers} left out, each made by the one before");
                    return (vec![theme.span(Role::Warning, gap)], Vec::new());
                }
            };
            let (node, record) = (tree.node(step), records.get(&step).map(|(record, _)| record));
            let repeats = record.and_then(|record| record.repeats).map_or("", |_| "repeats  ");
            let line = sources.line_label(node.site) + " ";
            let room = room.saturating_sub(repeats.len() + line.len() + 2);
            let left = match (record, self.answer.get().filter(|_| step == 0)) {
                (Some(record), _) => {
                    let (call, value) = record.call.fitted_with(&record.result, room);
                    equation(theme, &call, &value)
                }
                (None, Some(answer)) => {
                    let value = answer.fitted(room.saturating_sub("main = ".len()));
                    equation(theme, &node.name, &value)
                }
                (None, None) => [call_spans(theme, &node.name), vec![theme.dim(" …")]].concat(),
            };
            (left, vec![theme.span(Role::Warning, repeats), theme.dim(line)])
        });
    }

    /// The row under the tree: what is most worth knowing about the calls as a whole.
    fn remark(&self, canvas: &Canvas<'_>, tree: &CallTree, debugger: &Debugger) -> Span<'static> {
        let strategy = debugger.session.strategy;
        let key = |action| canvas.keymap.label(action);
        let steps = counted(tree.steps, "step");
        let warning = match (self.repeat.get(), tree.stop_reason) {
            (Some(repeat), _) if self.selected() != Item::Call(repeat.step) => {
                let (call, key) = (repeat.call.fitted(30), key(Action::NextRedex));
                format!("{call} repeats one of its callers; {key} goes there.")
            }
            (Some(_), _) => "This call has the same arguments as one of its callers.".into(),
            _ if self.reading.is_too_large() || self.path.is_too_large() => {
                "Some calls are over the memory limit.".into()
            }
            (_, None) => return canvas.theme.dim(format!("Looking for calls: {steps}…")),
            (_, Some(StopReason::Steps | StopReason::Memory)) => {
                format!("These are the calls of the first {steps}; the run goes on.")
            }
            _ if strategy.strong_form() != strategy => {
                let key = key(Action::Answer);
                format!("{strategy} stops at a λ; {key} lists the calls up to the answer.")
            }
            _ => return canvas.theme.dim(self.advice(tree, &key(Action::Names))),
        };
        canvas.theme.span(Role::Warning, warning)
    }

    /// The remark when there is nothing to warn of. `key` lists the hidden calls.
    fn advice(&self, tree: &CallTree, key: &str) -> String {
        match (tree.total, self.selected()) {
            (0, _) => {
                format!("No such call is made; {key} lists the prelude and constructors too.")
            }
            (_, Item::Call(step @ 1..)) => {
                format!("This call is made at step {} of {}.", grouped(step), grouped(tree.steps))
            }
            _ => "The mistake is in a wrong call whose callees are all right.".into(),
        }
    }
}
