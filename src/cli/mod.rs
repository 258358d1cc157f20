//! The command line: arguments, and one file for each command.

mod args;
mod check;
mod compare;
mod context;
mod debug;
mod export;
mod graph;
mod json;
mod limits;
mod lists;
mod measure;
mod monitor;
mod output;
mod replay;
mod run;
mod saving;
mod skeleton;
mod steps;
mod types;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use context::Context;

use crate::machine::{Halt, Memory, Status};
use crate::session::export::ExportError;
use crate::session::{InputError, SessionError};
use crate::syntax::text::harmless;
use crate::term::{OutOfMemory, guarded};
use crate::tui::SettingsError;

/// The exit codes. Over several terms, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    Limit = 3,
}

impl From<Halt> for Exit {
    fn from(halt: Halt) -> Exit {
        match halt.status() {
            Status::Normal => Exit::Done,
            Status::Stuck => Exit::No,
            Status::Limit => Exit::Limit,
        }
    }
}

/// Why a command gave no answer.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Mismatch(String),
    #[error("{0}")]
    Limit(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Failure {
        match error {
            SettingsError::Input(error) => Failure::Input(error),
            other => Failure::Usage(other.to_string()),
        }
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Failure {
        match error {
            ExportError::Write(error) => Failure::Output(error),
            other => Failure::Limit(other.to_string()),
        }
    }
}

type Answer = Result<Exit, Failure>;

/// Runs the `lambdar` program on the arguments of this process.
pub fn main() -> ExitCode {
    #[cfg(unix)]
    {
        // Caught only so that a write past the file size limit fails, instead of ending the process.
        let unread = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, unread).ok();
    }
    let exit = Cli::try_parse()
        .map_or_else(|error| output::usage(&error), |cli| execute(cli).unwrap_or_else(report));
    ExitCode::from(exit as u8)
}

fn execute(cli: Cli) -> Answer {
    let memory = cli.options.max_memory.unwrap_or_else(limits::default_memory);
    limits::enforce(memory);
    guarded(|| dispatch(cli, memory))
        .unwrap_or_else(|OutOfMemory| Err(Failure::Limit(memory.exceeded())))
}

fn dispatch(Cli { command, input, options }: Cli, memory: Memory) -> Answer {
    let mut context = Context::new(options, memory)?;
    let context = &mut context;
    let exit =
        match command {
            None => debug::debug(context, &input, false),
            Some(_) if input.is_given() => Err(Failure::Usage(
                "the input goes after the command, as in `lambdar run FILE`".into(),
            )),
            Some(Command::Steps(input)) => context.each_term(&input, steps::steps),
            Some(Command::Run(args)) => run::run(context, &args),
            Some(Command::Measure(input)) => context.each_term(&input, measure::measure),
            Some(Command::Skeleton(args)) => context
                .each_term(&args.input, |context, term| skeleton::skeleton(context, term, &args)),
            Some(Command::Types(args)) => {
                context.each_term(&args.input, |context, term| types::types(context, term, &args))
            }
            Some(Command::Compare(args)) => context
                .each_term(&args.input, |context, term| compare::compare(context, term, &args)),
            Some(Command::Graph(args)) => {
                context.each_term(&args.input, |context, term| graph::graph(context, term, &args))
            }
            Some(Command::Replay(args)) => replay::replay(context, &args),
            Some(Command::Check(args)) => check::check(context, &args),
            Some(Command::Export(args)) => export::export(context, &args),
            Some(Command::Samples) => lists::samples(context),
            Some(Command::Themes) => lists::themes(context),
            Some(Command::Completions { shell }) => lists::completions(context, shell),
            Some(Command::Man) => lists::man(context),
        };
    let flushed = context.out.finish();
    exit.and_then(|exit| Ok(flushed.map(|()| exit)?))
}

fn report(failure: Failure) -> Exit {
    match &failure {
        // The reader has all that it wants, as with `| head`.
        Failure::Output(error) if error.kind() == ErrorKind::BrokenPipe => return Exit::Done,
        Failure::Input(InputError::Syntax(error)) => {
            output::complain(&error.report(output::errors_in_colour()))
        }
        other => output::complain(&format!("error: {}", harmless(&other.to_string()))),
    }
    match failure {
        Failure::Mismatch(_) => Exit::No,
        Failure::Limit(_) | Failure::Input(InputError::Session(_, SessionError::Halted(_))) => {
            Exit::Limit
        }
        _ => Exit::BadInput,
    }
}
