//! Every action by name, and the keys that ask for it.

use super::action::{ACTIONS, Action, Spec};
use super::key::Key;
use crate::storage::{Config, SettingsError};
use crate::text::quoted;

/// The actions and their keys.
#[derive(Clone)]
pub(crate) struct Keymap {
    /// In the order of the help.
    pub specs: Vec<&'static Spec>,
    bindings: Vec<(Key, Action)>,
    /// What the config file asks for in vain. These are no errors, since earlier releases took
    /// such files.
    pub warnings: Vec<String>,
}

impl Keymap {
    /// The default keys, with the commands of the `views`.
    pub fn new(views: impl Iterator<Item = &'static Spec>) -> Keymap {
        let mut specs: Vec<&Spec> = ACTIONS.iter().collect();
        let place = specs.iter().position(|spec| spec.group == "Look").unwrap_or(0);
        specs.splice(place..place, views);
        let keys = |&spec: &&'static Spec| {
            spec.keys.split(' ').filter_map(Key::parse).map(|key| (key, spec.action))
        };
        Keymap { bindings: specs.iter().flat_map(keys).collect(), specs, warnings: Vec::new() }
    }

    /// The keymap with the bindings of `config`.
    pub fn configured(mut self, config: &Config) -> Result<Keymap, SettingsError> {
        let Some((toml, bindings)) = &config.bindings else { return Ok(self) };
        let mut bound = Vec::<Key>::new();
        for (name, value) in bindings {
            let names = self.specs.iter().map(|spec| spec.name);
            let action =
                self.named(name.get_ref()).ok_or_else(|| toml.unknown(name, "action", names))?;
            let fault = |cause: String| {
                toml.error(value.span(), &format!("{}: {cause}", quoted(name.get_ref())))
            };
            let written = value
                .get_ref()
                .as_array()
                .map_or(std::slice::from_ref(value.get_ref()), Vec::as_slice);
            let mut keys = Vec::new();
            for text in written {
                let key = text.as_str().and_then(Key::parse).filter(|key| key.digit().is_none());
                let key = key.ok_or_else(|| {
                    fault("expected keys such as \"n\", \"N\" (for Shift), \"ctrl-r\" or \"f5\", and no digit".into())
                })?;
                if bound.contains(&key) {
                    return Err(fault(format!("the key {key} is bound twice")));
                }
                let twin = bound.iter().find(|other| other.as_sent() == key.as_sent());
                let twin =
                    twin.map(|twin| format!("terminals send it as {twin}, which is bound too"));
                match key.why_never_sent().or(twin.filter(|_| key != key.as_sent())) {
                    Some(reason) => self
                        .warnings
                        .push(fault(format!("{key} is left out: {reason}")).to_string()),
                    None => keys.push(key.as_sent()),
                }
                bound.push(key);
            }
            // An action whose keys are all left out keeps its usual ones.
            if written.is_empty() || !keys.is_empty() {
                self.bind(action, &keys);
            }
        }
        Ok(self)
    }

    pub fn named(&self, name: &str) -> Option<Action> {
        self.specs.iter().find(|spec| spec.name == name).map(|spec| spec.action)
    }

    pub fn spec(&self, action: Action) -> &'static Spec {
        self.specs.iter().find(|spec| spec.action == action).expect("every action has a row")
    }

    /// Gives `action` these keys and no others, taking them from any action that has them.
    pub(crate) fn bind(&mut self, action: Action, keys: &[Key]) {
        self.bindings.retain(|(key, other)| *other != action && !keys.contains(key));
        self.bindings.extend(keys.iter().map(|&key| (key, action)));
    }

    pub(crate) fn action(&self, key: Key) -> Option<Action> {
        self.bindings.iter().find(|binding| binding.0 == key).map(|binding| binding.1)
    }

    pub(crate) fn keys(&self, action: Action) -> impl Iterator<Item = Key> {
        self.bindings.iter().filter(move |binding| binding.1 == action).map(|binding| binding.0)
    }

    /// How to ask for `action`: its first key, or else its command.
    pub(crate) fn label(&self, action: Action) -> String {
        self.keys(action)
            .next()
            .map_or_else(|| format!(":{}", self.spec(action).name), |key| key.to_string())
    }
}
