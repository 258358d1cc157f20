//! The current term, prepared for showing: what every frame needs, made once for each term.

use std::sync::{Arc, OnceLock};

use crate::measure::{need, outside_u};
use crate::rewrite::{Strategy, Verdict};
use crate::session::Session;
use crate::syntax::{Abbreviations, Definitions, Printer};
use crate::term::{Flat, Kind, Name, Position, Term};
use crate::tui::widgets::{Outline, RowKey};

/// The size from which it is worth making on two threads.
const TWO_THREADS: usize = 300_000;

/// What to do with the cuts that nothing refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Garbage {
    Show,
    Dim,
    Hide,
}

/// How terms are shown. None of it changes a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Look {
    pub names: bool,
    pub garbage: Garbage,
}

impl Default for Look {
    fn default() -> Look {
        Look { names: true, garbage: Garbage::Show }
    }
}

pub(crate) struct ShownTerm {
    pub flat: Flat,
    pub look: Look,
    pub names: Abbreviations,
    /// Empty unless garbage is dimmed or hidden.
    garbage: Vec<bool>,
    pub outline: Outline,
    pub free: Vec<Name>,
    pub in_u: bool,
    pub needed: Option<Position>,
    verdicts: [OnceLock<Verdict>; Strategy::ALL.len()],
}

/// A spine of applications, or a list of cuts, is one row with all its parts as children.
fn outline(flat: &Flat, names: &Abbreviations, hidden_cuts: &[bool]) -> Outline {
    let has_row = |&at: &Position| {
        let continues =
            at.0.checked_sub(1).map(Position).is_some_and(|above| match flat.kind(above) {
                Kind::App => flat.kind(at) == Kind::App,
                kind => kind.is_cut() && flat.kind(at).is_cut(),
            });
        !continues && flat.holder(at).is_none_or(|cut| hidden_cuts.get(cut.index()) != Some(&true))
    };
    Outline::new(
        flat.positions().filter(has_row).map(|at| (at.0, flat.end(at).0, names.get(at).is_some())),
    )
}

/// Does two pieces of work, at the same time if `parallel`.
fn both<A: Send, B>(
    parallel: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B,
) -> (A, B) {
    if !parallel {
        return (first(), second());
    }
    std::thread::scope(|scope| {
        let (first, second) = (scope.spawn(first), second());
        (first.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), second)
    })
}

impl ShownTerm {
    pub fn new(
        term: &Term,
        definitions: &Definitions,
        look: Look,
        strategy: Strategy,
    ) -> ShownTerm {
        let mut flat = Flat::of(term);
        let facts = || {
            let verdict = Verdict::of(&flat, strategy);
            let in_u = (strategy.is_restricted() && verdict.step().is_some())
                || outside_u(&flat).is_none();
            (flat.free_names(), in_u, need(&flat).occurrence(), verdict, flat.repairs())
        };
        let rows = || {
            let names = Abbreviations::if_any(&flat, look.names.then_some(definitions));
            let garbage = if look.garbage == Garbage::Show { Vec::new() } else { flat.garbage() };
            (
                outline(&flat, &names, if look.garbage == Garbage::Hide { &garbage } else { &[] }),
                names,
                garbage,
            )
        };
        let ((free, in_u, needed, verdict, repairs), (outline, names, garbage)) =
            both(flat.len() > TWO_THREADS, facts, rows);
        flat.repair(repairs);
        let verdicts = Strategy::ALL
            .map(|other| if other == strategy { verdict.into() } else { OnceLock::new() });
        ShownTerm { flat, look, names, garbage, outline, free, in_u, needed, verdicts }
    }

    /// Prepares terms of `session` in `look`, on any thread.
    pub fn maker(
        session: &Session,
        look: Look,
    ) -> impl Fn(&Term) -> ShownTerm + Send + 'static + use<> {
        let (start, strategy) = (Arc::clone(&session.start), session.strategy);
        move |term| ShownTerm::new(term, &start.definitions, look, strategy)
    }

    pub fn verdict(&self, strategy: Strategy) -> Verdict {
        *self.verdicts[strategy as usize].get_or_init(|| Verdict::of(&self.flat, strategy))
    }

    pub fn is_garbage(&self, position: Position) -> bool {
        self.garbage.get(position.index()) == Some(&true)
    }

    /// Prints the subterm at `top` in the current look. No name hides `open` inside it.
    pub fn printer(&self, top: Position, open: Option<Position>) -> Printer<'_> {
        let label = move |at| {
            self.names.get(at).filter(|_| open.is_none_or(|open| !self.flat.contains(at, open)))
        };
        Printer::new(&self.flat, top)
            .labelled(label)
            .hiding((self.look.garbage == Garbage::Hide).then_some(&self.garbage))
    }

    /// The key of the row that stands for the node at `position`. A cut shares its argument's.
    pub fn row_key(&self, position: Position) -> RowKey {
        if self.flat.kind(position).is_cut() {
            self.flat.right(position).into()
        } else {
            position.into()
        }
    }

    /// The cut whose argument starts at `position`.
    pub fn cut_of(&self, position: Position) -> Option<Position> {
        self.flat.holder(position).filter(|&cut| self.flat.right(cut) == position)
    }
}
