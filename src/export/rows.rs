//! The terms of a line, one row each, which every format is written from.

use std::collections::BTreeSet;
use std::fmt;

use crate::machine::{Control, DriveError, Driver, StopReason};
use crate::rewrite::{Move, Rule, Step, Strategy};
use crate::session::{Place, Session};
use crate::syntax::{Abbreviations, Piece, Printer, is_plain_name};
use crate::term::{Flat, Position};

/// A longer run is written as one arrow.
const MAX_SPELLED_OUT: u64 = 500;

/// Whether a free variable of the session would read back as something else.
pub(super) fn must_be_verbatim(session: &Session) -> bool {
    !Flat::of(&session.start.term).free_names().into_iter().all(is_plain_name)
}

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
    /// The strategy that takes the step to this row, if it is known.
    pub strategy: Option<Strategy>,
    pub flat: Flat,
    pub names: Abbreviations,
    /// The step that the next row comes from, unless that is a whole run.
    pub step: Option<Step>,
    pub note: Option<String>,
    pub is_last: bool,
}

impl Row {
    /// The redex that the next row comes from.
    pub fn redex(&self) -> Option<Position> {
        self.step.map(|step| step.at)
    }

    /// Prints the term, never hiding the redex inside a name.
    pub fn printer(&self) -> Printer<'_> {
        let hides_redex =
            |at| self.redex().is_some_and(|redex| at != redex && self.flat.contains(at, redex));
        self.flat.printer().labelled(move |at| self.names.get(at).filter(|_| !hides_redex(at)))
    }
}

/// The rows of a line. Each is made when it is asked for, so only one term is in memory.
pub(super) struct Rows<'s> {
    session: &'s Session,
    line: usize,
    abbreviate: bool,
    control: &'s Control,
    driver: Driver,
    /// The way to the next row, unless the last one has been given.
    next: Option<Way>,
}

#[derive(Clone, Copy)]
enum Way {
    StartAt(u64),
    Step,
    Leap(Strategy, u64),
}

impl<'s> Rows<'s> {
    /// The rows of `line`, from step number `from` to its end.
    pub fn new(
        session: &'s Session,
        line: usize,
        from: u64,
        abbreviate: bool,
        control: &'s Control,
    ) -> Rows<'s> {
        Rows {
            session,
            line,
            abbreviate,
            control,
            driver: session.driver(line, from, session.history.end(line)),
            next: Some(Way::StartAt(from)),
        }
    }

    /// The definitions and numerals that the rows show by name.
    pub fn names_used(self) -> Result<BTreeSet<String>, DriveError> {
        let mut names = BTreeSet::new();
        for row in Some(self).filter(|rows| rows.abbreviate).into_iter().flatten() {
            for (piece, _) in row?.printer() {
                if let Piece::Label(name) = piece {
                    names.insert(name.to_owned());
                }
            }
        }
        Ok(names)
    }

    fn row(&mut self, way: Way) -> Result<Row, DriveError> {
        let arrow = match way {
            Way::StartAt(step) => self.driver.skip_to(step, self.control).map(|()| None)?,
            Way::Step => Some(Arrow::Step(self.driver.advance(self.control)?)),
            Way::Leap(strategy, count) => {
                self.driver.skip_to(self.driver.step + count, self.control)?;
                Some(Arrow::Run(strategy, count))
            }
        };
        if !self.driver.term_fits() {
            return Err(DriveError::Stopped(StopReason::Memory));
        }
        let (history, definitions) = (&self.session.history, &self.session.start.definitions);
        let flat = Flat::readable(&self.driver.term());
        let place = history.place(self.line, self.driver.step);
        let is_last = place.step == history.end(self.line);
        self.next = (!is_last).then(|| self.way_from(place, arrow));
        let step = self.driver.upcoming(&flat).filter(|_| matches!(self.next, Some(Way::Step)));
        let taken = history.moves(self.line, place.step.saturating_sub(1), place.step, true);
        let strategy = match taken[..] {
            [Move::Run { strategy, .. }, ..] => Some(strategy),
            _ => None,
        };
        let names = self.abbreviate.then(|| Abbreviations::every(&flat, definitions));
        let (names, note) = (names.unwrap_or_default(), history.notes.get(&place).cloned());
        Ok(Row { place, arrow, strategy, flat, names, step, note, is_last })
    }

    /// How to go on from `place`, which `arrow` led to.
    fn way_from(&self, place: Place, arrow: Option<Arrow>) -> Way {
        let history = &self.session.history;
        let own = history.place(self.line, place.step + 1).branch;
        match history.next_move(own, place.step) {
            Some(Move::Run { strategy, count })
                if count > MAX_SPELLED_OUT
                    || matches!(arrow, Some(Arrow::Run(other, _)) if other == strategy) =>
            {
                let landmark = history.next_landmark(own, place.step);
                Way::Leap(strategy, landmark.map_or(count, |step| count.min(step - place.step)))
            }
            _ => Way::Step,
        }
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, DriveError>;

    fn next(&mut self) -> Option<Self::Item> {
        let way = self.next.take()?;
        Some(self.row(way))
    }
}
