//! The command line: arguments, and one file for each command.

mod args;
mod calls;
mod check;
mod check_document;
mod check_report;
mod compare;
mod context;
mod debug;
mod draw;
mod eval;
mod export;
mod failure;
mod graph;
mod join;
mod json;
mod limits;
mod lists;
mod measure;
mod monitor;
mod output;
mod profile;
mod replay;
mod run;
mod run_report;
mod saving;
mod scope_report;
mod skeleton;
mod steps;
mod types;

use std::io::ErrorKind;
use std::process::ExitCode;

use args::{InputArgs, Options};
use clap::{CommandFactory, Parser, Subcommand};
use context::Context;
use failure::{CommandResult, Exit, Failure};
use output::{complain, note};

use crate::budget::{Budget, OutOfMemory, guarded};
use crate::rewrite::{Rule, Strategy};
use crate::storage::InputError;
use crate::system;
use crate::text::{harmless, near_miss};

const AFTER_HELP: &str = "\
Examples:
  lambdar --sample tour                 open the debugger on a sample
  lambdar -e '(\\x.x x) (\\y.y)'          open it on a term
  lambdar eval -e 'ADD 2 3'             give the answer
  lambdar run --trace -e 'K I w'        print every step

Exit codes: 0 done, 1 the answer is no, 2 bad input or usage, 3 a limit was reached.";

/// A step debugger for λR, the λ-calculus with node replication.
///
/// With no command, opens the debugger on the input; with no input either, a start screen.
#[derive(Parser)]
#[command(name = "lambdar", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    class: debug::ClassArgs,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// List every step that the strategy allows
    Steps(InputArgs),
    /// Reduce a term
    Run(run::RunArgs),
    /// Give the answer: the β-normal form, as fast as can be
    Eval(eval::EvalArgs),
    /// List the calls of a program, each with its arguments and its result
    Calls(calls::CallsArgs),
    /// Show which definitions the steps of a run go to
    Profile(profile::ProfileArgs),
    /// Show the size, CL, levels and needed variable
    Measure(InputArgs),
    /// Draw a term as a picture of its sharing
    Draw(draw::DrawArgs),
    /// Split a term into its skeleton and maximal free expressions
    Skeleton(skeleton::SkeletonArgs),
    /// Infer the least type derivation and its measure D
    Types(types::TypesArgs),
    /// Run every strategy, side by side
    Compare(compare::CompareArgs),
    /// Write the reduction graph, up to α, as DOT
    Graph(graph::GraphArgs),
    /// Find a common reduct of two terms
    Join(join::JoinArgs),
    /// Open a session at its start, or verify it
    Replay(replay::ReplayArgs),
    /// Verify written reduction sequences, or all the claims of a paper or a report
    Check(check::CheckArgs),
    /// Write a session as text, Markdown, LaTeX, DOT or a web page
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

impl Command {
    /// Why the command has no use for the strategy `named`, if it has none.
    fn why_no_strategy(&self, named: Strategy) -> Option<String> {
        Some(match self {
            Command::Eval(_) => {
                format!(
                    "`eval` always goes to the β-normal form; `run -s {named}` follows a strategy"
                )
            }
            Command::Types(_) => "a derivation is the same for every strategy".into(),
            Command::Compare(_) => format!("`compare --only {named}` picks strategies to compare"),
            Command::Measure(_) => "the measures are the same for every strategy".into(),
            Command::Skeleton(_)
                if ![Rule::Spl, Rule::SkeletalSpl].into_iter().any(|spl| named.uses(spl)) =>
            {
                format!("{named} splits nothing, so this is the split of flneed")
            }
            Command::Replay(args) if args.check => {
                "a session has the strategies of its own steps".into()
            }
            Command::Samples | Command::Themes | Command::Completions { .. } | Command::Man => {
                "this command reduces nothing".into()
            }
            _ => return None,
        })
    }
}

/// Runs the `lambdar` program on the arguments of this process.
pub fn main() -> ExitCode {
    system::survive_file_size_limit();
    let exit = Cli::try_parse_from(system::arguments())
        .map_or_else(|error| usage(&error), |cli| execute(cli).unwrap_or_else(report));
    ExitCode::from(exit as u8)
}

fn execute(cli: Cli) -> CommandResult {
    let budget = Budget::new(cli.options.max_memory.unwrap_or_else(limits::default_memory));
    limits::enforce(&budget);
    guarded(|| dispatch(cli, budget.clone()))
        .unwrap_or_else(|OutOfMemory| Err(Failure::Limit(budget.exceeded())))
}

fn dispatch(Cli { command, input, class, options }: Cli, budget: Budget) -> CommandResult {
    let mut context = Context::new(options, budget)?;
    let context = &mut context;
    if let Some((command, named)) = command.as_ref().zip(context.options.strategy)
        && let Some(why) = command.why_no_strategy(named)
    {
        note(&format!("-s {named} is not used: {why}"));
    }
    let exit = match command {
        None => debug::debug(context, &input, &class, false),
        Some(_) if class.view().is_some() => {
            Err(Failure::Usage("--present and --quiz go with no command, or after `replay`".into()))
        }
        Some(_) if input.is_given() => {
            Err(Failure::Usage("the input goes after the command, as in `lambdar run FILE`".into()))
        }
        Some(Command::Steps(input)) => context.each_term(&input, &(), steps::steps),
        Some(Command::Run(args)) => run::run(context, &args),
        Some(Command::Eval(args)) => context.each_term(&args.input, &args, eval::eval),
        Some(Command::Calls(args)) => calls::calls(context, &args),
        Some(Command::Profile(args)) => profile::profile(context, &args),
        Some(Command::Measure(input)) => context.each_term(&input, &(), measure::measure),
        Some(Command::Draw(args)) => draw::draw(context, &args),
        Some(Command::Skeleton(args)) => context.each_term(&args.input, &args, skeleton::skeleton),
        Some(Command::Types(args)) => context.each_term(&args.input, &args, types::types),
        Some(Command::Compare(args)) => context.each_term(&args.input, &args, compare::compare),
        Some(Command::Graph(args)) => context.each_term(&args.input, &args, graph::graph),
        Some(Command::Join(args)) => join::join(context, &args),
        Some(Command::Replay(args)) => replay::replay(context, &args),
        Some(Command::Check(args)) => check::check(context, &args),
        Some(Command::Export(args)) => export::export(context, &args),
        Some(Command::Samples) => lists::samples(context),
        Some(Command::Themes) => lists::themes(context),
        Some(Command::Completions { shell }) => lists::completions(context, Cli::command(), shell),
        Some(Command::Man) => lists::man(context, &Cli::command()),
    };
    let flushed = context.out.finish();
    exit.and_then(|exit| Ok(flushed.map(|()| exit)?))
}

fn report(failure: Failure) -> Exit {
    match &failure {
        // The reader has all that it wants, as with `| head`.
        Failure::Output(error) if error.kind() == ErrorKind::BrokenPipe => return Exit::Done,
        Failure::Input(InputError::Syntax(error)) => complain(&output::syntax_report(error)),
        other => complain(&format!("error: {}", harmless(&other.to_string()))),
    }
    match failure {
        Failure::Mismatch(_) => Exit::No,
        Failure::Limit(_) => Exit::Limit,
        _ => Exit::BadInput,
    }
}

/// Prints the help, the version, or what is wrong with the arguments.
fn usage(error: &clap::Error) -> Exit {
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
