//! Changing how things are shown.

use crate::storage::theme_list;
use crate::tui::input::{Action, cycled};
use crate::tui::model::{ActionContext, Garbage, Services};
use crate::tui::widgets::Theme;

impl ActionContext<'_> {
    pub fn toggle(&mut self, action: Action) {
        let debugger = &mut *self.debugger;
        let mut look = debugger.shown.look;
        let flip = |flag: &mut bool, on: &'static str, off: &'static str| {
            *flag ^= true;
            if *flag { on } else { off }
        };
        let message = match action {
            Action::Names => flip(
                &mut look.names,
                "Definitions and numerals show by name.",
                "Every subterm is spelled out.",
            ),
            Action::Permutations => {
                debugger.selection.redex = None;
                flip(
                    &mut debugger.permutations,
                    "Permutations are listed too.",
                    "Permutations are not listed.",
                )
            }
            Action::Garbage => {
                let (garbage, message) = match look.garbage {
                    Garbage::Show => (
                        Garbage::Fold,
                        "Cuts that nothing refers to are folded, if there are many.",
                    ),
                    Garbage::Fold => (Garbage::Dim, "Cuts that nothing refers to are dimmed."),
                    Garbage::Dim => (
                        Garbage::Hide,
                        "Cuts that nothing refers to are hidden. They are still in the term.",
                    ),
                    Garbage::Hide => (Garbage::Show, "All cuts are shown."),
                };
                look.garbage = garbage;
                message
            }
            _ => {
                debugger.zoomed ^= true;
                return;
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
