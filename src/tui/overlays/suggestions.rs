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
    let owned =
        |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();
    let rules = || owned(&mut Rule::ALL.into_iter().map(Rule::name));
    let all = match (action, typed.split_once(' ')) {
        (Action::Command, Some((name, rest))) => {
            return services
                .settings
                .keymap
                .named(name)
                .map(|action| suggestions(action, rest, services, debugger))
                .unwrap_or_default();
        }
        (Action::Command, None) => {
            owned(&mut services.settings.keymap.specs.iter().map(|spec| spec.name))
        }
        (Action::Strategy, _) => owned(&mut Strategy::ALL.into_iter().map(Strategy::name)),
        (Action::Theme, _) => {
            theme_list(&services.settings.folders).into_iter().map(|theme| theme.0).collect()
        }
        (Action::Break, Some(("need", rest))) => {
            let definitions =
                debugger.iter().flat_map(|debugger| debugger.session.start.definitions.names());
            return Completions::new(rest, definitions.map(str::to_owned));
        }
        (Action::View("calls") | Action::Search, _) => {
            let functions = debugger
                .iter()
                .flat_map(|debugger| debugger.session.start.timeline.listing().functions());
            let names: BTreeSet<String> =
                functions.map(|function| function.name.to_string()).collect();
            names.into_iter().collect()
        }
        (Action::Break, Some(("call", rest))) => {
            let owners = debugger.iter().flat_map(|debugger| debugger.sources().owners());
            let called = owners.rev().filter(|owner| owner.entry.is_some());
            return Completions::new(rest, called.map(|owner| owner.name.to_string()));
        }
        (Action::Break, _) => [
            owned(&mut ["call ", "line ", "need ", "step ", "size ", "repeat"].into_iter()),
            rules(),
        ]
        .concat(),
        (Action::Open, _) => {
            [paths(typed), owned(&mut samples::ALL.iter().map(|sample| sample.name))].concat()
        }
        (Action::Save | Action::Export, _) => paths(typed),
        _ => Vec::new(),
    };
    Completions::new(typed, all)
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
