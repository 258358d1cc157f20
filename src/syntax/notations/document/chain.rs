//! What the rows of formulas come to: terms as they are written, with arrows and `=` between them.

use std::ops::Range;

use crate::syntax::notations::latex::UNREADABLE;
use crate::syntax::notations::region::{Setting, Surroundings};
use crate::syntax::token::Tag;

/// A token of a term.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub tag: Tag,
    pub text: String,
    /// Whether the source says that this word is one name.
    pub is_whole: bool,
    /// Whether it follows the piece before with no space.
    pub is_tight: bool,
}

impl Piece {
    /// A piece that is not in the source.
    pub fn new(tag: Tag, text: &str) -> Piece {
        Piece { tag, text: text.into(), is_whole: false, is_tight: false }
    }
}

/// What stands between two terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// An arrow, in lambdar's own notation.
    Step(String),
    Equals,
    /// `:=` and the like.
    Defines,
    /// `=β`
    Conversion,
    /// An equivalence of the author's own.
    Foreign,
    /// Nothing: the terms only follow one another.
    Implied,
}

/// The arrow of a step that may also mean "implies".
pub(super) const DOUBLE_ARROW: &str = "⇒";

/// How surely a joint belongs to the term before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joining {
    Direct,
    /// Some prose lies between the two.
    AcrossProse,
    /// The prose has brought up another term, which it may as well belong to.
    Doubtful,
}

/// The region that a chain starts in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Home {
    /// Its index among the regions.
    pub region: usize,
    pub setting: Setting,
    pub surroundings: Surroundings,
    /// The offset at which the chain begins. For the first of a region, that is where the region does.
    pub start: usize,
}

/// What stands between two joints. It is a term, unless it has a fault.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub pieces: Vec<Piece>,
    /// Its bytes in the document.
    pub span: Range<usize>,
    pub home: Home,
    /// Why it is no term.
    pub fault: Option<String>,
    /// The joint before it, unless it is the first.
    pub joint: Option<Joint>,
    pub joining: Joining,
    /// Whether only the indentation of its lines says that they are one term.
    pub is_wrapped: bool,
}

impl Part {
    /// The name that is all of the part.
    pub fn lone_name(&self) -> Option<&Piece> {
        self.pieces.first().filter(|only| self.pieces.len() == 1 && only.tag == Tag::Word)
    }

    /// Whether the part has a λ or a cut, which nothing but a λ-term has.
    pub fn has_binder(&self) -> bool {
        let is_cut = |pair: &[Piece]| {
            pair[0].tag == Tag::Word
                && matches!(pair[1].tag, Tag::Slash | Tag::DoubleSlash | Tag::Equals)
        };
        self.pieces.iter().any(|piece| piece.tag == Tag::Lambda)
            || self.pieces.iter().any(|piece| piece.tag == Tag::OpenCut)
                && self.pieces.windows(2).any(is_cut)
    }

    /// Whether the part has a command that cannot be read, which may be an arrow.
    pub fn has_unknown_command(&self) -> bool {
        self.pieces.iter().any(|piece| piece.text == UNREADABLE)
    }

    /// Whether the part only says that something is left out.
    pub fn is_dots(&self) -> bool {
        self.pieces.iter().all(|piece| [".", "…", "⋯"].contains(&piece.text.as_str()))
    }

    pub fn follows_a_step(&self) -> bool {
        matches!(self.joint, Some(Joint::Step(_)))
    }

    pub fn follows_equals(&self) -> bool {
        matches!(self.joint, Some(Joint::Equals | Joint::Defines))
    }
}

/// Parts that are joined one to the next, over any number of rows and formulas.
#[derive(Default)]
pub(super) struct Chain {
    pub parts: Vec<Part>,
    /// A joint at its end, which still waits for a part.
    pub open_joint: Option<Joint>,
}
