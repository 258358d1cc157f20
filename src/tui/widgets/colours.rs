//! The colours that a terminal has, and writing them in codes that it knows.

use std::io::{self, Write};

use anstyle::{Ansi256Color, RgbColor};
use anstyle_lossy::palette::VGA;
use ratatui::style::Color;

/// How many colours a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colours {
    Basic16,
    Indexed256,
    Rgb,
}

impl Colours {
    /// What the environment says of the terminal.
    pub fn of_terminal() -> Colours {
        let variable = |name| std::env::var(name).unwrap_or_default();
        match variable("TERM") {
            // Windows Terminal sets neither of the usual variables.
            term if term.is_empty() && !variable("WT_SESSION").is_empty() => Colours::Rgb,
            term => Colours::from_names(&term, &variable("COLORTERM")),
        }
    }

    fn from_names(term: &str, colorterm: &str) -> Colours {
        const RGB_TERMINALS: [&str; 6] =
            ["direct", "kitty", "alacritty", "wezterm", "foot", "ghostty"];
        if matches!(colorterm, "truecolor" | "24bit")
            || RGB_TERMINALS.iter().any(|name| term.contains(name))
        {
            Colours::Rgb
        } else if term.is_empty() || term.contains("256") {
            Colours::Indexed256
        } else {
            Colours::Basic16
        }
    }

    /// Whether the user has asked for no colour by default, as no-color.org describes.
    pub fn are_unwanted() -> bool {
        std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
    }

    /// The theme for a user who has not chosen one.
    pub fn default_theme(self) -> &'static str {
        match self {
            _ if Colours::are_unwanted() => "monochrome",
            Colours::Basic16 => "ansi16",
            Colours::Indexed256 | Colours::Rgb => "default",
        }
    }

    /// The colour nearest to `colour` among these.
    pub(crate) fn nearest(self, colour: Color) -> Color {
        let wanted: anstyle::Color = match colour {
            Color::Rgb(red, green, blue) => RgbColor(red, green, blue).into(),
            Color::Indexed(index) => Ansi256Color(index).into(),
            _ => return colour,
        };
        match self {
            Colours::Rgb => colour,
            Colours::Indexed256 => Color::Indexed(anstyle_lossy::color_to_xterm(wanted).0),
            Colours::Basic16 => {
                Color::Indexed(Ansi256Color::from_ansi(anstyle_lossy::color_to_ansi(wanted, VGA)).0)
            }
        }
    }
}

/// Holds a frame back until it is flushed, and gives the 16 basic colours their basic codes.
/// crossterm writes them as entries of a 256-colour palette, which not every terminal has.
pub(crate) struct FrameWriter<W> {
    terminal: W,
    frame: Vec<u8>,
}

impl<W> FrameWriter<W> {
    pub fn new(terminal: W) -> FrameWriter<W> {
        FrameWriter { terminal, frame: Vec::new() }
    }
}

impl<W: Write> Write for FrameWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let frame = with_basic_codes(&String::from_utf8_lossy(&self.frame));
        self.frame.clear();
        self.terminal.write_all(frame.as_bytes())?;
        self.terminal.flush()
    }
}

fn with_basic_codes(frame: &str) -> String {
    const INTRODUCER: &str = "\x1b[";
    /// Resets the colour of underlines, which is never set.
    const UNDERLINE_RESET: &str = "59";
    let mut sequences = frame.split(INTRODUCER);
    let mut plain = sequences.next().unwrap_or_default().to_owned();
    for sequence in sequences {
        let length = sequence.find(|c: char| !c.is_ascii_digit() && c != ';').unwrap_or(0);
        match sequence.split_at(length) {
            (UNDERLINE_RESET, rest) if rest.starts_with('m') => plain += &rest[1..],
            (codes, rest) if rest.starts_with('m') => {
                plain.extend([INTRODUCER, &basic(codes), rest])
            }
            _ => plain.extend([INTRODUCER, sequence]),
        }
    }
    plain
}

/// The `codes` of one sequence that sets attributes.
fn basic(codes: &str) -> String {
    let codes: Vec<&str> = codes.split(';').collect();
    let (mut rest, mut written) = (&codes[..], Vec::new());
    while !rest.is_empty() {
        let length = match rest {
            ["38" | "48", "5", _, ..] => 3,
            ["38" | "48", "2", _, _, _, ..] => 5,
            _ => 1,
        };
        let (code, after) = rest.split_at(length);
        written.push(
            match (code[0], code.get(2).filter(|_| length == 3).map(|index| index.parse::<u8>())) {
                (layer, Some(Ok(index @ ..16))) => {
                    let base = if layer == "38" { 30 } else { 40 } + if index < 8 { 0 } else { 60 };
                    (base + index % 8).to_string()
                }
                _ => code.join(";"),
            },
        );
        rest = after;
    }
    written.join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_sixteen_colours_are_rewritten() {
        assert_eq!(
            with_basic_codes(
                "\x1b[38;5;12;48;5;1m38;5;1m\x1b[59m\x1b[38;2;38;5;1;48;5;16m\x1b[3;5Hx"
            ),
            "\x1b[94;41m38;5;1m\x1b[38;2;38;5;1;48;5;16m\x1b[3;5Hx"
        );
    }

    #[test]
    fn colours_degrade_to_what_the_terminal_has() {
        let nearest =
            |term, colorterm| Colours::from_names(term, colorterm).nearest(Color::Rgb(255, 0, 0));
        assert_eq!(nearest("xterm-256color", "truecolor"), Color::Rgb(255, 0, 0));
        assert_eq!(nearest("tmux-256color", ""), Color::Indexed(196));
        assert_eq!(nearest("linux", ""), Color::Indexed(1));
    }
}
