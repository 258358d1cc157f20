//! The table of the nodes whose evaluation is a visit to a line.

use crate::term::Position;

/// Lines with breakpoints. If the run has just come to one of them, that is where it is said to be.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Emphasis(pub Vec<usize>);

/// The nodes whose evaluation is a visit to a line of the main text.
#[derive(Default)]
pub(super) struct Lines {
    /// Each such node with a line that it visits, and the node to show on that line. They are sorted.
    entries: Vec<(Position, usize, Position)>,
    is_entry: Vec<bool>,
}

impl Lines {
    /// The table with these `entries`, for a term of `size` nodes.
    pub fn new(mut entries: Vec<(Position, usize, Position)>, size: usize) -> Lines {
        entries.sort();
        let mut is_entry = vec![false; size];
        entries.iter().for_each(|entry| is_entry[entry.0.index()] = true);
        Lines { entries, is_entry }
    }

    /// Whether starting on the node at `at` visits a line.
    #[inline(always)]
    pub fn is_entry(&self, at: Position) -> bool {
        self.is_entry[at.index()]
    }

    /// Whether any node visits `line`.
    pub fn has(&self, line: usize) -> bool {
        self.entries.iter().any(|entry| entry.1 == line)
    }

    /// The node to show, if starting on the node at `at` visits `line`.
    pub fn visit(&self, at: Position, line: usize) -> Option<Position> {
        let from = self.entries.partition_point(|entry| (entry.0, entry.1) < (at, line));
        self.entries.get(from).filter(|entry| (entry.0, entry.1) == (at, line)).map(|entry| entry.2)
    }
}
