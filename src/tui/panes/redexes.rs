//! The Redexes pane: a row for each enabled redex, and a column for each strategy that may allow it.

use ratatui::layout::Rect;

use crate::rewrite::{NextRule, Rule, Step, Strategy};
use crate::text::{grouped, joined};
use crate::tui::input::{Pane, Target};
use crate::tui::model::{Debugger, ShownTerm};
use crate::tui::widgets::{Canvas, Cursor, Marks, Role, Spans, Theme, padded, take_top, wrap};

/// The strategies of the paper, which have a column whatever the current one is.
const OF_THE_PAPER: [Strategy; 3] = [Strategy::Flneed, Strategy::Name, Strategy::R];
/// The columns of the frame's top that are not for the names of the strategies.
const BESIDE_NAMES: usize = 14;
/// The most rows that it takes to say why a distributor has no redex.
const BLOCKED_ROWS: usize = 3;

/// The strategies that have a column, the current one first.
pub(crate) fn columns(current: Strategy) -> Vec<Strategy> {
    let others = OF_THE_PAPER.into_iter().filter(|&other| other != current);
    [current].into_iter().chain(others).collect()
}

/// Whether the names of the columns need a row of their own in a pane of this `width`.
fn has_heading(debugger: &Debugger, width: u16) -> bool {
    joined(columns(debugger.session.strategy), " ").len() + BESIDE_NAMES > width.into()
}

fn why_blocked(theme: &Theme, debugger: &Debugger, width: u16) -> Vec<Spans> {
    let blocked = debugger.listed_redexes().and_then(|list| list.blocked.as_ref());
    let room = usize::from(width).saturating_sub(4);
    wrap(blocked.map(|text| theme.dim(text)).as_slice(), room, BLOCKED_ROWS)
}

/// What the author of a document has written as the next term, if that is wrong.
fn authors_line(theme: &Theme, debugger: &Debugger, width: u16) -> Vec<Spans> {
    let claim = debugger.files.claim.as_ref().zip(debugger.shown.whole_flat());
    let Some((line, written)) = claim.and_then(|(claim, flat)| claim.wrong_line_after(flat.root()))
    else {
        return Vec::new();
    };
    let spans = [theme.span(Role::Error, format!("✗ line {line} has ")), theme.plain(written)];
    wrap(&spans, usize::from(width).saturating_sub(4), BLOCKED_ROWS)
}

/// The rows inside the pane that show all of it, at this `width`.
pub(crate) fn rows(theme: &Theme, debugger: &Debugger, width: u16) -> usize {
    let Ok((list, _)) = debugger.redex_panel() else { return usize::MAX };
    let heading = usize::from(list.redexes.is_empty() || has_heading(debugger, width));
    let remarks =
        why_blocked(theme, debugger, width).len() + authors_line(theme, debugger, width).len();
    heading + list.redexes.len() + remarks
}

pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    cursor: &Cursor,
    shows_unfolding: bool,
) {
    let (theme, strategies, panel) =
        (canvas.theme, columns(debugger.session.strategy), debugger.redex_panel());
    let names = if shows_unfolding { "β steps".into() } else { joined(&strategies, " ") };
    let has_rows = panel.is_ok_and(|(list, _)| !list.redexes.is_empty());
    let has_heading = has_rows && has_heading(debugger, area.width);
    let mut inside =
        canvas.pane(area, Pane::REDEXES, if has_rows && !has_heading { &names } else { "" });
    let (list, whole) = match panel {
        Ok(panel) => panel,
        Err(placeholder) => return draw_next(canvas, inside, debugger, placeholder),
    };
    canvas.corner(take_top(&mut inside, usize::from(has_heading)), names + " ");
    let mut blocked =
        [authors_line(theme, debugger, area.width), why_blocked(theme, debugger, area.width)]
            .concat();
    blocked.truncate(usize::from(inside.height).saturating_sub(list.redexes.len().clamp(1, 3)));
    canvas.footer(&mut inside, blocked);
    if !has_rows {
        return canvas.remark(inside, "No rule applies.", 1);
    } else if list.redexes.len() > inside.height.into() && inside.height > 1 {
        let total = theme.dim(format!("{} in all", grouped(list.redexes.len())));
        canvas.footer(&mut inside, vec![vec![total]]);
    }
    let (marks, selected) = (Marks::none(theme, &whole.flat), debugger.selected_index());
    let window =
        cursor.window_around(selected.unwrap_or(0), list.redexes.len(), inside.height.into());
    let digits = window.end.to_string().len();
    let rules =
        list.redexes[window.clone()].iter().map(|step| step.rule.name().len()).max().unwrap_or(0);
    for index in window {
        let step = list.redexes[index];
        let number = if index < 9 { Role::Key } else { Role::Dim };
        let rule = if list.choices.allows(strategies[0], step) { Role::Rule } else { Role::Dim };
        let mut left = vec![
            theme.span(number, format!("{:>digits$} ", index + 1)),
            theme.span(rule, format!("{:<rules$} ", step.rule.name())),
        ];
        left.extend(preview(&marks, whole, step, inside.width.into()));
        // Each mark stands under the last letter of its strategy.
        let mark = |(column, strategy): (usize, &Strategy)| {
            let (width, role) =
                if column == 0 { (1, Role::Rule) } else { (strategy.name().len(), Role::Text) };
            match list.choices.allows(*strategy, step) {
                true => theme.span(role, format!("{:>width$} ", "●")),
                false => theme.dim(format!("{:>width$} ", "·")),
            }
        };
        let right = match list.copies.projects(step) {
            _ if !shows_unfolding => strategies.iter().enumerate().map(mark).collect(),
            0 => vec![theme.dim("no β ")],
            count => vec![theme.span(Role::Good, format!("{} β ", grouped(count)))],
        };
        let (row, target) = (take_top(&mut inside, 1), Target::Row(Pane::REDEXES, index));
        canvas.item(row, target, Some(index) == selected, (left, right));
    }
}

/// The strategy's own redex, which is known before the others are.
fn draw_next(canvas: &mut Canvas<'_>, inside: Rect, debugger: &Debugger, placeholder: &str) {
    let (theme, mut lines) = (canvas.theme, Vec::new());
    if let NextRule::Step(rule) = debugger.shown.next_rule {
        lines.push(vec![theme.span(Role::Rule, format!("● {rule}"))]);
        lines.extend(
            debugger
                .panels
                .preview
                .get()
                .map(|preview| vec![theme.plain(format!("  {}", preview.summary.redex.join(" ")))]),
        );
    }
    let heading = if lines.is_empty() { "all redexes:" } else { "other redexes:" };
    let rest = [theme.dim(format!("{heading} {placeholder}"))];
    lines.extend(wrap(&rest, padded(inside).width.into(), 2));
    canvas.lines(&mut padded(inside), lines);
}

/// The redex; of a cut, only its brackets; of an occurrence, the subterm around it.
fn preview(marks: &Marks<'_>, shown: &ShownTerm, step: Step, room: usize) -> Spans {
    if let Some(around) = shown.flat.parent(step.at).filter(|_| step.rule == Rule::Linear) {
        let tint = Box::new(|at| (at == step.at).then_some(Role::Variable));
        let top = if shown.flat.kind(around).is_cut() { step.at } else { around };
        return Marks { tint, ..Marks::none(marks.theme, marks.flat) }
            .print(shown.printer(top, None), room);
    }
    if shown.flat.kind(step.at).is_cut() && step.rule != Rule::Unfold {
        return marks
            .brackets(step.at, marks.print(shown.printer(shown.flat.right(step.at), None), room));
    }
    marks.print(shown.printer(step.at, Some(step.at)), room)
}
