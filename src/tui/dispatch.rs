//! From keys, the mouse and pasted text to actions.

use std::time::Instant;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

use super::app::App;
use super::input::{Action, Count, Key, Motion, Pane, Reply, Takes, Target, without_altgr};
use super::model::Bookmark;
use super::overlays::Editor;

/// The rows that a notch of the wheel moves by.
const WHEEL_ROWS: i64 = 3;

impl App {
    pub fn input(&mut self, event: Event) {
        match event {
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return,
            _ if self.services.task.is_some() => return self.while_busy(event),
            _ => self.refresh(),
        }
        match event {
            Event::Key(key) => {
                self.services.message = None;
                let is_bound = self.services.settings.keymap.action(key.into()).is_some();
                let key = if is_bound && self.overlay.is_none() { key } else { without_altgr(key) };
                if !self.answers_question(key) && !self.is_text(key) {
                    self.key(key.into());
                }
            }
            Event::Paste(text)
                if !self.overlay.as_mut().is_some_and(|overlay| overlay.paste(&text)) =>
            {
                self.type_new_term(&text)
            }
            Event::Mouse(mouse) if self.services.question.is_none() => self.mouse(mouse),
            _ => {}
        }
    }

    fn while_busy(&mut self, event: Event) {
        let keymap = &self.services.settings.keymap;
        let action = event.as_key_event().and_then(|key| keymap.action(key.into()));
        match (action, &self.services.task) {
            (Some(Action::Back | Action::Interrupt), Some(task)) => {
                task.job.control.stop();
                self.typed_ahead.clear();
                self.services.player.due = None;
            }
            (Some(Action::Suspend), _) => self.perform(Action::Suspend.counted(None)),
            // Quitting waits for the run to stop, so that what it did is saved.
            (Some(Action::Quit), Some(task)) if self.typed_ahead.is_empty() => {
                task.job.control.stop();
                self.typed_ahead.push_back(event);
            }
            _ if !event.is_mouse() => self.typed_ahead.push_back(event),
            _ => {}
        }
    }

    /// Takes `key` as the answer to an open question, and tells whether it is used up.
    fn answers_question(&mut self, key: KeyEvent) -> bool {
        let Some(question) = self.services.question.take() else { return false };
        match (key.code, question.on_no) {
            (KeyCode::Char('y' | 'Y'), _) => self.finish(question.on_yes),
            (_, Some(message)) => self.services.say(message),
            (_, None) => {}
        }
        // The question may have named these keys.
        let action = self.services.settings.keymap.action(key.into());
        !matches!(action, Some(Action::Save | Action::Write | Action::Command))
    }

    /// Gives `key` to an overlay that reads text, and tells whether there was one.
    fn is_text(&mut self, key: KeyEvent) -> bool {
        let control = key.modifiers == KeyModifiers::CONTROL;
        let suspends =
            control && self.services.settings.keymap.action(key.into()) == Some(Action::Suspend);
        let Some(overlay) = self.overlay.as_mut().filter(|_| !suspends) else { return false };
        let key = if control && key.code == KeyCode::Char('c') { KeyCode::Esc.into() } else { key };
        let reply =
            overlay.key(key, &mut self.services, self.open.as_ref().map(|open| &open.debugger));
        self.overlay.take_if(|_| reply == Reply::Close);
        reply != Reply::Pass
    }

    /// Opens the editor with `text` as the start of a new term.
    pub fn type_new_term(&mut self, text: &str) {
        let debugger = self.open.as_ref().map(|open| &open.debugger);
        self.overlay = Some(Box::new(Editor::with_text(text, &self.services, debugger)));
    }

    fn key(&mut self, key: Key) {
        let is_fresh =
            |count: &Count<_>| count.expiry().is_none_or(|expiry| Instant::now() < expiry);
        let (count, keymap) = (self.count.take().filter(is_fresh), &self.services.settings.keymap);
        let action = match (key.digit(), keymap.action(key), key.0) {
            (Some(digit), ..) => return self.digit(count, digit.into()),
            (_, Some(action), _) => action,
            // On the start screen, a key that can only begin a term opens the editor with it.
            (.., KeyCode::Char(c @ ('(' | '\\' | 'λ'))) if self.focus() == Pane::START => {
                return self.type_new_term(&c.to_string());
            }
            _ => return,
        };
        let takes_count = keymap.spec(action).takes == Takes::Count;
        // A count of one says nothing, so a lone `1` is always the redex.
        let count = count.filter(|count| count.is_certain() || (takes_count && count.value > 1));
        if count.is_some() && action == Action::Back {
            return;
        }
        let count = count.map(|count| self.take_back(count)).filter(|_| takes_count);
        self.perform(action.counted(count));
    }

    fn digit(&mut self, count: Option<Count<Box<Bookmark>>>, digit: u64) {
        self.overlay.take_if(|overlay| overlay.is_fleeting());
        if self.overlay.is_none() && self.on_show().is_some_and(|open| open.view().takes_digits()) {
            return self.perform(Action::Fire.counted(Some(digit)));
        }
        let value =
            count.as_ref().map_or(0, |count| count.value).saturating_mul(10).saturating_add(digit);
        let main = self.on_show().filter(|open| open.other.is_none() && self.overlay.is_none());
        let is_listed = |len: usize| (1..=len as u64).contains(&digit);
        let named = main.filter(|open| {
            open.debugger.redexes().is_some_and(|list| is_listed(list.redexes.len()))
        });
        let before = match (named, count) {
            (Some(open), None) => Some(Box::new(open.debugger.bookmark())),
            (Some(_), Some(count)) => count.before,
            (None, count) => count.map(|count| self.take_back(count)).and(None),
        };
        if before.is_some() {
            self.perform(Action::Fire.counted(Some(digit)));
        }
        self.count = Some(Count { value, before, last: Instant::now() });
    }

    /// Undoes whatever the digits of `count` fired, and gives its value.
    fn take_back(&mut self, count: Count<Box<Bookmark>>) -> u64 {
        if let (Some(before), Some(mut context)) = (count.before, self.context()) {
            context.debugger.return_to(*before);
            context.moved();
            self.refresh();
        }
        count.value
    }

    fn mouse(&mut self, mouse: MouseEvent) {
        let Some(target) = self.hits.at(mouse.column, mouse.row) else { return };
        match (mouse.kind, target.pane()) {
            (MouseEventKind::ScrollUp, Some(pane)) => self.navigate(pane, Motion::By(-WHEEL_ROWS)),
            (MouseEventKind::ScrollDown, Some(pane)) => self.navigate(pane, Motion::By(WHEEL_ROWS)),
            (MouseEventKind::Down(MouseButton::Left), _) => self.click(target),
            _ => {}
        }
    }

    fn click(&mut self, target: Target) {
        let is_double = self.clicks.is_double(target);
        (self.services.message, self.count) = (None, None);
        if let (Some(pane), Some(open)) = (target.pane(), &mut self.open)
            && open.panes().contains(&pane)
        {
            open.debugger.focus = pane;
        }
        match target {
            Target::Pane(_) => {}
            Target::Action(action) => self.perform(action.counted(None)),
            Target::Branch(branch) => {
                if let Some(mut context) = self.context() {
                    context.switch_to(branch);
                }
            }
            Target::Fold(pane, row) => {
                self.navigate(pane, Motion::To(row));
                self.navigate(pane, Motion::Fold);
            }
            Target::Row(pane, row) => {
                self.navigate(pane, Motion::To(row));
                // In these panes a row is no redex, so there is nothing to fire.
                let inert = [Pane::SOURCE, Pane::STACK, Pane::LOCALS, Pane::CL, Pane::LEVELS];
                if is_double && !inert.contains(&pane) {
                    self.perform(Action::Fire.counted(None));
                }
            }
        }
    }
}
