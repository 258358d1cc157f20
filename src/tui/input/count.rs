//! Digits typed before a key.

use std::time::{Duration, Instant};

/// How soon a key must follow a digit that fired a redex, to make it a count instead.
const COUNT_WINDOW: Duration = Duration::from_millis(400);

/// Digits typed so far. A digit fires its redex at once; if it then turns out to be the start of
/// a count, as in `25n`, that is taken back without a trace.
pub(crate) struct Count<State> {
    pub value: u64,
    /// The state before the digits, for as long as each of them has fired a redex.
    pub before: Option<State>,
    pub last: Instant,
}

impl<State> Count<State> {
    /// When the digits stop being a possible count.
    pub fn expiry(&self) -> Option<Instant> {
        self.before.as_ref().map(|_| self.last + COUNT_WINDOW)
    }

    /// Whether the digits can only be a count.
    pub fn is_certain(&self) -> bool {
        self.before.is_none()
    }
}
