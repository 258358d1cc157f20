//! The term's tree. Each row is the text of a subterm, so a folded tree still shows the whole term.

use ratatui::layout::Rect;

use crate::rewrite::Step;
use crate::syntax::{Piece, Printer};
use crate::term::{Kind, Position};
use crate::text::{counted, grouped};
use crate::tui::input::Pane;
use crate::tui::model::{Debugger, ShownTerm};
use crate::tui::widgets::{Canvas, Marks, Role, RowKey, Spans, padded, take_top};

/// In a wider tree, a long row would take all the tags far from their nodes.
const TREE_WIDTH: u16 = 84;

/// Draws a line that says where in the term the rows are, and under it the rows around `anchor`.
/// The root has no row here, since the term's own text is just above, so that line has its redex.
pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    mut area: Rect,
    debugger: &Debugger,
    marks: &Marks<'_>,
    anchor: RowKey,
) {
    let (shown, view) = (&*debugger.shown, &debugger.selection.tree);
    let (outline, divider) = (&shown.outline, padded(take_top(&mut area, 1)));
    let (anchor, height) = (view.shown(outline, anchor), usize::from(area.height));
    let mut rows = view.window(outline, anchor, height + 1);
    if rows.first() != Some(&0) || rows.last() == Some(&anchor) && rows.len() > height {
        rows = view.window(outline, anchor, height);
    }
    rows.retain(|&index| index > 0);
    let top = rows.iter().copied().min_by_key(|&index| outline.row(index).depth);
    let depth = top.map_or(0, |index| outline.row(index).depth as usize);
    let place = top.filter(|_| depth > 1).map(|index| {
        let cut =
            shown.flat.holder(outline.row(outline.ancestry(index).nth(1).unwrap_or(0)).key.into());
        let inside = cut
            .map(|cut| format!(", in the argument of {}", shown.flat.name(cut)))
            .unwrap_or_default();
        // A window has only some of the levels above it.
        let more = if shown.whole_flat().is_some() { "" } else { "over " };
        canvas.theme.dim(format!("{more}{} levels down{inside}", grouped(depth)))
    });
    let of_root = || {
        let (role, tag) = redex_tag(debugger, 0)?;
        Some(vec![canvas.theme.dim("the whole term "), canvas.theme.span(role, tag)])
    };
    let left_out = Some(shown.cuts_left_out())
        .filter(|&cuts| cuts > 0)
        .map(|cuts| canvas.theme.dim(format!("{} cuts left out", grouped(cuts))));
    let caption = left_out.or(place).map(|caption| vec![caption]).or_else(of_root);
    canvas.divider(divider, caption.unwrap_or_default());
    area.width = area.width.min(TREE_WIDTH);
    canvas.tree_rows(area, Pane::TERM, (outline, view), (rows, depth), |index, folded, room| {
        let at = Position::from(outline.row(index).key);
        (text(shown, marks, at, folded, room), tags(debugger, marks, index, folded))
    });
}

fn text(shown: &ShownTerm, marks: &Marks<'_>, at: Position, folded: bool, room: usize) -> Spans {
    let (flat, mut text) = (&shown.flat, Spans::new());
    if let Some(&count) = shown.cut_of(at).and_then(|cut| shown.unused.folded.get(&cut)) {
        return vec![marks.theme.dim(counted(count, "unused cut"))];
    } else if let Some(binder) = shown.let_of(at).map(Position::left) {
        let pieces = [Piece::Symbol("let "), Piece::Name(flat.name(binder)), Piece::Symbol(" = ")];
        text.extend(pieces.map(|piece| marks.span(piece, binder)));
    } else if at.0 >= 2 && shown.is_let(Position(at.0 - 2)) {
        text.push(marks.theme.span(Role::Lambda, "in "));
    } else if let Some(cut) = shown.cut_of(at) {
        let slashes = if flat.kind(cut) == Kind::Dist { " // " } else { " / " };
        text.extend([
            marks.span(Piece::Name(flat.name(cut)), cut),
            marks.span(Piece::Symbol(slashes), cut),
        ]);
    }
    match shown.names.get(at).filter(|_| shown.let_of(at).is_none()) {
        Some(name) => {
            let below = |inner| shown.names.get(inner).filter(|_| inner != at);
            let meaning = Printer::new(flat, at).labelled(below).preview(room);
            text.push(marks.span(Piece::Label(name), at));
            text.extend(folded.then(|| marks.theme.dim(format!(" = {meaning}"))));
        }
        None => text.extend(marks.print(shown.printer(at, shown.let_of(at).map(|_| at)), room)),
    }
    text
}

/// Words for the marks on a row, so that nothing rests on colour.
fn tags(debugger: &Debugger, marks: &Marks<'_>, index: usize, folded: bool) -> Spans {
    let (shown, flat) = (&*debugger.shown, &debugger.shown.flat);
    let at = Position::from(shown.outline.row(index).key);
    let cut = shown.cut_of(at);
    let is_new = marks.is_written(cut.unwrap_or(at))
        && (cut.is_some()
            || !flat.kind(at).is_cut()
                && !flat.parent(at).is_some_and(|parent| marks.is_written(parent)));
    let covers = |inner: Position| inner == at || (folded && flat.contains(at, inner));
    let words = [
        (is_new, Role::Changed, "new"),
        (cut.is_some_and(|cut| shown.is_garbage(cut)), Role::Dim, "unused"),
        (shown.needed.is_some_and(covers), Role::Warning, "needed"),
    ];
    words
        .into_iter()
        .filter(|word| word.0)
        .map(|(_, role, text)| (role, text.into()))
        .chain(shown.renamed(at).map(|name| (Role::Dim, format!("stands for {name}"))))
        .chain(redex_tag(debugger, index))
        .flat_map(|(role, text)| [marks.theme.span(role, text), marks.theme.plain(" ")])
        .collect()
}

/// The rule of the selected redex if it is on row `index`, or else of one there that the strategy allows.
fn redex_tag(debugger: &Debugger, index: usize) -> Option<(Role, String)> {
    let shown = &*debugger.shown;
    let is_here = |step: &Step| shown.outline.find(shown.row_key(step.at)) == index;
    let is_allowed = |step| {
        debugger.redexes().is_none_or(|list| list.choices.allows(debugger.session.strategy, step))
    };
    let lists = debugger.redexes().into_iter();
    let listed = lists.flat_map(|list| list.of_row(shown, index).map(|redex| list.redexes[redex]));
    let selected = debugger.selected().filter(is_here);
    let step = selected.or_else(|| listed.take(8).find(|&step| is_allowed(step)))?;
    let (role, mark) = if is_allowed(step) { (Role::Rule, '●') } else { (Role::Dim, '○') };
    Some((role, format!("{mark} {}", step.rule)))
}
