//! The screens: the five panes, the skeleton, types and compare views, and the start screen.

mod compare;
mod main;
mod skeleton;
mod start;
mod types;

pub(super) use compare::CompareView;
use ratatui::layout::Rect;
pub(super) use skeleton::SkeletonView;
pub(super) use start::StartScreen;
pub(super) use types::TypesView;

use super::action::{Action, Argument};
use super::app::App;
use super::canvas::{Canvas, Pane};
use super::debugger::Debugger;

/// What the debugger shows.
pub(super) enum View {
    Main,
    Skeleton(Box<SkeletonView>),
    Types(Box<TypesView>),
    Compare(CompareView),
}

impl View {
    /// The panes in the order of Tab. The first has the focus when the view opens.
    pub fn panes(&self) -> &'static [Pane] {
        match self {
            View::Main => &[Pane::Redexes, Pane::Term, Pane::History, Pane::Cl, Pane::Levels],
            View::Skeleton(_) => {
                &[Pane::BigStep, Pane::SmallSteps, Pane::Mfes, Pane::Cl, Pane::Levels]
            }
            View::Types(_) => &[Pane::Derivation],
            View::Compare(_) => &[Pane::Compare],
        }
    }
}

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect, debugger: &mut Debugger) {
    let zoomed = debugger.zoomed.then_some(debugger.focus);
    match &mut debugger.view {
        View::Main => main::draw(canvas, area, debugger),
        View::Skeleton(view) => {
            view.draw(canvas, area, zoomed, [&mut debugger.cl_cursor, &mut debugger.levels_cursor])
        }
        View::Types(view) => view.draw(
            canvas,
            area,
            &debugger.scene,
            debugger.session.current().step,
            zoomed.is_some(),
        ),
        View::Compare(view) => view.draw(canvas, area, &debugger.scene),
    }
}

impl App {
    /// Gives `action` to the open view, and tells whether it was used up.
    pub fn view_action(&mut self, action: Action, argument: Argument<'_>) -> bool {
        use Action::*;
        let debugger = self.open_debugger();
        match (&debugger.view, action) {
            (View::Main, _) | (_, NextPane | PreviousPane | Zoom | Save | Export | Copy) => false,
            (_, Back) if debugger.zoomed => false,
            // A number names a redex of the term, whatever Enter does here.
            (_, Fire) if argument.count.is_some() => {
                debugger.enter(View::Main);
                false
            }
            _ => self.skeleton_action(action, argument) || self.other_view_action(action),
        }
    }

    fn other_view_action(&mut self, action: Action) -> bool {
        use Action::*;
        let debugger = self.open_debugger();
        match (&debugger.view, action) {
            (
                View::Types(_),
                Step | Undo | Redo | Continue | ContinueBack | Goto | Play | Faster | Slower
                | Names,
            ) => return false,
            (View::Types(view), Fire) => {
                let id = view.subject().map(|at| debugger.scene.row_id(at));
                debugger.enter(View::Main);
                id.into_iter().for_each(|id| debugger.reveal(id));
            }
            (View::Compare(_), Fire) => self.open_compared_run(),
            (View::Types(_), Types) | (View::Compare(_), Compare) => debugger.enter(View::Main),
            // Anything else is about the term, so it happens there.
            _ => {
                debugger.enter(View::Main);
                return false;
            }
        }
        true
    }
}
