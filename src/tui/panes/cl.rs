//! The CL measure pane: the multiset, how the last step changed it, and a plot of its course.

use std::cmp::Ordering;

use ratatui::layout::Rect;

use crate::measure::Object;
use crate::syntax::text::{counted, joined};
use crate::tui::canvas::{Canvas, Pane, padded, take_top};
use crate::tui::cursor::Cursor;
use crate::tui::measures::{Measured, Measures};
use crate::tui::theme::Role;

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A bar for each value, as high as its rank among them. Multisets and triples have an order but
/// no magnitude, and ranks show just that: every rise and every fall.
pub(in crate::tui) fn plot<T: Ord>(values: &[T]) -> String {
    let mut ranked: Vec<&T> = values.iter().collect();
    ranked.sort();
    ranked.dedup();
    let bar = |value| {
        BARS[ranked.partition_point(|&other| other < value) * (BARS.len() - 1)
            / (ranked.len() - 1).max(1)]
    };
    values.iter().map(bar).collect()
}

/// `course` is CL at the steps up to the current one.
pub(in crate::tui) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    Measured { flat, names, measures, placeholder }: Measured<'_>,
    cursor: &mut Cursor,
    course: &[&[Object]],
) {
    let theme = canvas.theme;
    let total =
        measures.map_or(placeholder.into(), |measures| counted(measures.cl.0.len() as u64, "cut"));
    let mut inside = canvas.frame(area, Some(Pane::Cl), "CL measure", &total);
    let Some(Measures { cl, change, .. }) = measures else { return };
    let room = usize::from(inside.width);
    if let Some(change) = change {
        let (role, verdict) = match change.order {
            Ordering::Less => (Role::Good, "↓ fell"),
            Ordering::Equal => (Role::Text, "= same"),
            Ordering::Greater => (Role::Warning, "↑ grew"),
        };
        let verdict =
            vec![theme.span(role, verdict), theme.span(Role::Dim, format!(" ({})", change.rule))];
        let recent = &course
            [course.len().saturating_sub(room.saturating_sub(12 + change.rule.name().len()))..];
        canvas.row(
            padded(take_top(&mut inside, 1)),
            verdict,
            vec![theme.span(Role::Bar, plot(recent))],
        );
        if !change.removed.is_empty() {
            let removed = theme
                .span(Role::Dim, format!("- {}", joined(change.removed.iter().take(room), " ")));
            canvas.row(padded(take_top(&mut inside, 1)), vec![removed], Vec::new());
        }
    }
    if cl.0.is_empty() {
        canvas.text(&mut padded(inside), &[theme.span(Role::Dim, "[ ]  the term is pure")], 1);
    }
    canvas.list(inside, Pane::Cl, cursor, cl.0.len(), |index| {
        let (object, cut) = cl.0[index];
        let (role, sign) = if change.as_ref().is_some_and(|change| change.added[index]) {
            (Role::Changed, '+')
        } else {
            (Role::Text, ' ')
        };
        (
            vec![
                theme.span(role, format!("{sign} {:<7} ", object.to_string())),
                theme.span(Role::Dim, flat.brief_cut_with(cut, names)),
            ],
            Vec::new(),
        )
    });
}
