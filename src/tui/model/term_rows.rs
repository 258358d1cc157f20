//! Which nodes of a term have a row in its tree.

use rustc_hash::FxHashMap;

use super::Garbage;
use crate::syntax::{Abbreviations, SourceMap};
use crate::term::{Flat, Kind, Position};
use crate::tui::widgets::Outline;

/// A term of up to this many nodes shows whole, so none of its cuts is folded.
const SHOWN_WHOLE: usize = 120;
/// In a larger term, more unused cuts than this are folded.
const FEW_UNUSED: usize = 4;

/// The cuts that nothing refers to, and how they show.
#[derive(Default)]
pub(crate) struct Unused {
    /// For each node, whether it is such a cut or inside one. Empty if they show like any other.
    pub marked: Vec<bool>,
    pub are_hidden: bool,
    /// For the innermost of each list, which has the row, how many the list has.
    pub folded: FxHashMap<Position, u32>,
}

impl Unused {
    pub fn of(flat: &Flat, garbage: Garbage) -> Unused {
        if garbage == Garbage::Show
            || flat.root().is_pure()
            || garbage == Garbage::Fold && flat.len() <= SHOWN_WHOLE
        {
            return Unused::default();
        }
        let (marked, mut folded) = (flat.garbage(), FxHashMap::default());
        if garbage != Garbage::Fold {
            return Unused { marked, are_hidden: garbage == Garbage::Hide, folded };
        }
        let mut list: Option<(Position, u32)> = None;
        for at in flat.positions() {
            if !flat.kind(at).is_cut() {
                folded.extend(list.take());
            } else if marked[at.index()] && flat.holder(at).is_none_or(|cut| !marked[cut.index()]) {
                list = Some((at, list.map_or(1, |(_, count)| count + 1)));
            }
        }
        let unused = Unused { marked, are_hidden: true, folded };
        if unused.folded_count() > FEW_UNUSED as u64 { unused } else { Unused::default() }
    }

    pub fn folded_count(&self) -> u64 {
        self.folded.values().copied().map(u64::from).sum()
    }

    fn hides(&self, cut: Position) -> bool {
        self.are_hidden && self.marked[cut.index()]
    }
}

/// A spine of applications, a run of λs, a list of cuts or a chain of `let`s is one row, with all its
/// parts as children.
pub(super) fn outline(
    flat: &Flat,
    names: &Abbreviations,
    sources: &SourceMap,
    unused: &Unused,
) -> Outline {
    let is_let = |at| sources.is_let_at(flat, at);
    let above = |at: Position| at.0.checked_sub(1).map(Position);
    let has_row = |&at: &Position| {
        let continues = above(at).is_some_and(|parent| match flat.kind(parent) {
            Kind::App => is_let(parent) || flat.kind(at) == Kind::App && !is_let(at),
            Kind::Abs if above(parent).is_some_and(is_let) => is_let(at),
            Kind::Abs => flat.kind(at) == Kind::Abs && names.get(at).is_none(),
            kind => kind.is_cut() && flat.kind(at).is_cut(),
        });
        let is_shown =
            |cut| !unused.hides(cut) || at == flat.right(cut) && unused.folded.contains_key(&cut);
        !continues && flat.holder(at).is_none_or(is_shown)
    };
    let lets: Vec<Position> = flat.positions().filter(|&at| is_let(at)).collect();
    let mut values: Vec<Position> = lets.iter().map(|&at| flat.right(at)).collect();
    values.sort_unstable();
    let starts_folded = |at| names.get(at).is_some() || values.binary_search(&at).is_ok();
    let outline = Outline::new(
        flat.positions().filter(has_row).map(|at| (at.0, flat.end(at).0, starts_folded(at))),
    );
    // In the term, the values come after the body, and the first one last.
    if lets.is_empty() { outline } else { outline.reversing(|key| is_let(key.into())) }
}
