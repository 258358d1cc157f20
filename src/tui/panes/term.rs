//! The Term pane: the term on a line, its tree or its picture, and what the selected redex would do.

use ratatui::layout::Rect;

use super::{term_detail, term_picture, term_tree};
use crate::picture::{Coverage, Room};
use crate::rewrite::NextStep;
use crate::term::{Part, Position, Variable};
use crate::text::{counted, grouped, joined};
use crate::tui::input::{Pane, Target};
use crate::tui::model::{Debugger, MAX_UNFOLDING, Settings, Unfolding};
use crate::tui::widgets::{
    Canvas, Marks, Role, RowKey, Spans, Theme, led_by, padded, take_bottom, take_top, wrap,
};

/// The rows that the tree keeps, with its divider, however long the term's text is.
const LEAST_TREE: usize = 3;
/// The rows of text for a term that is too long to show whole.
const EXCERPT_ROWS: usize = 3;

/// Names can make a large term short, but hardly shorter than this.
const MOST_NODES_PER_COLUMN: usize = 10;

/// How the pane is to look.
#[derive(Clone, Copy)]
pub(crate) struct Options {
    /// The variable whose binder and occurrences are marked.
    pub variable: Option<Variable>,
    pub shows_unfolding: bool,
}

/// All that the pane has besides the tree.
#[derive(Clone, Default)]
pub(crate) struct Text {
    answer: Vec<Spans>,
    term: Vec<Spans>,
    /// What a variable stands for. It has a row under the term, or else is the caption of the picture.
    meaning: Option<Spans>,
    caption: Spans,
    detail: Vec<Spans>,
}

/// Whether the user is looking around in the tree, and not at the redex.
fn is_on_tree(debugger: &Debugger) -> bool {
    debugger.focus == Pane::TERM || debugger.focus == Pane::STACK && debugger.has_own_cursor()
}

fn obstacle(debugger: &Debugger) -> Option<Position> {
    debugger.shown.next_step(debugger.session.strategy).and_then(NextStep::obstacle)
}

fn marks<'m>(theme: &'m Theme, debugger: &'m Debugger, variable: Option<Variable>) -> Marks<'m> {
    let (shown, flat, obstacle) = (&*debugger.shown, &debugger.shown.flat, obstacle(debugger));
    let written = debugger.measured_on_show().and_then(|measured| measured.written.as_ref());
    let tint = move |at| match obstacle.filter(|&obstacle| flat.contains(obstacle, at)) {
        Some(obstacle) if !(flat.kind(obstacle).is_cut() && flat.contains(obstacle.left(), at)) => {
            Some(Role::Warning)
        }
        _ if shown.part(at) == Part::Elided => Some(Role::Dim),
        _ if shown.part(at) != Part::Itself => Some(Role::Text),
        _ => shown.is_garbage(at).then_some(Role::Garbage),
    };
    Marks {
        written,
        needed: shown.needed,
        variable,
        tint: Box::new(tint),
        ..Marks::none(theme, flat)
    }
    .with_redex(debugger.selected())
}

fn redex_or_obstacle(debugger: &Debugger) -> Option<Position> {
    debugger.selected().map(|step| step.at).or(obstacle(debugger))
}

/// Whether the redex is kept in view, and not the cursor.
fn follows_redex(debugger: &Debugger) -> bool {
    !is_on_tree(debugger) && (debugger.selection.redex.is_some() || !debugger.has_own_cursor())
}

/// The row of the tree that is opened to: that of the selected redex, or of what the strategy is stuck on.
pub(crate) fn target(debugger: &Debugger) -> RowKey {
    redex_or_obstacle(debugger).map(|at| debugger.shown.row_key(at)).unwrap_or_default()
}

/// Lays out the picture for the room that `text` leaves in a pane at `area`.
pub(crate) fn lay_out_picture(debugger: &mut Debugger, area: Rect, text: &Text, ascii: bool) {
    let rows = usize::from(area.height).saturating_sub(text.rows()) as u16;
    let focus = match redex_or_obstacle(debugger) {
        Some(at) if follows_redex(debugger) => Some(at),
        at if !debugger.has_own_cursor() && debugger.picture().is_none() => at,
        _ => debugger.position_in_picture(),
    };
    debugger.lay_out_picture(Room::of_cells(area.width.saturating_sub(4), rows), focus, ascii);
}

/// The rows of text above a picture, and below it, in a pane with this many inside.
fn rows_around_picture(height: usize) -> usize {
    match height {
        ..12 => 1,
        12..28 => 2,
        28.. => 3,
    }
}

/// The lines of as many whole `paragraphs` as fit in `rows`. The last is the result of the step, which matters most.
fn last_that_fit(mut paragraphs: &[Vec<Spans>], rows: usize) -> Vec<Spans> {
    while paragraphs.len() > 1 && paragraphs.iter().map(Vec::len).sum::<usize>() > rows {
        paragraphs = &paragraphs[1..];
    }
    paragraphs.iter().flatten().take(rows).cloned().collect()
}

impl Text {
    /// The text for a pane at `area`. The whole term comes before the tree, if it can fit at all.
    pub fn of(settings: &Settings, debugger: &Debugger, options: Options, area: Rect) -> Text {
        let Settings { theme, keymap, .. } = settings;
        let (room, height) =
            (usize::from(area.width).saturating_sub(4), usize::from(area.height).saturating_sub(2));
        let (shown, redex) = (&*debugger.shown, debugger.selected());
        let cursor = if debugger.shows_picture && is_on_tree(debugger) {
            debugger.pointed_at()
        } else {
            debugger.cursor()
        };
        let answer = term_detail::answer(theme, keymap, debugger, room, (height / 3).max(1));
        let (marks, on_tree) = (marks(theme, debugger, options.variable), is_on_tree(debugger));
        let focus = redex_or_obstacle(debugger).filter(|_| !on_tree).unwrap_or(cursor);
        let (open, left) =
            (redex.map_or(Position::ROOT, |step| step.at), height.saturating_sub(answer.len()));
        let print = |rows| {
            let spans = marks.around(focus, room * rows, |top| shown.printer(top, Some(open)));
            wrap(&spans, room, rows)
        };
        // Around a picture the text has the same rows at every step, so that the picture does not move.
        let fixed_rows = debugger.shows_picture.then_some(rows_around_picture(height));
        let most = fixed_rows.unwrap_or(left.saturating_sub(2 * LEAST_TREE).max(left / 2).max(1));
        // Text with no styles is quick to make, and shows at once that most terms are far too long.
        let may_fit =
            shown.whole_flat().is_some_and(|flat| flat.len() < MOST_NODES_PER_COLUMN * room * most)
                && !shown.printer(Position::ROOT, Some(open)).preview(room * most).ends_with('…');
        let whole = may_fit
            .then(|| print(most))
            .filter(|lines| lines.iter().flatten().all(|span| span.content != "…"));
        let mut term = whole.unwrap_or_else(|| print(most.min(EXCERPT_ROWS.max(left / 4))));
        term.resize(fixed_rows.unwrap_or(term.len()), Spans::new());
        let left = left.saturating_sub(term.len() + LEAST_TREE);
        let rows = fixed_rows.unwrap_or(left * 2 / 5).max(2);
        let (caption, paragraphs) =
            term_detail::detail(theme, debugger, options.shows_unfolding, room, rows);
        let mut detail = last_that_fit(&paragraphs, fixed_rows.unwrap_or(left.saturating_sub(1)));
        detail.resize(fixed_rows.unwrap_or(detail.len()), Spans::new());
        let spare = left.saturating_sub(detail.len() + 1);
        if options.shows_unfolding {
            let unfolding = match debugger.panels.unfolding.get() {
                Some(Some(unfolding)) => with_copies_marked(theme, unfolding, room * most),
                Some(None) => vec![theme.span(
                    Role::Warning,
                    format!("is too big to show: over {} nodes", grouped(MAX_UNFOLDING)),
                )],
                None => vec![theme.dim(debugger.unfolding_placeholder())],
            };
            let spans = led_by(theme.dim("unfolding "), unfolding);
            term.extend(wrap(&spans, room, spare.div_ceil(2).max(1)));
        }
        let mut meaning =
            term_detail::meaning(theme, debugger, on_tree.then(|| debugger.pointed_at()), room);
        if !debugger.shows_picture {
            term.extend(meaning.take().filter(|_| spare > 0 && !options.shows_unfolding));
        }
        Text { answer, term, meaning, caption, detail }
    }

    /// The rows that it takes in the pane, with the frame and the dividers.
    pub fn rows(&self) -> usize {
        3 + self.answer.len()
            + self.term.len()
            + self.detail.len()
            + usize::from(!self.detail.is_empty())
    }
}

pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    options: Options,
    text: &Text,
) {
    let (theme, shown) = (canvas.theme, &debugger.shown);
    let step = debugger.live.as_ref().map(|_| format!("at step {}", grouped(debugger.step())));
    let facts = debugger.facts().filter(|_| debugger.zoomed);
    let in_u = facts.map(|facts| if facts.in_u { "in U" } else { "not in U" }.into());
    let is_part = debugger.picture().is_some_and(|picture| picture.coverage == Coverage::Part);
    let size =
        format!("{}{}", if is_part { "a part of " } else { "" }, counted(shown.size, "node"));
    let remarks = [step, in_u, Some(size)];
    let mut inside = canvas.pane(area, Pane::TERM, &joined(remarks.into_iter().flatten(), " · "));
    let Text { answer, term, meaning, caption, detail } = text.clone();
    canvas.lines(&mut padded(take_top(&mut inside, answer.len())), answer);
    // The text of the term is the root of the tree.
    let lines = take_top(&mut inside, term.len());
    let is_on_root = shown.outline.find(debugger.cursor().into()) == 0
        && debugger.focus == Pane::TERM
        && !debugger.shows_picture;
    canvas.item(lines, Target::Row(Pane::TERM, 0), is_on_root, Spans::new());
    canvas.lines(&mut padded(lines), term);
    if !detail.is_empty() {
        let mut bottom = padded(take_bottom(&mut inside, detail.len() + 1));
        canvas.divider(take_top(&mut bottom, 1), caption);
        canvas.lines(&mut bottom, detail);
    }
    if debugger.shows_picture {
        return term_picture::draw(canvas, inside, debugger, options.variable, meaning);
    }
    let anchor = if follows_redex(debugger) && debugger.selected().is_some() {
        target(debugger)
    } else {
        debugger.selection.tree.cursor
    };
    term_tree::draw(canvas, inside, debugger, &marks(theme, debugger, options.variable), anchor);
}

fn with_copies_marked(theme: &Theme, unfolding: &Unfolding, room: usize) -> Spans {
    let Unfolding { shown, copies } = unfolding;
    let last_before = |end: Position| {
        copies.partition_point(|&copy| copy < end).checked_sub(1).map(|index| copies[index])
    };
    let is_in_copy =
        |at: Position| last_before(at.left()).is_some_and(|copy| shown.flat.contains(copy, at));
    let tint = Box::new(|at| is_in_copy(at).then_some(Role::Redex));
    let marks = Marks { tint, ..Marks::none(theme, &shown.flat) };
    // No name hides a copy.
    let label = |at| {
        shown.names.get(at).filter(|_| last_before(shown.flat.end(at)).is_none_or(|copy| copy < at))
    };
    marks.print(shown.flat.printer().labelled(label), room)
}
