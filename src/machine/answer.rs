//! What a term comes to: its β-normal form and how that reads, or why there is none.

use super::{Status, StopReason};
use crate::budget::Budget;
use crate::term::Term;
use crate::text::{clipped, grouped, joined};

/// The β-normal form of a term, or as far as the search for it has come.
#[derive(Clone, Debug)]
pub struct Answer {
    /// `Normal` if there is a normal form, even one that is too large to build.
    pub(crate) stop_reason: StopReason,
    pub(crate) beta: u64,
    /// Whether those are the steps of `strong-skeletal`, and not of `strong-need`.
    pub(crate) is_fully_lazy: bool,
    /// The size of the normal form, which saturates, and the nodes that hold it with sharing.
    pub(super) size: u64,
    pub(super) shared_size: u64,
    pub(crate) term: Option<Term>,
    /// The ways to read the term, best first, once it has been read.
    pub(crate) readings: Vec<String>,
    /// With no term, whether more steps might give more of a reading.
    pub(crate) may_read_further: bool,
}

impl Answer {
    /// Whether the normal form was reached, or a limit.
    pub fn status(&self) -> Status {
        self.stop_reason.status()
    }

    /// The β-steps, which are the `dB` steps of [`Strategy::StrongNeed`](crate::Strategy::StrongNeed).
    pub fn beta(&self) -> u64 {
        self.beta
    }

    /// The β-normal form, if it was reached and is not too large to write out.
    pub fn term(&self) -> Option<&Term> {
        self.term.as_ref()
    }

    /// The answer of a search that has ended for `stop_reason`, with no term yet.
    pub(crate) fn without_term(stop_reason: StopReason, beta: u64) -> Answer {
        Answer {
            stop_reason,
            beta,
            is_fully_lazy: false,
            size: 0,
            shared_size: 0,
            term: None,
            readings: Vec::new(),
            may_read_further: true,
        }
    }

    /// Whether the search has stopped short of the normal form.
    pub(crate) fn is_unfinished(&self) -> bool {
        self.stop_reason != StopReason::Normal
    }

    /// The best reading, and the others as a remark, which may be empty.
    pub(crate) fn best_reading(&self) -> Option<(&str, String)> {
        let (best, rest) = self.readings.split_first()?;
        let others = (!rest.is_empty()).then(|| format!(" (also {})", joined(rest, ", ")));
        Some((best, others.unwrap_or_default()))
    }

    /// The best reading, or else the term, in at most `width` columns.
    pub(crate) fn text(&self, width: usize) -> Option<String> {
        let spelled = || Some(self.term.as_ref()?.preview(width));
        self.readings.first().map(|best| clipped(best, width)).or_else(spelled)
    }

    /// Why an evaluation within `budget` has no term, if it has none.
    pub(crate) fn why_no_term(&self, budget: &Budget) -> Option<String> {
        let size =
            format!("{}{}", if self.size == u64::MAX { "over " } else { "" }, grouped(self.size));
        Some(match self.stop_reason {
            _ if self.term.is_some() => return None,
            StopReason::Normal => format!(
                "the answer has {size} nodes, too many to write out within {}; with sharing it has {}",
                budget.limit(),
                grouped(self.shared_size)
            ),
            StopReason::Memory => budget.exceeded(),
            StopReason::Interrupted => "it was interrupted".into(),
            StopReason::Steps | StopReason::Stuck | StopReason::Breakpoint => {
                "no normal form was reached".into()
            }
        })
    }
}
