//! The session file: versioned JSON with one move a line. `docs/sessions.md` describes it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::history::{Branch, Entry, TermCheck};
use super::saved_terms::{NamedTerm, SavedTerms};
use super::{Breakpoint, Condition, History, Place, Source, Start};
use crate::machine::{SavePoint, StopReason};
use crate::rewrite::{Move, Rule, Step, Strategy};
use crate::term::Position;
use crate::text::{harmless, joined, quoted};

const FORMAT: &str = "lambdar-session";
/// The newest version. A file is written in the oldest one that can hold it.
const VERSION: u64 = 6;
/// The file's name for [`Rule::SkeletalSpl`], which is called `spl` everywhere else.
const SKELETAL_SPL: &str = "spl-skeletal";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub format: String,
    pub version: u64,
    pub source: Source,
    /// Only autosaves have this, since version 6.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub files: Option<SavedFiles>,
    /// The parts that the terms below refer to. Files have these since version 3.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shared: Vec<NamedTerm>,
    pub definitions: Vec<NamedTerm>,
    pub term: String,
    pub fingerprint: String,
    pub strategy: String,
    pub branches: Vec<FileBranch>,
    pub notes: Vec<FileNote>,
    pub breakpoints: Vec<FileBreakpoint>,
    pub position: Place,
}

/// The files that the texts of a [`Source`] were read from, by their absolute paths.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the files, as {source, loaded}")]
pub(crate) struct SavedFiles {
    pub source: Option<SavedSourceFile>,
    pub loaded: Vec<Option<String>>,
}

/// The file of a program, and how the saved source stood to it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the source's file, as {path, digest, edited}")]
pub(crate) struct SavedSourceFile {
    pub path: String,
    /// A hash of the bytes that the file had when it was last read or written.
    pub digest: String,
    /// Whether the source has an edit that was not written to the file.
    pub edited: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a branch, as {from, steps}")]
pub(super) struct FileBranch {
    pub from: Option<Place>,
    pub steps: Vec<FileMove>,
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "a step is {rule, at, fingerprint} or {run, count, fingerprint or size}"
)]
pub(super) enum FileMove {
    Step {
        rule: String,
        at: u32,
        fingerprint: String,
    },
    Run {
        run: String,
        count: u64,
        fingerprint: String,
    },
    /// A run that is checked by the size of its last term. Files have these since version 2.
    SizedRun {
        run: String,
        count: u64,
        size: u64,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a note, as {branch, step, text}")]
pub(super) struct FileNote {
    pub branch: usize,
    pub step: u64,
    pub text: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a breakpoint, as {when, enabled}")]
pub(super) struct FileBreakpoint {
    pub when: String,
    pub enabled: bool,
}

impl File {
    /// The moves of all branches.
    pub fn moves(&self) -> impl Iterator<Item = &FileMove> {
        self.branches.iter().flat_map(|branch| &branch.steps)
    }
}

/// Why a session file cannot be opened at all.
#[derive(Debug, thiserror::Error)]
pub(super) enum Defect {
    #[error("the session is truncated: it ends at line {0}, before it is complete")]
    Truncated(usize),
    #[error("this is JSON, but no lambdar session: its \"format\" is not \"{FORMAT}\"")]
    Foreign,
    #[error(
        "the session has format version {0}, newer than the version {VERSION} that this lambdar reads; upgrade lambdar"
    )]
    Newer(u64),
    #[error("the session is damaged: {}", harmless(.0))]
    Damaged(String),
    #[error("{}, while replaying the session{}", .0.describe(), if *.0 == StopReason::Memory { "; --max-memory raises it" } else { "" })]
    Stopped(StopReason),
}

impl From<serde_json::Error> for Defect {
    fn from(error: serde_json::Error) -> Defect {
        if error.is_eof() {
            Defect::Truncated(error.line())
        } else {
            Defect::Damaged(error.to_string())
        }
    }
}

pub(super) fn hex(fingerprint: u64) -> String {
    format!("{fingerprint:016x}")
}

impl FileMove {
    fn of(entry: &Entry) -> FileMove {
        match (entry.taken, entry.term_check) {
            (Move::Run { strategy, count }, TermCheck::Fingerprint(fingerprint)) => {
                FileMove::Run { run: strategy.to_string(), count, fingerprint: hex(fingerprint) }
            }
            (Move::Run { strategy, count }, TermCheck::Size(size)) => {
                FileMove::SizedRun { run: strategy.to_string(), count, size }
            }
            (Move::Step(Step { rule, at, .. }), TermCheck::Fingerprint(fingerprint)) => {
                let rule = if rule == Rule::SkeletalSpl { SKELETAL_SPL } else { rule.name() };
                FileMove::Step { rule: rule.into(), at: at.0, fingerprint: hex(fingerprint) }
            }
            (Move::Step(_), TermCheck::Size(_)) => {
                unreachable!("only runs are recorded without a term")
            }
        }
    }

    /// The move, and the check on its term unless that is garbled.
    pub fn read(&self) -> Result<(Move, Option<TermCheck>), Defect> {
        let run = |name: &str, count| match count {
            0 => Err(damaged("a run has no steps")),
            _ => Ok(Move::Run { strategy: name.parse().map_err(damaged)?, count }),
        };
        let term_check =
            |text: &str| u64::from_str_radix(text, 16).ok().map(TermCheck::Fingerprint);
        Ok(match self {
            FileMove::Run { run: name, count, fingerprint } => {
                (run(name, *count)?, term_check(fingerprint))
            }
            FileMove::SizedRun { run: name, count, size } => {
                (run(name, *count)?, Some(TermCheck::Size(*size)))
            }
            FileMove::Step { rule, at, fingerprint } => {
                let known =
                    Rule::named(rule).or((rule == SKELETAL_SPL).then_some(Rule::SkeletalSpl));
                let rule =
                    known.ok_or_else(|| damaged(format!("there is no rule {}", quoted(rule))))?;
                (Move::Step(Step::new(rule, Position(*at))), term_check(fingerprint))
            }
        })
    }
}

pub(super) fn damaged(cause: impl ToString) -> Defect {
    Defect::Damaged(cause.to_string())
}

/// Writes JSON with each flat object on a line of its own, so that a new step is one new line.
fn layout(value: &Value, depth: usize) -> String {
    let key = |key: &str| Value::from(key).to_string();
    let ([open, close], items): (_, Vec<String>) = match value {
        Value::Array(items) if !items.is_empty() => {
            (['[', ']'], items.iter().map(|item| layout(item, depth + 1)).collect())
        }
        Value::Object(fields) => {
            let items = fields
                .iter()
                .map(|(name, field)| format!("{}: {}", key(name), layout(field, depth + 1)));
            if !fields.values().any(Value::is_array) {
                return format!("{{{}}}", joined(items, ", "));
            }
            (['{', '}'], items.collect())
        }
        scalar => return scalar.to_string(),
    };
    let indent = format!("\n{}", "  ".repeat(depth));
    format!("{open}{indent}  {}{indent}{close}", items.join(&format!(",{indent}  ")))
}

/// All that a file keeps of a session. It holds no term but the first, so it is cheap to keep.
#[derive(Clone)]
pub(crate) struct Record {
    pub start: Arc<Start>,
    pub history: History,
    pub files: Option<SavedFiles>,
    pub(super) strategy: Strategy,
    pub(super) breakpoints: Vec<Breakpoint>,
    /// The line, and the step on it.
    pub(super) position: Place,
}

impl Record {
    /// The record after the steps that a run from its position has taken so far.
    pub fn after_run(mut self, strategy: Strategy, reached: SavePoint) -> Record {
        let from = self.history.place(self.position.branch, self.position.step);
        if reached.steps > 0 {
            let term_check =
                reached.fingerprint.map_or(TermCheck::Size(reached.size), TermCheck::Fingerprint);
            self.position = self.history.add_run(from, (strategy, reached.steps), &[], term_check);
        }
        self
    }

    fn oldest_version(&self) -> u64 {
        let of_strategy = |strategy: Strategy| strategy.facts().session_version;
        let of_rule = |rule: Rule| rule.other_relation().map_or(1, of_strategy);
        let of_entry = |entry: &Entry| match (entry.taken, entry.term_check) {
            (Move::Step(step), _) => of_rule(step.rule),
            (Move::Run { strategy, .. }, TermCheck::Fingerprint(_)) => of_strategy(strategy),
            (Move::Run { strategy, .. }, TermCheck::Size(_)) => of_strategy(strategy).max(2),
        };
        let of_breakpoint = |breakpoint: &Breakpoint| match breakpoint.condition {
            Condition::If(..) => 4,
            Condition::Call(_) | Condition::Line(_) => 2,
            Condition::Rule(rule) => of_rule(rule),
            _ => 1,
        };
        let of_start = match self.start.source.lets.is_auto() {
            _ if self.files.is_some() => 6,
            _ if !self.start.saved().shared.is_empty() => 3,
            false => 2,
            true => 1,
        };
        let entries = self.history.branches.iter().flat_map(|branch| &branch.entries).map(of_entry);
        entries
            .chain(self.breakpoints.iter().map(of_breakpoint))
            .fold(of_start.max(of_strategy(self.strategy)), u64::max)
    }

    /// The text of the file.
    pub fn to_json(&self) -> String {
        let start = &self.start;
        let SavedTerms { shared, definitions, term } = start.saved().clone();
        let branch = |branch: &Branch| FileBranch {
            from: branch.fork,
            steps: branch.entries.iter().map(FileMove::of).collect(),
        };
        let note =
            |(&Place { branch, step }, text)| FileNote { branch, step, text: String::clone(text) };
        let breakpoint =
            |b: &Breakpoint| FileBreakpoint { when: b.condition.to_string(), enabled: b.enabled };
        let file = File {
            format: FORMAT.into(),
            version: self.oldest_version(),
            source: start.source.clone(),
            files: self.files.clone(),
            shared,
            definitions,
            term,
            fingerprint: hex(start.term.fingerprint()),
            strategy: self.strategy.to_string(),
            branches: self.history.branches.iter().map(branch).collect(),
            notes: self.history.notes.iter().map(note).collect(),
            breakpoints: self.breakpoints.iter().map(breakpoint).collect(),
            position: self.position,
        };
        layout(&serde_json::to_value(file).expect("the file has only strings for keys"), 0)
    }

    /// Whether a file that starts with `bytes` is one that [`to_json`](Self::to_json) wrote.
    pub fn starts(bytes: &[u8]) -> bool {
        bytes.starts_with(format!("{{\n  \"format\": \"{FORMAT}\",").as_bytes())
    }

    /// Whether `text` is a session file that this release can read.
    pub fn is_file(text: &str) -> bool {
        parse(text).is_ok()
    }

    /// The source, the first term and the number of steps in a session file, without replaying it.
    pub fn summary(text: &str) -> Option<(Source, String, u64)> {
        let file = parse(text).ok()?;
        let counts = file.moves().filter_map(|taken| Some(taken.read().ok()?.0.count()));
        let steps = counts.fold(0, u64::saturating_add);
        Some((file.source, file.term, steps))
    }
}

pub(super) fn parse(text: &str) -> Result<File, Defect> {
    #[derive(Deserialize)]
    struct Header {
        format: Option<Value>,
        version: Option<u64>,
    }
    let text = text.trim_start_matches('\u{feff}');
    match serde_json::from_str(text)? {
        Header { format, .. } if format != Some(FORMAT.into()) => Err(Defect::Foreign),
        Header { version: Some(1..=VERSION), .. } => Ok(serde_json::from_str(text)?),
        Header { version: Some(version), .. } if version > VERSION => Err(Defect::Newer(version)),
        _ => Err(damaged("it has no valid \"version\"")),
    }
}

/// Whether `text` starts as a JSON object does: with a brace, and then a key or nothing.
pub(crate) fn is_json(text: &str) -> bool {
    let inside = text.trim_start_matches('\u{feff}').trim_start().strip_prefix('{');
    inside
        .is_some_and(|rest| rest.trim_start().chars().next().is_none_or(|c| matches!(c, '"' | '}')))
}
