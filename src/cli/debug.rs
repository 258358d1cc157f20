//! `lambdar [INPUT]`: the debugger.

use std::io::{IsTerminal, stdout};

use clap::Args;

use super::args::InputArgs;
use super::context::Context;
use super::failure::{CommandResult, Exit, Failure};
use super::output::note;
use crate::storage::{Claims, Input, Opened, OwnFile};
use crate::system::use_small_pages;
use crate::tui::{self, Colours, Launch, Opening, Settings, Theme};

const NO_TERMINAL: &str =
    "the debugger needs a terminal; to reduce a term without one, use `lambdar run`";

const DOCUMENT_IS_NO_LESSON: &str = "this is a document; `lambdar FILE` lists its claims, and \
    `lambdar check FILE --line N --save SESSION` makes a session of one";

/// The ways of showing a session to a class.
#[derive(Args)]
#[group(multiple = false)]
pub(super) struct ClassArgs {
    /// Open in the layout for a projector
    #[arg(long)]
    present: bool,
    /// Open as a quiz on the next step
    #[arg(long)]
    quiz: bool,
}

impl ClassArgs {
    /// The name of the view that they ask for.
    pub fn view(&self) -> Option<&'static str> {
        self.present.then_some("present").or(self.quiz.then_some("quiz"))
    }
}

pub(super) fn debug(
    context: &mut Context,
    args: &InputArgs,
    class: &ClassArgs,
    replay: bool,
) -> CommandResult {
    // Each jump and each pane takes memory for a moment, and clearing a huge page for that takes as long as a frame.
    use_small_pages();
    // A session may be saved over itself, so it does not count among the inputs.
    let inputs = context.inputs.clone();
    let input = (args.is_given() || replay || class.view().is_some())
        .then(|| context.input(args))
        .transpose()?;
    let Context { options, config, keymap, folders, parse_options, .. } = &*context;
    let colours = Colours::of_terminal();
    let chosen = options.theme.as_deref().or(config.theme.as_deref());
    let ascii = options.ascii || config.ascii;
    let theme =
        Theme::load(chosen.unwrap_or(colours.default_theme()), folders)?.fitted(colours, ascii);
    let open =
        |input: &Input| input.open_claims(args.file.as_deref(), parse_options, &context.budget);
    let claims = input.as_ref().map(open).transpose()?;
    match &claims {
        Some(Claims::Document(_)) if replay || class.view().is_some() => {
            return Err(Failure::Usage(DOCUMENT_IS_NO_LESSON.into()));
        }
        Some(Claims::Plain(Opened::Program(terms)))
            if replay && !terms.is_sequence() && !terms.has_blocks() =>
        {
            return Err(Failure::not_a_session());
        }
        _ => {}
    }
    if !stdout().is_terminal() {
        return Err(Failure::Usage(NO_TERMINAL.into()));
    }
    if std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        return Err(Failure::Usage(
            "TERM=dumb cannot show the debugger; `lambdar run --trace` prints every step".into(),
        ));
    }
    let is_session = matches!(claims, Some(Claims::Plain(Opened::Session(_))));
    let settings = Settings {
        theme,
        keymap: keymap.clone(),
        colours,
        ascii,
        mouse: !config.no_mouse,
        in_tmux: std::env::var_os("TMUX").is_some_and(|socket| !socket.is_empty()),
        forced_strategy: options.strategy,
        configured_strategy: config.strategy,
        parse_options: parse_options.clone(),
        budget: context.budget.clone(),
        folders: folders.clone(),
        inputs: if is_session { inputs } else { context.inputs.clone() },
    };
    let path = args.file.clone().filter(|path| path.as_os_str() != "-");
    let opening = claims.zip(input).map(|(claims, input)| {
        let file = path.map(|path| OwnFile { path, digest: input.digest });
        match claims {
            Claims::Document(document) => Opening::Document(document, file),
            Claims::Plain(opened) => Opening::Plain(Box::new(Launch {
                file,
                replay: replay || input.is_sample || class.view().is_some(),
                view: class.view(),
                strategy: input.strategy,
                ..Launch::new(opened)
            })),
        }
    });
    let no_terminal = |error| Failure::Usage(format!("{NO_TERMINAL} ({error})"));
    tui::run(settings, opening).map_err(no_terminal)?.iter().for_each(|farewell| note(farewell));
    Ok(Exit::Done)
}
