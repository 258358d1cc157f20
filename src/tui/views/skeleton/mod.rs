//! The skeleton view: one abstraction, split by the big step and by small steps side by side.

mod draw;
mod split;

use std::sync::Arc;

use ratatui::layout::Rect;
use split::{BIG_STEP, MFES, SMALL_STEPS, Split};

use super::{Entry, OpenView, View, quiz};
use crate::export;
use crate::picture::Subject;
use crate::rewrite::{Rule, Splitting, Step, Strategy, Theta};
use crate::session::Start;
use crate::syntax::{Abbreviations, canonical_name};
use crate::term::{Flat, Kind, Name, Position, Variable};
use crate::text::quoted;
use crate::tui::handlers::{ExportKind, Exporter};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Debugger, MAX_UNFOLDING, Services};
use crate::tui::widgets::{Canvas, Hint};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("skeleton", "x", "split an abstraction into skeleton and MFEs"),
    panes: &[BIG_STEP, SMALL_STEPS, MFES, Pane::CL, Pane::LEVELS],
    also: &[Action::StepInto, Action::Theta],
    needs_whole: true,
    open,
};

struct SkeletonView {
    /// What is split, as it stands in the term.
    subject: Flat,
    theta: Theta,
    strategy: Strategy,
    /// The split, unless the subject has cuts that are in the way.
    split: Option<Split>,
    /// Where names come from, if subterms are shown by name.
    start: Option<Arc<Start>>,
    /// The `spl` step that the user has stepped into.
    inside: Option<Step>,
}

fn open(invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Result<Box<dyn View>, String> {
    let (ActionContext { debugger, services }, action) = (context, invoked.action);
    let (flat, session) = (&debugger.shown.flat, &debugger.session);
    let splits = |step: &Step| matches!(step.rule, Rule::Spl | Rule::SkeletalSpl);
    let inside = debugger.selected().filter(|step| action == Action::StepInto && splits(step));
    let at = match (action, inside) {
        (_, Some(step)) => flat.core(flat.right(step.at)),
        (Action::Theta, _) => debugger.cursor(),
        (Action::StepInto, None) => {
            let key = services.key_for(ENTRY.command.action);
            return Err(format!(
                "Only a spl redex has steps inside. {key} splits any abstraction."
            ));
        }
        _ => nearest_abstraction(debugger).ok_or_else(|| {
            let key = services.key_for(Action::Theta);
            format!(
                "This term has no abstraction. {key} splits any subterm, for a θ of your choice."
            )
        })?,
    };
    let subject = Flat::readable(&flat.extract(at));
    let theta = named_theta(&subject, invoked.text.unwrap_or_default())?;
    let (start, strategy) =
        (services.look.names.then(|| Arc::clone(&session.start)), session.strategy);
    let mut view = SkeletonView { subject, theta, strategy, split: None, start, inside };
    view.split_anew();
    Ok(Box::new(view))
}

/// The abstraction that the user most likely means: the one at or around the tree's cursor,
/// the value of the selected redex, or else the first one in the term.
fn nearest_abstraction(debugger: &Debugger) -> Option<Position> {
    let flat = &debugger.shown.flat;
    let is_abs = |at: &Position| flat.kind(*at) == Kind::Abs;
    let at_cursor = flat.ancestry(debugger.cursor()).find(is_abs);
    let of_redex = debugger.selected().and_then(|step| {
        let argument = flat.core(flat.right(Some(step.at).filter(|&at| !is_abs(&at))?));
        [argument, flat.core(step.at.left())].into_iter().find(is_abs)
    });
    let (first, second) =
        if debugger.focus == Pane::TERM { (at_cursor, None) } else { (of_redex, at_cursor) };
    let whole = Some(flat.core(Position::ROOT)).filter(|at| {
        is_abs(at) && debugger.selection.redex.is_none() && debugger.focus != Pane::TERM
    });
    whole
        .or(first)
        .or(second)
        .or_else(|| flat.below(debugger.cursor()).chain(flat.positions()).find(is_abs))
}

impl SkeletonView {
    fn split_anew(&mut self) {
        let splitting =
            Splitting::new(Flat::readable(self.subject.root()), self.theta.clone(), self.strategy);
        let tree = self.split.take().map(|split| split.tree).unwrap_or_default();
        let definitions = self.start.as_deref().map(|start| &start.definitions);
        self.split = splitting.ok().map(|splitting| Split::new(splitting, definitions, tree));
    }

    fn set_theta(&mut self, theta: Result<Theta, String>, services: &mut Services) {
        match theta {
            Ok(theta) => {
                self.theta = theta;
                self.split_anew();
            }
            Err(problem) => services.warn(problem),
        }
    }
}

impl View for SkeletonView {
    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        use Action::*;
        let times = invoked.times().min(u32::MAX.into()) as usize;
        match (invoked.action, &mut self.split) {
            (Step | Redo, Some(split)) if !split.is_at_end() => {
                split.go_to(split.shown.index + times)
            }
            (Undo, Some(split)) if split.shown.index > 0 => {
                split.go_to(split.shown.index.saturating_sub(times))
            }
            (Continue, Some(split)) => {
                split.go_to(invoked.count.map_or(usize::MAX, |_| split.shown.index + times))
            }
            (ContinueBack, Some(split)) => split.go_to(0),
            (Picture, _) => context.debugger.shows_picture ^= true,
            (Theta, _) => {
                let theta = named_theta(&self.subject, invoked.text.unwrap_or_default());
                self.set_theta(theta, context.services)
            }
            (Fire, Some(split)) => {
                let theta = toggled_theta(split);
                self.set_theta(theta, context.services)
            }
            (Fire, None) => match self.subject.unfold(MAX_UNFOLDING) {
                Some(unfolding) => {
                    self.subject = Flat::readable(&unfolding);
                    self.split_anew();
                }
                None => context.services.warn("The unfolding is too big to show."),
            },
            (Step | Redo | Undo, _) if self.inside.is_none() => {
                context.services.say("There is no further small step that way.")
            }
            // Stepping back out of a `spl` lands before it, and stepping out after it.
            (Undo, _) => return Reply::Close,
            (Step | Redo | Back | StepInto | View("skeleton"), _) => {
                if let Some(step) = self.inside {
                    context.fire(step);
                }
                return Reply::Close;
            }
            _ => return Reply::CloseAndPass,
        }
        Reply::Done
    }

    fn successor(&self, action: Action, debugger: &Debugger) -> Option<OpenView> {
        let split = self.split.as_ref().filter(|_| action == quiz::ENTRY.command.action)?;
        Some((&quiz::ENTRY, quiz::on_split(split.skeleton(), debugger)))
    }

    fn navigate(&mut self, pane: Pane, motion: Motion, _: &mut ActionContext<'_>) {
        if let Some(split) = &mut self.split {
            split.navigate(pane, motion);
        }
    }

    fn hints(&self, debugger: &Debugger, _: &Services) -> Vec<Hint> {
        let leave = if self.inside.is_some() { "step out" } else { "back" };
        match &self.split {
            None => Hint::all(&[(Action::Fire, "split its unfolding"), (Action::Back, leave)]),
            Some(_) => Hint::all(&[
                (Action::Step, "small step"),
                (Action::Undo, "back one"),
                (Action::Back, leave),
                (Action::Picture, if debugger.shows_picture { "big step" } else { "picture" }),
                (Action::Down, "node"),
                (Action::Theta, "θ"),
                (Action::NextPane, "pane"),
                (Action::Continue, "all steps"),
                (Action::Export, "export"),
                (Action::Zoom, "zoom"),
            ]),
        }
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        let title = if self.inside.is_some() { "Skeleton: inside spl" } else { "Skeleton" };
        match &self.split {
            Some(split) => split.draw(canvas, area, title, debugger),
            None => draw::offer_unfolding(canvas, area, &self.subject),
        }
    }

    fn exporter(&self, debugger: &Debugger, kind: ExportKind) -> Option<Result<Exporter, String>> {
        let Some(split) = &self.split else { return Some(Err("there is no split yet".into())) };
        let (splitting, start, latex) =
            (Arc::clone(&split.splitting), self.start.clone(), debugger.latex_options());
        Some(Ok(Box::new(move |_, out| match kind {
            ExportKind::Document(format) => export::split::export(&splitting, format, latex, out),
            ExportKind::Picture(format) => {
                let skeleton = &splitting.skeleton;
                let definitions = start.as_deref().map(|start| &start.definitions);
                let names = Abbreviations::if_any(&skeleton.term, definitions);
                let subject = Subject::of_skeleton(skeleton, &names);
                Ok(export::picture::write(subject, format.into(), out).map(drop)?)
            }
        })))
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
