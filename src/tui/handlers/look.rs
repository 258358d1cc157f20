//! Changing how things are shown.

use crate::storage::theme_list;
use crate::tui::input::{Action, cycled};
use crate::tui::model::{ActionContext, Services};
use crate::tui::widgets::Theme;

impl ActionContext<'_> {
    /// Changes how names, permutations or else unused cuts are shown.
    pub fn toggle(&mut self, action: Action) {
        let debugger = &mut *self.debugger;
        let mut look = debugger.shown.look;
        let message = match action {
            Action::Names => {
                look.names ^= true;
                if look.names {
                    "Definitions and numerals show by name."
                } else {
                    "Every subterm is spelled out."
                }
            }
            Action::Permutations => {
                (debugger.selection.redex, debugger.permutations) = (None, !debugger.permutations);
                if debugger.permutations {
                    "Permutations are listed too."
                } else {
                    "Permutations are not listed."
                }
            }
            _ => {
                look.garbage = look.garbage.next();
                look.garbage.describe()
            }
        };
        if look != debugger.shown.look {
            debugger.panels.history_rows = Default::default();
            self.services.look = look;
            self.show_anew();
        }
        self.services.say(message);
    }
}

impl Services {
    pub fn switch_theme(&mut self, name: Option<&str>) {
        let themes = theme_list(&self.settings.folders);
        let current =
            themes.iter().position(|theme| theme.0 == self.settings.theme.name).unwrap_or(0);
        let name = name.unwrap_or(&themes[cycled(current, 1, themes.len())].0);
        match Theme::load(name, &self.settings.folders) {
            Ok(theme) => {
                self.settings.theme = theme.fitted(self.settings.colours, self.settings.ascii);
                self.say(format!("Theme: {name}"));
            }
            Err(error) => {
                // The next press moves on past the broken one.
                self.settings.theme.name = name.into();
                self.fail(error);
            }
        }
    }
}
