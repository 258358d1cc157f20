//! A document whose claims are being looked at, and the claim that a session was opened on.

use std::sync::Arc;

use crate::check::{Judged, Outcome, Verdicts};
use crate::storage::OwnFile;
use crate::syntax::Document;
use crate::term::Term;

/// A document with its verdicts.
pub(crate) struct OpenDocument {
    pub document: Document,
    pub verdicts: Verdicts,
    /// Its file, as it was when it was read.
    pub file: Option<OwnFile>,
}

impl OpenDocument {
    /// The line to mend the claim with this `index` at: that of its gravest finding, or else its first.
    pub fn line_to_edit(&self, index: usize) -> usize {
        match self.verdicts.claims.get(index) {
            Some(Judged { outcome: Outcome::Skipped(place, _), .. }) => {
                self.document.line_of(place.start)
            }
            Some(claim) => claim.gravest().map_or(*claim.lines.start(), |finding| finding.line),
            None => 1,
        }
    }
}

/// A claim of a document, by its index among the verdicts.
#[derive(Clone)]
pub(crate) struct OpenClaim {
    pub document: Arc<OpenDocument>,
    pub index: usize,
}

impl OpenClaim {
    pub fn judged(&self) -> Option<&Judged> {
        self.document.verdicts.claims.get(self.index)
    }

    /// The line of the document that wrongly comes after `term`, and what it has.
    pub fn wrong_line_after(&self, term: &Term) -> Option<(usize, &str)> {
        let claim = self.judged()?.checked()?;
        let (finding, index) = claim.failing_term()?;
        let text = &claim.reading.program.parsed;
        let written = text.text.lines().nth(text.terms[index].line - 1)?;
        let (_, without_arrow) = written.split_once(' ')?;
        (text.terms[index - 1].term == *term).then_some((finding.line, without_arrow))
    }
}
