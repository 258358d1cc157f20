//! What is where on the screen, for the mouse and the focus.

use std::time::{Duration, Instant};

use ratatui::layout::{Position, Rect};

use super::action::Action;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// A part of the screen that can have the focus, by its title. A view names its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pane(pub &'static str);

impl Pane {
    pub const TERM: Pane = Pane("Term");
    pub const REDEXES: Pane = Pane("Redexes");
    pub const HISTORY: Pane = Pane("History");
    pub const CL: Pane = Pane("CL measure");
    pub const LEVELS: Pane = Pane("Levels");
    pub const SOURCE: Pane = Pane("Source");
    pub const STACK: Pane = Pane("Stack");
    pub const LOCALS: Pane = Pane("Locals");
    pub const START: Pane = Pane("lambdar");
    pub const OVERLAY: Pane = Pane("");
}

/// What a click lands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Pane(Pane),
    Row(Pane, usize),
    Fold(Pane, usize),
    Branch(usize),
    Action(Action),
}

impl Target {
    pub fn pane(self) -> Option<Pane> {
        match self {
            Target::Pane(pane) | Target::Row(pane, _) | Target::Fold(pane, _) => Some(pane),
            Target::Branch(_) => Some(Pane::HISTORY),
            Target::Action(_) => None,
        }
    }
}

/// The targets of the last frame, topmost last.
#[derive(Default)]
pub(crate) struct Hits(pub Vec<(Rect, Target)>);

impl Hits {
    pub fn at(&self, x: u16, y: u16) -> Option<Target> {
        self.0
            .iter()
            .rev()
            .find(|(area, _)| area.contains(Position { x, y }))
            .map(|&(_, target)| target)
    }
}

/// The last click, for as long as another could make it a double one.
#[derive(Default)]
pub(crate) struct Clicks(Option<(Target, Instant)>);

impl Clicks {
    /// Notes a click, and tells whether it is the second of a pair.
    pub fn is_double(&mut self, target: Target) -> bool {
        let last = self.0.take();
        let double =
            last.is_some_and(|(last, time)| last == target && time.elapsed() < DOUBLE_CLICK);
        self.0 = (!double).then(|| (target, Instant::now()));
        double
    }
}
