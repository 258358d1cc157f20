//! Results to standard output, and notes to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};
use serde::Serialize;

use super::failure::Failure;
use crate::syntax::SyntaxError;
use crate::system::shows_colour_codes;
use crate::text::{ascii, harmless};
use crate::tui::Colours;

/// The characters of a line that a terminal gets: about a third of a screen.
const MAX_SHOWN: usize = 600;

pub(super) struct Output {
    stream: BufWriter<Stdout>,
    ascii: bool,
    shortens: bool,
    has_shortened: bool,
}

/// How grave a remark on a place in a document is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    Error,
    Warning,
    Note,
    /// A note on something that holds, which gets only one line.
    Aside,
    /// The reason for skipping something, which gets only one line.
    Skipped,
}

/// A remark on a place in a document.
pub(super) struct Remark {
    pub severity: Severity,
    pub title: String,
    pub help: Vec<String>,
}

/// Takes a line as it is displayed, and passes on as much as there is room for.
struct LineWriter<'l> {
    stream: &'l mut BufWriter<Stdout>,
    ascii: bool,
    room: Option<usize>,
    failure: Option<io::Error>,
}

impl fmt::Write for LineWriter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut kept = text;
        if let Some(room) = &mut self.room {
            kept = text.char_indices().nth(*room).map_or(text, |(end, _)| &text[..end]);
            *room -= kept.chars().count();
        }
        let written = if self.ascii {
            // Other letters are names, and two of them must not become one.
            let plain = |c: char| if c != 'λ' && c.is_alphanumeric() { c } else { ascii(c) };
            let spelled = kept.replace('→', "->").replace('⊢', "|-").replace('…', "...");
            self.stream.write_all(spelled.chars().map(plain).collect::<String>().as_bytes())
        } else {
            self.stream.write_all(kept.as_bytes())
        };
        self.failure = written.err();
        if self.failure.is_none() && kept.len() == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Takes a JSON object, and writes it as the remaining fields of one that is already open.
struct Continuing<'c> {
    stream: &'c mut dyn Write,
    taken: usize,
}

impl Write for Continuing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match (self.taken, bytes.first()) {
            (2.., _) | (_, None) => return self.stream.write(bytes),
            (0, _) => {}
            (_, Some(b'}')) => self.stream.write_all(b"}")?,
            (_, Some(&first)) => self.stream.write_all(&[b',', first])?,
        }
        self.taken += 1;
        Ok(1)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// Takes text, and writes it as the inside of a JSON string.
pub(super) struct JsonString<'j>(pub &'j mut dyn Write);

impl Write for JsonString<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for &byte in bytes {
            match byte {
                b'"' | b'\\' => self.0.write_all(&[b'\\', byte])?,
                b'\n' => self.0.write_all(b"\\n")?,
                ..b' ' => write!(self.0, "\\u{byte:04x}")?,
                _ => self.0.write_all(&[byte])?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Output {
    /// Long lines are shortened on a terminal, unless they are wanted `whole`.
    pub fn new(ascii: bool, whole: bool) -> Output {
        let shortens = !whole && io::stdout().is_terminal();
        let stream = BufWriter::with_capacity(1 << 16, io::stdout());
        Output { stream, ascii, shortens, has_shortened: false }
    }

    /// Writes `text` as it is: a format for another program.
    pub fn raw(&mut self, text: impl Display) -> io::Result<()> {
        write!(self.stream, "{text}")
    }

    /// The stream itself, for a format that is written piece by piece.
    pub fn stream(&mut self) -> &mut dyn Write {
        &mut self.stream
    }

    /// Writes a line for people.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        self.line_of_at_most(MAX_SHOWN, text)
    }

    /// Writes a line that is worth a whole screen.
    pub fn whole_line(&mut self, text: impl Display) -> io::Result<()> {
        self.line_of_at_most(4 * MAX_SHOWN, text)
    }

    fn line_of_at_most(&mut self, characters: usize, text: impl Display) -> io::Result<()> {
        let room = self.shortens.then_some(characters);
        let mut line =
            LineWriter { stream: &mut self.stream, ascii: self.ascii, room, failure: None };
        let is_cut = fmt::write(&mut line, format_args!("{text}")).is_err();
        if let Some(failure) = line.failure {
            return Err(failure);
        }
        self.has_shortened |= is_cut;
        let ellipsis = if self.ascii { " ..." } else { " …" };
        writeln!(self.stream, "{}", if is_cut { ellipsis } else { "" })
    }

    /// Writes `remark` as a compiler would: with its `place`, and the line there with a mark under it.
    pub fn remark(
        &mut self,
        place: &SyntaxError,
        Remark { severity, title, help }: &Remark,
    ) -> io::Result<()> {
        let (title, at) =
            (harmless(title), format!("{}:{}:{}", place.origin(), place.line(), place.column()));
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
            Severity::Aside => return self.line(format_args!("note: {at}: {title}")),
            Severity::Skipped => return self.line(format_args!("skipped: {at}: {title}")),
        };
        let help = help.iter().map(|text| Level::HELP.message(text));
        let report = level.primary_title(title).element(marked_line(place)).elements(help);
        let text = renderer(io::stdout().is_terminal()).render(&[report]);
        // The renderer would count the column in the excerpt, and not in the whole line.
        let pointer = format!("{}--> {at}", " ".repeat(place.line().to_string().len()));
        let mut lines = text.lines();
        lines
            .next()
            .into_iter()
            .chain([&*pointer])
            .chain(lines)
            .chain([""])
            .try_for_each(|line| self.line(line))
    }

    /// Writes a labelled line.
    pub fn field(&mut self, label: &str, value: impl Display) -> io::Result<()> {
        self.line(format_args!("{label:<11}{value}"))
    }

    /// Writes a JSON object on a line.
    pub fn json(&mut self, object: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.stream, object)?;
        self.raw("\n")
    }

    /// Starts a JSON object with a list, which may be too long to hold in memory.
    pub fn begin_list(&mut self, key: &'static str) -> io::Result<()> {
        write!(self.stream, "{{\"{key}\":[")
    }

    pub fn list_item(&mut self, first: bool, item: &impl Serialize) -> io::Result<()> {
        self.raw(if first { "" } else { "," })?;
        Ok(serde_json::to_writer(&mut self.stream, item)?)
    }

    /// Ends the list, and then its object with the fields of `rest`.
    pub fn end_list(&mut self, rest: &impl Serialize) -> io::Result<()> {
        self.raw("]")?;
        serde_json::to_writer(Continuing { stream: &mut self.stream, taken: 0 }, rest)?;
        self.raw("\n")
    }

    /// Writes what is left, and says how to get what was shortened.
    pub fn finish(&mut self) -> io::Result<()> {
        self.stream.flush()?;
        if self.has_shortened {
            note("long lines are shortened on a terminal; add --whole, or redirect the output");
        }
        Ok(())
    }
}

pub(super) fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::Usage(format!("cannot write {}: {error}", path.display()))
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub(super) fn complain(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}

pub(super) fn note(text: &str) {
    complain(&format!("note: {}", harmless(text)));
}

/// The line of `place`, with a mark under its fault.
fn marked_line(place: &SyntaxError) -> Snippet<'static, Annotation<'static>> {
    let [before, fault, after] = place.excerpt();
    let snippet = Snippet::source([before, fault, after].concat()).line_start(place.line());
    snippet.annotation(AnnotationKind::Primary.span(before.len()..before.len() + fault.len()))
}

fn renderer(is_terminal: bool) -> Renderer {
    let in_colour = is_terminal && !Colours::are_unwanted() && shows_colour_codes();
    if in_colour { Renderer::styled() } else { Renderer::plain() }
}

/// The whole report of a syntax error: the cause, the place, and the line with a mark under it.
pub(super) fn syntax_report(error: &SyntaxError) -> String {
    let report = Level::ERROR
        .primary_title(error.to_string())
        .element(marked_line(error))
        .elements(error.help().map(|help| Level::HELP.message(help)));
    renderer(io::stderr().is_terminal()).render(&[report])
}
