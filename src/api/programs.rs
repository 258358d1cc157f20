//! Texts with definitions, and written sequences.

use crate::budget::Budget;
use crate::check::{Checked, Checker};
use crate::machine::Control;
use crate::syntax::{ParseOptions, Program, Reader, SyntaxError, decode};
use crate::term::Term;

impl Program {
    /// Reads the contents of a file, with the prelude in scope. `name` is for errors.
    ///
    /// # Errors
    /// If they are not UTF-8 or UTF-16, or not well formed.
    pub fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Program, SyntaxError> {
        Program::read(name, &decode(name, contents.as_ref())?, &ParseOptions::default())
    }

    /// The terms of the program, with the definitions written out. A block of Elsa gives its first term.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.parsed.terms.iter().map(|written| &written.term)
    }

    /// What `name` stands for, by the program or else by the prelude.
    pub fn definition(&self, name: &str) -> Option<&Term> {
        self.definitions.get(name)
    }

    /// Reads one more term, with the definitions in scope.
    ///
    /// # Errors
    /// If `text` is not exactly one term.
    pub fn term(&self, text: &str) -> Result<Term, SyntaxError> {
        Reader::new(self.parse_options.names, self.definitions.clone()).term("<text>", text)
    }

    /// Remarks on places where the text may not say what was meant.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.parsed.notes.iter().map(|note| note.text.as_str())
    }

    /// Verifies the program as a written sequence. Each `->*` may search for `fuel` steps.
    /// The blocks of an Elsa file are verified in turn, up to the first that fails.
    ///
    /// ```
    /// use lambdar::{CheckStatus, Program};
    ///
    /// let check = Program::parse("proof", "I a\n->dB x[x/a]\n->var b")?.check(1_000)?;
    /// assert_eq!((check.status(), check.steps(), check.line()), (CheckStatus::Mismatch, 1, Some(3)));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    ///
    /// # Errors
    /// If it is no sequence: a term, and then terms after arrows.
    pub fn check(&self, fuel: u64) -> Result<Check, SyntaxError> {
        // Read again, so that no arrow is taken for a comment.
        let parse_options = ParseOptions { expects_steps: true, ..self.parse_options.clone() };
        let program = Program::read(&self.name, &self.parsed.text, &parse_options)?;
        let (budget, control) = (Budget::default(), Control::default());
        let checker = Checker::new(fuel, &budget, &control);
        let mut checked = checker.check(&program, 0)?;
        for index in 1..program.sequences() {
            if checked.failure().is_some() {
                break;
            }
            let steps = checked.steps;
            checked = checker.check(&program, index)?;
            checked.steps += steps;
        }
        Ok(Check(checked))
    }
}

/// What [`Program::check`] has found.
pub struct Check(Checked);

/// Whether a sequence holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckStatus {
    /// Every line holds.
    Ok,
    /// A line is wrong.
    Mismatch,
    /// A search ran out of fuel or memory.
    Limit,
}

impl Check {
    /// Whether the sequence holds.
    pub fn status(&self) -> CheckStatus {
        match self.0.failure() {
            None => CheckStatus::Ok,
            Some(finding) if finding.is_decided() => CheckStatus::Mismatch,
            Some(_) => CheckStatus::Limit,
        }
    }

    /// The number of steps that were verified.
    pub fn steps(&self) -> u64 {
        self.0.steps
    }

    /// The first line that was not verified, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.0.failure()?.line)
    }

    /// Why the first line that was not verified has failed.
    pub fn reason(&self) -> Option<&str> {
        Some(&self.0.failure()?.message)
    }

    /// A sentence on which mistake that line makes, if it is a known one.
    pub fn hint(&self) -> Option<&str> {
        self.0.failure()?.hint.as_deref()
    }
}
