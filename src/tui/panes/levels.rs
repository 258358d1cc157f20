//! The Levels pane: every variable with its level, and the chain of cuts behind the selected one.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::syntax::Abbreviations;
use crate::syntax::text::{counted, joined};
use crate::term::{Flat, Kind, Variable};
use crate::tui::canvas::{Canvas, Pane, padded, take_bottom, wrap};
use crate::tui::cursor::Cursor;
use crate::tui::measures::{Measured, Measures};
use crate::tui::theme::Role;

pub(in crate::tui) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    Measured { flat, names, measures, placeholder }: Measured<'_>,
    cursor: &mut Cursor,
) {
    let theme = canvas.theme;
    let total = measures.map_or(placeholder.into(), |measures| {
        counted(measures.variables.len() as u64, "variable")
    });
    let mut inside = canvas.frame(area, Some(Pane::Levels), "Levels", &total);
    let Some(measures @ Measures { levels, variables, change, .. }) = measures else { return };
    if let Some(&variable) = variables.get(cursor.selected).filter(|_| canvas.focus == Pane::Levels)
    {
        let rows = usize::from(inside.height) / 2;
        let lines = wrap(
            &[theme.span(Role::Note, chain(flat, names, measures, variable))],
            padded(inside).width.into(),
            rows,
        );
        canvas.lines(&mut padded(take_bottom(&mut inside, lines.len())), lines);
    }
    canvas.list(inside, Pane::Levels, cursor, variables.len(), |index| {
        let (variable, level) = (variables[index], levels.level(variables[index]));
        let (role, kind) = match variable {
            Variable::Free(_) => (Role::Free, "free"),
            Variable::Bound(binder) if flat.kind(binder) == Kind::Abs => (Role::Lambda, "λ"),
            Variable::Bound(binder) if flat.kind(binder) == Kind::Sub => (Role::Cut, "cut"),
            Variable::Bound(_) => (Role::Cut, "dist"),
        };
        let change = match change.as_ref().map(|change| change.old_levels[index]) {
            Some(None) => theme.span(Role::Changed, "new"),
            Some(Some(old)) if old > level => theme.span(Role::Good, format!("↓ was {old}")),
            Some(Some(old)) if old < level => theme.span(Role::Warning, format!("↑ was {old}")),
            _ => theme.span(Role::Text, ""),
        };
        let name = flat.name_of(variable).to_string();
        let gap = " ".repeat(7usize.saturating_sub(name.width()));
        let kind = theme.span(Role::Dim, format!("{gap} {kind:<5}"));
        (
            vec![
                theme.span(role, name),
                kind,
                theme.span(Role::Text, format!("{level:<3} ")),
                change,
            ],
            Vec::new(),
        )
    });
}

/// Why `variable` has its level.
fn chain(flat: &Flat, names: &Abbreviations, measures: &Measures, variable: Variable) -> String {
    let link = |cut| {
        format!("{} +{}", flat.brief_cut_with(cut, names), u32::from(flat.kind(cut) == Kind::Sub))
    };
    let links = joined(measures.levels.chain(flat, variable).take(40).map(link), " → ");
    match variable {
        Variable::Bound(binder) if flat.uses(binder) == 0 => {
            format!("{} never occurs", flat.name(binder))
        }
        _ if links.is_empty() => format!("no substitution holds {}", flat.name_of(variable)),
        _ => format!("{} in {links}", flat.name_of(variable)),
    }
}
