//! The CL measure pane: the multiset, how the last step changed it, and a plot of its course.

use std::cmp::Ordering;

use ratatui::layout::Rect;

use super::levels::Subject;
use crate::measure::{Measures, Object};
use crate::text::{counted, joined};
use crate::tui::input::Pane;
use crate::tui::model::Measured;
use crate::tui::widgets::{Canvas, Cursor, Role, padded, plot, take_top};

/// `course` is CL at the steps up to the current one.
pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    Subject { flat, names, measured, placeholder }: Subject<'_>,
    cursor: &Cursor,
    course: &[&[Object]],
) {
    let theme = canvas.theme;
    let total = measured
        .map_or(placeholder.into(), |measured| counted(measured.measures.cl.0.len() as u64, "cut"));
    let mut inside = canvas.pane(area, Pane::CL, &total);
    let Some(Measured { measures: Measures { cl, change, .. }, last }) = measured else { return };
    let room = usize::from(inside.width);
    if let (Some(change), Some(last), 2..) =
        (change, last, inside.height + u16::from(!cl.0.is_empty()))
    {
        let (role, verdict) = match change.order {
            Ordering::Less => (Role::Good, "↓ fell"),
            Ordering::Equal => (Role::Text, "= same"),
            Ordering::Greater => (Role::Warning, "↑ grew"),
        };
        let verdict =
            vec![theme.span(role, verdict), theme.span(Role::Dim, format!(" ({})", last.rule))];
        let recent = &course
            [course.len().saturating_sub(room.saturating_sub(12 + last.rule.name().len()))..];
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
    canvas.list(inside, Pane::CL, cursor, cl.0.len(), |index| {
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
