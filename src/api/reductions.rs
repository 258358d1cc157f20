//! Where a step is, every strategy, and the reduction graph.

use crate::budget::Budget;
use crate::explore;
use crate::rewrite::{Rule, Step, Strategy};
use crate::term::{Flat, Position, Term};

/// A way down from a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Side {
    /// Into a function, or the body of a λ or a cut.
    Left,
    /// Into the argument of an application or a cut.
    Right,
}

impl Step {
    /// The way from the root of `term` to the redex, unless this is no step of that term.
    ///
    /// ```
    /// use lambdar::{Side, Strategy, Term};
    ///
    /// let term: Term = "λw.w (I a)".parse()?;
    /// assert_eq!(term.steps(Strategy::R)[0].path(&term), Some(vec![Side::Left, Side::Right]));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn path(self, term: &Term) -> Option<Vec<Side>> {
        let flat = Flat::of(term);
        self.is_enabled(&flat).then(|| sides(&flat, self.at))
    }

    /// The way from the root of `term` to the one occurrence that the step is for. A by-need step has one: the
    /// needed occurrence of the variable of its cut.
    ///
    /// ```
    /// use lambdar::{Side, Strategy, Term};
    ///
    /// let term: Term = "(x x)[x/I]".parse()?;
    /// assert_eq!(term.steps(Strategy::Need)[0].occurrence_path(&term), Some(vec![Side::Left, Side::Left]));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn occurrence_path(self, term: &Term) -> Option<Vec<Side>> {
        let flat = Flat::of(term);
        Some(sides(&flat, self.found_in(&flat)?.occurrence()?))
    }
}

fn sides(flat: &Flat, to: Position) -> Vec<Side> {
    flat.path(to)
        .into_iter()
        .map(|child| if child == 0 { Side::Left } else { Side::Right })
        .collect()
}

impl Strategy {
    /// Every strategy and relation. Later releases may add more.
    ///
    /// ```
    /// assert!(lambdar::Strategy::all().any(|strategy| strategy.name() == "flneed"));
    /// ```
    pub fn all() -> impl Iterator<Item = Strategy> {
        Strategy::ALL.into_iter()
    }
}

/// The terms that a term reduces to, merged up to α.
pub struct Graph(explore::Graph);

impl Graph {
    /// The terms, nearest first. The first is the start.
    pub fn terms(&self) -> &[Term] {
        &self.0.terms
    }

    /// The steps, each between two indices of [`terms`](Self::terms).
    pub fn edges(&self) -> impl Iterator<Item = (usize, Rule, usize)> {
        self.0.edges.iter().map(|edge| (edge.from, edge.rule, edge.to))
    }

    /// Whether no term was left out.
    pub fn is_complete(&self) -> bool {
        self.0.complete
    }
}

impl Term {
    /// The reduction graph under `strategy`, up to `max_terms` terms.
    ///
    /// ```
    /// use lambdar::{Strategy, Term};
    ///
    /// let diamond = "x[x/a] y[y/b]".parse::<Term>()?.graph(Strategy::Sub, 100);
    /// assert_eq!((diamond.terms().len(), diamond.edges().count()), (4, 4));
    /// assert!(diamond.is_complete());
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn graph(&self, strategy: Strategy, max_terms: usize) -> Graph {
        Graph(explore::Graph::explore(self, strategy, max_terms, &Budget::default()))
    }
}
