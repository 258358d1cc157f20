//! Drawing primitives: frames, rows, wrapped text, lists and trees. They also note what is where,
//! for the mouse.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::{
    Cursor, Outline, Role, Spans, Theme, TreeView, clip, padded, take_bottom, take_top, width, wrap,
};
use crate::text::{clipped, grouped};
use crate::tui::input::{Hits, Keymap, Pane, Target};

const MIN_TREE_WIDTH: usize = 46;

/// Where a selection is in a list, for the corner of a frame.
pub(crate) fn place_in(selected: usize, len: usize) -> String {
    let place = |last: usize| format!("{}/{}", grouped(selected.min(last) + 1), grouped(len));
    len.checked_sub(1).map(place).unwrap_or_default()
}

/// The most levels of a tree that have guides in `area`.
fn guide_levels(area: Rect) -> usize {
    (usize::from(area.width) / 5).max(1)
}

/// The text of a row of a list: at its start, and at its end.
pub(crate) struct Item(Spans, Spans);

impl From<Spans> for Item {
    fn from(left: Spans) -> Item {
        Item(left, Vec::new())
    }
}

impl From<(Spans, Spans)> for Item {
    fn from((left, right): (Spans, Spans)) -> Item {
        Item(left, right)
    }
}

pub(crate) struct Canvas<'c> {
    pub buffer: &'c mut Buffer,
    pub theme: &'c Theme,
    pub keymap: &'c Keymap,
    pub hits: &'c mut Hits,
    pub focus: Pane,
}

impl Canvas<'_> {
    pub fn hit(&mut self, area: Rect, target: Target) {
        self.hits.0.push((area, target));
    }

    /// Draws a frame with a title and a remark in the corner, and gives the room inside.
    pub fn frame(&mut self, area: Rect, pane: Option<Pane>, title: &str, remark: &str) -> Rect {
        let (theme, focused) = (self.theme, pane == Some(self.focus));
        if let Some(pane) = pane {
            self.hit(area, Target::Pane(pane));
        }
        let (lines, role) = if focused {
            (BorderType::Thick, Role::Focus)
        } else {
            (BorderType::Rounded, Role::Border)
        };
        let block = Block::bordered().border_type(lines).border_style(theme.style(role));
        let inside = block.inner(area);
        block.render(area, self.buffer);
        let top = Rect { y: area.y, height: area.height.min(1), ..inside };
        let plain = |role, text: &str| {
            let span = theme.span(role, format!(" {text} "));
            let style =
                ratatui::style::Style::reset().patch(theme.style(Role::Text)).patch(span.style);
            span.style(style)
        };
        let room = usize::from(top.width).saturating_sub(title.width() + 5);
        let remark =
            (!remark.is_empty() && room > 3).then(|| plain(Role::Dim, &clipped(remark, room)));
        let title = plain(if focused { Role::Marker } else { Role::Title }, title);
        self.row(top, vec![title], remark.into_iter().collect());
        inside
    }

    /// [`frame`](Self::frame), for a pane.
    pub fn pane(&mut self, area: Rect, pane: Pane, remark: &str) -> Rect {
        self.frame(area, Some(pane), pane.0, remark)
    }

    /// A cleared frame of at most this size, in the middle of `area`.
    pub fn popup(&mut self, area: Rect, size: (u16, usize), title: &str, remark: &str) -> Rect {
        let (width, height) = (size.0.min(area.width), size.1.min(area.height.into()) as u16);
        let (x, y) = (area.x + (area.width - width) / 2, area.y + (area.height - height) / 2);
        let area = Rect::new(x, y, width, height);
        self.clear(area);
        padded(self.frame(area, Some(Pane::OVERLAY), title, remark))
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area, self.buffer);
        self.buffer.set_style(area, self.theme.style(Role::Text));
    }

    /// Draws the first row of `area`: `right` at its end, and as much of `left` as then fits.
    pub fn row(&mut self, area: Rect, left: Spans, right: Spans) {
        if area.is_empty() {
            return;
        }
        let room = usize::from(area.width);
        let right = clip(right, room.saturating_sub(width(&left).min(room / 3)));
        let taken = width(&right).min(room);
        let left = clip(left, room.saturating_sub(taken + usize::from(taken > 0)));
        self.buffer.set_line(area.x, area.y, &Line::from(left), area.width);
        self.buffer.set_line(area.right() - taken as u16, area.y, &Line::from(right), taken as u16);
    }

    /// Draws `text` on the first row of `area`.
    pub fn line(&mut self, area: Rect, role: Role, text: impl AsRef<str>) {
        self.row(area, vec![self.theme.span(role, text)], Vec::new());
    }

    /// Draws `remark` at the end of the first row of `area`.
    pub fn corner(&mut self, area: Rect, remark: impl AsRef<str>) {
        self.row(area, Vec::new(), vec![self.theme.dim(remark)]);
    }

    /// Draws `remark` in up to `rows` rows of a pane that has nothing else to show.
    pub fn remark(&mut self, inside: Rect, remark: impl AsRef<str>, rows: usize) {
        self.text(&mut padded(inside), &[self.theme.dim(remark)], rows);
    }

    /// Draws a [`frame`](Self::frame) that is no pane around `lines`.
    pub fn framed(&mut self, area: Rect, title: &str, remark: &str, lines: Vec<Spans>) {
        let inside = self.frame(area, None, title, remark);
        self.lines(&mut padded(inside), lines);
    }

    /// Draws `lines` at the bottom of `area` with a margin on each side, and takes their rows off it.
    pub fn footer(&mut self, area: &mut Rect, lines: Vec<Spans>) {
        self.lines(&mut padded(take_bottom(area, lines.len())), lines);
    }

    /// Draws `lines` at the top of `area`, and takes their rows off it.
    pub fn lines(&mut self, area: &mut Rect, lines: Vec<Spans>) {
        lines.into_iter().for_each(|line| self.row(take_top(area, 1), line, Vec::new()));
    }

    /// Draws wrapped text in up to `rows` rows at the top of `area`, and takes them off it.
    pub fn text(&mut self, area: &mut Rect, spans: &[Span<'static>], rows: usize) {
        self.lines(area, wrap(spans, area.width.into(), rows.min(area.height.into())));
    }

    /// A thin line across the first row of `area`, with `caption` in it.
    pub fn divider(&mut self, area: Rect, caption: Spans) {
        let mut spans = clip(caption, area.width.into());
        let has_gap = !spans.is_empty() && width(&spans) < area.width.into();
        spans.extend(has_gap.then(|| Span::raw(" ")));
        let rest = usize::from(area.width).saturating_sub(width(&spans));
        spans.push(self.theme.span(Role::Border, "─".repeat(rest)));
        self.row(area, spans, Vec::new());
    }

    /// A row that can be selected: a marker, then its text.
    pub fn item(&mut self, area: Rect, target: Target, selected: bool, item: impl Into<Item>) {
        let Item(mut left, right) = item.into();
        let active = selected && target.pane() == Some(self.focus);
        if active {
            self.buffer.set_style(area, self.theme.style(Role::Selection));
        }
        let marker = if active {
            "▶"
        } else if selected {
            "›"
        } else {
            " "
        };
        left.insert(0, self.theme.span(Role::Marker, marker));
        self.row(area, left, right);
        self.hit(area, target);
    }

    /// Draws the visible rows of a list; `row` gives the text of each.
    pub fn list<I: Into<Item>>(
        &mut self,
        mut area: Rect,
        pane: Pane,
        cursor: &Cursor,
        len: usize,
        mut row: impl FnMut(usize) -> I,
    ) {
        for index in cursor.window(len, area.height.into()) {
            let is_selected = index == cursor.selected.min(len - 1) && pane == self.focus;
            self.item(take_top(&mut area, 1), Target::Row(pane, index), is_selected, row(index));
        }
    }

    /// Draws the visible rows of a tree, scrolled to its cursor. `row` gets a row's index,
    /// whether it is folded, and the room for its text.
    pub fn tree(
        &mut self,
        area: Rect,
        pane: Pane,
        (outline, view): (&Outline, &TreeView),
        row: impl FnMut(usize, bool, usize) -> (Spans, Spans),
    ) {
        let rows = view.window(outline, view.shown(outline, view.cursor), area.height.into());
        // Deep trees lose their outer levels, so that they never march off to the right.
        let depths = rows.iter().map(|&index| outline.row(index).depth as usize);
        let shallowest = depths.clone().min().unwrap_or(0);
        let too_deep = depths.max().unwrap_or(0).saturating_sub(guide_levels(area));
        let hidden = too_deep.min(shallowest.saturating_sub(1));
        self.tree_rows(area, pane, (outline, view), (rows, hidden), row);
    }

    /// Draws these `rows` of a tree, with no guides for its `hidden` outer levels. `row` is as for [`tree`](Self::tree).
    pub fn tree_rows(
        &mut self,
        mut area: Rect,
        pane: Pane,
        (outline, view): (&Outline, &TreeView),
        (rows, hidden): (Vec<usize>, usize),
        mut row: impl FnMut(usize, bool, usize) -> (Spans, Spans),
    ) {
        let (cursor, levels) = (view.shown(outline, view.cursor), guide_levels(area));
        let mut lines = Vec::new();
        for index in rows {
            let depth = outline.row(index).depth as usize;
            let guide = |(up, row)| match (up, outline.is_last(row)) {
                (0, true) => "└ ",
                (0, false) => "├ ",
                (_, true) => "  ",
                (_, false) => "│ ",
            };
            let above = outline.ancestry(index).take((depth - hidden).min(levels));
            let mut guides: Vec<&str> = above.enumerate().map(guide).collect();
            if guides.len() < depth - hidden && guides.len() > 1 {
                guides.pop();
                guides.push("… ");
            }
            guides.reverse();
            let (folded, indent) = (view.is_folded(outline, index), 2 * guides.len() + 1);
            let handle = match outline.has_children(index) {
                _ if folded => "▸ ",
                true => "▾ ",
                false => "",
            };
            let (text, right) =
                row(index, folded, usize::from(area.width).saturating_sub(indent + 2));
            let guides = self.theme.span(Role::Border, guides.concat());
            let left = [vec![guides, self.theme.dim(handle)], text].concat();
            lines.push((index, indent, handle, left, right));
        }
        // Tags stay near their nodes, however wide the pane is.
        let needed = lines
            .iter()
            .map(|(.., left, right)| width(left) + width(right) + 4)
            .fold(MIN_TREE_WIDTH, usize::max);
        area.width = usize::from(area.width).min(needed) as u16;
        for (index, indent, handle, left, right) in lines {
            let line = take_top(&mut area, 1);
            self.item(line, Target::Row(pane, index), index == cursor, (left, right));
            if !handle.is_empty() {
                let handle = Rect { x: line.x + indent as u16, width: 2, ..line };
                self.hit(handle.intersection(line), Target::Fold(pane, index));
            }
        }
    }
}
