//! Telling a paste from the commands of a script, where the terminal does not mark pastes.

use crossterm::event::{Event as Input, KeyCode, KeyModifiers};

use super::app::App;
use super::input::{Action, Burst, Key, Takes};
use super::model::Event;

/// The words that a text can start with, although nothing defines them.
const KEYWORDS: [&str; 4] = ["let", "eval", "lambda", "import"];

impl App {
    /// Takes `burst` as a paste, or else as its keys one by one.
    pub fn burst(&mut self, burst: Burst) {
        let is_in_field = self.overlay.as_ref().is_some_and(|overlay| overlay.reads_text());
        let is_paste = match burst.text.split_once('\r') {
            _ if burst.is_one_key() => false,
            _ if !is_in_field => self.is_text_and_no_commands(&burst.text),
            // In a field, keys and a paste differ only in what an Enter before the end does.
            None | Some((_, "")) => false,
            Some((first, rest)) => {
                first.contains('=') || first.starts_with("--") || self.is_text_and_no_commands(rest)
            }
        };
        if is_paste {
            return self.handle(Event::Input(Input::Paste(burst.text)));
        }
        burst.keys.into_iter().for_each(|key| self.handle(Event::Input(Input::Key(key))));
    }

    fn action_of(&self, c: char) -> Option<Action> {
        let code = match c {
            '\r' | '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            _ => KeyCode::Char(c),
        };
        self.services.settings.keymap.action(Key(code, KeyModifiers::NONE))
    }

    /// Whether `text`, which has come where keys are commands, cannot be meant as those.
    fn is_text_and_no_commands(&self, text: &str) -> bool {
        let opens_a_field = |action: Action| {
            action == Action::Edit
                || matches!(self.services.settings.keymap.spec(action).takes, Takes::Text(_))
        };
        let opener = text.find(|c| self.action_of(c).is_some_and(opens_a_field));
        let (commands, typed) = text.split_at(opener.unwrap_or(text.len()));
        let is_command = |c: char| c.is_ascii_digit() || self.action_of(c).is_some();
        // Two keys can reach us together from fast fingers, and one of them may be a slip.
        if text.chars().nth(2).is_none() {
            return false;
        } else if !commands.chars().all(is_command)
            || commands.trim_start().contains(' ') && text.trim().contains(' ')
        {
            return true;
        }
        // After the key that opens a field, a script can type anything too.
        let mut typed = typed.chars();
        match (typed.next().and_then(|opener| self.action_of(opener)), typed.next()) {
            (None | Some(Action::Command), _) => false,
            (Some(Action::Edit), Some(next)) if !next.is_alphanumeric() && commands.is_empty() => {
                false
            }
            _ => self.looks_like_source(text),
        }
    }

    fn looks_like_source(&self, text: &str) -> bool {
        let is_defined = |word: &str| {
            let definitions =
                self.open.as_ref().map(|open| &open.debugger.session.start.definitions);
            KEYWORDS.contains(&word) || definitions.is_some_and(|own| own.get(word).is_some())
        };
        let has_cut =
            text.split_once('[').is_some_and(|(_, rest)| rest.contains('/') && rest.contains(']'));
        // A script ends what it types with Enter.
        let is_bare_term = (has_cut || text.contains(['(', '\\', 'λ'])) && !text.ends_with('\r');
        text.split_once(' ').is_some_and(|(first, _)| is_defined(first))
            || text.contains(" = ")
            || is_bare_term
    }
}
