//! Telling a paste from the commands of a script, where the terminal does not mark pastes.

use crossterm::event::{Event as Input, KeyCode, KeyModifiers};

use super::app::App;
use super::input::{Action, Burst, Key, Takes};
use super::model::Event;

/// The characters that terms and definitions have, and that a script does not type into a prompt by its key.
const TERM_MARKS: [char; 7] = ['(', ']', '\\', 'λ', '=', '\t', '\n'];

impl App {
    /// Takes `burst` as a paste, or else as its keys one by one.
    pub fn burst(&mut self, burst: Burst) {
        let is_in_field = self.overlay.as_ref().is_some_and(|overlay| overlay.reads_text());
        let is_paste = match burst.text.split_once('\r') {
            _ if burst.is_one_key() => false,
            _ if !is_in_field => !self.is_script(&burst.text),
            // In a field, keys and a paste differ only in what an Enter before the end does.
            None | Some((_, "")) => false,
            Some((first, rest)) => {
                first.contains('=') || first.starts_with("--") || !self.is_script(rest)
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

    /// Whether `text`, which has come where keys are commands, has the form of a script. Nearly every letter is a
    /// command, so it is the scripts that must be recognised: a paste that is run can quit or write a file.
    fn is_script(&self, mut text: &str) -> bool {
        // Two keys can reach us together from fast fingers, and one of them may be a slip.
        if text.chars().nth(2).is_none() {
            return true;
        }
        let definitions = self.open.as_ref().map(|open| &open.debugger.session.start.definitions);
        let first_word =
            text.split(|c: char| !c.is_alphanumeric()).next().filter(|word| word.len() > 2);
        if definitions.zip(first_word).is_some_and(|(own, word)| own.get(word).is_some()) {
            return false;
        }
        let is_command = |c: char| c.is_ascii_digit() || self.action_of(c).is_some();
        loop {
            let opener = text.char_indices().find_map(|(at, c)| {
                Some((at, c, self.action_of(c).filter(|&action| self.opens_a_field(action))?))
            });
            let commands = &text[..opener.map_or(text.len(), |(at, ..)| at)];
            let has_words = commands.trim_start().contains(' ') && text.trim().contains(' ');
            if has_words || !commands.chars().all(is_command) {
                return false;
            }
            let Some((at, key, action)) = opener else { return true };
            let typed = &text[at + key.len_utf8()..];
            let (typed, rest) =
                typed.split_once('\r').map_or((typed, None), |(own, rest)| (own, Some(rest)));
            if !self.would_script_type(commands, action, typed, rest) {
                return false;
            }
            text = rest.unwrap_or_default();
        }
    }

    fn opens_a_field(&self, action: Action) -> bool {
        action == Action::Edit
            || matches!(self.services.settings.keymap.spec(action).takes, Takes::Text(_))
    }

    /// Whether a script would have `typed` this in the field of `action`, after these `commands`. The `rest`
    /// follows an Enter, if there is one.
    fn would_script_type(
        &self,
        commands: &str,
        action: Action,
        typed: &str,
        rest: Option<&str>,
    ) -> bool {
        let is_one_word = !typed.contains(' ') && !typed.contains(TERM_MARKS);
        let only_steps = || {
            commands.chars().all(|c| c.is_ascii_digit() || self.action_of(c) == Some(Action::Step))
        };
        match action {
            Action::Command => {
                let name = typed.split(' ').next().unwrap_or_default();
                let is_known = self.services.settings.keymap.named(name).is_some()
                    || Key::parse(name).is_some();
                is_known || name.parse::<u64>().is_ok() || rest.is_none_or(str::is_empty)
            }
            Action::Edit if commands.is_empty() && !typed.starts_with(char::is_alphanumeric) => {
                true
            }
            // A note in words must follow a step, since `map`, `max` and `mul` start with its key.
            Action::Note if !commands.is_empty() && only_steps() && rest.is_some() => {
                !typed.contains(TERM_MARKS)
            }
            Action::Save | Action::Export if rest.is_some() => {
                is_one_word && (typed.is_empty() || typed.contains('.'))
            }
            _ => is_one_word,
        }
    }
}
