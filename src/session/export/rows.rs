//! The terms of a line, one row each, which every format is written from.

use std::collections::BTreeSet;
use std::fmt;

use crate::machine::Control;
use crate::rewrite::{Rule, Strategy};
use crate::session::{Break, Move, Place, Session};
use crate::syntax::{Abbreviations, Printer};
use crate::term::{Flat, Position};

/// A longer run is written as one arrow.
const MAX_SPELLED_OUT: u64 = 500;

/// What leads to a row.
#[derive(Clone, Copy)]
pub(super) enum Arrow {
    Step(Rule),
    Run(Strategy, u64),
}

impl fmt::Display for Arrow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Arrow::Step(rule) => rule.fmt(f),
            Arrow::Run(strategy, _) => write!(f, "{strategy}*"),
        }
    }
}

pub(super) struct Row {
    pub place: Place,
    pub arrow: Option<Arrow>,
    pub flat: Flat,
    pub names: Abbreviations,
    /// The redex that the next row comes from.
    pub redex: Option<Position>,
    pub note: Option<String>,
}

impl Row {
    /// Prints the term, never hiding the redex inside a name.
    pub fn printer(&self) -> Printer<'_> {
        let hides_redex =
            |at| self.redex.is_some_and(|redex| at != redex && self.flat.contains(at, redex));
        Printer::new(&self.flat, Position::ROOT)
            .labelled(move |at| self.names.get(at).filter(|_| !hides_redex(at)))
    }
}

/// The rows of `line`, from step number `from` to its end.
pub(super) fn rows(
    session: &Session,
    line: usize,
    from: u64,
    abbreviate: bool,
    control: &Control,
) -> Result<Vec<Row>, Break> {
    let history = &session.history;
    let forks = (0..history.branch_count()).filter_map(|branch| history.fork(branch));
    let landmarks =
        history.notes.keys().copied().chain(forks).filter(|&place| history.passes(line, place));
    let landmarks: BTreeSet<u64> = landmarks.map(|place| place.step).collect();
    let mut replay = session.route(line, from, history.end(line)).replay();
    replay.skip_to(from, control)?;
    let (mut rows, mut arrow) = (Vec::new(), None);
    loop {
        let (flat, place) = (Flat::readable(&replay.term()), history.place(line, replay.step));
        let next = history
            .continuations(place)
            .find(|&(branch, _)| branch == history.place(line, place.step + 1).branch);
        let leap = match next.filter(|_| place.step < history.end(line)) {
            Some((_, Move::Run { strategy, count }))
                if count > MAX_SPELLED_OUT
                    || matches!(arrow, Some(Arrow::Run(other, _)) if other == strategy) =>
            {
                let landmark = landmarks.range(place.step + 1..).next();
                Some((
                    strategy,
                    landmark.map_or(count, |landmark| count.min(landmark - place.step)),
                ))
            }
            _ => None,
        };
        let redex = replay.upcoming(&flat).filter(|_| leap.is_none()).map(|step| step.at);
        let names = Abbreviations::if_any(&flat, abbreviate.then_some(&session.origin.definitions));
        rows.push(Row {
            place,
            arrow,
            flat,
            names,
            redex,
            note: history.notes.get(&place).cloned(),
        });
        arrow = Some(match leap {
            _ if place.step == history.end(line) => return Ok(rows),
            Some((strategy, count)) => {
                replay.skip_to(place.step + count, control).map(|()| Arrow::Run(strategy, count))?
            }
            None => Arrow::Step(replay.advance(control)?),
        });
    }
}
