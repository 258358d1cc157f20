//! The samples that are built into the binary.

use crate::rewrite::Strategy;
use crate::session::Source;
use crate::text::joined;

/// A term with a comment on what to watch, or a session with notes.
pub(crate) struct Sample {
    pub name: &'static str,
    pub summary: &'static str,
    /// The strategy that shows its point. A session has its own.
    pub strategy: Option<Strategy>,
    text: &'static str,
}

impl Sample {
    /// The group that the start screen has it in, with that group's rank there.
    pub fn group(&self) -> (u8, &'static str) {
        match self.name {
            TOUR => (0, "Start here"),
            _ if self.is_session() => (2, "Lessons"),
            _ if self.summary.starts_with("paper") => (3, "From the paper"),
            _ => (1, "Programs"),
        }
    }

    /// Whether this is a session to replay.
    pub fn is_session(&self) -> bool {
        self.strategy.is_none()
    }
}

macro_rules! sample {
    ($name:literal, $strategy:ident, $summary:literal) => {
        sample!($name, ".lam", Some(Strategy::$strategy), $summary)
    };
    ($name:literal, $summary:literal) => {
        sample!($name, ".json", None, $summary)
    };
    ($name:literal, $extension:literal, $strategy:expr, $summary:literal) => {
        Sample {
            name: $name,
            summary: $summary,
            strategy: $strategy,
            text: include_str!(concat!("../../samples/", $name, $extension)),
        }
    };
}

/// Every sample, easiest first.
pub(crate) const ALL: &[Sample] = &[
    sample!("tour", Flneed, "start here: every rule of fully lazy call-by-need"),
    sample!("lesson-substitution", "replay: full, linear and node-by-node substitution"),
    sample!("lesson-replication", "replay: how an abstraction is copied, node by node"),
    sample!("lesson-name", "replay: call-by-name"),
    sample!("lesson-flneed", "replay: fully lazy call-by-need"),
    sample!("lesson-skeleton", "quiz: skeletons, and what full laziness saves"),
    sample!("application", R, "paper 2.2: replicating applications and variables"),
    sample!("abstraction", R, "paper 2.2: replicating an abstraction"),
    sample!("distance", R, "paper 2.2: rules at a distance"),
    sample!("permutations", Pi, "paper 2.2: pushing cuts outwards"),
    sample!("levels", Pi, "paper 2.3: levels along a chain of cuts"),
    sample!("cl-measure", Sub, "paper 3: CL falls at every sub step"),
    sample!("call-by-name", Name, "paper 4.1: the call-by-name example"),
    sample!("call-by-need", Flneed, "paper 4.2: the fully lazy call-by-need example"),
    sample!("full-laziness", Flneed, "paper 1: a redex under a λ stays shared"),
    sample!("mfes", Flneed, "paper 4.2: maximal free expressions"),
    sample!("skeleton", Flneed, "paper 4.2: splitting by big and small steps"),
    sample!("derivation", R, "paper 5: a first type derivation"),
    sample!("type-measure", Flneed, "paper 6: the measure D falls"),
    sample!("neutral", Flneed, "paper 6: typing a term that needs a free variable"),
    sample!("family", Flneed, "flneed against need; family(n) gives any other n"),
    sample!("factorial", Normal, "program: a factorial, for calls and breakpoints"),
    sample!("wrong-merge", StrongNeed, "program: a merge sort with a mistake to find"),
    sample!("endless-gcd", StrongNeed, "program: a gcd that never ends; find out why"),
    sample!("sort", StrongNeed, "program: insertion sort, for the source and the stack"),
    sample!("queens", StrongNeed, "program: eight queens, for the profile"),
    sample!("sieve", StrongNeed, "program: primes from an endless stream, for eval"),
    sample!("parity18", Skeletal, "3.5 million steps, for time travel"),
];

/// The sample for a newcomer.
pub(crate) const TOUR: &str = "tour";

/// The sample that opens as a quiz.
pub(crate) const QUIZ: &str = "lesson-skeleton";

/// The sample that opens with the picture on show.
pub(crate) const PICTURED: &str = "lesson-substitution";

/// The greatest `n` of `family(n)`.
const MAX_FAMILY: usize = 100_000;

/// The sample called `name`, with its text.
pub(crate) fn find(name: &str) -> Option<(&'static Sample, String)> {
    let size = name.strip_prefix("family").filter(|size| !size.is_empty());
    let sample =
        ALL.iter().find(|sample| sample.name == if size.is_some() { "family" } else { name })?;
    let mut text = sample.text.to_owned();
    if let Some(size) = size {
        let n: usize =
            size.trim_matches(['(', ')', ':', '-']).parse().ok().filter(|&n| n <= MAX_FAMILY)?;
        let nested = |n| format!("{}i{}", "(g ".repeat(n), ")".repeat(n));
        text = text.replace(&nested(10), &nested(n));
    }
    Some((sample, text))
}

/// If `source` is a sample, the comment that it starts with, on one line.
pub(crate) fn introduction(source: &Source) -> Option<String> {
    let (_, text) = find(&source.name)
        .filter(|(_, text)| text.lines().eq(source.text.iter().map(String::as_str)))?;
    Some(joined(text.lines().map_while(|line| line.strip_prefix("-- ")), " "))
}
