//! What Tab offers at a prompt: commands, their arguments, paths and defined names.

use std::collections::BTreeSet;

use super::text_field::Completions;
use crate::rewrite::{Rule, Strategy};
use crate::storage::{samples, theme_list};
use crate::tui::handlers::expand_home;
use crate::tui::input::Action;
use crate::tui::model::{Debugger, Services};

/// For what has been typed as the text of `action`.
pub(super) fn suggestions(
    action: Action,
    typed: &str,
    services: &Services,
    debugger: Option<&Debugger>,
) -> Completions {
    let (keymap, start) = (&services.settings.keymap, debugger.map(|own| &own.session.start));
    let rules = Rule::ALL.map(Rule::name);
    match (action, typed.split_once(' ')) {
        (Action::Command, Some((name, rest))) => {
            let for_rest = |action| suggestions(action, rest, services, debugger);
            keymap.named(name).map(for_rest).unwrap_or_default()
        }
        (Action::Command, None) => Completions::new(typed, keymap.specs.iter().map(|own| own.name)),
        (Action::Strategy, _) => Completions::new(typed, Strategy::ALL),
        (Action::Theme, _) => {
            let themes = theme_list(&services.settings.folders);
            Completions::new(typed, themes.into_iter().map(|(name, _)| name))
        }
        (Action::Break, Some(("need", rest))) => {
            Completions::new(rest, start.iter().flat_map(|start| start.definitions.names()))
        }
        (Action::View("calls") | Action::Search, _) => {
            let functions = start.iter().flat_map(|start| start.timeline.listing().functions());
            Completions::new(typed, BTreeSet::from_iter(functions.map(|function| &function.name)))
        }
        (Action::Break, Some(("call", rest))) => {
            let owners = start.iter().flat_map(|start| start.definitions.sources.owners());
            let called = owners.rev().filter(|owner| owner.entry.is_some());
            Completions::new(rest, called.map(|owner| &owner.name))
        }
        (Action::Break, _) => {
            let forms = ["call ", "line ", "need ", "step ", "size ", "repeat"];
            Completions::new(typed, forms.into_iter().chain(rules))
        }
        (Action::Open, _) => {
            let samples = samples::ALL.iter().map(|sample| sample.name.to_owned());
            Completions::new(typed, paths(typed).into_iter().chain(samples))
        }
        (Action::Save | Action::Export, _) => Completions::new(typed, paths(typed)),
        _ => Completions::default(),
    }
}

/// The files and folders beside the path typed so far.
fn paths(typed: &str) -> Vec<String> {
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(expand_home(if folder.is_empty() { "." } else { folder }));
    let path = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok();
        let name =
            name.filter(|name| name.starts_with(start) && !name.contains(char::is_control))?;
        let visible = !name.starts_with('.') || !start.is_empty();
        visible.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut paths: Vec<String> = entries.into_iter().flatten().flatten().filter_map(path).collect();
    paths.sort();
    paths
}
