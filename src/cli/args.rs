//! The commands, and the arguments that they share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::{Failure, check, compare, export, graph, replay, run, skeleton, types};
use crate::machine::Memory;
use crate::rewrite::Strategy;
use crate::syntax::{Lets, Names};

const AFTER_HELP: &str = "\
Examples:
  lambdar --sample tour                 open the debugger on a sample
  lambdar -e '(\\x.x x) (\\y.y)'          open it on a term
  lambdar run -s normal -e 'ADD 2 3'    reduce with no screen

Exit codes: 0 done, 1 the answer is no, 2 bad input or usage, 3 a limit was reached.";

/// A step debugger for λR, the λ-calculus with node replication.
///
/// With no command, opens the debugger on the input; with no input either, a start screen.
#[derive(Parser)]
#[command(name = "lambdar", version, after_help = AFTER_HELP)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// List every step that the strategy allows
    Steps(InputArgs),
    /// Reduce a term
    Run(run::RunArgs),
    /// Show the size, CL, levels and needed variable
    Measure(InputArgs),
    /// Split a term into its skeleton and maximal free expressions
    Skeleton(skeleton::SkeletonArgs),
    /// Infer the least type derivation and its measure D
    Types(types::TypesArgs),
    /// Run every strategy, side by side
    Compare(compare::CompareArgs),
    /// Write the reduction graph, up to α, as DOT
    Graph(graph::GraphArgs),
    /// Open a session at its start, or verify it
    Replay(replay::ReplayArgs),
    /// Verify a written reduction sequence
    Check(check::CheckArgs),
    /// Write a session as text, Markdown, LaTeX or DOT
    Export(export::ExportArgs),
    /// List the samples
    Samples,
    /// List the themes
    Themes,
    /// Write a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man page
    Man,
}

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
    /// Refuses `output` as a file to write, if it is the input itself.
    pub fn protect_from(&self, output: Option<&Path>) -> Result<(), Failure> {
        let input = self.file.as_ref().filter(|file| file.is_file());
        let is_input = |path: &&Path| {
            input.is_some_and(|input| same_file::is_same_file(input, path).unwrap_or(false))
        };
        match output.filter(|path| path.is_file()).filter(is_input) {
            Some(path) => Err(Failure::Usage(format!(
                "{} is the input, and writing there would destroy it",
                path.display()
            ))),
            None => Ok(()),
        }
    }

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
    /// With LaTeX, write a complete document
    #[arg(long)]
    pub standalone: bool,
}

fn strategies() -> impl TypedValueParser<Value = Strategy> {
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
    #[arg(long, global = true, value_name = "SIZE")]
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
