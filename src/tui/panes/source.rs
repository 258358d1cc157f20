//! The Source pane: the program as it was typed, with the place that the run is at.

use std::ops::Range;

use ratatui::layout::Rect;

use crate::session::Breakpoint;
use crate::syntax::{Location, SourceMap};
use crate::term::Origin;
use crate::tui::input::{Pane, Target};
use crate::tui::model::Debugger;
use crate::tui::widgets::{
    Canvas, Cursor, Role, Spans, Theme, padded, take_bottom, take_top, width, wrap,
};

/// The most rows that one line of the source takes.
const MAX_ROWS: usize = 6;

/// The remark beside a definition that refers to itself.
const THROUGH_Y: &str = "through Y ";

/// The places that are marked, the most telling first.
pub(crate) type Marks = Vec<(Origin, Role)>;

/// What the user points at, or else where the selected frame is, or else what the next step is about.
/// `waiting` is the selected row of the Stack, if that has the waiting variables.
pub(crate) fn marks(debugger: &Debugger, waiting: Option<usize>) -> Marks {
    let scope = debugger.panels.scope.get().ok().filter(|_| waiting.is_none());
    let place = scope.and_then(|scope| {
        scope.frames.get(debugger.selection.frame.selected).map(|frame| frame.1).or(scope.main)
    });
    let (shown, frame) =
        (&debugger.shown, waiting.and_then(|row| debugger.shown.program_position.stack.get(row)));
    match (&debugger.live, debugger.focus, frame, debugger.selection.redex.and(debugger.selected()))
    {
        (Some(live), ..) => vec![(live.charged, Role::Redex)],
        (_, Pane::STACK, Some(frame), _) => vec![
            (frame.origin, Role::Variable),
            (shown.flat.origin(debugger.cursor()), Role::Needed),
        ],
        (_, Pane::TERM, ..) if debugger.has_own_cursor() => {
            vec![(shown.flat.origin(debugger.cursor()), Role::Variable)]
        }
        (.., Some(step)) => vec![
            (step.charged(&shown.flat), Role::Redex),
            (shown.flat.origin(step.at), Role::Needed),
        ],
        _ => match place {
            Some(place) => vec![(place, Role::Needed)],
            None => {
                vec![(shown.program_position.charged, Role::Redex), (shown.demand, Role::Needed)]
            }
        },
    }
}

fn located<'s>(marks: &Marks, sources: &'s SourceMap) -> Vec<(Location<'s>, Role)> {
    marks.iter().filter_map(|&(origin, role)| Some((sources.locate(origin)?, role))).collect()
}

/// The index of the line to keep in view: that of a mark, or else that of the innermost waiting variable in the text.
pub(crate) fn marked_line(debugger: &Debugger, marks: &Marks) -> Option<usize> {
    let sources = debugger.sources();
    let waiting = debugger.program_position().stack.iter().take(20);
    let frames = waiting.filter_map(|frame| sources.locate(frame.origin));
    let mut places = located(marks, sources).into_iter().map(|mark| mark.0).chain(frames);
    Some(places.find(|place| Some(place.text) == sources.main_text())?.line - 1)
}

/// The bytes `line` of `text`, each in the role of the shortest mark on it.
fn styled(
    theme: &Theme,
    text: &str,
    line: Range<usize>,
    marks: &[(Range<usize>, Role)],
    room: usize,
) -> Spans {
    let comment = text[line.clone()].find("--").map_or(line.end, |at| line.start + at);
    // A line too long to show starts shortly before its mark.
    let is_far = |start: &usize| line.contains(start) && start - line.start > room * (MAX_ROWS - 1);
    let first = marks.iter().map(|mark| mark.0.start).find(is_far);
    let start = first.map_or(line.start, |start| {
        (line.start..=start - room / 2).rfind(|&at| text.is_char_boundary(at)).unwrap_or(line.start)
    });
    let cell = |(offset, c): (usize, char)| {
        let on = marks.iter().filter(|mark| mark.0.contains(&(start + offset)));
        let unmarked = if start + offset >= comment { Role::Dim } else { Role::Text };
        let role = on.min_by_key(|mark| mark.0.len()).map_or(unmarked, |mark| mark.1);
        theme.span(role, if c == '\t' { "  ".into() } else { c.to_string() })
    };
    let lead = first.map(|_| theme.dim("…"));
    lead.into_iter()
        .chain(text[start..line.end].char_indices().take(room * MAX_ROWS + 1).map(cell))
        .collect()
}

pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    cursor: &Cursor,
    marks: &Marks,
) {
    let (theme, sources) = (canvas.theme, debugger.sources());
    let (here, marks) = (marked_line(debugger, marks), located(marks, sources));
    let remark =
        marks.first().map(|(place, _)| format!("in {}", place.label())).unwrap_or_default();
    let mut inside = canvas.pane(area, Pane::SOURCE, &remark);
    let Some(main) = sources.main_text() else {
        let text = "The source of this session no longer reads as its term, so nothing can be placed in it.";
        return canvas.remark(inside, text, 3);
    };
    if let Some((place, role)) =
        marks.iter().find(|mark| mark.0.text != main).filter(|_| inside.height > 3)
    {
        let text = vec![
            theme.dim(format!("{}: ", place.label())),
            theme.span(*role, place.expression(inside.width.into())),
        ];
        canvas.row(padded(take_bottom(&mut inside, 1)), text, Vec::new());
    }
    let source = sources.text(main);
    let spans: Vec<_> = marks
        .iter()
        .filter(|mark| mark.0.text == main)
        // An expression may go on for many lines, and marking them all would mark nothing.
        .map(|(place, role)| {
            (place.span().start..place.span().end.min(source.line(place.line).end), *role)
        })
        .collect();
    let (digits, height) = (source.line_count().to_string().len(), usize::from(inside.height));
    let room = usize::from(inside.width).saturating_sub(digits + 5).max(1);
    let selected = here.filter(|_| debugger.live.is_some()).unwrap_or(cursor.selected);
    let (mut rows, margin) = (Vec::new(), height / 3);
    for index in cursor.window_with_margin(selected, source.line_count(), height, margin) {
        let line = styled(theme, &source.text, source.line(index + 1), &spans, room);
        let mut lines = wrap(&line, room, MAX_ROWS);
        lines.resize(lines.len().max(1), Vec::new());
        rows.extend(lines.into_iter().enumerate().map(|(part, line)| (index, part, line)));
    }
    let recursive = sources.owners().iter().filter(|owner| owner.itself == owner.root);
    let through_y: Vec<usize> =
        recursive.filter_map(|owner| sources.main_line(owner.itself?)).collect();
    // Lines that wrap push the later ones down.
    let first = rows.iter().position(|row| row.0 == selected);
    let last = rows.iter().rposition(|row| row.0 == selected);
    let end = (last.unwrap_or(0) + 1 + margin).min(rows.len());
    let skipped = end.saturating_sub(height).min(first.unwrap_or(0));
    for (index, part, line) in rows.into_iter().skip(skipped).take(height) {
        let is_first = part == 0;
        let is_on_line = |own: &&Breakpoint| is_first && own.condition.line() == Some(index + 1);
        let breakpoint = debugger.session.breakpoints.iter().find(is_on_line);
        let dot = breakpoint.map_or(" ", |breakpoint| if breakpoint.enabled { "●" } else { "○" });
        let (role, arrow) = if is_first && here == Some(index) {
            (Role::Marker, "→ ")
        } else {
            (Role::Dim, "  ")
        };
        let number = if is_first { (index + 1).to_string() } else { String::new() };
        let margin = vec![
            theme.span(Role::Error, dot),
            theme.span(role, format!("{number:>digits$}")),
            theme.span(Role::Marker, arrow),
        ];
        let has_room = is_first && width(&line) + THROUGH_Y.len() < room;
        let remark = (has_room && through_y.contains(&(index + 1))).then(|| theme.dim(THROUGH_Y));
        let is_selected = is_first && index == selected && canvas.focus == Pane::SOURCE;
        let (row, target) = (take_top(&mut inside, 1), Target::Row(Pane::SOURCE, index));
        canvas.item(row, target, is_selected, ([margin, line].concat(), Vec::from_iter(remark)));
    }
}
