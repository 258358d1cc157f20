//! A line of text for an action: a command, a path, a note, a condition.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea};

use super::Overlay;
use super::suggestions::suggestions;
use super::text_field::{Completions, field_with};
use crate::text::harmless;
use crate::tui::handlers::default_path;
use crate::tui::input::{Action, Reply};
use crate::tui::model::{Debugger, Recall, Services};
use crate::tui::widgets::{Canvas, Hint, Role, take_bottom, width};

/// The most rows that the candidates take.
const CANDIDATE_ROWS: usize = 4;

pub(crate) struct Prompt {
    action: Action,
    field: TextArea<'static>,
    /// What shows while the field is empty.
    placeholder: (String, Style),
    completions: Completions,
    recall: Recall,
}

impl Prompt {
    /// Asks for the text of `action`; `hint` says what that is.
    pub fn new(
        action: Action,
        hint: &str,
        services: &Services,
        debugger: Option<&Debugger>,
    ) -> Prompt {
        let noted = debugger.filter(|_| action == Action::Note);
        let note =
            noted.and_then(|debugger| debugger.session.history.notes.get(&debugger.noted_place()));
        let text =
            note.map(|note| note.replace("\n\n", " ¶ ").replace('\n', " ")).unwrap_or_default();
        let hint = match (action, debugger.map(default_path)) {
            (Action::Save, Some(path)) => path.display().to_string(),
            (Action::Export, Some(path)) => {
                let usual = path.with_extension("tex");
                format!("{} (or .html, .svg, .tikz, .md, .txt, .dot)", usual.display())
            }
            _ => hint.into(),
        };
        let mut prompt = Prompt {
            action,
            field: TextArea::default(),
            placeholder: (harmless(&hint).into_owned(), services.settings.theme.style(Role::Dim)),
            completions: suggestions(action, &text, services, debugger),
            recall: Recall::new(&services.entered, action, &text),
        };
        prompt.set_text(&text);
        prompt
    }

    fn set_text(&mut self, text: &str) {
        self.field = field_with(text);
        self.field.set_placeholder_text(&self.placeholder.0);
        self.field.set_placeholder_style(self.placeholder.1);
    }

    fn text(&self) -> String {
        self.field.lines().concat()
    }
}

impl Overlay for Prompt {
    fn hints(&self) -> Vec<Hint> {
        Vec::new()
    }

    fn reads_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str) -> bool {
        self.field.insert_str(harmless(&text.trim_end().replace('\r', " ")));
        self.completions = Completions::default();
        true
    }

    /// Draws on the last row of `area`, with the candidates above.
    fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, _: Option<&Debugger>) {
        let name = canvas.keymap.spec(self.action).name;
        let label = match self.action {
            Action::Command => ":".into(),
            Action::Search => "/".into(),
            Action::Theta => " θ = ".into(),
            Action::Save | Action::Export => format!(" {name} to: "),
            _ => format!(" {name}: "),
        };
        let (line, label) = (take_bottom(&mut area, 1), vec![canvas.theme.span(Role::Key, label)]);
        let indent = (width(&label) as u16).min(line.width);
        let rest = Rect { x: line.x + indent, width: line.width - indent, ..line };
        canvas.clear(line);
        canvas.row(line, label, Vec::new());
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

    fn key(
        &mut self,
        key: KeyEvent,
        services: &mut Services,
        debugger: Option<&Debugger>,
    ) -> Reply {
        let control = key.modifiers == KeyModifiers::CONTROL;
        match key.code {
            KeyCode::Esc => return Reply::Close,
            KeyCode::Char('p') if control && self.action == Action::Note => {
                _ = self.field.insert_str(" ¶ ")
            }
            KeyCode::Enter | KeyCode::Char('j' | 'm') if control || key.code == KeyCode::Enter => {
                services.entered.add(self.action, self.text());
                services.then(self.action, Some(&self.text()));
                return Reply::Close;
            }
            KeyCode::Tab | KeyCode::BackTab => {
                self.field.move_cursor(CursorMove::End);
                if self.completions.current.is_none() {
                    self.completions = suggestions(self.action, &self.text(), services, debugger);
                }
                self.completions
                    .advance(&mut self.field, if key.code == KeyCode::Tab { 1 } else { -1 });
            }
            KeyCode::Up | KeyCode::Down => {
                if let Some(text) = self.recall.turn(key.code == KeyCode::Up, self.text()) {
                    self.set_text(&text);
                }
            }
            KeyCode::Char('u') if control => self.set_text(""),
            _ => _ = self.field.input(key),
        }
        if !matches!(key.code, KeyCode::Tab | KeyCode::BackTab)
            || self.completions.current.is_none()
        {
            self.completions = suggestions(self.action, &self.text(), services, debugger);
        }
        Reply::Done
    }
}
