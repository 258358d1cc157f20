//! What a picture is of.

use unicode_width::UnicodeWidthStr;

use crate::rewrite::{Skeleton, Step};
use crate::syntax::Abbreviations;
use crate::term::{self, Excerpt, Flat, Kind, Position};
use crate::text::greek_spelled_out;

/// How a renderer sets a label, which decides the room that the label needs.
#[derive(Clone, Copy)]
pub(crate) struct Lettering {
    pub spell: fn(&str) -> String,
    pub columns: fn(&str) -> usize,
}

impl Lettering {
    /// A font of fixed width.
    pub const FIXED: Lettering = Lettering { spell: str::to_owned, columns: |text| text.width() };

    /// A font of fixed width, which may have only `ascii`.
    pub fn of_terminal(ascii: bool) -> Lettering {
        let spell: fn(&str) -> String =
            |text| greek_spelled_out(text).replace('λ', "\\").replace('…', "...").replace('◇', "#");
        if ascii { Lettering { spell, ..Lettering::FIXED } } else { Lettering::FIXED }
    }
}

/// A term, and what of it is to be seen.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'s> {
    pub flat: &'s Flat,
    pub names: &'s Abbreviations,
    /// The node that a picture of a part is around. With none, that picture starts at the top.
    pub focus: Option<Position>,
    /// The occurrence that leads to the focus, if that is a cut.
    pub occurrence: Option<Position>,
    /// The split of `flat`, if the picture is to show it.
    pub skeleton: Option<&'s Skeleton>,
    /// Whether the user has folded or unfolded the subterm at a position.
    pub fold: &'s dyn Fn(Position) -> Option<bool>,
    pub shows_unused: bool,
    /// What the nodes of `flat` stand for, if that is itself only a part of a term.
    pub excerpt: Option<&'s Excerpt>,
    pub lettering: Lettering,
}

impl<'s> Subject<'s> {
    /// All of `flat`, with one node for each subterm that has one of these `names`.
    pub fn new(flat: &'s Flat, names: &'s Abbreviations) -> Subject<'s> {
        Subject {
            flat,
            names,
            focus: None,
            occurrence: None,
            skeleton: None,
            fold: &|_| None,
            shows_unused: true,
            excerpt: None,
            lettering: Lettering::FIXED,
        }
    }

    /// The term of `skeleton`, with its maximal free expressions set apart.
    pub fn of_skeleton(skeleton: &'s Skeleton, names: &'s Abbreviations) -> Subject<'s> {
        Subject { skeleton: Some(skeleton), ..Subject::new(&skeleton.term, names) }
    }

    /// The subject with its focus on the redex of `step`.
    pub fn around(self, step: Option<Step>) -> Subject<'s> {
        let (focus, occurrence) = (step.map(|step| step.at), step.and_then(Step::occurrence));
        Subject { focus, occurrence, ..self }
    }

    /// Whether the focus is strictly inside the subterm at `at`.
    pub(super) fn holds_focus(&self, at: Position) -> bool {
        self.focus.is_some_and(|focus| focus != at && self.flat.contains(at, focus))
    }

    /// The name that stands for the subterm at `at`. No name hides the focus, or a part of a skeleton.
    pub(super) fn name(&self, at: Position) -> Option<&'s str> {
        let name = self.names.get(at)?;
        let is_open = match (self.fold)(at) {
            Some(is_folded) => !is_folded,
            None => self.holds_focus(at),
        };
        (!is_open && self.skeleton.is_none_or(|skeleton| skeleton.mfe(at).is_some()))
            .then_some(name)
    }

    /// What the node at `at` stands for, where it may be the edge of an excerpt.
    pub(super) fn stands_for(&self, at: Position) -> term::Part {
        self.excerpt.map_or(term::Part::Itself, |excerpt| excerpt.nodes[at.index()].1)
    }

    /// Whether the user has folded the subterm at `at` away.
    pub(super) fn is_folded(&self, at: Position) -> bool {
        self.flat.kind(at) != Kind::Var && (self.fold)(at) == Some(true)
    }
}
