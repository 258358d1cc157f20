//! The start screen: type a term, resume a recent session, or pick a sample.

use std::time::Duration;

use ratatui::layout::Rect;

use crate::session::Record;
use crate::storage::{Input, Recent, samples};
use crate::text::counted;
use crate::tui::handlers::Launch;
use crate::tui::input::{Action, Motion, Pane};
use crate::tui::model::Services;
use crate::tui::widgets::{Canvas, Cursor, GroupedList, Hint, Role, padded};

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

pub(crate) struct StartScreen {
    choices: Vec<Choice>,
    cursor: Cursor,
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

    pub fn new(services: &Services) -> StartScreen {
        let (unsaved, mut recent) =
            (services.autosaver.flush().records, services.autosaver.folder.recent());
        recent.retain(|recent| !unsaved.contains_key(&recent.path));
        let older = recent.split_off(recent.len().min(StartScreen::FIRST_RECENT));
        let unsaved = unsaved
            .into_iter()
            .rev()
            .map(|(path, record)| Choice::Unsaved(Recent::of(path, &record), Box::new(record)));
        let choices =
            [Choice::Type].into_iter().chain(unsaved).chain(recent.into_iter().map(Choice::Recent));
        let choices = choices
            .chain(samples::ALL.iter().map(Choice::Sample))
            .chain(older.into_iter().map(Choice::Recent));
        StartScreen { choices: choices.collect(), cursor: Cursor::default() }
    }

    pub fn navigate(&mut self, motion: Motion) {
        self.cursor.apply(motion, self.choices.len());
    }

    pub fn draw(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let theme = canvas.theme;
        let column = Rect {
            x: area.x + area.width.saturating_sub(100) / 2,
            width: area.width.min(100),
            ..area
        };
        let inside = padded(canvas.pane(
            column,
            Pane::START,
            "a step debugger for λR, the λ-calculus with node replication",
        ));
        let list = GroupedList::of(&self.choices, Choice::heading, self.cursor.selected);
        let heading = |first: usize| self.choices[first].heading();
        list.draw(canvas, inside, (Pane::START, &self.cursor), heading, |index| {
            let named = |name, about| {
                vec![theme.span(Role::Text, format!(" {name:<20}")), theme.span(Role::Dim, about)]
            };
            let (left, right) = match &self.choices[index] {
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
            (left, vec![theme.span(Role::Dim, right)])
        });
    }

    /// Opens what is selected.
    pub fn choose(&self, services: &mut Services) {
        match &self.choices[self.cursor.selected] {
            Choice::Type => services.then(Action::Edit, None),
            Choice::Recent(Recent { path, .. }) => {
                let path = path.clone();
                services.load(move || Input::file(&path), None)
            }
            Choice::Unsaved(entry, record) => {
                let (input, unsaved) =
                    (Input::typed(&entry.title, &record.to_json()), Some(entry.path.clone()));
                match input.open(&services.settings.parse_options, &services.settings.budget) {
                    Ok(opened) => services.launch(Launch { unsaved, ..Launch::new(opened) }),
                    Err(error) => services.fail(error),
                }
            }
            &Choice::Sample(sample) => services.load(|| Input::sample(sample.name), None),
        }
    }

    /// `has_session` says whether there is one to go back to.
    pub fn hints(has_session: bool) -> Vec<Hint> {
        Hint::those(&[
            (true, Action::Fire, "open"),
            (true, Action::Edit, "type a term"),
            (true, Action::Open, "open a file"),
            (has_session, Action::Back, "back"),
        ])
    }
}
