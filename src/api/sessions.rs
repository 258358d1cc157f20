//! Sessions: reading, making, saving and exporting them.

use super::{Limit, Limits};
use crate::budget::Budget;
use crate::export::{self, Format, LatexOptions, Options};
use crate::machine::Control;
use crate::rewrite::{Rule, Step, StepError, Strategy, first_step};
use crate::session::{
    self, IfTooLarge, Jump, Restored, Run, SessionError, Start, Unreplayed, Watcher,
};
use crate::syntax::Program;
use crate::term::{Flat, Term};

/// A session, with every step verified. Branches are numbered from 0, and each runs from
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

/// What a session can be exported as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A reduction sequence, which [`Program::check`] verifies.
    Text,
    /// A table.
    Markdown,
    /// An aligned sequence, to put into a document.
    Latex,
    /// A complete LaTeX document with that sequence.
    LatexDocument,
    /// The tree of all branches, for Graphviz.
    Dot,
    /// A web page that replays all branches.
    Html,
}

/// A term of a session is too large for what was asked.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct TooLarge(String);

/// Making a session, and writing it.
///
/// ```
/// use lambdar::{ExportFormat, Limits, Program, Session, Strategy};
///
/// let program = Program::parse("example", "I (I a)")?;
/// let mut session = Session::new(&program, 0, Strategy::Beta).unwrap();
/// assert_eq!(session.run(Strategy::Normal, Limits::default()), None);
/// assert!(session.go_to(0, 0));
/// session.apply(session.start().steps(Strategy::Beta)[1])?;
/// session.annotate("The inner redex first.");
///
/// let reopened = Session::parse("saved", &session.to_json())?;
/// assert_eq!((reopened.branches(), reopened.note(1, 1)), (2, Some("The inner redex first.")));
/// let sequence = Program::parse("exported", reopened.export(ExportFormat::Text)?)?;
/// assert_eq!(sequence.check(100)?.steps(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Session {
    /// A session with no steps yet, at the term of `program` that has this `index`, if there is one.
    pub fn new(program: &Program, index: usize, strategy: Strategy) -> Option<Session> {
        let start = program.terms().nth(index).map(|_| Start::of(program, index))?;
        Some(Session(session::Session::new(start, strategy, Budget::default()).into()))
    }

    /// Takes `step` from the term at the [`position`](Self::position). A step that differs from the one
    /// taken there before starts a branch.
    ///
    /// # Errors
    /// If the term has no such redex, or it or the result is too large for 4 GiB.
    pub fn apply(&mut self, step: Step) -> Result<(), StepError> {
        let (branch, number) = self.position();
        let flat = Flat::of(&self.term(branch, number).ok_or(StepError::TooLarge)?);
        let (step, session) =
            (step.found_in(&flat).ok_or(StepError::NotEnabled)?, &mut self.0.session);
        let term = step.take(&flat, session.budget.max_shown_size())?;
        session.record_step(step, term, |strategy| first_step(&flat, strategy));
        Ok(())
    }

    /// Runs `strategy` from the [`position`](Self::position), and gives the limit that stopped it, if one did.
    pub fn run(&mut self, strategy: Strategy, limits: Limits) -> Option<Limit> {
        let session = &mut self.0.session;
        let mut driver = session.new_run(strategy, limits.steps);
        driver.budget = driver.budget.at_most(limits.budget().for_new_steps().allowance());
        let mut run = limits.timed(|control| Run::make(driver, Watcher::default(), control));
        run.fingerprint_up_to(Run::MAX_FINGERPRINTED, &session.budget);
        let limit = Limit::of(run.stop_reason);
        session.strategy = strategy;
        session.record_run(strategy, run);
        limit
    }

    /// Moves the position to the term after `step` steps of `branch`, and tells whether it has got there.
    pub fn go_to(&mut self, branch: usize, step: u64) -> bool {
        self.has(branch, step) && self.0.session.go_to(branch, step, &Control::default()).is_ok()
    }

    /// Sets the note on the term at the position. An empty `text` removes it.
    pub fn annotate(&mut self, text: &str) {
        self.0.session.annotate(self.0.session.place(), text);
    }

    /// The text of the session's file, which the debugger and [`parse`](Self::parse) open.
    pub fn to_json(&self) -> String {
        self.0.session.record().to_json()
    }

    /// The branch of the position from start to end, or for DOT and HTML all branches.
    ///
    /// # Errors
    /// If a term is too large for 4 GiB, or for the format.
    pub fn export(&self, format: ExportFormat) -> Result<String, TooLarge> {
        let latex =
            LatexOptions { standalone: format == ExportFormat::LatexDocument, pictures: false };
        let format = match format {
            ExportFormat::Text => Format::Text,
            ExportFormat::Markdown => Format::Markdown,
            ExportFormat::Latex | ExportFormat::LatexDocument => Format::Latex,
            ExportFormat::Dot => Format::Dot,
            ExportFormat::Html => Format::Html,
        };
        let (options, mut text) = (Options { format, latex, ..Options::default() }, Vec::new());
        export::export(&self.0.session, &options, &Control::default(), &mut text)
            .map_err(|error| TooLarge(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

impl Session {
    /// Reads and replays the text of a session file. `name` is for errors.
    ///
    /// # Errors
    /// If it is damaged, of a later version, or needs more than 4 GiB.
    pub fn parse(name: &str, text: &str) -> Result<Session, SessionError> {
        Unreplayed::read(name, text, &Budget::default())?
            .replay(IfTooLarge::Fail, &Control::default())
            .map(Session)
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

    /// The branch and the step where the session stands, or was saved.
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

    /// The note on the term after `step` steps of `branch`.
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
            let rule = replay.advance(&Control::default()).ok()?;
            replay.term_fits().then(|| (rule, replay.term()))
        })
    }
}
