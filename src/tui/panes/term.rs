//! The Term pane: the term on a line, its tree, and what the selected redex would do.

use ratatui::layout::Rect;

use super::term_tree;
use crate::rewrite::Verdict;
use crate::syntax::{Piece, Printer};
use crate::term::Position;
use crate::text::{counted, grouped, joined};
use crate::tui::input::Pane;
use crate::tui::model::{Debugger, MAX_UNFOLDING, ShownTerm};
use crate::tui::widgets::{Canvas, Marks, Role, Spans, Theme, padded, take_bottom, take_top, wrap};

/// In a wider tree, the tags would be too far from their nodes.
const TREE_WIDTH: u16 = 84;

pub(crate) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
    let (theme, shown) = (canvas.theme, debugger.shown.clone());
    let (flat, redex, cursor) = (&shown.flat, debugger.selected(), debugger.cursor());
    let name =
        shown.names.get(Position::ROOT).map(|name| format!("= {name} · ")).unwrap_or_default();
    let mut inside =
        canvas.pane(area, Pane::TERM, &format!("{name}{}", counted(flat.len() as u64, "node")));
    let (room, height) = (usize::from(padded(inside).width), usize::from(inside.height));

    let (caption, detail) = detail(theme, debugger, room, (height / 4).max(1));
    let obstacle = debugger.verdict().obstacle();
    let marks = Marks {
        written: debugger
            .panels
            .measured
            .get()
            .and_then(|measured| Some(&measured.last.as_ref()?.written)),
        needed: shown.needed,
        variable: debugger.marked_variable(),
        tint: Box::new(|at| match obstacle.filter(|&obstacle| flat.contains(obstacle, at)) {
            Some(obstacle)
                if !(flat.kind(obstacle).is_cut() && flat.contains(obstacle.left(), at)) =>
            {
                Some(Role::Warning)
            }
            _ => shown.is_garbage(at).then_some(Role::Garbage),
        }),
        ..Marks::none(theme, flat)
    }
    .with_redex(redex);

    let on_tree = debugger.focus == Pane::TERM;
    let focus = redex.map(|step| step.at).or(obstacle).filter(|_| !on_tree).unwrap_or(cursor);
    let rows = if height < 4 { height } else { height / 3 };
    let open = redex.map_or(Position::ROOT, |step| step.at);
    let line = marks.around(focus, room * rows, |top| shown.printer(top, Some(open)));
    let mut lines = wrap(&line, room, rows);
    if debugger.shows_unfolding {
        let unfolding = match debugger.panels.unfolding.get() {
            Some(Some(text)) => theme.span(Role::Text, text),
            Some(None) => theme.span(
                Role::Warning,
                format!("is too big to show: over {} nodes", grouped(MAX_UNFOLDING)),
            ),
            None => theme.span(Role::Dim, debugger.panels.unfolding.placeholder()),
        };
        lines.extend(wrap(
            &[theme.span(Role::Dim, "unfolding "), unfolding],
            room,
            rows.div_ceil(2),
        ));
    } else if height > 8 && flat.len() < 5_000 {
        lines.extend(wrap(&legend(theme, &shown, open), room, 1 + height / 24));
    }
    canvas.lines(&mut padded(take_top(&mut inside, lines.len())), lines);

    if usize::from(inside.height) > detail.len() + 1 && !detail.is_empty() {
        let mut bottom = padded(take_bottom(&mut inside, detail.len() + 1));
        canvas.divider(take_top(&mut bottom, 1), caption);
        canvas.lines(&mut bottom, detail);
    }
    if inside.height > 3 {
        canvas.divider(padded(take_top(&mut inside, 1)), Vec::new());
    }
    let anchor =
        redex.filter(|_| !on_tree && (debugger.picked.is_some() || cursor == Position::ROOT));
    let anchor = anchor.map_or(debugger.tree.cursor, |step| shown.row_key(step.at));
    let rows = term_tree::Rows {
        shown: &shown,
        marks: &marks,
        redexes: debugger.redexes(),
        measures: debugger.measures(),
        strategy: debugger.session.strategy,
    };
    inside.width = inside.width.min(TREE_WIDTH);
    canvas.tree(
        inside,
        Pane::TERM,
        (&shown.outline, &debugger.tree),
        anchor,
        |index, folded, room| rows.row(index, folded, room),
    );
}

/// What the names in the term stand for.
fn legend(theme: &Theme, shown: &ShownTerm, open: Position) -> Spans {
    let mut named: Vec<(&str, Position)> = Vec::new();
    for (piece, at) in shown.printer(Position::ROOT, Some(open)) {
        match piece {
            Piece::Label(name) if named.len() < 8 && named.iter().all(|known| known.0 != name) => {
                named.push((name, at))
            }
            _ => {}
        }
    }
    let meanings = named
        .iter()
        .map(|&(name, at)| format!("{name} = {}", Printer::new(&shown.flat, at).preview(40)));
    (!named.is_empty())
        .then(|| theme.span(Role::Dim, format!("where {}", joined(meanings, ", "))))
        .into_iter()
        .collect()
}

/// The selected redex's rule and result, or the reason that there is none: a caption and lines.
fn detail(theme: &Theme, debugger: &Debugger, room: usize, rows: usize) -> (Spans, Vec<Spans>) {
    let (list, strategy) = (debugger.redexes(), debugger.session.strategy);
    let reason = list.and_then(|list| list.reason.as_ref()).filter(|_| debugger.picked.is_none());
    match (reason, debugger.selected()) {
        (Some(reason), selected) if selected.is_none() || !debugger.replaying => {
            let (role, what) = if debugger.verdict() == Verdict::Normal {
                (Role::Good, "is done")
            } else {
                (Role::Warning, "is stuck")
            };
            (
                vec![theme.span(role, format!("{strategy} {what}"))],
                wrap(&[theme.span(Role::Text, reason)], room, rows.max(3)),
            )
        }
        (_, Some(step)) => {
            let strategies = list
                .map(|list| format!(" by {}", joined(list.choices.strategies(step), " ")))
                .unwrap_or_default();
            let result = match debugger.panels.preview.get() {
                Some(Some(reduct)) => theme.span(Role::Text, reduct),
                Some(None) => theme.span(Role::Dim, "a term too large to preview"),
                None => theme.span(Role::Dim, "…"),
            };
            let mut lines = wrap(&[theme.span(Role::Dim, step.rule.schema())], room, 1);
            if rows > 4 {
                lines.extend(wrap(&[theme.span(Role::Dim, step.rule.summary())], room, 1));
            }
            lines.extend(wrap(
                &[theme.span(Role::Rule, "→ "), result],
                room,
                rows.saturating_sub(lines.len()).max(1),
            ));
            (
                vec![theme.span(Role::Rule, step.rule.name()), theme.span(Role::Dim, strategies)],
                lines,
            )
        }
        _ => Default::default(),
    }
}
