//! `lambdar [INPUT]`: the debugger.

use std::io::{IsTerminal, stdout};

use super::args::InputArgs;
use super::context::Context;
use super::{Answer, Exit, Failure};
use crate::machine::Control;
use crate::session::Opened;
use crate::tui::{self, Launch, Settings, Theme};

const NO_TERMINAL: &str =
    "the debugger needs a terminal; to reduce a term without one, use `lambdar run`";

pub(super) fn debug(context: &mut Context, args: &InputArgs, replay: bool) -> Answer {
    let Context { options, config, folders, reading, .. } = &*context;
    let mut theme = Theme::load(
        options.theme.as_deref().or(config.theme.as_deref()).unwrap_or("default"),
        folders,
    )?;
    if Theme::colour_is_off() {
        theme = Theme::load("monochrome", folders)?;
    }
    let input = (args.is_given() || replay).then(|| context.input(args)).transpose()?;
    let opened = input
        .as_ref()
        .map(|input| input.open(reading, options.max_memory, &Control::default()))
        .transpose()?;
    if replay && matches!(&opened, Some(Opened::Terms(terms)) if !terms.is_sequence()) {
        return Err(super::replay::not_a_session());
    }
    if !stdout().is_terminal() {
        return Err(Failure::Usage(NO_TERMINAL.into()));
    }
    let settings = Settings {
        theme,
        keymap: config.keymap.clone(),
        ascii: options.ascii || config.ascii,
        mouse: !config.no_mouse,
        forced_strategy: options.strategy,
        default_strategy: context.strategy,
        reading: reading.clone(),
        memory: options.max_memory,
        folders: folders.clone(),
    };
    let path = args.file.clone().filter(|path| path.as_os_str() != "-");
    let launch = Launch { opened, path, replay: replay || args.sample.is_some(), typed: false };
    match tui::run(settings, launch) {
        Ok(None) => Ok(Exit::Done),
        Ok(Some(unsaved)) => {
            super::output::note(&unsaved);
            Ok(Exit::Done)
        }
        Err(error) => Err(Failure::Usage(format!("{NO_TERMINAL} ({error})"))),
    }
}
