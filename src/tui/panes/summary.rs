//! What a step did, on one row.

use unicode_width::UnicodeWidthStr;

use crate::machine::Summary;
use crate::rewrite::Rule;
use crate::text::clipped;
use crate::tui::widgets::{Role, Spans, Theme};

const CRAMPED: usize = 44;

/// The redex and what it became, in `room` columns. A part that is short leaves room to the others.
pub(crate) fn spans(theme: &Theme, summary: &Summary, role: Role, room: usize) -> Spans {
    let mut parts: Vec<&str> =
        summary.redex.iter().chain([&summary.result]).map(String::as_str).collect();
    // The cut that a dB makes holds its argument, so a short row needs only the λ and that.
    let is_cramped =
        room < CRAMPED && parts.iter().map(|part| part.width() + 2).sum::<usize>() > room;
    if let (Rule::DB, &[function, _, cut], true) = (summary.rule, &parts[..], is_cramped) {
        parts = vec![function.trim_start_matches('(').split('.').next().unwrap_or(function), cut];
    }
    let (mut order, mut widths) = (Vec::from_iter(0..parts.len()), vec![0; parts.len()]);
    order.sort_by_key(|&index| parts[index].width());
    let mut left = room.saturating_sub(parts.len() + 1);
    for (done, &index) in order.iter().enumerate() {
        widths[index] = parts[index].width().min(left / (parts.len() - done));
        left -= widths[index];
    }
    let part = |index: usize| {
        let lead = match index {
            _ if index + 1 == parts.len() => " → ",
            0 => "",
            _ => " ",
        };
        let text = clipped(parts[index], widths[index].max(1));
        [theme.span(Role::Rule, lead), theme.span(role, text)]
    };
    (0..parts.len()).filter(|&index| !parts[index].is_empty()).flat_map(part).collect()
}
