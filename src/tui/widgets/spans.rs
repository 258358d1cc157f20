//! Styled text, measured, cut and wrapped.

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_segmentation::UnicodeSegmentation;

use crate::text::{clipped, harmless};

pub(crate) type Spans = Vec<Span<'static>>;

pub(crate) fn width(spans: &[Span<'_>]) -> usize {
    spans.iter().map(Span::width).sum()
}

/// `spans`, with `lead` before them.
pub(crate) fn led_by(lead: Span<'static>, mut spans: Spans) -> Spans {
    spans.insert(0, lead);
    spans
}

/// `spans` cut to `room` columns, ending in `…` if something is left out.
pub(crate) fn clip(mut spans: Spans, room: usize) -> Spans {
    if width(&spans) <= room {
        return spans;
    }
    let (mut last, mut left) = (0, room);
    while spans[last].width() < left {
        (last, left) = (last + 1, left - spans[last].width());
    }
    spans.truncate(last + 1);
    spans[last].content = clipped(&format!("{}..", spans[last].content), left).into();
    spans
}

/// `text` in `style`, wrapped, with its own line breaks kept.
pub(crate) fn paragraphs(text: &str, style: Style, room: usize) -> Vec<Spans> {
    let wrapped = |line| {
        let mut lines = wrap(&[Span::styled(harmless(line).into_owned(), style)], room, usize::MAX);
        lines.resize(lines.len().max(1), Spans::new());
        lines
    };
    text.lines().flat_map(wrapped).collect()
}

fn is_in_name(cell: &Span<'_>) -> bool {
    cell.content.starts_with(|c: char| c.is_alphanumeric() || "_'".contains(c))
}

/// `spans` in at most `rows` lines of `room` columns, broken between words or cuts where possible,
/// and never in a name that fits a line.
pub(crate) fn wrap(spans: &[Span<'static>], room: usize, rows: usize) -> Vec<Spans> {
    let cells = spans.iter().flat_map(|span| {
        span.content.graphemes(true).map(|text| Span::styled(text.to_owned(), span.style))
    });
    let (mut lines, mut line, mut used) = (Vec::<Spans>::new(), Spans::new(), 0);
    for cell in cells {
        used += cell.width();
        line.push(cell);
        if used > room && lines.len() + 1 >= rows {
            break;
        } else if used > room {
            let gap = line
                .iter()
                .rposition(|cell| matches!(&*cell.content, " " | "["))
                .filter(|&at| at > room / 2)
                .or_else(|| {
                    (1..line.len())
                        .rfind(|&at| !is_in_name(&line[at - 1]) || !is_in_name(&line[at]))
                });
            let mut rest = line.split_off(gap.unwrap_or(line.len() - 1));
            rest.drain(..usize::from(rest[0].content == " "));
            used = width(&rest);
            lines.push(std::mem::replace(&mut line, rest));
        }
    }
    lines.extend((!line.is_empty() && rows > 0).then(|| clip(line, room)));
    lines
}
