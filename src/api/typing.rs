//! Derivations in ∩R, and their measure D.

use std::fmt;

use crate::budget::Budget;
use crate::syntax::Printer;
use crate::term::{Flat, Term};
use crate::types::{self, VISIT_BYTES, infer};

/// Written out, a type can be exponentially large, so a text is cut off at this many columns.
const WIDTH: usize = 100_000;

/// The three answers of inference.
#[derive(Debug)]
#[non_exhaustive]
pub enum Typing {
    /// The least derivation.
    Typable(Derivation),
    /// Weak head reduction comes back to a term, so there is none.
    Untypable,
    /// The fuel ran out.
    Unknown,
}

/// A type derivation.
pub struct Derivation {
    flat: Flat,
    derivation: types::Derivation,
}

/// The conclusion of one rule. It displays as `Γ ⊢ t : σ`.
#[derive(Clone, Copy)]
pub struct Judgement<'d> {
    whole: &'d Derivation,
    index: usize,
}

impl Term {
    /// Infers the least derivation, if that has at most `fuel` rules.
    ///
    /// ```
    /// use lambdar::{Term, Typing};
    ///
    /// let Typing::Typable(derivation) = "I I".parse::<Term>()?.typing(100) else { panic!() };
    /// assert_eq!(derivation.measure(), (3, 3, 1));
    /// let root = derivation.conclusion();
    /// assert_eq!((root.rule(), root.type_text().as_str()), ("app", "a"));
    /// assert_eq!(root.premises().count(), 2);
    /// assert!(matches!("Ω".parse::<Term>()?.typing(100), Typing::Untypable));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn typing(&self, fuel: u64) -> Typing {
        let flat = Flat::readable(self);
        match infer(&flat, fuel.min(Budget::default().allowance().0 / VISIT_BYTES)) {
            types::Typing::Derived(derivation) => Typing::Typable(Derivation { flat, derivation }),
            types::Typing::Cycle(_) => Typing::Untypable,
            types::Typing::OutOfFuel(_) => Typing::Unknown,
        }
    }
}

impl Derivation {
    /// The measure D. Tuples compare as the paper's triples do.
    pub fn measure(&self) -> (u64, u64, u64) {
        self.derivation.measure(&self.flat).0.into()
    }

    /// The judgement on the whole term.
    pub fn conclusion(&self) -> Judgement<'_> {
        Judgement { whole: self, index: 0 }
    }
}

impl<'d> Judgement<'d> {
    /// The rule: `ax`, `ans`, `abs`, `app` or `cut`.
    pub fn rule(self) -> &'static str {
        self.whole.derivation.inferences[self.index].rule.name()
    }

    /// The subterm that the judgement types.
    pub fn subject(self) -> Term {
        self.whole.flat.extract(self.whole.derivation.inferences[self.index].subject)
    }

    /// The type of the subject, as text.
    pub fn type_text(self) -> String {
        self.whole.derivation.type_text(self.index, WIDTH)
    }

    /// The premises. After the first of an `app` or a `cut` come those of its `many`.
    pub fn premises(self) -> impl Iterator<Item = Judgement<'d>> {
        self.whole.derivation.premises(self.index).map(move |index| Judgement { index, ..self })
    }
}

impl fmt::Display for Judgement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Derivation { flat, derivation } = self.whole;
        let subject = Printer::new(flat, derivation.inferences[self.index].subject).display();
        let environment = derivation.environment(flat, &[self.index], WIDTH);
        write!(f, "{environment} {subject} : {}", self.type_text())
    }
}
