//! From chains to claims: sequences, implied ones, values, and what is skipped.

use std::ops::Range;

use super::chain::{DOUBLE_ARROW, Joining, Joint, Part};
use super::reading::Interpreter;
use super::spelling::text_of;
use super::values::{ValueClaim, measured, value_claim};
use crate::syntax::token::Tag;

/// Terms that can each be read, with what joins them. There may be just one.
#[derive(Clone)]
pub(crate) struct Sequence {
    pub(super) parts: Vec<Part>,
}

/// Something that a document says.
pub(crate) enum Claim {
    Sequence(Sequence),
    Value(Box<ValueClaim>),
    /// Something that looks like a claim but cannot be read: its bytes, and the reason.
    Unread(Range<usize>, String),
}

impl Claim {
    /// Its bytes in the document.
    pub fn span(&self) -> Range<usize> {
        match self {
            Claim::Sequence(sequence) => sequence.span(),
            Claim::Value(own) => {
                own.term.span.start.min(own.value_span.start)
                    ..own.term.span.end.max(own.value_span.end)
            }
            Claim::Unread(span, _) => span.clone(),
        }
    }
}

impl Sequence {
    /// The number of its terms.
    pub fn terms(&self) -> usize {
        self.parts.len()
    }

    /// Its bytes in the document.
    pub fn span(&self) -> Range<usize> {
        let start = self.parts[0].home.start;
        start..self.parts.iter().map(|part| part.span.end).fold(start, usize::max)
    }

    /// The bytes of the term with this `index`.
    pub fn span_of(&self, index: usize) -> Range<usize> {
        self.parts[index].span.clone()
    }

    /// The sequence of its terms with these indices.
    pub fn slice(&self, terms: Range<usize>) -> Sequence {
        Sequence { parts: self.parts[terms].to_vec() }
    }

    /// The number of the section that it starts in.
    pub fn section(&self) -> usize {
        self.parts[0].home.surroundings.section
    }

    /// Whether it stands apart from the prose.
    pub fn is_displayed(&self) -> bool {
        self.parts[0].home.setting.is_displayed()
    }

    /// Whether the term with this `index` may have nothing to do with the one before.
    pub fn is_implied(&self, index: usize) -> bool {
        self.parts[index].joint == Some(Joint::Implied)
            || self.parts[index].joining == Joining::Doubtful
    }

    /// Whether prose lies between the term with this `index` and the one before.
    pub fn follows_prose(&self, index: usize) -> bool {
        self.parts[index].joining == Joining::AcrossProse
    }

    /// Whether the term with this `index` follows a `⇒` that stands between two claims, and so may mean "implies".
    pub fn follows_implication(&self, index: usize) -> bool {
        let is_double = |part: &Part| matches!(&part.joint, Some(Joint::Step(arrow)) if arrow.starts_with(DOUBLE_ARROW));
        index > 1
            && matches!(&self.parts[index - 1..], [before, own, next, ..] if is_double(own) && !is_double(before) && !is_double(next))
    }

    /// Whether it has the arrow of a step.
    pub fn has_arrow(&self) -> bool {
        self.parts[1..].iter().any(Part::follows_a_step)
    }

    /// Whether it is one equation whose left side has no λ or cut, and so may be a definition or an assumption.
    pub fn may_define(&self) -> bool {
        matches!(&self.parts[..], [left, right] if right.follows_equals() && !left.has_binder())
    }

    /// Goes on with `next`, by any number of steps or, if it starts with the `same` term, by none.
    pub fn extend(&mut self, next: &Sequence, is_same: bool) {
        let start = self.parts.len();
        self.parts.extend_from_slice(&next.parts);
        self.parts[start].joint = Some(if is_same { Joint::Equals } else { Joint::Implied });
    }

    /// Its first term, as it is written.
    pub fn opening(&self) -> String {
        text_of(&self.parts[0].pieces)
    }
}

impl Interpreter<'_> {
    /// Whether the first term of `next` could be what the last of `earlier` comes to. A line of prose could not.
    pub(super) fn may_follow(&self, earlier: &Sequence, next: &Sequence) -> bool {
        let (before, part) =
            (self.names.letters(&earlier.parts[earlier.parts.len() - 1]), &next.parts[0]);
        let known = rustc_hash::FxHashSet::from_iter(before.iter().map(|piece| &piece.text));
        self.names.may_be_lambda_term(part)
            || self
                .names
                .letters(part)
                .iter()
                .all(|piece| piece.tag != Tag::Word || known.contains(&piece.text))
    }

    /// Adds what the chain of these `parts` says to `claims`. A term alone is a sequence too.
    pub(super) fn add_claims(&self, mut parts: Vec<Part>, claims: &mut Vec<Claim>) {
        if parts.iter().any(|part| measured(part).is_some()) {
            return add_values(&parts, claims);
        }
        // Dots end a sequence.
        parts.pop_if(|last| last.joint.is_some() && last.is_dots());
        let (Some(first), Some(last)) = (parts.first(), parts.last()) else { return };
        let whole = first.home.start..last.span.end.max(first.home.start);
        let has_arrow = parts.iter().any(Part::follows_a_step);
        let is_about_terms = parts.iter().any(|part| self.names.may_be_lambda_term(part));
        if !is_about_terms && (parts.len() > 1 || !first.home.setting.is_displayed()) {
            let reason = parts
                .iter()
                .find_map(|part| part.fault.clone())
                .unwrap_or("it has no λ, no cut and no name of a term".into());
            return claims.extend(has_arrow.then_some(Claim::Unread(whole, reason)));
        }
        let (is_alone, mut run, mut is_told) = (parts.len() == 1, Vec::new(), false);
        // Where a part cannot be read, the rest may be a claim, but a term that is left alone is none.
        let end_run = |run: &mut Vec<Part>, claims: &mut Vec<Claim>| {
            let parts = std::mem::take(run);
            let is_first = parts.first().is_some_and(|first| first.joint.is_none());
            claims.extend(
                (parts.len() > 1 || is_first && is_alone)
                    .then_some(Claim::Sequence(Sequence { parts })),
            );
        };
        let is_worth_telling = has_arrow
            || parts.iter().any(|part| part.has_binder() && (is_alone || part.fault.is_none()))
                && (!is_alone || first.home.setting.is_displayed() || first.has_unknown_command());
        for part in parts {
            let fault = self.fault_of(&part);
            if fault.is_some() || part.joint == Some(Joint::Foreign) {
                end_run(&mut run, claims);
            }
            match fault {
                Some(reason) if is_worth_telling && !std::mem::replace(&mut is_told, true) => {
                    claims.push(Claim::Unread(part.span, reason))
                }
                Some(_) => {}
                None => run.push(part),
            }
        }
        end_run(&mut run, claims);
    }

    /// The sequences that are implied among `claims`: the terms of a section that are each displayed alone.
    pub(super) fn implied(&self, claims: &[Claim]) -> Vec<Sequence> {
        let mut implied = Vec::<Sequence>::new();
        for claim in claims {
            let Claim::Sequence(next) = claim else { continue };
            if next.terms() > 1 || !next.is_displayed() {
                continue;
            }
            match implied.last_mut().filter(|last| last.section() == next.section()) {
                Some(last) if self.may_follow(last, next) => last.extend(next, false),
                None if self.names.may_be_lambda_term(&next.parts[0]) => implied.push(next.clone()),
                _ => {}
            }
        }
        implied.retain(|sequence| sequence.terms() > 1);
        implied
    }
}

/// Adds the claims of each measure among `parts` that an `=` joins to a value.
fn add_values(parts: &[Part], claims: &mut Vec<Claim>) {
    for pair in parts.windows(2).filter(|pair| pair[1].follows_equals()) {
        match value_claim(&pair[0], &pair[1]).or_else(|| value_claim(&pair[1], &pair[0])) {
            Some(Ok(claim)) => claims.push(Claim::Value(Box::new(claim))),
            Some(Err(reason)) => claims.push(Claim::Unread(pair[0].span.clone(), reason.into())),
            None => {}
        }
    }
}
