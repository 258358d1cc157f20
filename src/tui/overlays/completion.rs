//! What Tab offers: commands, their arguments, paths and defined names.

use ratatui_textarea::TextArea;

use crate::rewrite::{Rule, Strategy};
use crate::session::samples;
use crate::tui::action::{ACTIONS, Action};
use crate::tui::actions::{cycled, expand_home};
use crate::tui::app::App;
use crate::tui::theme_list;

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
    pub fn new(typed: &str, all: impl IntoIterator<Item = String>) -> Completions {
        let mut candidates: Vec<String> =
            all.into_iter().filter(|candidate| candidate.starts_with(typed)).collect();
        candidates.dedup();
        Completions { typed: typed.chars().count(), candidates, current: None }
    }

    /// For what has been typed as the text of `action`.
    pub fn for_argument(action: Action, typed: &str, app: &App) -> Completions {
        let owned =
            |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();
        let rules = || owned(&mut Rule::ALL.into_iter().map(Rule::name));
        let all = match (action, typed.split_once(' ')) {
            (Action::Command, Some((name, rest))) => {
                return Action::named(name)
                    .map(|action| Completions::for_argument(action, rest, app))
                    .unwrap_or_default();
            }
            (Action::Command, None) => owned(&mut ACTIONS.iter().map(|spec| spec.name)),
            (Action::Strategy, _) => owned(&mut Strategy::ALL.into_iter().map(Strategy::name)),
            (Action::Theme, _) => {
                theme_list(&app.settings.folders).into_iter().map(|theme| theme.0).collect()
            }
            (Action::Break, Some(("need", rest))) => {
                let definitions = app
                    .debugger
                    .iter()
                    .flat_map(|debugger| debugger.session.origin.definitions.names());
                return Completions::new(rest, definitions.map(str::to_owned));
            }
            (Action::Break, _) => {
                [owned(&mut ["need ", "step ", "size ", "repeat"].into_iter()), rules()].concat()
            }
            (Action::Open, _) => {
                [paths(typed), owned(&mut samples::ALL.iter().map(|sample| sample.name))].concat()
            }
            (Action::Save | Action::Export, _) => paths(typed),
            _ => Vec::new(),
        };
        Completions::new(typed, all)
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
                let next = cycled(
                    self.current.unwrap_or(0),
                    if self.current.is_none() { by.min(0) } else { by },
                    self.candidates.len(),
                );
                self.candidates[*self.current.insert(next)].clone()
            };
        (0..self.typed).for_each(|_| _ = field.delete_char());
        self.typed = text.chars().count();
        field.insert_str(text);
    }
}

/// The files and folders beside the path typed so far.
fn paths(typed: &str) -> Vec<String> {
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(expand_home(if folder.is_empty() { "." } else { folder }))
        .into_iter()
        .flatten()
        .flatten();
    let path = |entry: std::fs::DirEntry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| name.starts_with(start) && !name.contains(char::is_control))?;
        let visible = !name.starts_with('.') || !start.is_empty();
        visible.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut paths: Vec<String> = entries.filter_map(path).collect();
    paths.sort();
    paths
}
