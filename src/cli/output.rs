//! Results to standard output, and notes to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;

use clap::CommandFactory;
use serde_json::Value;

use super::args::Cli;
use super::{Exit, Failure};
use crate::rewrite::Counts;
use crate::session::write_atomically;
use crate::syntax::text::{ascii, harmless, near_miss};
use crate::tui::Theme;

pub(super) struct Output {
    stream: BufWriter<Stdout>,
    ascii: bool,
}

impl Output {
    pub fn new(ascii: bool) -> Output {
        Output { stream: BufWriter::with_capacity(1 << 16, io::stdout()), ascii }
    }

    /// Writes `text` as it is: JSON, or a format for another program.
    pub fn raw(&mut self, text: impl Display) -> io::Result<()> {
        write!(self.stream, "{text}")
    }

    /// The stream itself, for a format that is written piece by piece.
    pub fn stream(&mut self) -> &mut dyn Write {
        &mut self.stream
    }

    /// Writes a line for people.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        if !self.ascii {
            return writeln!(self.stream, "{text}");
        }
        // Other letters are names, and two of them must not become one.
        let plain = |c: char| if c != 'λ' && c.is_alphanumeric() { c } else { ascii(c) };
        let text = text.to_string().replace('→', "->").replace('⊢', "|-").replace('…', "...");
        writeln!(self.stream, "{}", text.chars().map(plain).collect::<String>())
    }

    /// Writes a labelled line.
    pub fn field(&mut self, label: &str, value: impl Display) -> io::Result<()> {
        self.line(format_args!("{label:<11}{value}"))
    }

    /// Writes a JSON object on a line.
    pub fn json(&mut self, object: &Value) -> io::Result<()> {
        writeln!(self.stream, "{object}")
    }

    /// Starts a JSON object with a list, which may be too long to hold in memory.
    pub fn begin_list(&mut self, key: &str) -> io::Result<()> {
        write!(self.stream, "{{{}:[", Value::from(key))
    }

    pub fn list_item(&mut self, first: bool, item: &Value) -> io::Result<()> {
        write!(self.stream, "{}{item}", if first { "" } else { "," })
    }

    /// Ends the list, and then its object with the fields of `rest`.
    pub fn end_list(&mut self, rest: &Value) -> io::Result<()> {
        self.raw("]")?;
        for (key, value) in rest.as_object().into_iter().flatten() {
            write!(self.stream, ",{}:{value}", Value::from(key.as_str()))?;
        }
        self.raw("}\n")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// Rule names to numbers.
pub(super) fn counts_json(counts: &Counts) -> Value {
    counts.used().map(|(rule, count)| (rule.name(), count)).collect()
}

pub(super) fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    write_atomically(path, text)
        .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display())))
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub(super) fn complain(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}

pub(super) fn note(text: &str) {
    complain(&format!("note: {}", harmless(text)));
}

pub(super) fn errors_in_colour() -> bool {
    io::stderr().is_terminal() && !Theme::colour_is_off()
}

/// Prints the help, the version, or what is wrong with the arguments.
pub(super) fn usage(error: &clap::Error) -> Exit {
    if !error.use_stderr() {
        error.print().ok();
        return Exit::Done;
    }
    // The message quotes the arguments, which may hold control characters.
    error.render().to_string().lines().for_each(|line| complain(&harmless(line)));
    let (command, first) = (Cli::command(), std::env::args_os().nth(1).unwrap_or_default());
    let names = command.get_subcommands().map(clap::Command::get_name);
    if let Some(meant) =
        first.to_str().and_then(|first| near_miss(first, names)).filter(|&meant| first != meant)
    {
        note(&format!("did you mean `lambdar {meant}`?"));
    }
    Exit::BadInput
}
