//! Saved sessions.

use crate::budget::Budget;
use crate::machine::Control;
use crate::rewrite::{Rule, Strategy};
use crate::session::{Jump, Restored, SessionError, Unreplayed};
use crate::term::Term;

/// A saved session, with every step verified. Branches are numbered from 0, and each runs from
/// the first term.
///
/// ```
/// use lambdar::{Rule, Session};
///
/// let text = std::fs::read_to_string("samples/lesson-flneed.json")?;
/// let session = Session::parse("lesson", &text)?;
/// assert_eq!(session.mismatch(), None);
/// let rules: Vec<Rule> = session.replay(0).map(|(rule, _term)| rule).collect();
/// assert_eq!((rules.len() as u64, rules[0]), (session.steps(0), Rule::DB));
/// assert_eq!(session.term(0, 0).as_ref(), Some(session.start()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session(Restored);

impl Session {
    /// Reads and replays the text of a session file. `name` is for errors.
    ///
    /// # Errors
    /// If it is damaged, of a later version, or needs more than 4 GiB.
    pub fn parse(name: &str, text: &str) -> Result<Session, SessionError> {
        Unreplayed::read(name, text, &Budget::default())?.replay(&Control::default()).map(Session)
    }

    /// The first step that no longer gives its term. The session has all that does not depend on it.
    pub fn mismatch(&self) -> Option<&str> {
        self.0.mismatch.as_deref()
    }

    /// The first term.
    pub fn start(&self) -> &Term {
        &self.0.session.start.term
    }

    /// The strategy that was in use.
    pub fn strategy(&self) -> Strategy {
        self.0.session.strategy
    }

    /// The number of branches.
    pub fn branches(&self) -> usize {
        self.0.session.history.branch_count()
    }

    /// The branch and the step where it was saved.
    pub fn position(&self) -> (usize, u64) {
        (self.0.session.line(), self.0.session.current().step)
    }

    /// The number of steps to the end of `branch`; 0 if there is no such branch.
    pub fn steps(&self, branch: usize) -> u64 {
        if branch < self.branches() { self.0.session.history.end(branch) } else { 0 }
    }

    fn has(&self, branch: usize, step: u64) -> bool {
        branch < self.branches() && step <= self.steps(branch)
    }

    /// The term after `step` steps of `branch`, if it fits in 4 GiB.
    pub fn term(&self, branch: usize, step: u64) -> Option<Term> {
        let driver = self.has(branch, step).then(|| self.0.session.driver(branch, step, step))?;
        let state = Jump::make(driver, &Control::default()).ok()?.end.state;
        state.fits(&Budget::default()).then(|| state.term())
    }

    /// The note on that term.
    pub fn note(&self, branch: usize, step: u64) -> Option<&str> {
        let history = &self.0.session.history;
        let place = self.has(branch, step).then(|| history.place(branch, step))?;
        history.notes.get(&place).map(String::as_str)
    }

    /// The steps of `branch`, each with its result.
    pub fn replay(&self, branch: usize) -> impl Iterator<Item = (Rule, Term)> {
        let mut replay =
            self.has(branch, 0).then(|| self.0.session.driver(branch, 0, self.steps(branch)));

        std::iter::from_fn(move || {
            let replay = replay.as_mut()?;
            Some((
                replay.advance(&Control::default()).ok().filter(|_| replay.term_fits())?,
                replay.term(),
            ))
        })
    }
}
