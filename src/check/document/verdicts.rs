//! The verdicts on the claims of a document.

use std::ops::{Range, RangeInclusive};

use crate::check::finding::{Finding, FindingKind};
use crate::check::sequence::Checked;
use crate::rewrite::{Move, Rule, Strategy};
use crate::syntax::{Document, Reading};
use crate::text::{grouped, joined};

/// What a claim comes to. A claim with several findings has the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Loose,
    Undecided,
    Wrong,
    Skipped,
}

impl Verdict {
    /// The verdict in a word.
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Loose => "loose",
            Verdict::Undecided => "undecided",
            Verdict::Wrong => "wrong",
            Verdict::Skipped => "skipped",
        }
    }
}

/// A claim that has been checked, in the reading that holds best.
pub(crate) struct CheckedClaim {
    pub reading: Reading,
    /// Its lines are those of the document.
    pub checked: Checked,
    /// For each finding, its line in the program of the reading.
    own_lines: Vec<usize>,
}

impl CheckedClaim {
    /// The claim that has been `checked` as the program of `reading`, which is of `document`.
    pub(super) fn new(document: &Document, reading: Reading, mut checked: Checked) -> CheckedClaim {
        let own_lines = checked.findings.iter().map(|finding| finding.line).collect();
        checked.renumber(|line| document.line_of(reading.spans[line - 1].start));
        CheckedClaim { reading, checked, own_lines }
    }

    /// Each finding, with its bytes in the document.
    pub fn placed_findings(&self) -> impl Iterator<Item = (&Finding, Range<usize>)> {
        self.checked
            .findings
            .iter()
            .zip(self.own_lines.iter().map(|line| self.reading.spans[line - 1].clone()))
    }

    /// The first finding that is not accepted, with the index of its term, if that has one before it.
    pub fn failing_term(&self) -> Option<(&Finding, usize)> {
        let failure = self.checked.failure()?;
        let mut findings = self.checked.findings.iter().zip(&self.own_lines);
        let (_, &line) = findings.find(|(own, _)| std::ptr::eq(*own, failure))?;
        Some((failure, self.reading.term_on(line).filter(|&index| index > 0)?))
    }

    /// The strategy that suits the claim, if it is about the pure λ-calculus.
    pub fn strategy(&self) -> Option<Strategy> {
        let is_pure =
            self.reading.program.parsed.terms.iter().all(|written| written.term.is_pure());
        let has_eta = |taken: &Move| matches!(taken, Move::Step(step) if step.rule == Rule::Eta);
        is_pure.then(|| {
            if self.checked.moves.iter().any(has_eta) { Strategy::BetaEta } else { Strategy::Beta }
        })
    }
}

pub(crate) enum Outcome {
    Checked(Box<CheckedClaim>),
    /// The bytes that could not be judged, and the reason.
    Skipped(Range<usize>, String),
}

/// A claim with its outcome.
pub(crate) struct Judged {
    pub lines: RangeInclusive<usize>,
    /// How the claim starts, on one line.
    pub opening: String,
    pub outcome: Outcome,
}

impl Judged {
    /// The claim, unless it was skipped.
    pub fn checked(&self) -> Option<&CheckedClaim> {
        if let Outcome::Checked(claim) = &self.outcome { Some(claim) } else { None }
    }

    /// The gravest finding, and of those the first.
    pub fn gravest(&self) -> Option<&Finding> {
        let lightness = |finding: &&Finding| match finding.kind {
            FindingKind::Wrong => 0,
            FindingKind::Undecided => 1,
            FindingKind::Loose(_) => 2,
        };
        self.checked()?.checked.findings.iter().min_by_key(lightness)
    }

    pub fn verdict(&self) -> Verdict {
        match self.gravest().map(|finding| finding.kind) {
            _ if self.checked().is_none() => Verdict::Skipped,
            None => Verdict::Holds,
            Some(FindingKind::Loose(_)) => Verdict::Loose,
            Some(FindingKind::Undecided) => Verdict::Undecided,
            Some(FindingKind::Wrong) => Verdict::Wrong,
        }
    }
}

/// A note on a term that does not follow from the one before it, and may not be meant to.
pub(crate) struct Unrelated {
    /// The bytes of the term.
    pub span: Range<usize>,
    /// The line on which the term before it ends.
    pub after_line: usize,
    pub text: String,
}

/// All the claims of a document, in its order.
#[derive(Default)]
pub(crate) struct Verdicts {
    pub claims: Vec<Judged>,
    pub notes: Vec<Unrelated>,
}

impl Verdicts {
    /// The number of claims with this `verdict`.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.claims.iter().filter(|claim| claim.verdict() == verdict).count()
    }

    /// The claims that were not skipped.
    pub fn checked(&self) -> impl Iterator<Item = (&Judged, &CheckedClaim)> {
        self.claims.iter().filter_map(|claim| Some((claim, claim.checked()?)))
    }

    /// The index of the claim that is meant by `line`: one that starts there, or else the shortest that has it.
    pub fn claim_on(&self, line: usize) -> Option<usize> {
        let on_line =
            self.claims.iter().enumerate().filter(|(_, claim)| claim.lines.contains(&line));
        on_line
            .min_by_key(|(_, claim)| {
                (
                    claim.checked().is_none(),
                    *claim.lines.start() != line,
                    claim.lines.clone().count(),
                )
            })
            .map(|(index, _)| index)
    }

    /// How many claims hold, are loose, wrong and undecided.
    pub fn summary(&self) -> String {
        let part = |(verdict, one, several): (Verdict, &str, &str)| {
            let count = self.count(verdict);
            (count > 0 || verdict != Verdict::Undecided)
                .then(|| format!("{} {}", grouped(count), if count == 1 { one } else { several }))
        };
        let parts = [
            (Verdict::Holds, "holds", "hold"),
            (Verdict::Loose, "holds loosely", "hold loosely"),
            (Verdict::Wrong, "is wrong", "are wrong"),
            (Verdict::Undecided, "is undecided", "are undecided"),
        ];
        joined(parts.into_iter().filter_map(part), ", ")
    }
}
