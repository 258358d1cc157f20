//! Changing what is shown, and opening and closing the views.

use std::sync::Arc;

use super::cycled;
use crate::rewrite::{Rule, Step};
use crate::term::{Kind, Position};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::Pane;
use crate::tui::debugger::Debugger;
use crate::tui::scene::Garbage;
use crate::tui::views::{CompareView, SkeletonView, TypesView, View};
use crate::tui::{Theme, theme_list};

impl Debugger {
    /// The abstraction that the user most likely means: the one at or around the tree's cursor,
    /// the value of the selected redex, or else the first one in the term.
    fn nearest_abstraction(&self) -> Option<Position> {
        let flat = &self.scene.flat;
        let is_abs = |at: &Position| flat.kind(*at) == Kind::Abs;
        let at_cursor = flat.ancestry(self.cursor()).find(is_abs);
        let of_redex = self.selected().and_then(|step| {
            let argument = flat.core(flat.right(Some(step.at).filter(|&at| !is_abs(&at))?));
            [argument, flat.core(step.at.left())].into_iter().find(is_abs)
        });
        let (first, second) =
            if self.focus == Pane::Term { (at_cursor, None) } else { (of_redex, at_cursor) };
        let whole = Some(flat.core(Position::ROOT))
            .filter(|at| is_abs(at) && self.picked.is_none() && self.focus != Pane::Term);
        whole
            .or(first)
            .or(second)
            .or_else(|| flat.below(self.cursor()).chain(flat.positions()).find(is_abs))
    }
}

impl App {
    pub(super) fn toggle(&mut self, action: Action) {
        let debugger = self.open_debugger();
        let mut look = debugger.scene.look;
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
            Action::Unfolding => flip(
                &mut debugger.shows_unfolding,
                "The unfolding shows under the term.",
                "The unfolding is hidden.",
            ),
            Action::Permutations => {
                debugger.picked = None;
                flip(
                    &mut debugger.permutations,
                    "Permutations are listed too.",
                    "Permutations are not listed.",
                )
            }
            Action::Garbage => {
                let (garbage, message) = match look.garbage {
                    Garbage::Show => (Garbage::Dim, "Cuts that nothing refers to are dimmed."),
                    Garbage::Dim => (
                        Garbage::Hide,
                        "Cuts that nothing refers to are hidden. They are still in the term.",
                    ),
                    Garbage::Hide => (Garbage::Show, "All cuts are shown."),
                };
                look.garbage = garbage;
                message
            }
            _ => return debugger.zoomed ^= true,
        };
        if look != debugger.scene.look {
            debugger.glances = Default::default();
            let (line, step) = (debugger.session.line(), debugger.step());
            self.travel(line, step, look);
        }
        self.say(message);
    }

    pub(super) fn switch_theme(&mut self, name: Option<&str>) {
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

    pub(super) fn back(&mut self) {
        let debugger = self.open_debugger();
        if !std::mem::take(&mut debugger.zoomed) {
            debugger.enter(View::Main);
        }
    }

    pub(super) fn open_skeleton(&mut self) {
        match self.open_debugger().nearest_abstraction() {
            Some(at) => self.show_skeleton(at, "", None),
            None => self.say(format!(
                "This term has no abstraction. {} splits any subterm, for a θ of your choice.",
                self.key_for(Action::Theta)
            )),
        }
    }

    /// Splits the subterm under the tree's cursor, for the variables named in `theta`.
    pub(super) fn open_skeleton_for(&mut self, theta: &str) {
        let at = self.open_debugger().cursor();
        self.show_skeleton(at, theta, None);
    }

    pub(super) fn step_into(&mut self) {
        let debugger = self.open_debugger();
        match debugger.selected().filter(|step| matches!(step.rule, Rule::Spl | Rule::SkeletalSpl))
        {
            Some(step) => {
                let value = debugger.scene.flat.core(debugger.scene.flat.right(step.at));
                self.show_skeleton(value, "", Some(step));
            }
            None => self.say(format!(
                "Only a spl redex has steps inside. {} splits any abstraction.",
                self.key_for(Action::Skeleton)
            )),
        }
    }

    fn show_skeleton(&mut self, at: Position, theta: &str, inside: Option<Step>) {
        let debugger = self.open_debugger();
        let (scene, origin) = (Arc::clone(&debugger.scene), Arc::clone(&debugger.session.origin));
        let cost = 4 * u64::from(scene.flat.size(at));
        let (theta, strategy) = (theta.to_owned(), debugger.session.strategy);
        let work = move |_: &_| {
            SkeletonView::new(
                &scene.flat.extract(at),
                &theta,
                strategy,
                scene.look.names.then_some(origin),
                inside,
            )
        };
        self.work("splitting", cost, work, |app, view| match view {
            Ok(view) => app.open_debugger().enter(View::Skeleton(Box::new(view))),
            Err(problem) => app.warn(problem),
        });
    }

    pub(super) fn open_types(&mut self) {
        let debugger = self.open_debugger();
        debugger.enter(View::Types(Box::new(TypesView::new(debugger.cursor()))));
    }

    pub(super) fn open_compare(&mut self) {
        let debugger = self.open_debugger();
        debugger.enter(View::Compare(CompareView::new(&debugger.session)));
    }
}
