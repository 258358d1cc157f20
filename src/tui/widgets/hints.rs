//! The line of hints: the keys that work here and now, as they are bound.

use ratatui::layout::Rect;

use super::{Canvas, Role, padded, width};
use crate::tui::input::{Action, Target};

/// A key and what it does. The editor's keys are fixed, so they come as text.
pub(crate) enum Hint {
    Bound(Action, &'static str),
    Fixed(&'static str, &'static str),
}

impl Hint {
    /// The hints among `hints` that apply now.
    pub fn those(hints: &[(bool, Action, &'static str)]) -> Vec<Hint> {
        let applying = hints.iter().filter(|(applies, ..)| *applies);
        applying.map(|&(_, action, what)| Hint::Bound(action, what)).collect()
    }

    pub fn all(hints: &[(Action, &'static str)]) -> Vec<Hint> {
        hints.iter().map(|&(action, what)| Hint::Bound(action, what)).collect()
    }
}

/// Draws as many as fit: the most useful come first, and the last two are always shown.
pub(crate) fn draw_hints(canvas: &mut Canvas<'_>, area: Rect, hints: &[Hint]) {
    let (theme, keymap, mut area) = (canvas.theme, canvas.keymap, padded(area));
    let spans = |hint: &Hint| {
        let (key, what) = match *hint {
            Hint::Bound(action, what) => (keymap.label(action), what),
            Hint::Fixed(key, what) => (key.to_owned(), what),
        };
        vec![theme.span(Role::Key, key), theme.dim(format!(" {what}"))]
    };
    let (optional, last) = hints.split_at(hints.len().saturating_sub(2));
    let mut used: usize = last.iter().map(|hint| width(&spans(hint)) + 2).sum();
    let fitting = optional.iter().take_while(|hint| {
        used += width(&spans(hint)) + 2;
        used <= usize::from(area.width) + 2
    });
    for hint in fitting.collect::<Vec<_>>().into_iter().chain(last) {
        let taken = (width(&spans(hint)) as u16 + 2).min(area.width);
        canvas.row(area, spans(hint), Vec::new());
        if let Hint::Bound(action, _) = *hint {
            canvas.hit(Rect { width: taken, ..area }, Target::Action(action));
        }
        (area.x, area.width) = (area.x + taken, area.width - taken);
    }
}
