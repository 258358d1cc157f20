//! The status line: where the user stands, or how a long run is getting on.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Span;

use crate::machine::Answer;
use crate::rewrite::{NextRule, Rule};
use crate::text::{clipped, counted, grouped, joined};
use crate::tui::model::{Debugger, Services, Task, TaskKind};
use crate::tui::widgets::{Canvas, Role, padded, width};

/// The parts of the line, each with whether it stands out, and the text at its right end.
pub(crate) struct StatusLine(Vec<(String, bool)>, String);

/// `count` has been typed, and waits for its key.
pub(crate) fn of(
    services: &Services,
    debugger: Option<&Debugger>,
    count: Option<u64>,
) -> StatusLine {
    let count = count.map(|count| format!("count {count}"));
    let playing = services.player.due.map(|_| format!("playing, {}", services.player.speed()));
    let title = debugger.map(|debugger| {
        let title = clipped(&debugger.session.start.source.title(), 24);
        match &debugger.files.source {
            Some(source) if source.has_changed => format!("{title}, changed on disk"),
            Some(source) if source.is_mended => format!("{title}, edited"),
            _ if debugger.replaying => format!("replay of {title}"),
            _ => title,
        }
    });
    let (mut parts, right) = match (&services.task, debugger) {
        (Some(task), _) => (progress(task, debugger), None),
        (None, Some(debugger)) => (position(debugger), count.or(playing).or(title)),
        (None, None) => (vec![(format!("lambdar {}", env!("CARGO_PKG_VERSION")), true)], None),
    };
    if services.autosaver.is_failing() {
        parts.insert(parts.len().min(2), ("NOT SAVED".into(), true));
    }
    StatusLine(parts, right.unwrap_or_default())
}

fn position(debugger: &Debugger) -> Vec<(String, bool)> {
    let (session, shown, step) = (&debugger.session, &debugger.shown, debugger.step());
    let of = if session.end() > step { format!(" of {}", session.end()) } else { String::new() };
    let mut parts = vec![(format!("step {step}{of}"), true), (session.strategy.to_string(), false)];
    match shown.next_rule {
        NextRule::Step(_) | NextRule::Unknown => {}
        NextRule::Normal => {
            let is_short = debugger.panels.answer.get().is_some_and(Answer::is_unfinished);
            let words = if is_short { "normal form, short of the answer" } else { "normal form" };
            parts.push((words.into(), true))
        }
        NextRule::Stuck => parts.push(("stuck".into(), true)),
    }
    let rule = if session.strategy.is_beta() { Rule::Beta } else { Rule::DB };
    let mut facts = vec![format!("{} {rule}", grouped(session.current().counts.of(rule)))];
    if let Some(whole) = debugger.facts() {
        // U is named where it explains something: a weak strategy is stuck outside it.
        facts.extend((session.strategy.is_restricted() && !whole.in_u).then(|| "not in U".into()));
        let free = joined(whole.free.iter().take(60), " ");
        facts.extend((!free.is_empty()).then(|| format!("free: {free}")));
    }
    let breakpoints =
        session.breakpoints.iter().filter(|breakpoint| breakpoint.enabled).count() as u64;
    facts.extend((breakpoints > 0).then(|| counted(breakpoints, "breakpoint")));
    parts.extend(facts.into_iter().map(|fact| (fact, false)));
    parts
}

fn progress(task: &Task, debugger: Option<&Debugger>) -> Vec<(String, bool)> {
    let (tally, seconds) = (task.job.control.tally(), task.started.elapsed().as_secs_f64());
    let is_run = matches!(task.kind, TaskKind::Run(_));
    let mut parts = vec![(format!("{}…", task.label()), true)];
    parts.extend((!is_run && tally.steps > 0).then(|| (counted(tally.steps, "step"), false)));
    if let Some(debugger) = debugger {
        let step = format!("step {}", debugger.step() + if is_run { tally.steps } else { 0 });
        parts.splice(..0, [(step, true), (debugger.session.strategy.to_string(), false)]);
    }
    let sources = debugger.map(Debugger::sources).filter(|sources| sources.has_own_definitions());
    let place = sources.and_then(|sources| sources.locate(debugger?.live.as_ref()?.charged));
    parts.extend(place.map(|place| (format!("in {}", place.label()), false)));
    if tally.steps > 0 {
        let rate = format!("{}/s", grouped((tally.steps as f64 / seconds) as u64));
        parts.extend([(rate, false), (tally.counts.to_string(), false)]);
        parts.extend((tally.size > 0).then(|| (counted(tally.size, "node"), false)));
    }
    parts
}

pub(crate) fn draw(canvas: &mut Canvas<'_>, area: Rect, StatusLine(parts, right): StatusLine) {
    canvas.buffer.set_style(area, canvas.theme.style(Role::Status));
    let part = |(index, (text, strong)): (usize, (String, bool))| {
        let span = canvas.theme.plain(text);
        [Span::raw(if index == 0 { "" } else { " · " }), if strong { span.bold() } else { span }]
    };
    let left: Vec<_> = parts.into_iter().enumerate().flat_map(part).collect();
    let right = canvas.theme.plain(right);
    let fits = width(&left) + right.width() + 3 < area.width.into();
    canvas.row(padded(area), left, fits.then_some(right).into_iter().collect());
}
