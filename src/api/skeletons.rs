//! Skeletons, by the big step and by small steps.

use super::Var;
use crate::rewrite::{Rule, SplitError, Splitting, Strategy, Theta};
use crate::term::{Flat, Position, Term};

/// A term split into its skeleton and its maximal free expressions.
///
/// ```
/// let split = "λy.I y (w w)".parse::<lambdar::Term>()?.split()?;
/// assert_eq!(split.skeleton(), "λy.◇ y ◇");
/// assert_eq!(split.mfes(), ["I".parse()?, "w w".parse()?]);
/// assert_eq!(split.small_steps().last().map(|(_, term)| term), Some(split.big_step()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Split(Splitting);

impl Term {
    /// Splits an abstraction as `spl` does: θ is its own variable.
    ///
    /// # Errors
    /// If it is no abstraction, or has cuts and is not in T.
    pub fn split(&self) -> Result<Split, SplitError> {
        Splitting::new(Flat::readable(self), Theta::default(), Strategy::Flneed).map(Split)
    }

    /// Splits any pure term, for the variables `theta`.
    ///
    /// # Errors
    /// If it has cuts and is not in T.
    pub fn split_for(&self, theta: &[Var]) -> Result<Split, SplitError> {
        let flat = Flat::readable(self);
        let theta = Theta::named(&flat, theta.iter().map(|x| x.0));
        Splitting::new(flat, theta, Strategy::Flneed).map(Split)
    }
}

impl Split {
    /// The skeleton as text, with `◇` for each hole.
    pub fn skeleton(&self) -> String {
        self.0.skeleton.printer(Position::ROOT).text()
    }

    /// The maximal free expressions, left to right.
    pub fn mfes(&self) -> Vec<Term> {
        self.0.skeleton.mfes.iter().map(|&at| self.0.skeleton.term.extract(at)).collect()
    }

    /// The result of the big step: the skeleton under a cut for each of those.
    pub fn big_step(&self) -> Term {
        self.0.skeleton.big_step()
    }

    /// The steps of `st`, each with its result.
    pub fn small_steps(&self) -> impl Iterator<Item = (Rule, Term)> {
        let mut last = None;
        self.0.small_steps().filter_map(move |stage| {
            Some((std::mem::replace(&mut last, stage.next)?.step.rule, stage.flat.root().clone()))
        })
    }
}
