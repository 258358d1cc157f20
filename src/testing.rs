//! Random terms and other helpers for the unit tests.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::term::{Flat, Kind, Name, Term};

/// A seeded configuration, so that every run tries the same cases.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases =
        std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2024),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// The term written `text`.
#[track_caller]
pub(crate) fn term(text: &str) -> Term {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The term written `text`, laid out.
#[track_caller]
pub(crate) fn flat(text: &str) -> Flat {
    Flat::readable(&term(text))
}

/// Which cuts a random term may have.
#[derive(Clone, Copy, PartialEq)]
enum Cuts {
    None,
    /// The cuts of U, with values in the distributors.
    Weak,
    Any,
}

/// Builds a term from a tape of choices; a shorter tape gives a smaller term, so cases shrink.
struct Tape<'t>(std::slice::Iter<'t, u8>);

impl Tape<'_> {
    fn choose(&mut self, choices: u32) -> u32 {
        self.0.next().map_or(0, |&byte| u32::from(byte) % choices)
    }

    /// Few names, shared with the free variables, so that shadowing and capture are common.
    fn name(&mut self) -> Name {
        Name::new(["x", "y", "z", "x1", "z1", "xy", "w'"][self.choose(7) as usize])
    }

    fn abs(&mut self, size: u32, depth: u32, cuts: Cuts) -> Term {
        Term::abs(
            self.name(),
            self.term(
                size.saturating_sub(1),
                depth + 1,
                if cuts == Cuts::Any { cuts } else { Cuts::None },
            ),
        )
    }

    fn term(&mut self, size: u32, depth: u32, cuts: Cuts) -> Term {
        if size <= 1 {
            return match self.choose(8) {
                0 => Term::free(self.name()),
                _ if depth == 0 => Term::abs(self.name(), Term::bound(0)),
                choice => Term::bound(self.choose(if choice < 4 { depth.min(2) } else { depth })),
            };
        }
        let left = 1 + self.choose(size - 1);
        let right = size - left;
        match self.choose(if cuts == Cuts::None { 7 } else { 11 }) {
            0 | 1 => self.abs(size, depth, cuts),
            2..=4 => Term::app(self.term(left, depth, cuts), self.term(right, depth, cuts)),
            5 | 6 => Term::app(self.abs(left + 1, depth, cuts), self.term(right, depth, cuts)),
            7 => Term::cut(
                Kind::Dist,
                self.name(),
                self.term(left, depth + 1, cuts),
                self.abs(right + 1, depth, cuts),
            ),
            _ => Term::cut(
                Kind::Sub,
                self.name(),
                self.term(left, depth + 1, cuts),
                self.term(right, depth, cuts),
            ),
        }
    }
}

fn terms(cuts: Cuts) -> impl Strategy<Value = Term> {
    let tape = proptest::collection::vec(any::<u8>(), 150);
    (1..20u32, tape).prop_map(move |(size, tape)| Tape(tape.iter()).term(size, 0, cuts))
}

/// Terms with cuts anywhere.
pub(crate) fn any_term() -> impl Strategy<Value = Term> {
    terms(Cuts::Any)
}

/// Pure terms.
pub(crate) fn pure_term() -> impl Strategy<Value = Term> {
    terms(Cuts::None)
}

/// Pure abstractions.
pub(crate) fn value() -> impl Strategy<Value = Term> {
    let tape = proptest::collection::vec(any::<u8>(), 150);
    (2..24u32, tape).prop_map(|(size, tape)| Tape(tape.iter()).abs(size, 0, Cuts::None))
}

/// Terms of U, some with distributors that are still being split.
pub(crate) fn restricted_term() -> impl Strategy<Value = Term> {
    (terms(Cuts::Weak), proptest::collection::vec(any::<usize>(), 0..4)).prop_map(
        |(start, choices)| {
            choices.into_iter().fold(start, |term, choice| {
                let steps = term.steps(crate::Strategy::Sub);
                steps
                    .get(choice % steps.len().max(1))
                    .map_or(term.clone(), |&step| term.apply(step).unwrap())
            })
        },
    )
}
