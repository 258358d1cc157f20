//! Reading the terminal: characters by Alt code, and keys that come faster than anyone types.

use std::io;
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, poll, read};

use super::without_altgr;

/// The wait that every typed character pays, to see whether another is there already.
const NO_GAP: Duration = Duration::from_micros(100);
/// The wait for more of a burst. No one types two keys this close together for long.
const SHORT_GAP: Duration = Duration::from_millis(5);
/// The wait for more of a burst of `LONG_BURST` keys. A terminal hands a long paste over in parts.
const LONG_GAP: Duration = Duration::from_millis(50);
const LONG_BURST: usize = 64;

/// Keys that type text, and have come all at once: a paste, or the commands of a script.
pub(crate) struct Burst {
    pub keys: Vec<KeyEvent>,
    /// What they type. Enter is `\r`, and Ctrl-j is `\n`.
    pub text: String,
}

/// What the terminal has sent.
pub(crate) enum Received {
    One(Event),
    Burst(Burst),
}

/// The character that `key` would be in a pasted text.
fn character(key: KeyEvent) -> Option<char> {
    let KeyEvent { code, modifiers, .. } = without_altgr(key);
    match (code, modifiers - KeyModifiers::SHIFT) {
        (KeyCode::Char(c), KeyModifiers::NONE) => Some(c),
        (KeyCode::Tab, KeyModifiers::NONE) => Some('\t'),
        (KeyCode::Enter, KeyModifiers::NONE) => Some('\r'),
        (KeyCode::Enter | KeyCode::Char('j'), KeyModifiers::CONTROL) => Some('\n'),
        _ => None,
    }
}

impl Burst {
    /// Whether this is one key that is held down.
    pub fn is_one_key(&self) -> bool {
        self.keys.iter().all(|key| key.code == self.keys[0].code)
    }

    /// How long to wait for more. What cannot be the start of a paste is not held up.
    fn gap(&self) -> Duration {
        match self.keys.len() {
            _ if self.text.starts_with(':') || self.is_one_key() => NO_GAP,
            ..LONG_BURST => SHORT_GAP,
            _ => LONG_GAP,
        }
    }
}

/// The source of all input.
#[derive(Default)]
pub(crate) struct Keyboard {
    /// The characters whose keys are down, as far as releases are reported. Only Windows reports them.
    down: Vec<char>,
}

impl Keyboard {
    /// Waits for an event, and gives it together with any that are part of the same burst.
    pub fn receive(&mut self) -> io::Result<Vec<Received>> {
        // crossterm does not look at all if the time is up first, as it can be on a busy machine.
        let within = |gap| (poll(gap)? || poll(NO_GAP)?).then(read).transpose();
        self.gather(read()?, within)
    }

    /// [`receive`](Self::receive), from the `first` event on. `next` gives another if it comes within a time.
    fn gather(
        &mut self,
        first: Event,
        mut next: impl FnMut(Duration) -> io::Result<Option<Event>>,
    ) -> io::Result<Vec<Received>> {
        let (mut burst, mut event) = (Burst { keys: Vec::new(), text: String::new() }, Some(first));
        let mut other = None;
        while let Some(own) = event.take() {
            other = self.without_releases(own);
            let typed = other.as_ref().and_then(Event::as_key_event);
            if let Some((key, c)) = typed.and_then(|key| Some((key, character(key)?))) {
                burst.keys.push(key);
                burst.text.push(c);
                other = None;
            }
            if other.is_none() && !burst.keys.is_empty() {
                event = next(burst.gap())?;
            }
        }
        let typed = match burst.keys[..] {
            [] => None,
            [key] => Some(Received::One(Event::Key(key))),
            _ => Some(Received::Burst(burst)),
        };
        Ok(typed.into_iter().chain(other.map(Received::One)).collect())
    }

    /// `event`, unless it is the release of a key. A character that is typed by its Alt code comes only as a
    /// release, and becomes a press.
    fn without_releases(&mut self, event: Event) -> Option<Event> {
        let Event::Key(key) = event else {
            self.down.retain(|_| event != Event::FocusLost);
            return Some(event);
        };
        // crossterm makes a press of a character that takes two units of UTF-16, and never a release.
        let c = key.code.as_char().filter(|c| c.len_utf16() == 1);
        if key.kind != KeyEventKind::Release {
            self.down.extend(c.filter(|c| !self.down.contains(c)));
            return Some(event);
        }
        // A key can come up as another character than it went down as, if Shift came up first.
        let c = c?;
        let pressed = self.down.iter().position(|&own| own == c).or(self.down.len().checked_sub(1));
        if let Some(index) = pressed {
            self.down.remove(index);
            return None;
        }
        // Every keyboard has these, so the press was one that came before we were reading.
        let is_stray = c.is_ascii_alphanumeric() || c == ' ' || c.is_control();
        (!is_stray).then(|| Event::Key(KeyCode::Char(c).into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is received of `events`, which come at once. A `^` makes the character after it a release.
    fn received(events: &str) -> Vec<String> {
        let (mut keyboard, mut characters) = (Keyboard::default(), events.chars());
        let mut next = || {
            let (c, kind) = match characters.next()? {
                '^' => (characters.next()?, KeyEventKind::Release),
                c => (c, KeyEventKind::Press),
            };
            let code = if c == '\x1b' { KeyCode::Esc } else { KeyCode::Char(c) };
            Some(Event::Key(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind)))
        };
        let mut all = Vec::new();
        while let Some(first) = next() {
            all.extend(keyboard.gather(first, |_| Ok(next())).unwrap());
        }
        let text = |received| match received {
            Received::Burst(burst) => burst.text,
            Received::One(event) => event.as_key_press_event().unwrap().code.to_string(),
        };
        all.into_iter().map(text).collect()
    }

    #[test]
    fn a_burst_ends_at_a_key_that_types_nothing() {
        assert_eq!(received("I a\x1bn"), ["I a", "Esc", "n"]);
    }

    #[test]
    fn only_the_release_of_a_key_that_was_never_pressed_types_a_character() {
        assert_eq!(received("(^(^λx^x.^.^\\"), ["(λx.\\"]);
        assert_eq!(received("nnn^n(^9\\^ßЖ^ж"), ["nnn(\\Ж"]);
        assert_eq!(received("^q^\x1b𝑥^λ"), ["𝑥λ"]);
    }
}
