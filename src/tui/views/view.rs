//! What the loop knows of a view.

use ratatui::layout::Rect;

use crate::tui::handlers::{ExportKind, Exporter};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Debugger, Services, Settings};
use crate::tui::widgets::{Canvas, Hint};

/// Makes a view for the action that asks for it, or says why there is none.
type Open = fn(Invocation<'_>, &mut ActionContext<'_>) -> Result<Box<dyn View>, String>;

/// How a view is reached.
pub(crate) struct Entry {
    pub command: Spec,
    /// The panes in the order of Tab. The first has the focus when the view opens.
    pub panes: &'static [Pane],
    /// Other actions that open the view.
    pub also: &'static [Action],
    /// Whether the view has no use for a window, so that every term is laid out whole.
    pub needs_whole: bool,
    pub open: Open,
}

/// A view that is on show, with its entry.
pub(crate) type OpenView = (&'static Entry, Box<dyn View>);

/// A way of looking at an open session. It owns its state, keys, hints and drawing.
pub(crate) trait View {
    /// Asks for whatever a frame in `area` will show. It comes before each frame and each key.
    fn refresh(&mut self, _debugger: &mut Debugger, _area: Rect) {}

    /// Shares out `area`, now that what was asked for may have come. It follows each [`refresh`](Self::refresh).
    fn arrange(&mut self, _debugger: &mut Debugger, _area: Rect, _settings: &Settings) {}

    /// Gets the first look at each action on the session.
    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply;

    /// The view that `action` opens on something of this one's, if it does.
    fn successor(&self, _action: Action, _debugger: &Debugger) -> Option<OpenView> {
        None
    }

    /// Is told that Tab has given `pane` the focus.
    fn focused(&mut self, _pane: Pane, _debugger: &mut Debugger) {}

    fn navigate(&mut self, pane: Pane, motion: Motion, context: &mut ActionContext<'_>);

    /// The keys that are of use now, the most useful first.
    fn hints(&self, debugger: &Debugger, services: &Services) -> Vec<Hint>;

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger);

    /// Whether the digits choose among things of its own.
    fn takes_digits(&self) -> bool {
        false
    }

    /// Whether its figures are still changing by themselves.
    fn is_live(&self) -> bool {
        false
    }

    /// What an export writes, if that is not the session.
    fn exporter(
        &self,
        _debugger: &Debugger,
        _kind: ExportKind,
    ) -> Option<Result<Exporter, String>> {
        None
    }
}
