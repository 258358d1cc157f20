//! The arguments that the commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};

use crate::budget::Memory;
use crate::export::LatexOptions;
use crate::rewrite::Strategy;
use crate::syntax::{Lets, Names};

/// Lets a flag take the variants of an enum that knows nothing of the command line.
macro_rules! flag_values {
    ($name:ident { $($variant:ident $word:literal $help:literal,)* }) => {
        impl clap::ValueEnum for $name {
            fn value_variants<'v>() -> &'v [$name] {
                &[$($name::$variant),*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $($name::$variant => clap::builder::PossibleValue::new($word).help($help),)*
                })
            }
        }
    };
}
pub(super) use flag_values;

flag_values!(Names {
    Auto "auto" "Words, unless the term only makes sense as letters",
    Words "words" "`xy` is one variable",
    Letters "letters" "`xy` is `x y`; defined names stay whole",
});

flag_values!(Lets {
    Auto "auto" "It does, unless a binder or a definition of yours has that name already",
    Recursive "recursive" "It always does, as in Haskell",
    Plain "plain" "It never does, as in ML",
});

#[derive(Args)]
#[group(multiple = false)]
pub(super) struct InputArgs {
    /// A file of terms, a written sequence or a session; - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The term itself
    #[arg(short = 'e', long = "expr", value_name = "TERM", allow_hyphen_values = true)]
    pub term: Option<String>,
    /// A sample; `lambdar samples` lists them
    #[arg(long, value_name = "NAME")]
    pub sample: Option<String>,
}

impl InputArgs {
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.term.is_some() || self.sample.is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ProofFormat {
    /// Indented text
    Text,
    /// Proof trees for the bussproofs package
    Latex,
}

/// How a derivation is written.
#[derive(Args)]
pub(super) struct ProofArgs {
    /// How to write the derivation
    #[arg(long, default_value = "text")]
    pub format: ProofFormat,
    #[command(flatten)]
    pub latex: LatexArgs,
}

/// How LaTeX is written.
#[derive(Args)]
pub(super) struct LatexArgs {
    /// With LaTeX, write a complete document
    #[arg(long)]
    standalone: bool,
    /// With LaTeX, add pictures in TikZ
    #[arg(long)]
    pictures: bool,
}

impl LatexArgs {
    pub fn options(&self) -> LatexOptions {
        LatexOptions { standalone: self.standalone, pictures: self.pictures }
    }
}

/// Reads the name of a strategy, and lists them all in the help.
pub(super) fn strategies() -> impl TypedValueParser<Value = Strategy> {
    let values =
        Strategy::ALL.map(|strategy| PossibleValue::new(strategy.name()).help(strategy.summary()));
    PossibleValuesParser::new(values).try_map(|name| name.parse())
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub(super) struct Options {
    /// The strategy or relation [default: flneed, or a sample's or session's own]
    #[arg(short, long, global = true, value_name = "S", value_parser = strategies(), ignore_case = true)]
    pub strategy: Option<Strategy>,
    /// Print one JSON object a line, one line for each term
    #[arg(long, global = true)]
    pub json: bool,
    /// How to read `xy` [default: auto]
    #[arg(long, global = true, value_name = "HOW")]
    pub names: Option<Names>,
    /// Whether a `let` without `rec` sees its own name
    #[arg(long = "let", global = true, value_name = "HOW", default_value = "auto")]
    pub lets: Lets,
    /// Leave out the prelude (I, K, S, Y, TRUE, ADD, ...)
    #[arg(long, global = true)]
    pub no_prelude: bool,
    /// Bring in the definitions of another file; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// Stop before taking more memory than this [default: 4GiB, or less on a small machine]
    #[arg(long, global = true, value_name = "SIZE", value_parser = memory)]
    pub max_memory: Option<Memory>,
    /// Print long terms whole, even on a terminal
    #[arg(long, global = true)]
    pub whole: bool,
    /// The debugger's theme, by name or path
    #[arg(long, global = true, value_name = "THEME")]
    pub theme: Option<String>,
    /// Draw and print with ASCII symbols only
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Read this config file instead of the usual one
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

/// A limit where 0 means none.
pub(super) fn limit(value: u64) -> u64 {
    if value == 0 { u64::MAX } else { value }
}

fn memory(text: &str) -> Result<Memory, &'static str> {
    match parse_size::Config::new().with_binary().parse_size(text.trim()) {
        Ok(bytes @ 1..) => Ok(Memory(bytes).min(Memory::MAX)),
        Err(parse_size::Error::PosOverflow) => Ok(Memory::MAX),
        _ => Err("expected a size such as 500M or 4GiB"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_limits_read_as_people_write_them() {
        assert_eq!(memory("4GiB"), Ok(Memory::default()));
        assert_eq!(memory("1.5 MB").map(|limit| limit.to_string()), Ok("1.5 MiB".into()));
        assert_eq!(memory("1000"), Ok(Memory(1000)));
        assert!(["lots", "4bibi", "0", "-1M"].iter().all(|text| memory(text).is_err()));
    }
}
