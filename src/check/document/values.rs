//! Comparing what a document says of CL, of a level or of the needed variables with what is so.

use std::ops::Range;

use super::judge::Judge;
use super::verdicts::{CheckedClaim, Outcome};
use crate::check::finding::{Finding, FindingKind};
use crate::check::loose::{Looseness, with_cuts_around_applications};
use crate::check::sequence::Checked;
use crate::measure::{Cl, Levels, Need, need};
use crate::syntax::{Reading, Stated, ValueClaim};
use crate::term::{Flat, Name, Term, Variable};
use crate::text::joined;

/// What is `stated` of a term, as in `CL(t) = [a(1,4)]`, without the term: the measure and the value.
fn sides(stated: &Stated) -> (String, String) {
    let sorted = |items: &[String]| {
        let mut items = items.to_vec();
        items.sort();
        joined(items, ", ")
    };
    match stated {
        Stated::Cl(objects) => ("CL".into(), format!("[{}]", sorted(objects))),
        Stated::Level { variable, level } => (format!("lv_{variable}"), level.to_string()),
        Stated::NeededVariables(names) => ("ndv".into(), format!("{{{}}}", sorted(names))),
    }
}

/// What the measure of `stated` comes to for `term`.
fn measured(stated: &Stated, term: &Term) -> String {
    let flat = Flat::of(term);
    let levels = Levels::of(&flat);
    let own = match stated {
        Stated::Cl(_) => {
            Stated::Cl(Cl::of(&flat, &levels).objects().map(|own| own.to_string()).collect())
        }
        Stated::Level { variable, .. } => Stated::Level {
            variable: variable.clone(),
            level: levels.level(Variable::Free(Name::new(variable))),
        },
        Stated::NeededVariables(_) => {
            let needed = if let Need::Free(at) = need(&flat) {
                Some(flat.name(at).to_string())
            } else {
                None
            };
            Stated::NeededVariables(Vec::from_iter(needed))
        }
    };
    sides(&own).1
}

/// What is wrong with `stated`, for the one term of `reading`.
fn finding(stated: &Stated, reading: &Reading) -> Option<Finding> {
    let ((measure, value), written) = (sides(stated), &reading.program.parsed.terms[0]);
    let right = Some(measured(stated, &written.term)).filter(|right| *right != value)?;
    let is_loose = measured(stated, &with_cuts_around_applications(&written.term)) == value;
    let kind = if is_loose { FindingKind::Loose(Looseness::Brackets) } else { FindingKind::Wrong };
    let message = format!("{measure} of this term is {right}, and not {value}");
    Some(Finding {
        line: written.line,
        kind,
        from: Some(written.term.clone()),
        ..Finding::wrong(message)
    })
}

impl Judge<'_> {
    /// Judges `claim`, which has the bytes `span`.
    pub(super) fn judge_value(&mut self, span: Range<usize>, claim: &ValueClaim) {
        let (readings, faults): (Vec<_>, Vec<_>) =
            self.document.readings_of_value(claim).partition(Result::is_ok);
        let judged = readings
            .into_iter()
            .flatten()
            .map(|reading| (finding(&claim.stated, &reading), reading));
        let Some((finding, mut reading)) =
            judged.min_by_key(|(finding, _)| finding.as_ref().map(|own| !own.is_loose()))
        else {
            let reason = faults.into_iter().find_map(Result::err).unwrap_or_default();
            return self.skip(span, reason);
        };
        // A measure of a variable may well be right for a letter that stands for any term, and still say nothing.
        if let Some(doubt) = reading.doubts[0].take() {
            return self.skip(span, doubt);
        }
        let (measure, value) = sides(&claim.stated);
        let term = reading.program.parsed.text.lines().last().unwrap_or_default();
        let opening = format!("{measure}({term}) = {value}");
        reading.spans.last_mut().into_iter().for_each(|own| *own = span.clone());
        let checked = Checked::of_one(finding, self.checker.demands.accepts_loose);
        let claim = CheckedClaim::new(self.document, reading, checked);
        self.add(span, Some(opening), Outcome::Checked(Box::new(claim)));
    }
}
