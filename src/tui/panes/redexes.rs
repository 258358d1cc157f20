//! The Redexes pane: every enabled redex, grouped by rule, the strategy's first.

use ratatui::layout::Rect;

use crate::rewrite::{NextRule, Rule, Step, Strategy};
use crate::text::{grouped, joined};
use crate::tui::input::Pane;
use crate::tui::model::{Debugger, RedexList, ShownTerm};
use crate::tui::widgets::{
    Canvas, Cursor, GroupedList, Heading, Marks, Role, Spans, padded, take_bottom, wrap,
};

pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    cursor: &Cursor,
    shows_unfolding: bool,
) {
    let (theme, strategy, selected) =
        (canvas.theme, debugger.session.strategy, debugger.selected_index());
    let panel = debugger.redex_panel();
    let total = panel.map_or_else(String::from, |(list, _)| grouped(list.redexes.len() as u64));
    let mut inside = canvas.pane(area, Pane::REDEXES, &format!("{strategy} · {total}"));
    let Ok((list, whole)) = panel else { return draw_next(canvas, inside, debugger, &total) };
    if list.redexes.is_empty() {
        return canvas.text(&mut padded(inside), &[theme.span(Role::Dim, "No rule applies.")], 1);
    }
    if let Some(blocked) = list.blocked.as_ref().filter(|_| inside.height > 4) {
        let lines = wrap(
            &[theme.span(Role::Dim, blocked)],
            padded(inside).width.into(),
            usize::from(inside.height) / 2,
        );
        canvas.lines(&mut padded(take_bottom(&mut inside, lines.len())), lines);
    }
    let (marks, room) = (Marks::none(theme, &whole.flat), usize::from(inside.width));
    let heading = |group: usize, _| {
        let group = list.groups[group];
        let (role, mark) = if group.allowed { (Role::Rule, "●") } else { (Role::Dim, "○") };
        Heading::Row(vec![
            theme.span(role, format!(" {mark} {}", group.rule)),
            theme.span(Role::Dim, format!(" ({})", grouped(group.len as u64))),
        ])
    };
    let starts = list.groups.iter().map(|group| group.start).collect();
    GroupedList { starts, len: list.redexes.len(), selected }.draw(
        canvas,
        inside,
        (Pane::REDEXES, cursor),
        heading,
        |index| {
            let step = list.redexes[index];
            let number = theme
                .span(if index < 9 { Role::Key } else { Role::Dim }, format!("{:>2} ", index + 1));
            let left = [vec![number], preview(&marks, whole, step, room)].concat();
            let tags = vec![match list.copies.projects(step) {
                _ if !shows_unfolding => {
                    theme.span(Role::Dim, tags(list, step, strategy, room * 2 / 5))
                }
                0 => theme.span(Role::Dim, "no β "),
                count => theme.span(Role::Good, format!("{} β ", grouped(count))),
            }];
            (left, tags)
        },
    );
}

/// The strategy's own redex, which is known before the others are.
fn draw_next(canvas: &mut Canvas<'_>, inside: Rect, debugger: &Debugger, placeholder: &str) {
    let (theme, mut lines) = (canvas.theme, Vec::new());
    if let NextRule::Step(rule) = debugger.shown.next_rule {
        lines.push(vec![theme.span(Role::Rule, format!("● {rule}"))]);
        lines.extend(debugger.panels.preview.get().map(|preview| {
            vec![theme.span(Role::Text, format!("  {}", preview.summary.redex.join(" ")))]
        }));
    }
    lines.push(vec![theme.span(Role::Dim, format!("the others: {placeholder}"))]);
    canvas.lines(&mut padded(inside), lines);
}

/// The redex; of a cut, only its brackets.
fn preview(marks: &Marks<'_>, shown: &ShownTerm, step: Step, room: usize) -> Spans {
    if shown.flat.kind(step.at).is_cut() && step.rule != Rule::Unfold {
        return marks
            .brackets(step.at, marks.print(shown.printer(shown.flat.right(step.at), None), room));
    }
    marks.print(shown.printer(step.at, Some(step.at)), room)
}

/// The strategies that allow `step`, the current one first, as many as fit `room` columns.
fn tags(list: &RedexList, step: Step, current: Strategy, room: usize) -> String {
    let mut strategies = list.choices.strategies(step);
    strategies.sort_by_key(|&strategy| strategy != current);
    let text = |shown: usize| match strategies.len() - shown {
        0 => joined(&strategies, " ") + " ",
        more => format!("{} +{more} ", joined(&strategies[..shown], " ")),
    };
    (2..=strategies.len())
        .rev()
        .map(text)
        .find(|text| text.len() <= room)
        .unwrap_or_else(|| text(strategies.len().min(1)))
}
