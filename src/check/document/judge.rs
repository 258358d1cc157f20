//! Judging the claims of a document. A false alarm costs more than a claim that is skipped.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::verdicts::{CheckedClaim, Judged, Outcome, Unrelated, Verdicts};
use crate::check::link::Demands;
use crate::check::path::Path;
use crate::check::relation::Relation;
use crate::check::search::Search;
use crate::check::sequence::{Checked, Checker};
use crate::syntax::{Claim, Document, Reading, Sequence, Times};
use crate::term::{Flat, Term};
use crate::text::clipped;

/// The fuel for a link that is only implied. The two terms may be unrelated, and then no search is worth long.
const IMPLIED_FUEL: u64 = 200_000;
/// The columns that are kept of how a claim starts.
const OPENING_WIDTH: usize = 200;

/// Judges the claims of one document, and gathers the verdicts.
pub(super) struct Judge<'j> {
    pub checker: Checker<'j>,
    pub document: &'j Document,
    pub verdicts: Verdicts,
}

/// Why a link that fails is no error.
enum Excuse {
    /// The two terms may be unrelated.
    Implied,
    Doubt(String),
}

impl<'j> Judge<'j> {
    pub fn new(checker: &Checker<'j>, document: &'j Document) -> Judge<'j> {
        let demands =
            Demands { in_document: true, allows_several: false, ..checker.demands.clone() };
        Judge { checker: Checker { demands, ..*checker }, document, verdicts: Verdicts::default() }
    }

    /// Judges every claim.
    pub fn judge_all(&mut self) {
        for claim in self.document.claims.iter().take_while(|_| !self.checker.control.is_stopped())
        {
            match claim {
                Claim::Sequence(sequence) if sequence.terms() > 1 => {
                    self.judge(sequence, self.checker.fuel)
                }
                Claim::Sequence(_) => {}
                Claim::Value(value) => self.judge_value(claim.span(), value),
                Claim::Unread(span, reason) => self.skip(span.clone(), reason.clone()),
            }
        }
        for sequence in self.document.implied_sequences() {
            self.judge(&sequence, self.checker.fuel.min(IMPLIED_FUEL));
        }
    }

    /// The verdicts, in the order of the document.
    pub fn finish(mut self) -> Verdicts {
        self.verdicts.claims.sort_by_key(|claim| *claim.lines.start());
        self.verdicts.notes.sort_by_key(|note| note.span.start);
        self.verdicts
    }

    /// Takes down the claim that has the bytes `span`. With no `opening`, it starts as its source does.
    pub fn add(&mut self, span: Range<usize>, opening: Option<String>, outcome: Outcome) {
        let document = self.document;
        let words = || {
            let start: String =
                document.text[span.clone()].chars().take(4 * OPENING_WIDTH).collect();
            Vec::from_iter(start.trim_start_matches('$').split_whitespace()).join(" ")
        };
        let lines =
            document.line_of(span.start)..=document.line_of(span.end.max(span.start + 1) - 1);
        self.verdicts.claims.push(Judged {
            lines,
            opening: clipped(&opening.unwrap_or_else(words), OPENING_WIDTH),
            outcome,
        });
    }

    /// Skips the claim that has the bytes `span`, for this `reason`.
    pub fn skip(&mut self, span: Range<usize>, reason: String) {
        self.skip_for(span.clone(), span, reason);
    }

    /// Skips the claim that has the bytes `span`, for a `reason` that is about the bytes `place`.
    pub fn skip_for(&mut self, span: Range<usize>, place: Range<usize>, reason: String) {
        self.add(span, None, Outcome::Skipped(place, reason));
    }

    pub fn add_sequence(&mut self, sequence: &Sequence, reading: Reading, checked: Checked) {
        let claim = CheckedClaim::new(self.document, reading, checked);
        self.add(sequence.span(), Some(sequence.opening()), Outcome::Checked(Box::new(claim)));
    }

    /// Why the terms beside the link to the term with this `index` may stand for something else than in `reading`.
    fn doubt<'r>(&self, reading: &'r Reading, index: usize) -> Option<&'r String> {
        let Demands { is_strict, from, .. } = &self.checker.demands;
        reading.doubts[index - 1..=index]
            .iter()
            .flatten()
            .next()
            .filter(|_| !is_strict && from.is_empty())
    }

    fn checker_for(&self, sequence: &Sequence, reading: &Reading, fuel: u64) -> Checker<'j> {
        let demands = &self.checker.demands;
        let is_excused = |&index: &usize| {
            self.doubt(reading, index).is_some()
                || sequence.is_implied(index) && !sequence.has_arrow() && demands.from.is_empty()
        };
        let unreported_lines = (1..sequence.terms())
            .filter(is_excused)
            .map(|index| reading.program.parsed.terms[index].line)
            .collect();
        Checker { demands: Demands { unreported_lines, ..demands.clone() }, fuel, ..self.checker }
    }

    /// `sequence` in the reading that has the fewest lines which fail, or else why it has no reading.
    pub fn best_reading(
        &self,
        sequence: &Sequence,
        fuel: u64,
    ) -> Result<(Reading, Checked), String> {
        let faults = |checked: &Checked| {
            (checked.findings.iter().filter(|own| !own.is_loose()).count(), checked.findings.len())
        };
        let (mut best, mut tried) = (Err(String::new()), FxHashSet::default());
        let is_new = |own: &Result<Reading, _>| {
            own.as_ref().map_or(true, |own| tried.insert(own.program.parsed.text.clone()))
        };
        for reading in self.document.readings(sequence).filter(is_new) {
            let next = reading.and_then(|own| {
                match self.checker_for(sequence, &own, fuel).check(&own.program, 0) {
                    Ok(checked) => Ok((own, checked)),
                    Err(error) => Err(error.message().to_owned()),
                }
            });
            best = match (best, next) {
                (_, Ok(next)) if next.1.findings.is_empty() => return Ok(next),
                (Ok(best), Ok(next)) => {
                    Ok(if faults(&next.1) < faults(&best.1) { next } else { best })
                }
                (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only),
                (Err(first), Err(next)) => Err(if first.is_empty() { next } else { first }),
            };
        }
        best
    }

    /// Whether the term with this `index` is one step from a recent one, as where an author lists the reducts of a term.
    fn is_another_way(&self, reading: &Reading, index: usize) -> bool {
        const RECENT: usize = 8;
        let (terms, Checker { budget, control, .. }) =
            (&reading.program.parsed.terms, &self.checker);
        terms[..index - 1].iter().rev().take(RECENT).any(|earlier| {
            let search = Search {
                from: &earlier.term,
                to: &terms[index].term,
                up_to_cuts: false,
                fuel: IMPLIED_FUEL,
                budget,
                control,
            };
            matches!(
                search.find(&Flat::of(&earlier.term), Relation::Any, Times::One),
                Path::Found(_)
            )
        })
    }

    /// Why the link to the term with this `index` is no error, although it fails.
    fn excuse(
        &self,
        sequence: &Sequence,
        reading: &Reading,
        index: usize,
        is_loose: bool,
    ) -> Option<Excuse> {
        let [from, to] = [index - 1, index].map(|own| &reading.program.parsed.terms[own].term);
        let has_binder = |term: &Term| term.subterms(|_| true).any(|own| own.kind().binds());
        let is_normal = from.is_pure() && !from.has_beta_redex();
        let is_bare_step = reading.program.parsed.terms[index]
            .arrow
            .as_ref()
            .is_some_and(|arrow| arrow.times != Times::Zero && arrow.label.is_empty());
        match self.doubt(reading, index) {
            _ if sequence.is_implied(index) && (!is_loose || sequence.has_arrow()) => {
                Some(Excuse::Implied)
            }
            Some(doubt) => Some(Excuse::Doubt(format!("a step fails, but {doubt}"))),
            None if sequence.follows_implication(index) => {
                Some(Excuse::Doubt("this `⇒` may mean \"implies\"".into()))
            }
            None if is_loose => None,
            None if sequence.follows_prose(index)
                && (is_normal || self.is_another_way(reading, index)) =>
            {
                Some(Excuse::Implied)
            }
            None if index == 1 && is_normal && is_bare_step => Some(Excuse::Doubt(
                "the first term has no redex, so this arrow may be a rule or a translation".into(),
            )),
            None if sequence.may_define() => {
                Some(Excuse::Doubt("this equation may be a definition or an assumption".into()))
            }
            None if !has_binder(from) && has_binder(to) => Some(Excuse::Doubt(
                "the term before this one has only names that are not defined".into(),
            )),
            None => None,
        }
    }

    /// Notes that the term with the bytes `span` does not follow from the one `before` it, or may not.
    fn note_unrelated(&mut self, before: Range<usize>, span: Range<usize>, is_decided: bool) {
        let [from_line, line, after_line] =
            [before.start, span.start, before.end.saturating_sub(1)]
                .map(|at| self.document.line_of(at));
        let verb = if is_decided { "does not follow" } else { "could not be shown to follow" };
        let source = if from_line == line {
            "the term before it".into()
        } else {
            format!("line {from_line}")
        };
        let text = format!("line {line} {verb} from {source}");
        self.verdicts.notes.push(Unrelated { span, after_line, text });
    }

    /// Judges `sequence`. It falls into pieces at each link that fails but is no error.
    fn judge(&mut self, sequence: &Sequence, fuel: u64) {
        let (span, is_implied) =
            (sequence.span(), (1..sequence.terms()).all(|index| sequence.is_implied(index)));
        let (reading, checked) = match self.best_reading(sequence, fuel) {
            Ok((reading, _)) if !reading.is_about_terms && !sequence.has_arrow() => return,
            Ok((reading, _)) if !reading.is_about_terms => {
                return self.skip(span, "nothing shows that these are λ-terms".into());
            }
            Ok(best) => best,
            Err(reason) => return self.skip(span, reason),
        };
        let links = checked.findings.iter().filter(|finding| finding.is_on_a_link);
        let failing = links.filter_map(|finding| Some((reading.term_on(finding.line)?, finding)));
        let excused = Vec::from_iter(failing.filter_map(|(index, finding)| {
            Some((
                index,
                finding.is_decided(),
                self.excuse(sequence, &reading, index, finding.is_loose())?,
            ))
        }));
        // A substitution into a letter does nothing, so a schema with one may hold for no good reason.
        let is_idle = !sequence.has_arrow() || reading.program.parsed.text.contains('{');
        let doubt = reading
            .doubts
            .iter()
            .flatten()
            .next()
            .filter(|_| is_idle && !is_implied && !self.checker.demands.is_strict);
        if let Some(doubt) = doubt.filter(|_| excused.is_empty() && checked.findings.is_empty()) {
            return self.skip(span, doubt.clone());
        } else if excused.is_empty() {
            // A term that is only displayed again claims nothing.
            if !is_implied || checked.steps > 0 || sequence.has_arrow() {
                self.add_sequence(sequence, reading, checked);
            }
            return;
        }
        let cuts = Vec::from_iter(
            [0].into_iter().chain(excused.iter().map(|own| own.0)).chain([sequence.terms()]),
        );
        let mut is_skipped = false;
        for (index, is_decided, excuse) in excused {
            let [before, own] = [index - 1, index].map(|index| sequence.span_of(index));
            let is_definite = reading.doubts[index - 1..=index].iter().all(Option::is_none);
            let from = &reading.program.parsed.terms[index - 1].term;
            match excuse {
                Excuse::Doubt(reason) if !std::mem::replace(&mut is_skipped, true) => {
                    self.skip_for(before.start..own.end.max(before.end), own, reason)
                }
                // After a normal form, another term starts something new.
                Excuse::Implied
                    if is_definite && (from.has_beta_redex() || !from.is_pure() || !is_implied) =>
                {
                    self.note_unrelated(before, own, is_decided)
                }
                Excuse::Doubt(_) | Excuse::Implied => {}
            }
        }
        for piece in cuts
            .windows(2)
            .filter(|ends| ends[1] - ends[0] > 1)
            .map(|ends| sequence.slice(ends[0]..ends[1]))
        {
            // What is left of a schema with no step in it is not worth a verdict.
            if piece.has_arrow() || !is_skipped {
                self.judge(&piece, fuel);
            }
        }
    }
}
