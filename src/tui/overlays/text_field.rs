//! A field of text, and finishing a word in it with Tab.

use ratatui::style::Style;
use ratatui_textarea::{CursorMove, TextArea};

use crate::storage::stretches;
use crate::text::{harmless, joined};
use crate::tui::input::cycled;
use crate::tui::widgets::{Canvas, Role, Spans, wrap};

/// The ways to finish the text before the cursor.
#[derive(Default)]
pub(super) struct Completions {
    /// The characters before the cursor that a candidate replaces.
    typed: usize,
    pub candidates: Vec<String>,
    /// The candidate last put in, while Tab is going round them.
    pub current: Option<usize>,
}

impl Completions {
    pub fn new(typed: &str, all: impl IntoIterator<Item: ToString>) -> Completions {
        let all = all.into_iter().map(|candidate| candidate.to_string());
        let mut candidates = Vec::from_iter(all.filter(|candidate| candidate.starts_with(typed)));
        candidates.dedup();
        Completions { typed: typed.chars().count(), candidates, current: None }
    }

    /// Puts in what all candidates share or, if that adds nothing, the next one of them.
    pub fn advance(&mut self, field: &mut TextArea<'_>, by: isize) {
        let Some(first) = self.candidates.first() else { return };
        let shared_with =
            |other: &String| first.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let shared = self.candidates.iter().map(shared_with).min().unwrap_or(0);
        let text: String =
            if self.candidates.len() == 1 || (self.current.is_none() && shared > self.typed) {
                first.chars().take(shared).collect()
            } else {
                let (from, by) = self.current.map_or((0, by.min(0)), |current| (current, by));
                let next = cycled(from, by, self.candidates.len());
                self.candidates[*self.current.insert(next)].clone()
            };
        (0..self.typed).for_each(|_| _ = field.delete_char());
        self.typed = text.chars().count();
        field.insert_str(text);
    }
}

/// `line` as a text field holds it. Tabs stay, since the field draws them as spaces.
pub(super) fn field_line(line: &str) -> String {
    joined(line.split('\t').map(harmless), "\t")
}

/// `edited`, the text of a field that started as `original`, with the control characters in the place of
/// those stand-ins that were left alone.
pub(super) fn without_stand_ins(original: &str, edited: &str) -> String {
    let shown = joined(original.split('\n').map(field_line), "\n");
    if shown == original {
        return edited.into();
    }
    let [original, shown, edited] =
        [original, &shown, edited].map(|text| Vec::from_iter(text.chars()));
    let kept =
        stretches(&shown, &edited).into_iter().flat_map(|stretch| match stretch.is_changed {
            true => &edited[stretch.new],
            false => &original[stretch.old],
        });
    kept.collect()
}

/// A text field holding `text`, with the cursor at its end.
pub(super) fn field_with(text: &str) -> TextArea<'static> {
    let mut field = TextArea::from(text.split('\n').map(field_line));
    field.set_tab_length(2);
    field.set_max_histories(usize::MAX);
    field.set_cursor_line_style(Style::new());
    field.move_cursor(CursorMove::Bottom);
    field.move_cursor(CursorMove::End);
    field
}

impl Completions {
    /// The candidates as wrapped lines, from the one before the current one.
    pub(super) fn lines(&self, canvas: &Canvas<'_>, room: u16, rows: usize) -> Vec<Spans> {
        let first = self.current.filter(|&current| current > 8).map_or(0, |current| current - 1);
        let spans = |(index, candidate): (usize, &String)| {
            let folder = candidate.trim_end_matches('/').rfind('/').map_or(0, |slash| slash + 1);
            let role = if Some(index) == self.current { Role::Variable } else { Role::Dim };
            [canvas.theme.span(role, candidate[folder..].trim_end()), canvas.theme.plain("  ")]
        };
        let shown = self.candidates.iter().enumerate().skip(first).take(200);
        wrap(&Spans::from_iter(shown.flat_map(spans)), room.into(), rows)
    }
}
