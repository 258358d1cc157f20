//! The CL measure pane: the multiset, how the last step changed it, and a plot of its course.

use std::cmp::Ordering;

use ratatui::layout::Rect;

use super::levels::Subject;
use crate::measure::{Measures, Object};
use crate::text::{counted, joined};
use crate::tui::input::Pane;
use crate::tui::model::Measured;
use crate::tui::widgets::{Canvas, Cursor, Role, padded, plot, take_top};

/// The columns of the frame's top that are not for the plot.
const BESIDE_PLOT: usize = 25;

/// The rows inside the pane that show all of it.
pub(crate) fn rows(measured: Option<&Measured>) -> usize {
    let Some(Measured { measures: Measures { cl, change, .. }, .. }) = measured else {
        return usize::MAX;
    };
    cl.0.len().max(1) + change.iter().filter(|change| !change.removed.is_empty()).count()
}

/// `course` is CL at the steps up to the current one.
pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    Subject { flat, names, measured, placeholder }: Subject<'_>,
    cursor: &Cursor,
    course: &[&[Object]],
) {
    let theme = canvas.theme;
    let remark = match measured {
        Some(Measured { measures: Measures { change: Some(change), .. }, .. }) => {
            let verdict = match change.order {
                Ordering::Less => "↓ fell",
                Ordering::Equal => "= same",
                Ordering::Greater => "↑ grew",
            };
            let room = usize::from(area.width).saturating_sub(BESIDE_PLOT);
            let recent = &course[course.len().saturating_sub(room)..];
            format!("{} {verdict}", plot(recent)).trim_start().into()
        }
        Some(measured) => counted(measured.measures.cl.0.len(), "cut"),
        None => placeholder.into(),
    };
    let mut inside = canvas.pane(area, Pane::CL, &remark);
    let Some(Measured { measures: Measures { cl, change, .. }, .. }) = measured else { return };
    if let Some(change) =
        change.as_ref().filter(|change| !change.removed.is_empty() && inside.height > 1)
    {
        let removed = joined(change.removed.iter().take(inside.width.into()), " ");
        canvas.line(padded(take_top(&mut inside, 1)), Role::Dim, format!("- {removed}"));
    }
    if cl.0.is_empty() {
        canvas.remark(inside, "empty: the term has no cut", 1);
    }
    canvas.list(inside, Pane::CL, cursor, cl.0.len(), |index| {
        let (object, cut) = cl.0[index];
        let (role, sign) = if change.as_ref().is_some_and(|change| change.added[index]) {
            (Role::Changed, '+')
        } else {
            (Role::Text, ' ')
        };
        let object = theme.span(role, format!("{sign} {:<7} ", object.to_string()));
        vec![object, theme.dim(flat.brief_cut_with(cut, names))]
    });
}
