//! The Term pane: the term on a line, its tree, and what the selected redex would do.

use ratatui::layout::Rect;

use super::{term_detail, term_tree};
use crate::rewrite::NextStep;
use crate::syntax::{Piece, Printer};
use crate::term::{Part, Position, Variable};
use crate::text::{counted, grouped, joined};
use crate::tui::input::Pane;
use crate::tui::model::{Debugger, MAX_UNFOLDING, ShownTerm, Unfolding};
use crate::tui::widgets::{Canvas, Marks, Role, Spans, Theme, padded, take_bottom, take_top, wrap};

/// In a wider tree, a long row would take all the tags far from their nodes.
const TREE_WIDTH: u16 = 84;
/// In a taller pane, the preview comes before the tree, so that it stays near the term.
const TALL: usize = 20;
/// A larger term has too many names to explain.
const MAX_WITH_LEGEND: u64 = 400;

/// Draws the pane, with the binder and the occurrences of `variable` marked.
pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    variable: Option<Variable>,
    shows_unfolding: bool,
) {
    let (theme, shown) = (canvas.theme, debugger.shown.clone());
    let (flat, redex, cursor) = (&shown.flat, debugger.selected(), debugger.cursor());
    let remarks = [
        debugger.live.as_ref().map(|_| format!("at step {}", grouped(debugger.step()))),
        Some(shown.unused.folded_count())
            .filter(|&count| count > 0)
            .map(|count| counted(count, "unused cut") + " folded"),
        Some(counted(shown.size, "node")),
    ];
    let mut inside = canvas.pane(area, Pane::TERM, &joined(remarks.into_iter().flatten(), " · "));
    let answer = term_detail::answer(
        canvas,
        debugger,
        padded(inside).width.into(),
        (usize::from(inside.height) / 3).max(1),
    );
    canvas.lines(&mut padded(take_top(&mut inside, answer.len())), answer);
    let (room, height) = (usize::from(padded(inside).width), usize::from(inside.height));

    let (caption, detail) =
        term_detail::detail(canvas, debugger, shows_unfolding, room, (height / 4).max(1));
    let obstacle = shown.next_step(debugger.session.strategy).and_then(NextStep::obstacle);
    let marks = Marks {
        written: debugger
            .measured_on_show()
            .and_then(|measured| Some(&measured.last.as_ref()?.written)),
        needed: shown.needed,
        variable,
        tint: Box::new(|at| match obstacle.filter(|&obstacle| flat.contains(obstacle, at)) {
            Some(obstacle)
                if !(flat.kind(obstacle).is_cut() && flat.contains(obstacle.left(), at)) =>
            {
                Some(Role::Warning)
            }
            _ if shown.part(at) == Part::Elided => Some(Role::Dim),
            _ if shown.part(at) != Part::Itself => Some(Role::Text),
            _ => shown.is_garbage(at).then_some(Role::Garbage),
        }),
        ..Marks::none(theme, flat)
    }
    .with_redex(redex);

    let on_tree = [Pane::TERM, Pane::STACK].contains(&debugger.focus);
    let focus = redex.map(|step| step.at).or(obstacle).filter(|_| !on_tree).unwrap_or(cursor);
    let rows = if height < 4 { height } else { height / 3 };
    let open = redex.map_or(Position::ROOT, |step| step.at);
    let line = marks.around(focus, room * rows, |top| shown.printer(top, Some(open)));
    let mut lines = wrap(&line, room, rows);
    let meaning = term_detail::meaning(theme, debugger, on_tree.then_some(cursor), room)
        .filter(|_| height > 5);
    if shows_unfolding {
        let unfolding = match debugger.panels.unfolding.get() {
            Some(Some(unfolding)) => with_copies_marked(theme, unfolding, room * rows),
            Some(None) => vec![theme.span(
                Role::Warning,
                format!("is too big to show: over {} nodes", grouped(MAX_UNFOLDING)),
            )],
            None => vec![theme.span(Role::Dim, debugger.panels.unfolding.placeholder())],
        };
        lines.extend(wrap(
            &[vec![theme.span(Role::Dim, "unfolding ")], unfolding].concat(),
            room,
            rows.div_ceil(2),
        ));
    } else if let Some(meaning) = meaning {
        lines.push(meaning);
    } else if height > 8 && shown.size < MAX_WITH_LEGEND {
        lines.extend(wrap(&legend(theme, &shown, open), room, 1 + height / 24));
    }
    canvas.lines(&mut padded(take_top(&mut inside, lines.len())), lines);

    if usize::from(inside.height) > detail.len() + 1 && !detail.is_empty() {
        let take = if height > TALL { take_top } else { take_bottom };
        let mut bottom = padded(take(&mut inside, detail.len() + 1));
        canvas.divider(take_top(&mut bottom, 1), caption);
        canvas.lines(&mut bottom, detail);
    }
    if inside.height > 3 {
        canvas.divider(padded(take_top(&mut inside, 1)), Vec::new());
    }
    let anchor = redex
        .filter(|_| !on_tree && (debugger.selection.redex.is_some() || !debugger.has_own_cursor()));
    let anchor = anchor.map_or(debugger.selection.tree.cursor, |step| shown.row_key(step.at));
    let rows = term_tree::Rows {
        shown: &shown,
        marks: &marks,
        redexes: debugger.redexes(),
        measures: debugger.measured_on_show().map(|measured| &measured.measures),
        strategy: debugger.session.strategy,
    };
    inside.width = inside.width.min(TREE_WIDTH);
    canvas.tree(
        inside,
        Pane::TERM,
        (&shown.outline, &debugger.selection.tree),
        anchor,
        |index, folded, room| rows.row(index, folded, room),
    );
}

fn with_copies_marked(
    theme: &Theme,
    Unfolding { shown, copies }: &Unfolding,
    room: usize,
) -> Spans {
    let last_before = |end: Position| {
        copies.partition_point(|&copy| copy < end).checked_sub(1).map(|index| copies[index])
    };
    let is_in_copy =
        |at: Position| last_before(at.left()).is_some_and(|copy| shown.flat.contains(copy, at));
    let marks = Marks {
        tint: Box::new(|at| is_in_copy(at).then_some(Role::Redex)),
        ..Marks::none(theme, &shown.flat)
    };
    // No name hides a copy.
    let label = |at| {
        shown.names.get(at).filter(|_| last_before(shown.flat.end(at)).is_none_or(|copy| copy < at))
    };
    marks.print(Printer::new(&shown.flat, Position::ROOT).labelled(label), room)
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
