//! Editing or pasting a term.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, DataCursor, TextArea, WrapMode};
use unicode_width::UnicodeWidthStr;

use super::Overlay;
use super::completion::Completions;
use super::prompt::field_with;
use super::recall::Recall;
use crate::session::{Input, InputError, Opened, Reading, Terms};
use crate::syntax::text::harmless;
use crate::syntax::unix_lines;
use crate::term::Position;
use crate::tui::Launch;
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Spans, take_bottom, wrap};
use crate::tui::theme::Role;

/// A longer text is no use in an editor this small.
const MAX_EDITED: usize = 50_000;
const ORIGIN: &str = "<editor>";

pub(in crate::tui) struct Editor {
    field: TextArea<'static>,
    reading: Reading,
    /// The names defined outside the text.
    names: Vec<String>,
    completions: Completions,
    recall: Recall,
    error: Option<InputError>,
}

impl Editor {
    fn text(&self) -> String {
        self.field.lines().join("\n")
    }

    fn set_text(&mut self, text: &str) {
        self.field = field_with(text);
        self.field.set_wrap_mode(WrapMode::WordOrGlyph);
    }

    pub fn insert(&mut self, text: &str) {
        let text = unix_lines(text);
        self.field.insert_str(text.split('\n').map(harmless).collect::<Vec<_>>().join("\n"));
        (self.error, self.completions) = Default::default();
    }

    fn complete(&mut self, by: isize) {
        if self.completions.current.is_none() {
            let DataCursor(row, column) = self.field.cursor();
            let before: String = self.field.lines()[row].chars().take(column).collect();
            let typed = before
                .rsplit(|c: char| c == 'λ' || !(c.is_alphanumeric() || c == '_'))
                .next()
                .unwrap_or_default();
            let own = self.field.lines().iter().filter_map(|line| {
                line.split_once('=')?.0.split_whitespace().find(|&word| word != "let")
            });
            self.completions =
                Completions::new(typed, own.map(str::to_owned).chain(self.names.iter().cloned()));
        }
        self.completions.advance(&mut self.field, by);
    }

    fn report(&self, canvas: &Canvas<'_>, room: u16) -> Vec<Spans> {
        let theme = canvas.theme;
        let text = |role, text: &str| wrap(&[theme.span(role, text)], room.into(), 2);
        match &self.error {
            Some(InputError::Syntax(error)) => {
                let [before, fault, after] = error.excerpt();
                let marks =
                    format!("{}{}", " ".repeat(before.width()), "^".repeat(fault.width().max(1)));
                let excerpt = vec![
                    theme.span(Role::Dim, before),
                    theme.span(Role::Error, fault),
                    theme.span(Role::Dim, after),
                ];
                let cause = text(
                    Role::Error,
                    &format!(
                        "line {}, column {}: {}",
                        error.line(),
                        error.column(),
                        error.message()
                    ),
                );
                [
                    cause,
                    vec![excerpt, vec![theme.span(Role::Error, marks)]],
                    text(Role::Text, error.help().unwrap_or_default()),
                ]
                .concat()
            }
            Some(other) => text(Role::Error, &other.to_string()),
            None if self.completions.candidates.len() > 1 => {
                self.completions.lines(canvas, room, 3)
            }
            None => text(
                Role::Dim,
                "\\x.t or λx.t    t u    t[x/u]    t[x//λy.u]    name = t    I K S Y 0 1 2",
            ),
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let width = area.width.clamp(80, 104) - 4;
        let report = self.report(canvas, width.min(area.width).saturating_sub(4));
        let rows: usize = self
            .field
            .lines()
            .iter()
            .take(20)
            .map(|line| 1 + line.len().min(2000) / usize::from(width - 4))
            .sum();
        let mut inside =
            canvas.popup(area, (width, rows.clamp(3, 14) + report.len() + 3), "Edit the term", "");
        let mut below = take_bottom(&mut inside, report.len());
        canvas.divider(take_bottom(&mut inside, 1), Vec::new());
        canvas.lines(&mut below, report);
        if !inside.is_empty() {
            self.field.render(inside, canvas.buffer);
        }
    }
}

impl App {
    fn editor(&self, reading: Reading, text: &str) -> Box<Editor> {
        let definitions = Input::typed(ORIGIN, "")
            .terms(&reading)
            .map(|terms| terms.definitions)
            .unwrap_or_default();
        let (names, recall) = (
            definitions.names().map(str::to_owned).collect(),
            Recall::new(&self.histories, Action::Edit, text),
        );
        let mut editor = Editor {
            field: TextArea::default(),
            reading,
            names,
            completions: Completions::default(),
            recall,
            error: None,
        };
        editor.set_text(text);
        Box::new(editor)
    }

    /// How to read a new term: with the definitions of the open one in scope.
    fn scope(&self) -> Reading {
        let Some(origin) = self.debugger.as_ref().map(|debugger| &debugger.session.origin) else {
            return self.settings.reading.clone();
        };
        let mut reading = origin.source.reading();
        if origin.source.text.iter().any(|line| line.contains('=')) {
            reading.loaded.push(Input::typed(&origin.source.name, &origin.source.text.join("\n")));
        }
        reading
    }

    /// Opens the editor on the current term, or takes `text` as if it had been typed there.
    pub fn open_editor(&mut self, text: Option<&str>) {
        let shown = self.debugger.as_ref().filter(|_| self.start.is_none());
        let editor = match (text, shown) {
            (Some(text), _) => return self.submit(self.editor(self.scope(), text)),
            (None, None) => self.editor(self.scope(), ""),
            (None, Some(debugger)) => {
                let source = &debugger.session.origin.source;
                let typed = source
                    .text
                    .iter()
                    .skip_while(|line| line.starts_with("--"))
                    .cloned()
                    .collect::<Vec<_>>()
                    .join("\n");
                if debugger.step() == 0 && source.index == 0 && typed.len() < MAX_EDITED {
                    self.editor(source.reading(), &typed)
                } else {
                    let printer =
                        debugger.scene.printer(Position::ROOT, Some(Position::ROOT)).hiding(None);
                    self.editor(
                        self.scope(),
                        &if debugger.scene.flat.len() < MAX_EDITED / 4 {
                            printer.text()
                        } else {
                            String::new()
                        },
                    )
                }
            }
        };
        self.overlay = Some(Overlay::Editor(editor));
    }

    /// Opens the editor with `text` as the start of a new term.
    pub fn type_new_term(&mut self, text: &str) {
        let mut editor = self.editor(self.scope(), "");
        editor.insert(text);
        self.overlay = Some(Overlay::Editor(editor));
    }

    /// Opens an empty editor with the definitions of `terms`, a text with no term, in scope.
    pub fn edit_with(&mut self, terms: Terms) {
        let mut reading = terms.reading;
        let names: Vec<&str> = terms.definitions.own().map(|(name, _)| name).collect();
        self.say(format!(
            "There is no term yet: type one. Defined: {}",
            if names.is_empty() { "nothing".into() } else { names.join(" ") }
        ));
        reading.loaded.push(terms.input);
        if self.debugger.is_none() {
            self.settings.reading = reading.clone();
            self.show_start();
        }
        self.overlay = Some(Overlay::Editor(self.editor(reading, "")));
    }

    fn submit(&mut self, mut editor: Box<Editor>) {
        let text = editor.text();
        self.histories.add(Action::Edit, text.clone());
        match Input::typed(ORIGIN, &text).terms(&editor.reading) {
            Ok(terms) => self.launch(Launch {
                opened: Some(Opened::Terms(Box::new(terms))),
                typed: true,
                ..Launch::default()
            }),
            Err(error) => {
                if let InputError::Syntax(error) = &error {
                    let at = |count: usize| u16::try_from(count - 1).unwrap_or(u16::MAX);
                    editor
                        .field
                        .move_cursor(CursorMove::Jump(at(error.line()), at(error.column())));
                }
                editor.error = Some(error);
                self.overlay = Some(Overlay::Editor(editor));
            }
        }
    }

    pub(super) fn editor_key(&mut self, mut editor: Box<Editor>, key: KeyEvent) {
        let control = key.modifiers == KeyModifiers::CONTROL;
        let before = editor.field.cursor();
        let changed = match key.code {
            // The text stays in the history, so leaving loses nothing.
            KeyCode::Esc => return self.histories.add(Action::Edit, editor.text()),
            KeyCode::Enter if key.modifiers.is_empty() => return self.submit(editor),
            KeyCode::Char('j') if control => editor.field.insert_str("\n"),
            KeyCode::Char('u') if control => editor.field.clear(),
            KeyCode::Char('_' | '7' | '/') if control => editor.field.undo(),
            KeyCode::Tab | KeyCode::BackTab => {
                editor.complete(if key.code == KeyCode::Tab { 1 } else { -1 });
                true
            }
            _ => editor.field.input(key),
        };
        if matches!(key.code, KeyCode::Up | KeyCode::Down) && editor.field.cursor() == before {
            let text = editor.recall.turn(key.code == KeyCode::Up, editor.text());
            text.into_iter().for_each(|text| editor.set_text(&text));
        }
        if !matches!(key.code, KeyCode::Tab | KeyCode::BackTab) {
            editor.completions = Completions::default();
        }
        editor.error.take_if(|_| changed);
        self.overlay = Some(Overlay::Editor(editor));
    }
}
