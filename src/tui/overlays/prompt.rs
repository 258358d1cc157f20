//! A line of text for an action: a command, a path, a note, a condition.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea};

use super::Overlay;
use super::completion::Completions;
use super::recall::Recall;
use crate::session::Condition;
use crate::syntax::text::harmless;
use crate::tui::action::{Action, Argument};
use crate::tui::actions::Output;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Spans, take_bottom, width, wrap};
use crate::tui::theme::Role;

/// The most rows that the candidates take.
const CANDIDATE_ROWS: usize = 4;

pub(in crate::tui) struct Prompt {
    action: Action,
    field: TextArea<'static>,
    /// What shows while the field is empty.
    placeholder: String,
    completions: Completions,
    recall: Recall,
}

/// A text field holding `text`, with the cursor at its end.
pub(super) fn field_with(text: &str) -> TextArea<'static> {
    let mut field = TextArea::from(text.split('\n').map(harmless));
    field.set_cursor_line_style(Style::new());
    field.move_cursor(CursorMove::Bottom);
    field.move_cursor(CursorMove::End);
    field
}

impl Completions {
    /// The candidates as wrapped lines, from the one before the current one.
    pub(super) fn lines(&self, canvas: &Canvas<'_>, room: u16, rows: usize) -> Vec<Spans> {
        let first = self.current.filter(|&current| current > 8).map_or(0, |current| current - 1);
        let spans = self.candidates.iter().enumerate().skip(first).take(200).flat_map(
            |(index, candidate)| {
                let name = candidate
                    .trim_end_matches('/')
                    .rfind('/')
                    .map_or(&candidate[..], |slash| &candidate[slash + 1..]);
                let role = if Some(index) == self.current { Role::Variable } else { Role::Dim };
                [canvas.theme.span(role, name.trim_end()), canvas.theme.span(Role::Text, "  ")]
            },
        );
        wrap(&spans.collect::<Spans>(), room.into(), rows)
    }
}

impl Prompt {
    pub fn new(action: Action, app: &App) -> Prompt {
        let note = app
            .noted_place()
            .and_then(|place| app.debugger.as_ref()?.session.history.notes.get(&place));
        let text =
            note.filter(|_| action == Action::Note).cloned().unwrap_or_default().replace('\n', " ");
        let placeholder = match action {
            Action::Save => app.default_path(Output::Session).display().to_string(),
            Action::Export => {
                format!("{} (or .md, .txt, .dot)", app.default_path(Output::Export).display())
            }
            Action::Open => "a file or a sample; Enter alone lists recent sessions".into(),
            Action::Break => Condition::FORMS.into(),
            Action::Theta => "variables, with spaces between them".into(),
            Action::Search => "a variable, a definition or a rule".into(),
            Action::Goto => "a step number".into(),
            _ => String::new(),
        };
        let (completions, recall) = (
            Completions::for_argument(action, &text, app),
            Recall::new(&app.histories, action, &text),
        );
        Prompt { action, field: field_with(&text), placeholder, completions, recall }
    }

    fn text(&self) -> String {
        self.field.lines().concat()
    }

    pub fn insert(&mut self, text: &str) {
        self.field.insert_str(harmless(&text.trim_end().replace('\r', " ")));
        self.completions = Completions::default();
    }

    /// Draws on the last row of `area`, with the candidates above.
    pub fn draw(&mut self, canvas: &mut Canvas<'_>, mut area: Rect) {
        let label = match self.action {
            Action::Command => ":".into(),
            Action::Search => "/".into(),
            Action::Theta => " θ = ".into(),
            Action::Save | Action::Export => format!(" {} to: ", self.action.spec().name),
            action => format!(" {}: ", action.spec().name),
        };
        let (line, label) = (take_bottom(&mut area, 1), vec![canvas.theme.span(Role::Key, label)]);
        let indent = (width(&label) as u16).min(line.width);
        let rest = Rect { x: line.x + indent, width: line.width - indent, ..line };
        canvas.clear(line);
        canvas.row(line, label, Vec::new());
        self.field.set_placeholder_text(harmless(&self.placeholder));
        self.field.set_placeholder_style(canvas.theme.style(Role::Dim));
        if !rest.is_empty() {
            self.field.render(rest, canvas.buffer);
        }
        let candidates =
            self.completions.lines(canvas, area.width.saturating_sub(2), CANDIDATE_ROWS);
        if !candidates.is_empty() {
            let list = take_bottom(&mut area, candidates.len() + 2);
            canvas.clear(list);
            let mut inside = canvas.frame(list, None, "Tab completes", "");
            canvas.lines(&mut inside, candidates);
        }
    }
}

impl App {
    pub(super) fn prompt_key(&mut self, mut prompt: Box<Prompt>, key: KeyEvent) {
        let control = key.modifiers == KeyModifiers::CONTROL;
        match key.code {
            KeyCode::Esc => return,
            KeyCode::Enter | KeyCode::Char('j' | 'm') if control || key.code == KeyCode::Enter => {
                self.histories.add(prompt.action, prompt.text());
                return self.perform(prompt.action, Argument::typed(&prompt.text()));
            }
            KeyCode::Tab | KeyCode::BackTab => {
                prompt.field.move_cursor(CursorMove::End);
                if prompt.completions.current.is_none() {
                    prompt.completions =
                        Completions::for_argument(prompt.action, &prompt.text(), self);
                }
                prompt
                    .completions
                    .advance(&mut prompt.field, if key.code == KeyCode::Tab { 1 } else { -1 });
            }
            KeyCode::Up | KeyCode::Down => {
                let text = prompt.recall.turn(key.code == KeyCode::Up, prompt.text());
                text.into_iter().for_each(|text| prompt.field = field_with(&text));
            }
            KeyCode::Char('u') if control => prompt.field = field_with(""),
            _ => _ = prompt.field.input(key),
        }
        if !matches!(key.code, KeyCode::Tab | KeyCode::BackTab)
            || prompt.completions.current.is_none()
        {
            prompt.completions = Completions::for_argument(prompt.action, &prompt.text(), self);
        }
        self.overlay = Some(Overlay::Prompt(prompt));
    }
}
