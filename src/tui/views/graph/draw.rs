//! Drawing the part of a graph that is in view.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::explored::Vertex;
use super::picture::{Course, Picture};
use super::{GRAPH, GraphView};
use crate::text::joined;
use crate::tui::input::Target;
use crate::tui::widgets::{Canvas, Role, take_top};

/// A picture of any size, of which only a window is drawn.
struct Sheet<'s, 'c> {
    canvas: &'s mut Canvas<'c>,
    area: Rect,
    /// The first column and row in view.
    corner: (usize, usize),
}

impl Sheet<'_, '_> {
    fn cell(&self, x: usize, y: usize) -> Option<(u16, u16)> {
        let (x, y) = (x.checked_sub(self.corner.0)?, y.checked_sub(self.corner.1)?);
        (x < self.area.width.into() && y < self.area.height.into())
            .then(|| (self.area.x + x as u16, self.area.y + y as u16))
    }

    fn write(&mut self, x: usize, y: usize, text: &str, role: Role) {
        for (symbol, x) in text.chars().zip(x..) {
            if let Some(cell) = self.cell(x, y) {
                let style = ratatui::style::Style::reset()
                    .patch(self.canvas.theme.style(Role::Text))
                    .patch(self.canvas.theme.style(role));
                self.canvas.buffer[cell].set_char(symbol).set_style(style);
            }
        }
    }

    /// Draws a line down column `x`, on the `rows` that are in view.
    fn column(&mut self, x: usize, rows: std::ops::Range<usize>) {
        for y in rows.start.max(self.corner.1)
            ..rows.end.min(self.corner.1 + usize::from(self.area.height))
        {
            match self.cell(x, y).map(|cell| self.canvas.buffer[cell].symbol()) {
                Some(" ") => self.write(x, y, "│", Role::Dim),
                Some("─") => self.write(x, y, "┼", Role::Dim),
                _ => {}
            }
        }
    }
}

impl GraphView {
    /// A term's number, with its marks.
    pub(super) fn label(&self, index: usize) -> (String, Role) {
        let Vertex { is_normal, closes_diamond, starts_loop, .. } = &self.explored.vertices[index];
        let marks = [
            (self.path.contains(self.explored.reducts.term(index)), "●", Role::Marker),
            (*closes_diamond, "◆", Role::Good),
            (*starts_loop, "↺", Role::Warning),
            (*is_normal, "■", Role::Good),
        ];
        let held = marks.into_iter().filter(|mark| mark.0);
        let symbols: String = held.clone().map(|mark| mark.1).collect();
        (format!("{index}{symbols}"), held.map(|mark| mark.2).next().unwrap_or(Role::Text))
    }

    /// The label of a term in the graph: its number and its marks, and `with_text` the term itself.
    fn caption(&self, index: usize, with_text: bool) -> String {
        let (label, _) = self.label(index);
        if with_text { format!("{label} {}", self.texts[index]) } else { label }
    }

    /// For each layer, the width of its terms, and the column where it starts.
    fn columns(&self, with_text: bool) -> (Vec<usize>, Vec<usize>) {
        let (reducts, Picture { lines, lanes, .. }) = (&self.explored.reducts, &self.picture);
        // For each layer, the widths of its terms and of its rules.
        let (mut terms, mut rules) = (vec![0; lanes.len()], vec![0; lanes.len()]);
        for index in 0..reducts.len() {
            let widest = &mut terms[reducts.depth(index)];
            *widest = (self.caption(index, with_text).chars().count() + 2).max(*widest);
        }
        for line in lines {
            let named = if line.course == Course::Named { line.to.to_string().len() } else { 0 };
            rules[reducts.depth(line.from)] =
                rules[reducts.depth(line.from)].max(line.label.chars().count() + named);
        }
        let mut starts = vec![0];
        (0..lanes.len()).for_each(|layer| {
            starts.push(starts[layer] + terms[layer] + rules[layer] + lanes[layer] + 4)
        });

        (terms, starts)
    }

    /// Draws the graph. Its terms are in it if they all fit, and else as many as there is room for are listed under it.
    pub(super) fn draw_graph(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let (reducts, Picture { rows, lines, lanes }) = (&self.explored.reducts, &self.picture);
        let (layer, width) = (reducts.depth(self.selected), usize::from(area.width));
        let fits = |(terms, starts): (Vec<usize>, Vec<usize>)| {
            starts[lanes.len() - 1] + terms[lanes.len() - 1] < width
        };
        let with_text = self.texts.iter().all(|text| text.width() == text.chars().count())
            && fits(self.columns(true));
        let (terms, starts) = self.columns(with_text);
        let last = starts[lanes.len() - 1] + terms[lanes.len() - 1] + 1;
        let left = (starts[layer] + terms[layer])
            .saturating_sub(width / 2)
            .min(last.saturating_sub(width));
        // A layer is whole or out of view, and the arrows into the first show that there are more.
        let left = starts[..=layer]
            .iter()
            .find(|&&start| start >= left)
            .map_or(left, |start| start.saturating_sub(2));
        let height = lines.iter().map(|line| line.row + 1).max().unwrap_or(1);
        let top = self.scroll.window_around(rows[self.selected], height, area.height.into()).start;
        let mut sheet = Sheet { canvas, area, corner: (left, top) };
        for own in lines.chunk_by(|a, b| a.from == b.from) {
            let (from, layer) = (own[0].from, reducts.depth(own[0].from));
            let (fork, end) = (starts[layer] + terms[layer], starts[layer + 1] - 1);
            sheet.write(starts[layer], rows[from], &"─".repeat(terms[layer]), Role::Dim);
            for (index, line) in own.iter().enumerate() {
                let is_taken = self.path.contains(reducts.term(from))
                    && self.path.contains(reducts.term(line.to));
                let (role, lane) =
                    (if is_taken { Role::Marker } else { Role::Dim }, |lane| end - 1 - lane);
                let joint = [["├", "└"], ["┬", "─"]][usize::from(index == 0)]
                    [usize::from(index + 1 == own.len())];
                let (stop, tip) = match line.course {
                    Course::Straight => (end, "→".into()),
                    Course::Up(number) => (lane(number), "╯".into()),
                    Course::Named => {
                        (fork + 3 + line.label.chars().count(), format!("→{}", line.to))
                    }
                };
                let shaft = "─".repeat(stop.saturating_sub(fork + 1));
                sheet.write(fork, line.row, &format!("{joint}{shaft}{tip}"), role);
                sheet.write(fork + 2, line.row, &line.label, Role::Rule);
            }
            sheet.column(fork, rows[from]..own[own.len() - 1].row);
        }
        for line in lines {
            if let Course::Up(lane) = line.course {
                let x = starts[reducts.depth(line.to)] - 2 - lane;
                sheet.write(x, rows[line.to], "┬", Role::Dim);
                sheet.column(x, rows[line.to]..line.row);
                let is_last = !lines.iter().any(|other| {
                    other.to == line.to && other.course == line.course && other.row > line.row
                });
                sheet.write(x, line.row, if is_last { "╯" } else { "┤" }, Role::Dim);
            }
        }
        for (index, vertex) in self.explored.vertices.iter().enumerate() {
            let layer = reducts.depth(index);
            let (x, y) = (starts[layer], rows[index]);
            let label = self.caption(index, with_text);
            let role = self.label(index).1;
            let more = if vertex.has_more() { "…" } else { "" };
            match index == self.selected {
                true => sheet.write(x, y, &format!("[{label}]{more}"), Role::Variable),
                false => sheet.write(x, y, &format!(" {label} {more}"), role),
            }
            if let Some((x, y)) = sheet.cell(x, y) {
                let cells = Rect::new(x, y, terms[layer] as u16, 1).intersection(area);
                sheet.canvas.hit(cells, Target::Row(GRAPH, index));
            }
        }
        if !with_text {
            let in_view: Vec<usize> = (0..reducts.len())
                .filter(|&index| sheet.cell(starts[reducts.depth(index)], rows[index]).is_some())
                .collect();
            let mut below = area;
            take_top(&mut below, height + 1);
            self.list_terms(canvas, below, &in_view);
        }
    }

    /// Lists the terms with these `indices` in `area`, as far as they fit, around the selected one.
    fn list_terms(&self, canvas: &mut Canvas<'_>, mut area: Rect, indices: &[usize]) {
        let (room, place) =
            (usize::from(area.height), indices.partition_point(|&index| index < self.selected));
        let first = place.saturating_sub(room / 2).min(indices.len().saturating_sub(room));
        for &index in indices.iter().skip(first).take(room) {
            let role = if index == self.selected { Role::Marker } else { Role::Dim };
            let text = vec![
                canvas.theme.span(role, format!("{index:>2}  ")),
                canvas.theme.plain(&self.texts[index]),
            ];
            let row = take_top(&mut area, 1);
            canvas.row(row, text, Vec::new());
            canvas.hit(row, Target::Row(GRAPH, index));
        }
    }

    /// What the marks mean, for those that the graph has.
    pub(super) fn legend(&self) -> String {
        let (vertices, lines) = (&self.explored.vertices, &self.picture.lines);
        let stub = lines
            .iter()
            .find(|line| line.course == Course::Named)
            .map(|line| format!("→{0} ends at term {0}", line.to));
        let marks = [
            (true, "● in the history"),
            (vertices.iter().any(|vertex| vertex.closes_diamond), "◆ diamond"),
            (vertices.iter().any(|vertex| vertex.starts_loop), "↺ loop"),
            (vertices.iter().any(|vertex| vertex.is_normal), "■ normal form"),
            (vertices.iter().any(Vertex::has_more), "… more"),
            (self.picture.lanes.iter().any(|&lanes| lanes > 0), "┼ edges cross"),
        ];
        let present = marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1);
        joined(stub.as_deref().into_iter().chain(present), "  ")
    }
}
