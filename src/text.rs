//! Small helpers for text that people read.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt::{self, Display};

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Whether `c` could command a terminal, reorder what it shows, or make XML malformed.
pub(crate) fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` on one line, with a visible stand-in for each control character.
pub(crate) fn harmless(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return Cow::Borrowed(text);
    }
    let visible = |c: char| match c {
        '\t' | '\n' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or('�'),
        _ if is_control(c) => '�',
        _ => c,
    };
    Cow::Owned(text.chars().map(visible).collect())
}

/// `text` cut to `width` columns, ending in `…` if something is left out.
pub(crate) fn clipped(text: &str, width: usize) -> String {
    let (mut used, mut fits) = (0, 0);
    for (start, grapheme) in text.grapheme_indices(true) {
        if used < width {
            fits = start;
        }
        used += grapheme.width();
        if used > width {
            return format!("{}…", &text[..fits]);
        }
    }
    text.to_owned()
}

/// A user's word, in backquotes and short enough for a message.
pub(crate) fn quoted(word: &str) -> String {
    format!("`{}`", clipped(&harmless(word), 40))
}

/// `number` with commas between thousands.
pub(crate) fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `2 steps`.
pub(crate) fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    let plural = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { plural })
}

/// The items with `separator` between them.
pub(crate) fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// [`joined`], or `none` if there are no items, to be written once and never held in memory.
pub(crate) fn listed(
    items: impl IntoIterator<Item: Display>,
    separator: &'static str,
    none: &'static str,
) -> impl Display {
    struct Listed<I>(Cell<Option<I>>, &'static str, &'static str);
    impl<I: Iterator<Item: Display>> Display for Listed<I> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let Listed(items, separator, none) = self;
            let mut items = items.take().into_iter().flatten();
            let Some(first) = items.next() else { return f.write_str(none) };
            write!(f, "{first}")?;
            items.try_for_each(|item| write!(f, "{separator}{item}"))
        }
    }
    Listed(Cell::new(Some(items.into_iter())), separator, none)
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn near_miss<'c>(
    word: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    let length = word.chars().count();
    if length > 40 {
        return None;
    }
    let word = word.to_lowercase();
    let close = candidates.into_iter().filter(|candidate| candidate.len() <= 160);
    let scored =
        close.map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate));
    scored.filter(|&(distance, _)| distance <= length / 4).min().map(|(_, candidate)| candidate)
}

/// What a message adds about an unknown `word`: its [`near_miss`] as a question, or nothing.
pub(crate) fn suggestion<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> String {
    near_miss(word, candidates)
        .map(|meant| format!("; did you mean `{meant}`?"))
        .unwrap_or_default()
}

/// The Greek letters that do not look like Latin ones, by name.
pub(crate) const GREEK: [(char, &str); 35] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('ο', "omicron"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('ς', "varsigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Υ', "Upsilon"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

/// `text` with Greek letters other than λ by name: as one Latin letter, θ would pass for a variable.
pub(crate) fn greek_spelled_out(text: &str) -> String {
    let mut spelled = String::new();
    for c in text.chars() {
        match GREEK.iter().find(|letter| letter.0 == c) {
            Some((_, name)) => spelled += name,
            None => spelled.push(c),
        }
    }
    spelled
}

/// The nearest ASCII character, for terminals and fonts that have nothing else.
pub(crate) fn ascii(c: char) -> char {
    match c {
        _ if c.is_ascii() => c,
        'λ' => '\\',
        'β' => 'b',
        '¶' => 'P',
        '┬' | '┴' | '┼' | '┤' => '+',
        '■' | '♯' => '#',
        '─' | '–' | '−' | '·' | '⊢' | '▾' => '-',
        '│' | '├' | '║' => '|',
        '╭' | '╮' | '╰' | '╯' | '┌' | '┐' | '┘' | '┏' | '┓' | '┗' | '┛' | '▸' => {
            '+'
        }
        '━' | '≡' | '▄' | '▅' => '=',
        '┃' | '█' | '▇' | '▆' => '#',
        '└' => '`',
        '→' | '↦' | '▶' | '⟩' | '›' | '≥' => '>',
        '←' | '⟨' | '◁' | '◀' | '≤' => '<',
        '↓' | '⇓' => 'v',
        '↑' => '^',
        '●' | '◆' | '✎' => '*',
        '○' => 'o',
        '◇' | '▁' | '▂' | '▃' => '_',
        '…' => '~',
        '░' => '.',
        '×' | '✗' => 'x',
        '✓' => '+',
        '∩' => '&',
        '↺' => '@',
        _ => '?',
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_visible() {
        assert_eq!(harmless("a\x1b[2J\u{9b}\u{202e}\nb"), "a␛[2J�� b");
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clipped("変数変数", 5), "変数…");
        assert_eq!(clipped("e\u{301}e\u{301}", 2), "e\u{301}e\u{301}");
        assert_eq!(clipped("abcd", 3), "ab…");
    }

    #[test]
    fn numbers_are_grouped() {
        assert_eq!(counted(1_048_598u32, "step"), "1,048,598 steps");
        assert_eq!(counted(1u32, "step"), "1 step");
    }
}
