//! Comparing terms as papers do: independent cuts may change places, and unused ones may be left out.

use std::ops::Range;

use crate::term::{Flat, Kind, Position, Term, Variable, deep};

/// The nodes that one comparison may visit. Only many unused cuts that look alike come near it.
const MAX_WORK: u32 = 5_000_000;

/// Whether `written` is `exact`, but for the order within each list of cuts and for unused cuts that it lacks.
pub(super) fn same_up_to_cuts(exact: &Term, written: &Term) -> bool {
    if exact.is_pure() || written.size() > exact.size() {
        return exact == written;
    }
    let (exact, written) = (Flat::of(exact), Flat::of(written));
    let mut matcher = Matcher {
        partners: vec![None; written.len()],
        is_taken: vec![false; exact.len()],
        lists: vec![0..0; written.len()],
        trail: Vec::new(),
        work: 0,
        exact: &exact,
        written: &written,
    };
    matcher.terms(Position::ROOT, Position::ROOT) && matcher.unused_cuts(Position::ROOT)
}

/// Pairs each binder of the written term with one of the exact term.
struct Matcher<'m> {
    exact: &'m Flat,
    written: &'m Flat,
    /// For each written binder, its partner so far.
    partners: Vec<Option<Position>>,
    /// For each exact binder, whether it is a partner.
    is_taken: Vec<bool>,
    /// For each written cut, the positions of the list of exact cuts that its partner must be in.
    lists: Vec<Range<u32>>,
    /// The written binders in the order in which they got partners.
    trail: Vec<Position>,
    work: u32,
}

impl Matcher<'_> {
    fn pair(&mut self, exact: Position, written: Position) {
        self.partners[written.index()] = Some(exact);
        self.is_taken[exact.index()] = true;
        self.trail.push(written);
    }

    /// Whether the two subterms agree. A cut gets its partner when its variable is first met.
    fn terms(&mut self, exact_top: Position, written_top: Position) -> bool {
        let (exact, written) = (self.exact.core(exact_top), self.written.core(written_top));
        self.lists[written_top.index()..written.index()].fill(exact_top.0..exact.0);
        self.work += 1;
        if self.exact.kind(exact) != self.written.kind(written) {
            return false;
        }
        deep(|| match (self.exact.variable(exact), self.written.variable(written)) {
            _ if self.exact.kind(exact) == Kind::Abs => {
                self.pair(exact, written);
                self.terms(exact.left(), written.left())
            }
            _ if self.exact.kind(exact) == Kind::App => {
                self.terms(exact.left(), written.left())
                    && self.terms(self.exact.right(exact), self.written.right(written))
            }
            (Some(Variable::Bound(exact)), Some(Variable::Bound(written))) => self.partners
                [written.index()]
            .map_or_else(|| self.cuts(exact, written), |partner| partner == exact),
            (exact, written) => exact == written,
        })
    }

    /// Pairs two cuts, if they may be partners and their arguments agree.
    fn cuts(&mut self, exact: Position, written: Position) -> bool {
        let may_pair = self.lists[written.index()].contains(&exact.0)
            && !self.is_taken[exact.index()]
            && self.exact.kind(exact) == self.written.kind(written);
        if may_pair {
            self.pair(exact, written);
        }
        may_pair && self.terms(self.exact.right(exact), self.written.right(written))
    }

    /// Finds partners for the written cuts from `start` on that nothing refers to, trying each in turn.
    fn unused_cuts(&mut self, start: Position) -> bool {
        let is_open =
            |&at: &Position| self.written.kind(at).is_cut() && self.partners[at.index()].is_none();
        let Some(cut) = (start.0..self.written.len() as u32).map(Position).find(is_open) else {
            return true;
        };
        let known = self.trail.len();
        for exact in self.lists[cut.index()].clone().map(Position) {
            self.work += 1;
            if self.work > MAX_WORK {
                return false;
            }
            if self.cuts(exact, cut) && deep(|| self.unused_cuts(cut)) {
                return true;
            }
            for written in self.trail.drain(known..) {
                if let Some(partner) = self.partners[written.index()].take() {
                    self.is_taken[partner.index()] = false;
                }
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::proptest;

    use super::*;
    use crate::syntax::{Definitions, Reader};
    use crate::testing::{any_term, seeded, term};

    #[test]
    fn cuts_may_swap_or_go_but_not_change() {
        for (exact, written, is_same) in [
            ("(x y)[x/a][y/b]", "(p q)[q/b][p/a]", true),
            ("(x y)[x/a][y/b]", "(x y)[x/b][y/a]", false),
            ("λv.x[x/y v][u/c][y/b]", "λv.x[x/y v][y/b]", true),
            ("w[x/y][y/b]", "w", true),
            ("w[x/y][y/b]", "w[y/b]", true),
            ("w[x/y][y/b]", "w[x/y]", false),
            ("w[p/x][x/a][y/a]", "w[p/y][x/a][y/a]", true),
            ("w[x/a]", "w[x/a][y/a]", false),
            ("w[x/a][y/b b]", "w[x/a][y/a]", false),
            ("(x x)[x/a][y/a]", "(x y)[x/a][y/a]", false),
            ("(x y)[x/a][y/a]", "(x x)[x/a]", false),
            ("x[x/I]", "x[x//I]", false),
            ("x[x/a] b", "(x b)[x/a]", false),
        ] {
            assert_eq!(
                same_up_to_cuts(&term(exact), &term(written)),
                is_same,
                "{exact} and {written}"
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn unused_cuts_may_go_and_the_unfolding_stays(exact in any_term(), other in any_term()) {
            let flat = Flat::readable(&exact);
            let garbage = flat.garbage();
            let text = flat.printer().hiding(Some(&garbage)).text();
            let tidied = Reader::exact(Definitions::new(false)).term("test", &text).unwrap();
            assert!(same_up_to_cuts(&exact, &exact) && same_up_to_cuts(&exact, &tidied), "{exact}");
            assert!(!same_up_to_cuts(&exact, &other) || flat.unfold(100_000) == Flat::of(&other).unfold(100_000));
        }
    }
}
