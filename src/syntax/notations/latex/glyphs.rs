//! Characters as `pdflatex` sets them with its default fonts and no package, and back.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A length on the page, with a 10 pt font. Widths are estimates that err on the wide side.
pub(crate) type Points = f32;

/// More accents than this do not go on one letter.
const MAX_MARKS: usize = 2;

/// The accents that go above a letter, with their commands in text and in math.
const ACCENTS: [(char, &str, &str); 11] = [
    ('\u{300}', "`", "grave"),
    ('\u{301}', "'", "acute"),
    ('\u{302}', "^", "hat"),
    ('\u{303}', "~", "tilde"),
    ('\u{304}', "=", "bar"),
    ('\u{306}', "u", "breve"),
    ('\u{307}', ".", "dot"),
    ('\u{308}', "\"", "ddot"),
    ('\u{30a}', "r", "mathring"),
    ('\u{30b}', "H", "overset{\\prime\\prime}"),
    ('\u{30c}', "v", "check"),
];

/// A character with its accents.
pub(crate) enum Glyph {
    /// ASCII, which may still need escaping.
    Ascii(char),
    /// The name of a math-mode command.
    Symbol(&'static str),
    /// Markup for text mode.
    Letter(String),
    /// What the fonts lack.
    Missing(char),
}

impl Glyph {
    /// The glyph for text mode, with nothing that TeX would act on.
    pub fn text(&self) -> String {
        match self {
            Glyph::Ascii('\\') => "\\textbackslash{}".into(),
            Glyph::Ascii('^') => "\\textasciicircum{}".into(),
            Glyph::Ascii('~') => "\\textasciitilde{}".into(),
            Glyph::Ascii(c @ ('#' | '$' | '%' | '&' | '_' | '{' | '}')) => format!("\\{c}"),
            Glyph::Ascii(c @ ('<' | '>' | '|')) => format!("${c}$"),
            Glyph::Ascii('"') => "''".into(),
            // After `!` or `?` it would make a ligature.
            Glyph::Ascii('`') => "{}`".into(),
            Glyph::Ascii(c) => c.to_string(),
            Glyph::Symbol(command) => format!("$\\{command}$"),
            Glyph::Letter(markup) => markup.clone(),
            Glyph::Missing(c) => format!("{{[U+{:04X}]}}", *c as u32),
        }
    }

    /// The most that the glyph takes in any of the fonts for names.
    pub fn width(&self) -> Points {
        match self {
            Glyph::Ascii('\'') => 3.0,
            Glyph::Ascii('i' | 'l' | 't') => 3.7,
            Glyph::Ascii('f' | 'h' | 'n' | 'u' | 'x') => 6.0,
            Glyph::Ascii('w') => 7.5,
            Glyph::Ascii('m') => 8.8,
            Glyph::Ascii('a'..='z' | '0'..='9' | '_') => 5.4,
            Glyph::Ascii('M' | 'W') => 11.0,
            Glyph::Ascii(_) | Glyph::Symbol(_) => 9.2,
            Glyph::Letter(markup) if markup.starts_with('{') => 24.0,
            Glyph::Letter(_) => 13.0,
            Glyph::Missing(_) => 56.0,
        }
    }
}

/// The glyphs of `text`. Texts that differ after normalisation have different glyphs.
pub(crate) fn glyphs(text: &str) -> impl Iterator<Item = Glyph> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let marks = rest.chars().skip(1).take_while(|&c| is_combining_mark(c)).take(MAX_MARKS);
        let (cluster, after) =
            rest.split_at(first.len_utf8() + marks.map(char::len_utf8).sum::<usize>());
        if let Some(markup) = accented(cluster) {
            rest = after;
            return Some(Glyph::Letter(markup));
        }
        let alone;
        (alone, rest) = rest.split_at(first.len_utf8());
        if first.is_ascii() {
            return Some(Glyph::Ascii(first));
        }
        let letter = || accented(alone).or_else(|| unaccented(first)).map(Glyph::Letter);
        Some(symbol(first).map(Glyph::Symbol).or_else(letter).unwrap_or(Glyph::Missing(first)))
    })
}

/// The characters beyond ASCII that math mode has, with their commands.
fn symbols() -> impl Iterator<Item = (char, &'static str)> {
    const CHARACTERS: &str = "αβγδεζηθικλμνξπρστυφχψωϵϑςϕΓΔΘΛΞΠΣΥΦΨΩℓ→↦←⊢≤≥×∩⇓◇◁·…⟨⟩♯";
    const COMMANDS: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma \
        tau upsilon varphi chi psi omega epsilon vartheta varsigma phi Gamma Delta Theta Lambda Xi Pi Sigma Upsilon \
        Phi Psi Omega ell to mapsto leftarrow vdash leq geq times cap Downarrow diamond triangleleft cdot ldots \
        langle rangle sharp";
    CHARACTERS.chars().zip(COMMANDS.split(' '))
}

fn symbol(c: char) -> Option<&'static str> {
    symbols().find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// The letter that the math-mode `command` sets.
pub(super) fn letter_of_command(command: &str) -> Option<char> {
    symbols()
        .find(|pair| pair.1 == command)
        .map(|pair| pair.0)
        .filter(|&c| c.is_alphabetic() || c == '♯')
}

/// The combining mark that the math-mode `command` puts on a letter.
pub(super) fn mark_of_command(command: &str) -> Option<char> {
    ACCENTS.iter().find(|accent| accent.2 == command).map(|accent| accent.0)
}

/// The letter whose [`Glyph::Letter`] is `markup`.
pub(super) fn letter_of_markup(markup: &str) -> Option<&'static str> {
    static LETTERS: LazyLock<FxHashMap<String, String>> = LazyLock::new(|| {
        let others = ['\u{309}', '\u{31b}', '\u{323}', '\u{326}', '\u{327}', '\u{328}', '\u{331}'];
        let marks: Vec<char> = ACCENTS.iter().map(|accent| accent.0).chain(others).collect();
        let marked = |bases: &[String]| -> Vec<String> {
            let pairs =
                bases.iter().flat_map(|base| marks.iter().map(move |mark| format!("{base}{mark}")));
            pairs.map(|letter| letter.nfc().collect()).collect()
        };
        let bases: Vec<String> =
            ('a'..='z').chain('A'..='Z').chain("æÆøØœŒ".chars()).map(String::from).collect();
        let once = marked(&bases);
        let single = ('¡'..='ɟ').chain('Ḁ'..='ỿ').chain('ﬀ'..='ﬄ').map(String::from);
        let entry = |letter: String| match &glyphs(&letter).collect::<Vec<_>>()[..] {
            [Glyph::Letter(markup)] => Some((markup.clone(), letter)),
            _ => None,
        };
        marked(&once).into_iter().chain(once).chain(single).filter_map(entry).collect()
    });
    LETTERS.get(markup).map(String::as_str)
}

/// A Latin letter with accents, if `cluster` is one and all of them can be set.
fn accented(cluster: &str) -> Option<String> {
    if cluster.is_ascii() {
        return None;
    }
    let mut parts = cluster.nfd();
    let (base, mut marks) = (parts.next()?, parts.collect::<Vec<_>>());
    if !(1..=MAX_MARKS).contains(&marks.len()) {
        return None;
    }
    let accent = |mark: char| ACCENTS.iter().find(|accent| accent.0 == mark);
    // A text accent needs a bare letter, so it goes on first.
    let mut under_hook = marks.iter().take_while(|&&mark| mark != '\u{309}').enumerate();
    let innermost = under_hook.find_map(|(index, &mark)| Some((index, accent(mark)?.1)));
    let mut markup = match base {
        'i' | 'j' if innermost.is_some() => format!("\\{base}"),
        'æ' | 'Æ' | 'ø' | 'Ø' | 'œ' | 'Œ' => unaccented(base)?,
        _ => base.is_ascii_alphabetic().then(|| base.to_string())?,
    };
    if let Some((index, command)) = innermost {
        marks.remove(index);
        markup = format!("\\{command}{{{markup}}}");
    }
    marks.into_iter().try_fold(markup, |inner, mark| {
        Some(match mark {
            '\u{323}' => format!("\\d{{{inner}}}"),
            '\u{326}' => format!("\\textcommabelow{{{inner}}}"),
            '\u{327}' => format!("\\c{{{inner}}}"),
            '\u{331}' => format!("\\b{{{inner}}}"),
            // The fonts have no hook, horn or ogonek, so something like each stands in.
            '\u{309}' => format!("$\\overset{{?}}{{\\text{{{inner}}}}}$"),
            '\u{31b}' => format!("{inner}\\kern-.1em'"),
            '\u{328}' => format!("{inner}\\llap{{\\raisebox{{-.5ex}}{{\\tiny c}}}}"),
            _ => format!("$\\{}{{\\text{{{inner}}}}}$", accent(mark)?.2),
        })
    })
}

/// A letter or a punctuation mark that does not decompose. Several letters for one are in braces.
fn unaccented(c: char) -> Option<String> {
    let command = |name: &str| format!("\\{name}{{}}");
    let barred = |base, height| format!("\\rlap{{\\raisebox{{{height}ex}}{{-}}}}{base}");
    let spelled = |letters: &str| format!("{{[{letters}]}}");
    Some(match c {
        'ß' => command("ss"),
        'æ' => command("ae"),
        'Æ' => command("AE"),
        'œ' => command("oe"),
        'Œ' => command("OE"),
        'ø' => command("o"),
        'Ø' => command("O"),
        'ł' => command("l"),
        'Ł' => command("L"),
        'ı' => command("i"),
        'ȷ' => command("j"),
        'đ' => "d\\llap{\\raisebox{.8ex}{-}}".into(),
        'Đ' => barred('D', ".3"),
        'ħ' => barred('h', ".8"),
        'Ħ' => barred('H', ".7"),
        'ŧ' => barred('t', "0"),
        'Ŧ' => "\\rlap{\\kern.2em\\raisebox{.3ex}{-}}T".into(),
        'þ' => spelled("th"),
        'Þ' => spelled("Th"),
        'ð' => spelled("dh"),
        'Ð' => spelled("Dh"),
        'ŋ' => spelled("ng"),
        'Ŋ' => spelled("Ng"),
        'ə' => spelled("e"),
        'Ə' => spelled("E"),
        'ĸ' => spelled("q"),
        'ſ' => spelled("s"),
        'ẞ' => spelled("SS"),
        'ŉ' => "{'n}".into(),
        'Ĳ' | 'ĳ' | 'Ŀ' | 'ŀ' | 'Ǆ'..='ǌ' | 'Ǳ'..='ǳ' | 'ﬀ'..='ﬄ' => {
            let parts: String = c.nfkc().collect();
            format!("{{{}}}", glyphs(&parts).map(|part| part.text()).collect::<String>())
        }
        '‘' | '’' | '“' | '”' | '–' | '—' | '¡' | '¿' => c.to_string(),
        '\u{a0}' => "\\ ".into(),
        _ => return None,
    })
}
