//! Types, derivations and their measure.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::measure::{Levels, outside_u};
use crate::term::{Flat, Position};
use crate::text::{counted, grouped};

/// A type, by its index in a [`Types`] table. Equal types have equal indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TypeId(u32);

/// `σ ::= a | α | M → σ`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Answer,
    Base,
    /// The multiset is kept sorted.
    Arrow(Vec<TypeId>, TypeId),
}

/// The types of a derivation. Written out they can be exponentially larger than here.
#[derive(Clone, Default)]
pub(super) struct Types {
    types: Vec<Type>,
    indices: FxHashMap<Type, TypeId>,
}

impl Types {
    pub fn intern(&mut self, mut sigma: Type) -> TypeId {
        if let Type::Arrow(multiset, _) = &mut sigma {
            multiset.sort_unstable();
        }
        *self.indices.entry(sigma).or_insert_with_key(|sigma| {
            self.types.push(sigma.clone());
            TypeId(self.types.len() as u32 - 1)
        })
    }

    pub fn get(&self, TypeId(index): TypeId) -> &Type {
        &self.types[index as usize]
    }
}

/// A typing rule. The premises of `many` hang directly under the `app` or `cut` that uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TypingRule {
    Ax,
    Ans,
    Abs,
    App,
    Cut,
}

impl TypingRule {
    /// The name in the paper.
    pub fn name(self) -> &'static str {
        match self {
            TypingRule::Ax => "ax",
            TypingRule::Ans => "ans",
            TypingRule::Abs => "abs",
            TypingRule::App => "app",
            TypingRule::Cut => "cut",
        }
    }

    /// Whether the premises after the first are those of a `many`.
    pub fn has_argument(self) -> bool {
        matches!(self, TypingRule::App | TypingRule::Cut)
    }
}

/// One use of a rule. Its environment follows from the axioms above it, so it is not stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inference {
    pub rule: TypingRule,
    /// The subterm that the inference types.
    pub subject: Position,
    pub(super) sigma: TypeId,
    /// The index of the first inference after this one's premises.
    pub end: usize,
}

/// A derivation, with its inferences in pre-order.
#[derive(Clone)]
pub(crate) struct Derivation {
    pub inferences: Vec<Inference>,
    pub(super) types: Types,
}

/// The measure D. The derived order is the paper's lexicographic one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Measure(pub [u64; 3]);

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [size, weight, axioms] = self.0;
        write!(f, "({size},{weight},{axioms})")
    }
}

impl Derivation {
    /// The indices of the premises of an inference.
    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> {
        let within =
            move |premise: usize| (premise < self.inferences[index].end).then_some(premise);
        std::iter::successors(within(index + 1), move |&premise| {
            within(self.inferences[premise].end)
        })
    }

    /// The number of `abs` rules. In a least derivation, that is the number of `dB` steps that `name` takes.
    pub fn db_steps(&self) -> u64 {
        self.inferences.iter().filter(|inference| inference.rule == TypingRule::Abs).count() as u64
    }

    /// Two sentences on the `dB` steps of `flat`, whose least derivation this is: the exact count, and the
    /// paper's bound, which is the first number of its `measure`.
    pub fn on_db_steps(&self, flat: &Flat, measure: Measure) -> [String; 2] {
        let exact = match outside_u(flat) {
            None => format!(
                "name takes {}, one for each abs rule.",
                counted(self.db_steps(), "dB step")
            ),
            Some(_) => format!(
                "whr takes {}, one for each abs rule.",
                counted(self.db_steps(), "beta step")
            ),
        };
        let bound = grouped(measure.0[0]);
        [exact, format!("The paper's bound for name and flneed is {bound}, the first number of D.")]
    }

    /// `D = M(Φ, 1)`. The weight `m` at a node is one more than its weight for levels.
    pub fn measure(&self, flat: &Flat) -> Measure {
        let levels = Levels::of(flat);
        let [mut size, mut weight, mut axioms] = [0; 3];
        for inference in &self.inferences {
            match inference.rule {
                TypingRule::Ax => axioms += 1,
                TypingRule::Cut => {}
                _ => {
                    (size, weight) =
                        (size + 1, weight + 1 + u64::from(levels.weight(inference.subject)))
                }
            }
        }
        Measure([size, weight, axioms])
    }
}
