//! The skeleton view: one abstraction, split by the big step and by small steps side by side.

mod draw;
mod split;

use std::sync::Arc;

use split::Split;

use super::View;
use crate::rewrite::{Splitting, Step, Strategy, Theta};
use crate::session::Origin;
use crate::syntax::canonical_name;
use crate::syntax::text::quoted;
use crate::term::{Flat, Kind, Name, Position, Term, Variable};
use crate::tui::action::{Action, Argument};
use crate::tui::app::App;
use crate::tui::canvas::Pane;
use crate::tui::cursor::Motion;
use crate::tui::debugger::MAX_UNFOLDING;
use crate::tui::measures::Measures;

pub(in crate::tui) struct SkeletonView {
    /// What is split, as it stands in the term.
    subject: Flat,
    theta: Theta,
    strategy: Strategy,
    /// Nothing while the subject has cuts that are in the way.
    split: Option<Split>,
    /// Where names come from, if subterms are shown by name.
    origin: Option<Arc<Origin>>,
    /// The `spl` step that the user has stepped into.
    inside: Option<Step>,
}

impl SkeletonView {
    /// The view of `subject`, for the variables named in `theta` or else its own.
    pub fn new(
        subject: &Term,
        theta: &str,
        strategy: Strategy,
        origin: Option<Arc<Origin>>,
        inside: Option<Step>,
    ) -> Result<SkeletonView, String> {
        let subject = Flat::readable(subject);
        let theta = named_theta(&subject, theta)?;
        let mut view = SkeletonView { subject, theta, strategy, split: None, origin, inside };
        view.split_anew();
        Ok(view)
    }

    fn split_anew(&mut self) {
        let splitting =
            Splitting::new(Flat::readable(self.subject.root()), self.theta.clone(), self.strategy);
        let tree = self.split.take().map(|split| split.tree).unwrap_or_default();
        let definitions = self.origin.as_deref().map(|origin| &origin.definitions);
        self.split = splitting.ok().map(|splitting| Split::new(splitting, definitions, tree));
    }

    /// What an export of the view writes.
    pub fn splitting(&self) -> Option<Arc<Splitting>> {
        Some(Arc::clone(&self.split.as_ref()?.splitting))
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
                (Action::Export, "export"),
                (Action::Zoom, "zoom"),
            ],
        }
    }

    fn set_theta(&mut self, theta: Theta) {
        self.theta = theta;
        self.split_anew();
    }
}

/// θ with the variables named in `text`; with none named, the abstraction's own.
fn named_theta(subject: &Flat, text: &str) -> Result<Theta, String> {
    if text.is_empty() {
        let is_abstraction = subject.kind(subject.core(Position::ROOT)) == Kind::Abs;
        return is_abstraction
            .then(Theta::default)
            .ok_or("This is no abstraction, so θ needs some of its free variables.".into());
    }
    let name = |word| {
        canonical_name(word)
            .map(|name| Name::new(&name))
            .ok_or_else(|| format!("{} is no variable.", quoted(word)))
    };
    let names = text.split([' ', ',', '{', '}']).filter(|word| !word.is_empty()).map(name);
    Ok(Theta::named(subject, names.collect::<Result<Vec<_>, _>>()?))
}

/// θ with the variable under the cursor put in or taken out.
fn toggled_theta(split: &Split) -> Result<Theta, String> {
    let (term, at, mut theta) =
        (&split.skeleton().term, split.cursor(), split.skeleton().theta.clone());
    match term.variable(at) {
        Some(Variable::Bound(Position::ROOT)) => theta.own ^= true,
        Some(Variable::Free(name)) if theta.free.contains(&name) => theta.free.retain(|&other| other != name),
        Some(Variable::Free(name)) => theta.free.push(name),
        _ => return Err("Put the cursor on the abstraction's own variable, or a free one, to move it in or out of θ.".into()),
    }
    Ok(theta)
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
                result = named_theta(&view.subject, text).map(|theta| view.set_theta(theta))
            }
            (Action::Theta, _, None) => self.prompt(action),
            (Action::Fire, Some(split), _) => {
                result = toggled_theta(split).map(|theta| view.set_theta(theta))
            }
            (Action::Fire, None, _) => match view.subject.unfold(MAX_UNFOLDING) {
                Some(unfolding) => {
                    view.subject = Flat::readable(&unfolding);
                    view.split_anew();
                }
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
