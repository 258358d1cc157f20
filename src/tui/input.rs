//! Keys, the mouse and pasted text, turned into actions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};

use super::action::{Action, Argument};
use super::app::App;
use super::canvas::Target;
use super::cursor::Motion;
use super::keymap::{Key, without_altgr};
use super::scene::Scene;
use super::tree::TreeView;
use super::views::View;
use crate::session::Session;

/// How soon a key must follow a digit that fired a redex, to make it a count instead.
const COUNT_WINDOW: Duration = Duration::from_millis(400);
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// Digits typed so far. A digit fires its redex at once; if it then turns out to be the start of
/// a count, as in `25n`, that is taken back without a trace.
pub(super) struct Count {
    pub value: u64,
    /// The state before the digits, for as long as each of them has fired a redex.
    before: Option<Box<Before>>,
    last: Instant,
}

struct Before {
    session: Session,
    scene: Arc<Scene>,
    tree: TreeView,
    replaying: bool,
}

impl Count {
    /// When the digits stop being a possible count.
    pub fn expiry(&self) -> Option<Instant> {
        self.before.as_ref().map(|_| self.last + COUNT_WINDOW)
    }

    /// Whether the digits can only be a count.
    pub fn is_certain(&self) -> bool {
        self.before.is_none()
    }
}

pub(super) struct Click(Target, Instant);

impl App {
    pub fn input(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => return,
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return,
            _ if self.task.is_some() => return self.while_busy(event),
            _ => {}
        }
        if let Some(debugger) = &mut self.debugger {
            debugger.refresh(&self.worker);
        }
        match event {
            Event::Key(key) => {
                self.message = None;
                let is_bound = self.settings.keymap.action(key.into()).is_some();
                let key = if is_bound && self.overlay.is_none() { key } else { without_altgr(key) };
                if !self.overlay_key(key) {
                    self.key(key.into());
                }
            }
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => {}
        }
    }

    fn while_busy(&mut self, event: Event) {
        let action = event.as_key_event().and_then(|key| self.settings.keymap.action(key.into()));
        match (action, &self.task) {
            (Some(Action::Back | Action::Interrupt), Some(task)) => {
                task.control.stop();
                self.typed_ahead.clear();
                self.player.due = None;
            }
            (Some(Action::Suspend), _) => self.perform(Action::Suspend, Argument::default()),
            // Quitting waits for the run to stop, so that what it did is saved.
            (Some(Action::Quit), Some(task)) if self.typed_ahead.is_empty() => {
                task.control.stop();
                self.typed_ahead.push_back(event);
            }
            _ if !event.is_mouse() => self.typed_ahead.push_back(event),
            _ => {}
        }
    }

    fn key(&mut self, key: Key) {
        let count = self
            .count
            .take()
            .filter(|count| count.expiry().is_none_or(|expiry| Instant::now() < expiry));
        if let Some(digit) = key.digit() {
            return self.digit(count, digit.into());
        }
        let Some(action) = self.settings.keymap.action(key) else { return self.start_typing(key) };
        // A count of one says nothing, so a lone `1` is always the redex.
        let count =
            count.filter(|count| count.is_certain() || (action.takes_count() && count.value > 1));
        if count.is_some() && action == Action::Back {
            return;
        }
        let count = count.map(|count| self.take_back(count)).filter(|_| action.takes_count());
        self.perform(action, Argument { count, text: None });
    }

    fn digit(&mut self, count: Option<Count>, digit: u64) {
        let value =
            count.as_ref().map_or(0, |count| count.value).saturating_mul(10).saturating_add(digit);
        let on_show = self.debugger.as_ref().filter(|d| {
            matches!(d.view, View::Main) && self.overlay.is_none() && self.start.is_none()
        });
        let named = on_show.filter(|d| (1..=d.redex_list().redexes.len() as u64).contains(&digit));
        let before = match (named, count) {
            (Some(d), None) => {
                let (session, scene, tree) =
                    (d.session.clone(), Arc::clone(&d.scene), d.tree.clone());
                Some(Box::new(Before { session, scene, tree, replaying: d.replaying }))
            }
            (Some(_), Some(count)) => count.before,
            (None, count) => count.map(|count| self.take_back(count)).and(None),
        };
        if before.is_some() {
            self.perform(Action::Fire, Argument { count: Some(digit), text: None });
        }
        self.count = Some(Count { value, before, last: Instant::now() });
    }

    /// Undoes whatever the digits of `count` fired, and gives its value.
    fn take_back(&mut self, count: Count) -> u64 {
        if let (Some(before), Some(debugger)) = (count.before, &mut self.debugger) {
            debugger.session = before.session;
            debugger.show(before.scene, &self.worker);
            (debugger.tree, debugger.replaying) = (before.tree, before.replaying);
            debugger.glances = Default::default();
            debugger.refresh(&self.worker);
            self.moved();
        }
        count.value
    }

    fn mouse(&mut self, mouse: MouseEvent) {
        let Some(target) = self.hits.at(mouse.column, mouse.row) else { return };
        let scroll = match mouse.kind {
            MouseEventKind::ScrollUp => -3,
            MouseEventKind::ScrollDown => 3,
            MouseEventKind::Down(MouseButton::Left) => return self.click(target),
            _ => return,
        };
        target.pane().into_iter().for_each(|pane| self.navigate(pane, Motion::By(scroll)));
    }

    fn click(&mut self, target: Target) {
        let double = self
            .last_click
            .take()
            .is_some_and(|Click(last, time)| last == target && time.elapsed() < DOUBLE_CLICK);
        self.last_click = (!double).then(|| Click(target, Instant::now()));
        (self.message, self.count) = (None, None);
        if let (Some(pane), Some(debugger)) = (target.pane(), &mut self.debugger)
            && debugger.view.panes().contains(&pane)
        {
            debugger.focus = pane;
        }
        match target {
            Target::Pane(_) => {}
            Target::Action(action) => self.perform(action, Argument::default()),
            Target::Branch(branch) => self.switch_to(branch),
            Target::Fold(pane, row) => [Motion::To(row), Motion::Fold]
                .into_iter()
                .for_each(|motion| self.navigate(pane, motion)),
            Target::Row(pane, row) => {
                self.navigate(pane, Motion::To(row));
                if double {
                    self.perform(Action::Fire, Argument::default());
                }
            }
        }
    }
}
