//! The skeleton view: one abstraction, split by the big step and by small steps side by side.

mod draw;
mod split;

use std::sync::Arc;

use split::Split;

use super::View;
use crate::rewrite::{Step, Theta};
use crate::session::Origin;
use crate::syntax::text::{joined, quoted};
use crate::term::{Flat, Kind, Position, Term};
use crate::tui::action::{Action, Argument};
use crate::tui::app::App;
use crate::tui::canvas::Pane;
use crate::tui::cursor::Motion;
use crate::tui::debugger::MAX_UNFOLDING;
use crate::tui::measures::Measures;

pub(in crate::tui) struct SkeletonView {
    /// The abstraction as it stands in the term.
    abstraction: Flat,
    /// Nothing while the abstraction has cuts inside and is not unfolded.
    split: Option<Split>,
    /// Where names come from, if subterms are shown by name.
    origin: Option<Arc<Origin>>,
    /// The `spl` step that the user has stepped into.
    inside: Option<Step>,
}

impl SkeletonView {
    pub fn new(
        abstraction: &Term,
        origin: Option<Arc<Origin>>,
        inside: Option<Step>,
    ) -> SkeletonView {
        let mut view =
            SkeletonView { abstraction: Flat::readable(abstraction), split: None, origin, inside };
        if abstraction.is_pure() {
            view.split(abstraction, Theta::default());
        }
        view
    }

    fn split(&mut self, value: &Term, theta: Theta) {
        let tree = self.split.take().map(|split| split.tree).unwrap_or_default();
        self.split = Some(Split::new(
            value,
            theta,
            self.origin.as_deref().map(|origin| &origin.definitions),
            tree,
        ));
    }

    pub fn measures(&self) -> Option<&Measures> {
        Some(&self.split.as_ref()?.shown.measures)
    }

    pub fn navigate(&mut self, pane: Pane, motion: Motion) {
        self.split.iter_mut().for_each(|split| split.navigate(pane, motion));
    }

    pub fn hints(&self) -> Vec<(Action, &'static str)> {
        let leave = if self.inside.is_some() { "step out" } else { "back" };
        match &self.split {
            None => vec![(Action::Fire, "split its unfolding"), (Action::Back, leave)],
            Some(_) => vec![
                (Action::Step, "small step"),
                (Action::Undo, "back one"),
                (Action::Back, leave),
                (Action::Down, "node"),
                (Action::Theta, "θ"),
                (Action::NextPane, "pane"),
                (Action::Continue, "all steps"),
                (Action::Zoom, "zoom"),
            ],
        }
    }

    fn set_theta(
        &mut self,
        theta: impl FnOnce(&Split) -> Result<Theta, String>,
    ) -> Result<(), String> {
        if let Some(split) = &self.split {
            let (value, theta) = (split.skeleton.value.root().clone(), theta(split)?);
            self.split(&value, theta);
        }
        Ok(())
    }
}

/// θ with the variables named in `text`; with none named, the value's own.
fn named_theta(value: &Flat, text: &str) -> Result<Theta, String> {
    let names = text.split([' ', ',', '{', '}']).filter(|name| !name.is_empty());
    let choices =
        || joined(Theta::candidates(value).into_iter().take(20).map(|x| value.name_of(x)), " ");
    if text.is_empty() {
        return Ok(Theta::default());
    }
    Theta::named(value, names)
        .map_err(|name| format!("{} cannot be in θ. It can hold: {}", quoted(name), choices()))
}

/// θ with the variable under the cursor put in or taken out.
fn toggled_theta(split: &Split) -> Result<Theta, String> {
    let (value, at) = (&split.skeleton.value, split.cursor());
    let variable =
        value.variable(at).filter(|_| value.kind(at) == Kind::Var || at == Position::ROOT);
    let variable = variable.filter(|x| Theta::candidates(value).contains(x));
    let variable = variable.ok_or("Put the cursor on the abstraction's own variable, or a free one, to move it in or out of θ.")?;
    let others = split.theta.0.iter().copied().filter(|&other| other != variable);
    Ok(Theta(others.chain((!split.theta.0.contains(&variable)).then_some(variable)).collect()))
}

impl App {
    /// Gives `action` to the skeleton view, and tells whether it was used up.
    pub(super) fn skeleton_action(&mut self, action: Action, argument: Argument<'_>) -> bool {
        let debugger = self.open_debugger();
        let View::Skeleton(view) = &mut debugger.view else { return false };
        let (inside, times) = (view.inside, argument.times().min(u32::MAX.into()) as usize);
        let mut result = Ok(());
        match (action, &mut view.split, argument.text) {
            (Action::Step | Action::Redo, Some(split), _) if !split.is_at_end() => {
                split.go_to(split.shown.index + times)
            }
            (Action::Undo, Some(split), _) if split.shown.index > 0 => {
                split.go_to(split.shown.index.saturating_sub(times))
            }
            (Action::Continue, Some(split), _) => {
                split.go_to(argument.count.map_or(usize::MAX, |_| split.shown.index + times))
            }
            (Action::ContinueBack, Some(split), _) => split.go_to(0),
            (Action::Theta, _, Some(text)) => {
                result = view.set_theta(|split| named_theta(&split.skeleton.value, text))
            }
            (Action::Theta, _, None) => self.prompt(action),
            (Action::Fire, Some(_), _) => result = view.set_theta(toggled_theta),
            (Action::Fire, None, _) => match view.abstraction.unfold(MAX_UNFOLDING) {
                Some(value) => view.split(&value, Theta::default()),
                None => self.warn("The unfolding is too big to show."),
            },
            (Action::Step | Action::Redo | Action::Undo, ..) if inside.is_none() => {
                self.say("There is no further small step that way.")
            }
            // Stepping out of a `spl` lands after it; stepping back out lands before it.
            (
                Action::Step
                | Action::Redo
                | Action::Undo
                | Action::Back
                | Action::StepInto
                | Action::Skeleton,
                ..,
            ) => {
                debugger.enter(View::Main);
                inside
                    .into_iter()
                    .filter(|_| action != Action::Undo)
                    .for_each(|step| self.fire(step));
            }
            _ => return false,
        }
        result.unwrap_or_else(|problem| self.warn(problem));
        true
    }
}
