//! The start screen: type a term, resume a recent session, or pick a sample.

use std::time::Duration;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;

use crate::session::{Input, Recent, Record, samples};
use crate::syntax::text::counted;
use crate::tui::Launch;
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Pane, Target, padded, take_top};
use crate::tui::cursor::{Cursor, Motion};
use crate::tui::keymap::Key;
use crate::tui::theme::Role;

enum Choice {
    Type,
    Unsaved(Recent, Box<Record>),
    Recent(Recent),
    Sample(&'static samples::Sample),
}

impl Choice {
    fn heading(&self) -> &'static str {
        match self {
            Choice::Type => "New",
            Choice::Unsaved(..) => "Not saved: in memory only",
            Choice::Recent(_) => "Recent sessions",
            Choice::Sample(_) => "Samples",
        }
    }
}

pub(in crate::tui) struct StartScreen {
    choices: Vec<Choice>,
    cursor: Cursor,
    /// Scrolls the rows, which are the choices and their headings.
    rows: Cursor,
}

fn ago(age: Duration) -> String {
    match age.as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..60 => format!("{minutes} min ago"),
        minutes @ ..1440 => format!("{} ago", counted(minutes / 60, "hour")),
        minutes => format!("{} ago", counted(minutes / 1440, "day")),
    }
}

impl StartScreen {
    /// The recent sessions that come before the samples. Older ones come after.
    const FIRST_RECENT: usize = 5;

    pub fn new(unsaved: Vec<(Recent, Record)>, mut recent: Vec<Recent>) -> StartScreen {
        let older = recent.split_off(recent.len().min(StartScreen::FIRST_RECENT));
        let unsaved =
            unsaved.into_iter().map(|(entry, record)| Choice::Unsaved(entry, Box::new(record)));
        let choices =
            [Choice::Type].into_iter().chain(unsaved).chain(recent.into_iter().map(Choice::Recent));
        let choices = choices
            .chain(samples::ALL.iter().map(Choice::Sample))
            .chain(older.into_iter().map(Choice::Recent));
        StartScreen {
            choices: choices.collect(),
            cursor: Cursor::default(),
            rows: Cursor::default(),
        }
    }

    pub fn navigate(&mut self, motion: Motion) {
        self.cursor.height = self.rows.height;
        self.cursor.apply(motion, self.choices.len());
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let theme = canvas.theme;
        let column = Rect {
            x: area.x + area.width.saturating_sub(100) / 2,
            width: area.width.min(100),
            ..area
        };
        let mut inside = padded(canvas.frame(
            column,
            Some(Pane::Start),
            "lambdar",
            "a step debugger for λR, the λ-calculus with node replication",
        ));
        let mut rows: Vec<(usize, bool)> = Vec::new();
        for (index, choice) in self.choices.iter().enumerate() {
            let first = index == 0 || self.choices[index - 1].heading() != choice.heading();
            rows.extend(first.then_some((index, true)).into_iter().chain([(index, false)]));
        }
        self.rows.selected =
            rows.iter().position(|&row| row == (self.cursor.selected, false)).unwrap_or(0);
        for (index, is_heading) in
            self.rows.window(rows.len(), inside.height.into()).map(|row| rows[row])
        {
            let (line, choice) = (take_top(&mut inside, 1), &self.choices[index]);
            if is_heading {
                canvas.divider(line, vec![theme.span(Role::Title, choice.heading())]);
                continue;
            }
            let named = |name, about| {
                vec![theme.span(Role::Text, format!(" {name:<20}")), theme.span(Role::Dim, about)]
            };
            let (left, right) = match choice {
                Choice::Type => {
                    (named("type a term", "such as (\\x.x x) (\\y.y), or paste one"), String::new())
                }
                Choice::Sample(sample) => (named(sample.name, sample.summary), String::new()),
                Choice::Recent(Recent { title, steps, age, .. })
                | Choice::Unsaved(Recent { title, steps, age, .. }, _) => {
                    let steps = steps
                        .map(|steps| format!("{}, ", counted(steps, "step")))
                        .unwrap_or_default();
                    (
                        vec![theme.span(Role::Text, format!(" {title}"))],
                        format!("{steps}{}", ago(*age)),
                    )
                }
            };
            canvas.item(
                line,
                Target::Row(Pane::Start, index),
                index == self.cursor.selected,
                left,
                vec![theme.span(Role::Dim, right)],
            );
        }
    }
}

impl App {
    pub fn start_action(&mut self, action: Action) {
        let Some(start) = &self.start else { return };
        match (action, &start.choices[start.cursor.selected]) {
            (Action::Fire, Choice::Type) => self.open_editor(None),
            (Action::Fire, Choice::Recent(recent)) => self.open_file(recent.path.clone(), None),
            (Action::Fire, Choice::Unsaved(entry, record)) => {
                let (input, unsaved) =
                    (Input::typed(&entry.title, &record.to_json()), Some(entry.path.clone()));
                match input.open(&self.settings.reading, self.settings.memory) {
                    Ok(opened) => {
                        self.launch(Launch { opened: Some(opened), unsaved, ..Launch::default() })
                    }
                    Err(error) => self.fail(error),
                }
            }
            (Action::Fire, &Choice::Sample(sample)) => {
                self.load(|| Input::sample(sample.name), None)
            }
            (Action::Save, _) if self.debugger.is_some() => {
                self.start = None;
                self.prompt(action);
            }
            (Action::Back, _) if self.debugger.is_some() => self.start = None,
            _ => self.say(format!("Open a term first: {} types one.", self.key_for(Action::Edit))),
        }
    }

    /// On the start screen, a key that can only begin a term opens the editor with it.
    pub fn start_typing(&mut self, Key(code, _): Key) {
        if let (Pane::Start, KeyCode::Char(c @ ('(' | '\\' | 'λ'))) = (self.focus(), code) {
            self.type_new_term(&c.to_string());
        }
    }
}
