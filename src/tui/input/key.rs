//! Keys and their names.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const NAMED: [(&str, &str, KeyCode); 15] = [
    ("space", "Space", KeyCode::Char(' ')),
    ("enter", "Enter", KeyCode::Enter),
    ("esc", "Esc", KeyCode::Esc),
    ("tab", "Tab", KeyCode::Tab),
    ("shift-tab", "Shift-Tab", KeyCode::BackTab),
    ("backspace", "Backspace", KeyCode::Backspace),
    ("delete", "Del", KeyCode::Delete),
    ("up", "Up", KeyCode::Up),
    ("down", "Down", KeyCode::Down),
    ("left", "Left", KeyCode::Left),
    ("right", "Right", KeyCode::Right),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pageup", "PgUp", KeyCode::PageUp),
    ("pagedown", "PgDn", KeyCode::PageDown),
];
const MODIFIERS: [(&str, KeyModifiers); 2] =
    [("Ctrl-", KeyModifiers::CONTROL), ("Alt-", KeyModifiers::ALT)];

/// A key with Ctrl and Alt. Shift shows in the character itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(pub KeyCode, pub KeyModifiers);

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        Key(event.code, event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT)).as_sent()
    }
}

/// `event` as the character that it types, if it is one typed with AltGr, which some terminals
/// report as Ctrl+Alt. AltGr gives symbols and accented letters, never plain letters or digits.
pub(crate) fn without_altgr(event: KeyEvent) -> KeyEvent {
    let altgr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    match event.code {
        KeyCode::Char(c) if event.modifiers.contains(altgr) && !c.is_ascii_alphanumeric() => {
            KeyEvent { modifiers: event.modifiers - altgr, ..event }
        }
        _ => event,
    }
}

impl Key {
    /// The key written `text`, such as `n`, `ctrl-r` or `f5`.
    pub fn parse(mut text: &str) -> Option<Key> {
        let mut modifiers = KeyModifiers::NONE;
        // Twice over, since they may come in either order.
        for (prefix, modifier) in MODIFIERS.into_iter().chain(MODIFIERS) {
            if text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix)) {
                (text, modifiers) = (&text[prefix.len()..], modifiers | modifier);
            }
        }
        let named =
            NAMED.iter().find(|(name, shown, _)| name.eq_ignore_ascii_case(text) || *shown == text);
        let function = || {
            text.strip_prefix(['f', 'F'])?.parse().ok().filter(|number| (1..=24).contains(number))
        };
        let character = text.parse().ok().filter(|c: &char| !c.is_control()).map(KeyCode::Char);
        Some(Key(
            character.or(named.map(|named| named.2)).or_else(|| function().map(KeyCode::F))?,
            modifiers,
        ))
    }

    /// The one name for the keys that a terminal sends alike. With Ctrl it has no capitals, and
    /// only a few symbols.
    pub fn as_sent(self) -> Key {
        let Key(KeyCode::Char(c), modifiers) = self else { return self };
        let sent = match c {
            _ if !modifiers.contains(KeyModifiers::CONTROL) => c,
            '@' | '2' => ' ',
            '4' => '\\',
            '5' => ']',
            '6' => '^',
            '7' | '/' => '_',
            _ => c.to_ascii_lowercase(),
        };
        Key(KeyCode::Char(sent), modifiers)
    }

    /// Why no terminal would ever report this key, if none would.
    pub fn why_never_sent(self) -> Option<String> {
        let Key(code, modifiers) = self.as_sent();
        let sent_as = |other| {
            Some(format!("terminals send it as {}", Key(other, modifiers - KeyModifiers::CONTROL)))
        };
        match (code, modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Char('i'), true) => sent_as(KeyCode::Tab),
            (KeyCode::Char('m'), true) => sent_as(KeyCode::Enter),
            (KeyCode::Char('[' | '3'), true) => sent_as(KeyCode::Esc),
            (KeyCode::Char('?' | '8'), true) => sent_as(KeyCode::Backspace),
            (KeyCode::Char('a'..='z' | ' ' | '\\' | ']' | '^' | '_'), true) => None,
            (
                KeyCode::Char(_)
                | KeyCode::Enter
                | KeyCode::Tab
                | KeyCode::BackTab
                | KeyCode::Esc
                | KeyCode::Backspace,
                true,
            ) => sent_as(code),
            (KeyCode::Char('[' | 'O') | KeyCode::Esc, false) if !modifiers.is_empty() => {
                Some("it is how the codes of other keys begin".into())
            }
            (KeyCode::F(21..), _) => Some("terminals have no code for it".into()),
            _ => None,
        }
    }

    /// The digit that this key types.
    pub fn digit(self) -> Option<u32> {
        self.0.as_char().filter(|_| self.1.is_empty())?.to_digit(10)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        MODIFIERS
            .iter()
            .filter(|(_, modifier)| self.1.contains(*modifier))
            .try_for_each(|(prefix, _)| f.write_str(prefix))?;
        match NAMED.iter().find(|named| named.2 == self.0) {
            Some((_, shown, _)) => f.write_str(shown),
            None => self.0.fmt(f),
        }
    }
}
