//! What opens over a screen and takes the keys: the help, the editor, prompts and small lists.

mod completion;
mod editor;
mod help;
mod lists;
mod prompt;
mod question;
mod recall;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
pub(super) use editor::Editor;
pub(super) use help::Help;
pub(super) use lists::{TermPicker, draw_breakpoints};
pub(super) use prompt::Prompt;
pub(super) use question::Question;
pub(super) use recall::Histories;

use super::action::{Action, Argument};
use super::app::App;
use super::cursor::{Cursor, Motion};

pub(super) enum Overlay {
    Help(Help),
    Editor(Box<Editor>),
    Prompt(Box<Prompt>),
    Question(Question),
    Terms(TermPicker),
    Breakpoints(Cursor),
}

impl App {
    /// Gives `key` to an overlay that reads text, and tells whether there was one.
    pub fn overlay_key(&mut self, key: KeyEvent) -> bool {
        let interrupts = key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL;
        let key = if interrupts { KeyCode::Esc.into() } else { key };
        if key.modifiers == KeyModifiers::CONTROL
            && self.settings.keymap.action(key.into()) == Some(Action::Suspend)
        {
            return false;
        }
        match self.overlay.take() {
            Some(Overlay::Editor(editor)) => self.editor_key(editor, key),
            Some(Overlay::Prompt(prompt)) => self.prompt_key(prompt, key),
            Some(Overlay::Question(question)) => {
                self.answer(question, matches!(key.code, KeyCode::Char('y' | 'Y')));
                // The question may have named these keys.
                return !matches!(
                    self.settings.keymap.action(key.into()),
                    Some(Action::Save | Action::Command)
                );
            }
            other => {
                self.overlay = other;
                return false;
            }
        }
        true
    }

    pub fn paste(&mut self, text: &str) {
        match &mut self.overlay {
            Some(Overlay::Editor(editor)) => editor.insert(text),
            Some(Overlay::Prompt(prompt)) => prompt.insert(text),
            _ => self.type_new_term(text),
        }
    }

    /// Gives `action` to an open list or the help, and tells whether it was used up.
    pub fn overlay_action(&mut self, action: Action, argument: Argument<'_>) -> bool {
        let Some(overlay) = &mut self.overlay else { return false };
        match (overlay, action) {
            (_, Action::Suspend | Action::Interrupt | Action::Theme) => return false,
            _ if Motion::of(action, argument).is_some() => return false,
            (Overlay::Help(help), Action::NextPane) => help.navigate(Motion::Right),
            (Overlay::Help(help), Action::PreviousPane) => help.navigate(Motion::Left),
            (Overlay::Terms(picker), Action::Fire) => {
                let (terms, index) = picker.choice();
                self.overlay = None;
                self.open_term(&terms, index, false);
            }
            (
                Overlay::Breakpoints(cursor),
                Action::Fire | Action::Step | Action::Toggle | Action::Delete,
            ) => {
                let number = cursor.selected as u64 + 1;
                self.change_breakpoint(action, Some(number));
            }
            (Overlay::Breakpoints(_), Action::Break) => self.prompt(action),
            (Overlay::Terms(_), Action::Quit) => return false,
            (
                _,
                Action::Back | Action::Quit | Action::Help | Action::Fire | Action::Breakpoints,
            ) => self.overlay = None,
            _ => {}
        }
        true
    }

    pub fn navigate_overlay(&mut self, motion: Motion) {
        let breakpoints =
            self.debugger.as_ref().map_or(0, |debugger| debugger.session.breakpoints.len());
        match &mut self.overlay {
            Some(Overlay::Help(help)) => help.navigate(motion),
            Some(Overlay::Terms(picker)) => picker.navigate(motion),
            Some(Overlay::Breakpoints(cursor)) => cursor.apply(motion, breakpoints),
            _ => {}
        }
    }
}
