//! The start screen: type a term, resume a recent session, or pick a sample.

use std::time::Duration;

use ratatui::layout::Rect;
use rustc_hash::FxHashSet;

use crate::session::Record;
use crate::storage::{Input, LeftInEditor, Recent, samples};
use crate::text::counted;
use crate::tui::handlers::Launch;
use crate::tui::input::{Action, Motion, Pane};
use crate::tui::model::{FollowUp, Services, Settings};
use crate::tui::widgets::{Canvas, Cursor, GroupedList, Hint, padded};

enum Choice {
    Type,
    Unsaved(Recent, Box<Record>),
    Typed(LeftInEditor),
    Recent(Recent),
    Sample(&'static samples::Sample),
}

impl Choice {
    fn heading(&self) -> &'static str {
        match self {
            Choice::Type => "New",
            Choice::Unsaved(..) => "Not saved: in memory only",
            Choice::Typed(_) => "Left in the editor",
            Choice::Recent(_) => "Recent sessions",
            Choice::Sample(sample) => sample.group().1,
        }
    }
}

pub(crate) struct StartScreen {
    choices: Vec<Choice>,
    /// The sessions whose source has a later one. They are listed on request.
    earlier: Vec<Recent>,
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
        let mut titles = FxHashSet::default();
        let (mut recent, earlier): (Vec<_>, Vec<_>) = recent
            .into_iter()
            .partition(|recent| recent.steps.is_none() || titles.insert(recent.source.clone()));
        let typed = services.autosaver.folder.typed();
        let is_newcomer = recent.is_empty() && unsaved.is_empty() && typed.is_empty();
        let mut all_samples: Vec<_> = samples::ALL.iter().collect();
        all_samples.sort_by_key(|sample| (sample.group(), !sample.summary.starts_with("program")));
        let older = recent.split_off(recent.len().min(StartScreen::FIRST_RECENT));
        let unsaved = unsaved
            .into_iter()
            .rev()
            .map(|(path, record)| Choice::Unsaved(Recent::of(path, &record), Box::new(record)));
        let choices = [Choice::Type]
            .into_iter()
            .chain(unsaved)
            .chain(typed.into_iter().map(Choice::Typed))
            .chain(recent.into_iter().map(Choice::Recent))
            .chain(all_samples.into_iter().map(Choice::Sample))
            .chain(older.into_iter().map(Choice::Recent));
        // The tour comes just after the choice of typing a term.
        let cursor = Cursor::at(usize::from(is_newcomer));
        StartScreen { choices: choices.collect(), earlier, cursor }
    }

    pub fn navigate(&mut self, motion: Motion) {
        if let (Motion::Right, Choice::Recent(Recent { source, .. })) =
            (motion, &self.choices[self.cursor.selected])
        {
            let own = Vec::from_iter(self.earlier.extract_if(.., |own| own.source == *source));
            let next = self.cursor.selected + 1;
            self.choices.splice(next..next, own.into_iter().map(Choice::Recent));
        }
        self.cursor.apply(motion, self.choices.len());
    }

    pub fn draw(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let theme = canvas.theme;
        let (x, width) = (area.x + area.width.saturating_sub(100) / 2, area.width.min(100));
        let about = "a step debugger for λR, the λ-calculus with node replication";
        let inside = padded(canvas.pane(Rect { x, width, ..area }, Pane::START, about));
        let right = canvas.keymap.label(Action::Right);
        let list = GroupedList::of(&self.choices, Choice::heading, self.cursor.selected);
        if list.window(&self.cursor, inside).end < list.rows() && !inside.is_empty() {
            let border = Rect { y: inside.bottom(), height: 1, ..inside };
            canvas.corner(border, " more below ↓ ");
        }
        let heading = |first: usize| self.choices[first].heading();
        list.draw(canvas, inside, (Pane::START, &self.cursor), heading, |index| {
            let named = |name, about| vec![theme.plain(format!(" {name:<20}")), theme.dim(about)];
            let (left, right) = match &self.choices[index] {
                Choice::Type => {
                    (named("type a term", "such as (\\x.x x) (\\y.y), or paste one"), String::new())
                }
                Choice::Sample(sample) => {
                    let about = sample.summary.trim_start_matches("program: ");
                    (named(sample.name, about.trim_start_matches("start here: ")), String::new())
                }
                Choice::Typed(LeftInEditor { title, age, .. }) => {
                    (vec![theme.plain(format!(" {title}"))], ago(*age))
                }
                Choice::Recent(Recent { title, steps, age, source, .. })
                | Choice::Unsaved(Recent { title, steps, age, source, .. }, _) => {
                    let earlier =
                        match self.earlier.iter().filter(|recent| recent.source == *source).count()
                        {
                            0 => String::new(),
                            count => format!(" · {right} lists {count} more"),
                        };
                    let steps = steps.map_or(String::new(), |own| counted(own, "step") + ", ");
                    let details = format!("{steps}{}{earlier}", ago(*age));
                    (vec![theme.plain(format!(" {title}"))], details)
                }
            };
            (left, vec![theme.dim(right)])
        });
    }

    /// Opens what is selected.
    pub fn choose(&self, services: &mut Services) {
        match &self.choices[self.cursor.selected] {
            Choice::Type => services.then(Action::Edit, None),
            Choice::Typed(LeftInEditor { text, session: Some(path), .. }) => {
                let Settings { parse_options, budget, .. } = &services.settings;
                match Input::file(path).and_then(|input| input.open(parse_options, budget)) {
                    Ok(opened) => {
                        services.launch(Launch { edit: Some(text.clone()), ..Launch::new(opened) })
                    }
                    Err(error) => services.fail(error),
                }
            }
            Choice::Typed(LeftInEditor { path, text, session: None, .. }) => {
                services.say(format!("This text is in {}.", path.display()));
                services.follow_ups.push_back(FollowUp::Type(text.clone()))
            }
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
