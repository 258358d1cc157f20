//! The commands that only list things: `samples`, `themes`, `completions` and `man`.

use serde::Serialize;

use super::context::Context;
use super::failure::{CommandResult, Exit};
use crate::storage::samples::Sample;
use crate::storage::{samples, theme_list};
use crate::text::harmless;

#[derive(Serialize)]
struct SampleReport {
    name: &'static str,
    summary: &'static str,
    kind: &'static str,
    strategy: Option<&'static str>,
}

#[derive(Serialize)]
struct ThemeReport {
    name: String,
    summary: String,
}

pub(super) fn samples(context: &mut Context) -> CommandResult {
    for sample @ &Sample { name, summary, .. } in samples::ALL {
        if context.options.json {
            let kind = if sample.is_session() { "session" } else { "term" };
            let strategy = sample.strategy.map(|strategy| strategy.name());
            context.out.json(&SampleReport { name, summary, kind, strategy })?;
        } else {
            context.out.line(format_args!("{name:<20}{summary}"))?;
        }
    }
    Ok(Exit::Done)
}

pub(super) fn themes(context: &mut Context) -> CommandResult {
    for (name, summary) in theme_list(&context.folders) {
        if context.options.json {
            context.out.json(&ThemeReport { name, summary })?;
        } else {
            context.out.line(harmless(&format!("{name:<15} {summary}")))?;
        }
    }
    Ok(Exit::Done)
}

pub(super) fn completions(
    context: &mut Context,
    mut program: clap::Command,
    shell: clap_complete::Shell,
) -> CommandResult {
    // The generator panics on a closed pipe, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "lambdar", &mut script);
    context.out.raw(String::from_utf8_lossy(&script))?;
    Ok(Exit::Done)
}

/// One page, with the options of each command under a heading of its own.
pub(super) fn man(context: &mut Context, program: &clap::Command) -> CommandResult {
    let mut page = Vec::new();
    clap_mangen::Man::new(program.clone().subcommand_help_heading("Commands")).render(&mut page)?;
    let mut page =
        String::from_utf8_lossy(&page).replace("lambdar\\-", "lambdar ").replace("(1)\n", "\n");
    for command in
        program.get_subcommands().filter(|command| command.get_arguments().next().is_some())
    {
        let mut section = Vec::new();
        clap_mangen::Man::new(command.clone().disable_help_flag(true))
            .render_options_section(&mut section)?;
        let heading = format!(".SH \"LAMBDAR {}\"", command.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&section).replace(".SH OPTIONS", &heading);
    }
    // Not every roff reads UTF-8.
    let escaped =
        |c: char| if c.is_ascii() { c.to_string() } else { format!("\\[u{:04X}]", c as u32) };
    context.out.raw(page.chars().map(escaped).collect::<String>())?;
    Ok(Exit::Done)
}
