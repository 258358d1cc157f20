//! Square brackets around one term: a list of one item here, but in print only a bracket of another shape.

use super::token::{Gap, Tag, Token};

/// How square brackets around one term are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Brackets {
    Lists,
    Groups,
}

impl Brackets {
    /// The other of the two readings.
    pub fn other(self) -> Brackets {
        match self {
            Brackets::Lists => Brackets::Groups,
            Brackets::Groups => Brackets::Lists,
        }
    }
}

/// The square brackets of a text that hold one term each, and so might only group it.
pub(super) struct Singles {
    /// The indices of the tokens that open and close each.
    pairs: Vec<(usize, usize)>,
    /// Whether the text also has what can only be a list: `[]`, or one with a comma.
    has_lists: bool,
}

/// A square bracket that is still open.
struct Open {
    at: usize,
    /// Whether a comma, or the slash of a cut, has been seen in it.
    has_parts: bool,
}

impl Singles {
    pub fn among(tokens: &[Token]) -> Singles {
        let (mut open, mut pairs, mut has_lists) = (Vec::<Open>::new(), Vec::new(), false);
        let mut is_in_binders = false;
        for (at, token) in tokens.iter().enumerate() {
            match (token.tag, open.last_mut()) {
                (Tag::OpenCut | Tag::OpenList, _) => open.push(Open { at, has_parts: false }),
                (Tag::Comma, Some(_)) if is_in_binders => {}
                (Tag::Comma | Tag::Slash | Tag::DoubleSlash | Tag::Equals, Some(inner)) => {
                    inner.has_parts = true;
                    has_lists |= token.tag == Tag::Comma;
                }
                (Tag::CloseCut, Some(inner)) => {
                    let is_empty = inner.at + 1 == at;
                    has_lists |= is_empty;
                    pairs.extend((!inner.has_parts && !is_empty).then_some((inner.at, at)));
                    open.pop();
                }
                _ => {}
            }
            is_in_binders = token.tag.is_in_binders(is_in_binders);
        }
        pairs.sort_unstable();
        Singles { pairs, has_lists }
    }

    /// The pairs that someone might write to group. Nobody groups a name alone, and a bracket that
    /// is attached to a term and starts with a name is rather a cut with a slip.
    fn doubtful(&self, tokens: &[Token]) -> impl Iterator<Item = (usize, usize)> {
        self.pairs.iter().copied().filter(|&(open, close)| {
            close > open + 2
                && (tokens[open].tag == Tag::OpenList || tokens[open + 1].tag != Tag::Word)
        })
    }

    /// The likelier reading, if some pair is in doubt.
    pub fn likely(&self, tokens: &[Token], is_latex: bool, is_sequence: bool) -> Option<Brackets> {
        self.doubtful(tokens).next()?;
        let is_no_list = self.doubtful(tokens).any(|(open, _)| tokens[open].tag == Tag::OpenCut);
        let groups = is_latex && !self.has_lists || (is_latex || is_sequence) && is_no_list;
        Some(if groups { Brackets::Groups } else { Brackets::Lists })
    }

    /// The first pair that is worth a note, if they are read so. Among other lists, only a function
    /// in brackets that is applied hardly looks like one more.
    pub fn to_note(&self, tokens: &[Token], brackets: Brackets) -> Option<(usize, usize)> {
        self.doubtful(tokens).find(|&(open, close)| {
            let is_argument =
                open > 0 && matches!(tokens[open - 1].tag, Tag::Word | Tag::Close | Tag::CloseCut);
            let is_applied = (!is_argument || tokens[open].gap == Gap::UnindentedLine)
                && matches!(tokens[close + 1].tag, Tag::Word | Tag::Open | Tag::OpenList)
                && tokens[close + 1].gap < Gap::UnindentedLine;
            brackets == Brackets::Groups
                || !self.has_lists
                || is_applied && tokens[open + 1].tag == Tag::Lambda
        })
    }

    /// Makes round brackets of them all.
    pub fn make_round(&self, tokens: &mut [Token]) {
        for &(open, close) in &self.pairs {
            (tokens[open].tag, tokens[close].tag) = (Tag::Open, Tag::Close);
        }
    }
}
