//! Terms, text and reduction sequences in LaTeX. The output needs only `amsmath`.

use std::io::Write;

use unicode_normalization::UnicodeNormalization;

use super::ExportError;
use super::rows::{Arrow, Row, Rows};
use crate::syntax::Piece;
use crate::syntax::text::harmless;
use crate::term::Name;

/// About as many symbols as fit a line of a page.
const LINE_WIDTH: usize = 72;

/// The math-mode command for a character beyond ASCII.
fn symbol(c: char) -> Option<&'static str> {
    const CHARACTERS: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ→↦←⊢≤≥×∩⇓◇◁·…⟨⟩";
    const COMMANDS: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma \
        tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega to mapsto leftarrow \
        vdash leq geq times cap Downarrow diamond triangleleft cdot ldots langle rangle";
    CHARACTERS.chars().zip(COMMANDS.split(' ')).find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// `text` for text mode, with nothing that TeX would act on. A character that `pdflatex` has no
/// glyph for is written as its code point.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "''".into(),
        'ß' | 'æ' | 'ø' | 'œ' | 'ł' | '‘' | '’' | '“' | '”' | '–' | '—' => {
            c.to_string()
        }
        'À'..='ÿ' if c.nfd().count() == 2 => c.to_string(),
        _ if c.is_ascii() => c.to_string(),
        _ => symbol(c).map_or_else(
            || format!("{{[U+{:04X}]}}", c as u32),
            |command| format!("$\\{command}$"),
        ),
    };
    harmless(text).chars().map(escape).collect()
}

/// A type or a name made of known symbols, for math mode.
pub(super) fn math(text: &str) -> String {
    let convert = |c: char| match symbol(c) {
        Some(command) => format!("\\{command} "),
        None if c.is_ascii_alphanumeric() || " [],".contains(c) => c.to_string(),
        None => format!("\\text{{{}}}", escaped(&c.to_string())),
    };
    text.chars().map(convert).collect()
}

/// A variable, with its number as a subscript.
pub(super) fn name(name: Name) -> String {
    let letters = name.stem().trim_end_matches('\'');
    let (base, primes) = (math(letters), &name.stem()[letters.len()..]);
    let base = if letters.chars().count() > 1 { format!("\\mathit{{{base}}}") } else { base };
    format!(
        "{base}{primes}{}",
        name.number().map(|number| format!("_{{{number}}}")).unwrap_or_default()
    )
}

/// A part of a term, for math mode.
pub(super) fn piece(piece: Piece<'_>) -> String {
    match piece {
        Piece::Symbol("λ") => "\\lambda ".into(),
        Piece::Symbol(" ") => "\\,".into(),
        Piece::Symbol("//") => "/\\!\\!/".into(),
        Piece::Name(variable) => name(variable),
        Piece::Label(label) => format!("\\mathsf{{{}}}", math(label)),
        other => other.to_string(),
    }
}

/// The term of `row` with its redex underlined, broken into lines that fit.
fn term(row: &Row) -> String {
    let (mut text, mut width, mut underlining) = (String::new(), 0, false);
    for (part, at) in row.printer() {
        let may_break = matches!(part, Piece::Symbol(" " | "["))
            || (width > LINE_WIDTH + 10 && part == Piece::Symbol("λ"));
        if may_break && width > LINE_WIDTH {
            text += if underlining {
                "} \\\\\n  & \\qquad \\underline{"
            } else {
                " \\\\\n  & \\qquad "
            };
            width = 4;
        }
        width += part.to_string().chars().count();
        if Some(at) == row.redex && matches!(part, Piece::Enter | Piece::Leave) {
            underlining = part == Piece::Enter;
            text += if underlining { "\\underline{" } else { "}" };
        }
        text += &piece(part);
    }
    text
}

pub(super) fn sequence(
    rows: Rows<'_>,
    standalone: bool,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let mut body = String::from("\\begin{align*}\n");
    let mut closing_note = String::new();
    for row in rows {
        let row = row?;
        let arrow = match row.arrow {
            None => String::new(),
            Some(Arrow::Step(rule)) => format!("\\xrightarrow{{\\text{{{rule}}}}}\\; "),
            Some(Arrow::Run(strategy, count)) => {
                format!("\\xrightarrow{{\\text{{{strategy}}}}}^{{{count}}}\\; ")
            }
        };
        body += &format!("  {arrow}& {}", term(&row));
        let note = row.note.as_deref().map(escaped);
        if row.is_last {
            closing_note = note.map(|note| note + "\n").unwrap_or_default();
        } else {
            body += &note.map_or(" \\\\".into(), |note| format!("\n  \\intertext{{{note}}}"));
        }
        body.push('\n');
    }
    body += &format!("\\end{{align*}}\n{closing_note}");
    if standalone {
        body = document("\\usepackage[margin=2cm]{geometry}\n\\allowdisplaybreaks\n", &body);
    }
    Ok(out.write_all(body.as_bytes())?)
}

/// A complete document.
pub(super) fn document(preamble: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath}}\n{preamble}\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}
