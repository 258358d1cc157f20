//! What `lambdar run` says of its end in the program's own words: the frames, the locals, and a call that repeats.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::monitor::{Watching, is_interrupted, is_terminated, monitored};
use super::output::{Output, note};
use crate::budget::guarded;
use crate::machine::{Control, StopReason};
use crate::program::{
    CallText, Emphasis, Repeat, SEARCHED_STEPS, Scope, TracedRun, Untraceable, Value, WantedScope,
};
use crate::session::Hit;
use crate::syntax::SourceMap;
use crate::term::Name;
use crate::text::{counted, grouped, harmless};

/// The most frames that are listed.
const MAX_FRAMES: usize = 1_000;
/// The columns that a call gets in a line of text.
const CALL_WIDTH: usize = 100;

/// A call, in JSON.
#[derive(Serialize)]
pub(super) struct CallReport {
    name: String,
    arguments: Vec<String>,
    /// The line where the function was named, unless that is in the prelude.
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<u64>,
}

impl CallReport {
    pub fn of(call: &CallText, sources: &SourceMap) -> CallReport {
        let arguments = call.arguments.iter().map(Value::to_string).collect();
        let (name, line) = (call.name.to_string(), sources.line(call.site));
        CallReport { name, arguments, line, step: call.step }
    }
}

/// The fields that `--stack` adds under a by-need strategy.
#[derive(Serialize)]
pub(super) struct ScopeReport {
    frames: Vec<CallReport>,
    /// The number of frames, with those that are not listed.
    depth: usize,
    locals: Map<String, Json>,
}

impl ScopeReport {
    pub fn of(scope: &Scope, sources: &SourceMap) -> ScopeReport {
        let frames = scope.frames.iter().map(|(call, _)| CallReport::of(call, sources)).collect();
        let local = |(name, value): &(Name, Value)| (name.to_string(), value.to_string().into());
        ScopeReport { frames, depth: scope.depth, locals: scope.locals.iter().map(local).collect() }
    }
}

/// Says why a run has no frames and locals, if it is that of a program.
pub(super) fn note_no_scope(why: Untraceable, sources: &SourceMap) {
    match why {
        _ if !sources.has_own_definitions() => {}
        Untraceable::Strategy(strategy) => note(&format!(
            "frames and locals need a by-need strategy, which {strategy} is not; choose -s strong-need"
        )),
        Untraceable::StepAfter(step) => note(&format!(
            "frames and locals need by-need steps, and step {} of the session is none",
            grouped(step + 1)
        )),
    }
}

/// The frames and the locals after `steps` of `run`, where it has `met` a condition or not. If they do not fit, a note says so.
pub(super) fn scope_at(run: &TracedRun, steps: u64, met: Option<&Hit>) -> Option<Scope> {
    let emphasis = Emphasis(met.iter().filter_map(|hit| hit.condition.line()).collect());
    let (run, wanted) = (TracedRun { emphasis, ..run.clone() }, WantedScope::frames(MAX_FRAMES));
    let read = |control: &Control| run.whole_scope(run.start + steps, wanted, control);
    let scope = guarded(|| monitored(Watching::default(), read)).ok().flatten();
    if scope.is_none() && !is_interrupted() {
        note("the frames and locals do not fit within --max-memory");
    }
    scope
}

/// A call that repeats, if `run` has been cut off after `steps` and has made one.
pub(super) fn repeat_in(run: &TracedRun, steps: u64, stop_reason: StopReason) -> Option<Repeat> {
    let is_cut_off =
        matches!(stop_reason, StopReason::Steps | StopReason::Memory | StopReason::Interrupted);
    let last = (is_cut_off && !is_terminated()).then_some(SEARCHED_STEPS.min(run.start + steps))?;
    guarded(|| run.first_repeat(last, &Control::default())).ok()?
}

/// Prints the frames, and the locals of the first.
pub(super) fn print_scope(
    out: &mut Output,
    scope: &Scope,
    sources: &SourceMap,
) -> std::io::Result<()> {
    if !scope.frames.is_empty() {
        out.line("-- the frames, innermost first:")?;
    }
    for (call, _) in &scope.frames {
        let (text, line) = (call.fitted(CALL_WIDTH), sources.line_label(call.site));
        out.line(harmless(&format!("--   {text:<30}  {line}")))?;
    }
    let more = scope.depth.saturating_sub(scope.frames.len());
    if more > 0 {
        out.line(format_args!("--   and {} further out", counted(more, "frame")))?;
    }
    if !scope.locals.is_empty() {
        out.line("-- the locals:")?;
    }
    let mut locals = scope.locals.iter();
    locals.try_for_each(|(name, value)| out.line(harmless(&format!("--   {name} = {value}"))))
}
