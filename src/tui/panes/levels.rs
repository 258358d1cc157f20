//! The Levels pane: every variable with its level, and the chain of cuts behind the selected one.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::measure::Measures;
use crate::syntax::Abbreviations;
use crate::term::{Flat, Kind, Variable};
use crate::text::{counted, joined};
use crate::tui::input::Pane;
use crate::tui::model::Measured;
use crate::tui::widgets::{Canvas, Cursor, Role, padded, wrap};

/// A term as this pane and that of CL see it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'s> {
    pub flat: &'s Flat,
    pub names: &'s Abbreviations,
    pub measured: Option<&'s Measured>,
    /// What to say while there are no measures.
    pub placeholder: &'static str,
}

/// The rows inside the pane that show all that is worth showing. A level of 0 is, while the pane `has_focus`.
pub(crate) fn rows(measured: Option<&Measured>, has_focus: bool) -> usize {
    const CHAIN_ROWS: usize = 2;
    measured.map_or(usize::MAX, |measured| {
        if has_focus { measured.measures.variables.len() + CHAIN_ROWS } else { measured.telling }
    })
}

pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    Subject { flat, names, measured, placeholder }: Subject<'_>,
    cursor: &Cursor,
) {
    let (theme, measures) = (canvas.theme, measured.map(|measured| &measured.measures));
    let total = measures
        .map_or(placeholder.into(), |measures| counted(measures.variables.len(), "variable"));
    let mut inside = canvas.pane(area, Pane::LEVELS, &total);
    let Some(measures @ Measures { levels, variables, change, .. }) = measures else { return };
    if measured.is_some_and(|measured| measured.telling == 0)
        && variables.len() > inside.height.into()
        && canvas.focus != Pane::LEVELS
    {
        let text = if flat.root().is_pure() { "all 0: there is no cut" } else { "all 0" };
        return canvas.remark(inside, text, 1);
    }
    if let Some(&variable) = variables.get(cursor.selected).filter(|_| canvas.focus == Pane::LEVELS)
    {
        let rows = usize::from(inside.height) / 2;
        let chain = theme.span(Role::Note, chain(flat, names, measures, variable));
        let lines = wrap(&[chain], padded(inside).width.into(), rows);
        canvas.footer(&mut inside, lines);
    }
    canvas.list(inside, Pane::LEVELS, cursor, variables.len(), |index| {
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
            _ => theme.plain(""),
        };
        let name = flat.name_of(variable).to_string();
        // Many λs have one name, so each row shows the start of its own.
        let binder = match variable {
            Variable::Bound(at) if flat.kind(at) == Kind::Abs && change.content.is_empty() => {
                flat.brief(at)
            }
            _ => String::new(),
        };
        let gap = " ".repeat(7usize.saturating_sub(name.width()));
        let kind = theme.dim(format!("{gap} {kind:<5}"));
        let level = theme.plain(format!("{level:<3} "));
        vec![theme.span(role, name), kind, level, change, theme.dim(binder)]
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
