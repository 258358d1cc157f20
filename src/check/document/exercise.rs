//! Checking a document: all of it, or the one exercise that starts from a given term.

use std::cmp::Reverse;

use super::judge::Judge;
use super::verdicts::Verdicts;
use crate::check::sequence::Checker;
use crate::rewrite::NextStep;
use crate::syntax::{Claim, Document, Sequence};
use crate::term::{Flat, Term};

/// A larger term is not searched for the part that a calculation at the side starts from.
const MAX_SEARCHED: u32 = 2_000;

impl Checker<'_> {
    /// Judges all the claims of `document`. If the demands name a first term, it judges only the sequence
    /// that starts there, and gives no claim if there is none.
    pub fn check_document(&self, document: &Document) -> Verdicts {
        let mut judge = Judge::new(self, document);
        if self.demands.from.is_empty() {
            judge.judge_all()
        } else {
            judge.judge_exercise()
        }
        judge.finish()
    }
}

/// Whether `part` is a proper part of `whole`, where what is bound around it counts as free.
fn is_part_of(part: &Term, whole: &Term) -> bool {
    let flat = (whole.size() <= MAX_SEARCHED).then(|| Flat::readable(whole));
    flat.is_some_and(|flat| {
        flat.positions().skip(1).any(|at| flat.size(at) == part.size() && flat.extract(at) == *part)
    })
}

impl Judge<'_> {
    /// The term of `sequence` with this `index`, in each of its readings.
    fn terms_at(&self, sequence: &Sequence, index: usize) -> Vec<Term> {
        let alone = sequence.slice(index..index + 1);
        self.document
            .readings(&alone)
            .flatten()
            .map(|own| own.program.parsed.terms[0].term.clone())
            .collect()
    }

    /// The last term of `sequence`, in each of its readings.
    fn ends(&self, sequence: &Sequence) -> Vec<Term> {
        self.terms_at(sequence, sequence.terms() - 1)
    }

    /// Whether nothing is left to do in a sequence with these `ends`.
    fn is_finished(&self, ends: &[Term]) -> bool {
        let is_normal = |term: &Term| match self.checker.demands.strategy {
            Some(strategy) => matches!(NextStep::of(&Flat::of(term), strategy), NextStep::Normal),
            None => term.is_pure() && !term.has_beta_redex(),
        };
        ends.first().is_some_and(is_normal)
    }

    /// The sequence `first`, with what is displayed among the `later` claims of its section, up to a normal form.
    /// The number of those claims that it reaches over comes with it.
    fn followed(&self, first: &Sequence, later: &[Claim]) -> (Sequence, usize) {
        let (mut sequence, mut reach) = (first.clone(), 0);
        let mut ends = self.ends(first);
        for (index, claim) in later.iter().enumerate() {
            let Claim::Sequence(next) = claim else { continue };
            if next.section() != first.section() || self.is_finished(&ends) {
                break;
            }
            let starts = self.terms_at(next, 0);
            let is_same = starts.iter().any(|start| ends.contains(start));
            let is_at_the_side = next.terms() > 1
                && starts.iter().zip(&ends).any(|(part, whole)| is_part_of(part, whole));
            let is_next =
                next.is_displayed() && !is_at_the_side && self.document.may_follow(&sequence, next);
            match is_same {
                true if next.terms() == 1 => continue,
                // The exercise was only stated before.
                true if sequence.terms() == 1 => sequence = next.clone(),
                _ if is_same || is_next => sequence.extend(next, is_same),
                _ => continue,
            }
            (ends, reach) = (self.ends(&sequence), index + 1);
        }
        (sequence, reach)
    }

    /// Judges the longest sequence that starts from the term which is demanded.
    fn judge_exercise(&mut self) {
        let (claims, from) = (&self.document.claims, &self.checker.demands.from);
        let (mut candidates, mut next_start) = (Vec::new(), 0);
        for (index, claim) in claims.iter().enumerate() {
            let Claim::Sequence(first) = claim else { continue };
            if index >= next_start && self.terms_at(first, 0).iter().any(|term| from.contains(term))
            {
                let (sequence, reach) = self.followed(first, &claims[index + 1..]);
                next_start = index + 1 + reach;
                candidates.extend((sequence.terms() > 1).then_some((sequence, index)));
            }
        }
        candidates.sort_by_key(|(sequence, _)| Reverse(sequence.terms()));
        let mut candidates = candidates.into_iter();
        let Some((sequence, index)) = candidates.next() else { return };
        for (other, _) in candidates {
            let reason =
                "it starts from the same term, but only the longest such sequence is checked";
            self.skip_for(other.span(), other.span_of(0), reason.into());
        }
        let span = sequence.span();
        match self.best_reading(&sequence, self.checker.fuel) {
            Ok((reading, checked)) => self.add_sequence(&sequence, reading, checked),
            Err(reason) => self.skip(span.clone(), reason),
        }
        // A line of the answer that cannot be read must not pass unnoticed.
        let is_finished = self.is_finished(&self.ends(&sequence));
        let own = claims[index..].iter().take_while(|claim| match claim {
            _ if claim.span().start < span.end => true,
            Claim::Sequence(next) => !is_finished && next.section() == sequence.section(),
            Claim::Value(_) | Claim::Unread(..) => !is_finished,
        });
        for claim in own {
            if let Claim::Unread(span, reason) = claim {
                self.skip(span.clone(), reason.clone());
            }
        }
    }
}
