//! Types and judgements as text. Both can be huge, so each is cut off at a width.

use super::Derivation;
use super::derivation::{Type, TypeId, TypingRule};
use crate::term::{Flat, Name, Variable, deep};
use crate::text::clipped;

/// How many inferences are searched for the axioms that make up an environment.
const MAX_SEARCH: usize = 20_000;

/// The types that an environment gives its variables.
pub(crate) struct Environment {
    pub assumptions: Vec<(Name, String)>,
    /// Whether assumptions may be missing.
    pub partial: bool,
}

impl Derivation {
    fn write_multiset(&self, multiset: &[TypeId], text: &mut String, bytes: usize) {
        text.push('[');
        for (index, &sigma) in multiset.iter().enumerate() {
            if text.len() > bytes {
                return;
            }
            text.push_str(if index == 0 { "" } else { ", " });
            deep(|| self.write_type(sigma, text, bytes));
        }
        text.push(']');
    }

    fn write_type(&self, mut sigma: TypeId, text: &mut String, bytes: usize) {
        while text.len() <= bytes {
            match self.types.get(sigma) {
                Type::Answer => return text.push('a'),
                Type::Base => return text.push('α'),
                Type::Arrow(multiset, result) => {
                    self.write_multiset(multiset, text, bytes);
                    text.push_str(" → ");
                    sigma = *result;
                }
            }
        }
    }

    fn multiset_text(&self, multiset: &[TypeId], width: usize) -> String {
        let mut text = String::new();
        self.write_multiset(multiset, &mut text, 3 * width);
        clipped(&text, width)
    }

    /// The type that inference `index` concludes.
    pub fn type_text(&self, index: usize, width: usize) -> String {
        let mut text = String::new();
        self.write_type(self.inferences[index].sigma, &mut text, 3 * width);
        clipped(&text, width)
    }

    /// The multiset type that `many` concludes from `premises`.
    pub fn multiset_type_text(&self, premises: &[usize], width: usize) -> String {
        let types: Vec<_> =
            premises.iter().map(|&premise| self.inferences[premise].sigma).collect();
        self.multiset_text(&types, width)
    }

    /// The sum of the environments of `premises`, adjacent inferences about one subterm.
    pub fn environment(&self, flat: &Flat, premises: &[usize], width: usize) -> Environment {
        let range = premises
            .first()
            .zip(premises.last())
            .map_or(0..0, |(&a, &z)| a..self.inferences[z].end);
        let inferences = &self.inferences[range];
        let mut assumed: Vec<(Variable, Vec<TypeId>)> = Vec::new();
        let mut partial = inferences.len() > MAX_SEARCH;
        for axiom in
            inferences.iter().take(MAX_SEARCH).filter(|inference| inference.rule == TypingRule::Ax)
        {
            let outside =
                flat.binder(axiom.subject).is_none_or(|binder| binder < inferences[0].subject);
            let Some(variable) = flat.variable(axiom.subject).filter(|_| outside) else { continue };
            match assumed.iter().position(|(other, _)| *other == variable) {
                Some(known) => assumed[known].1.push(axiom.sigma),
                None if assumed.len() < width / 4 => assumed.push((variable, vec![axiom.sigma])),
                None => partial = true,
            }
        }
        let assumption =
            |(x, types): &(Variable, Vec<_>)| (flat.name_of(*x), self.multiset_text(types, width));
        Environment { assumptions: assumed.iter().map(assumption).collect(), partial }
    }
}

impl std::fmt::Display for Environment {
    /// Writes the environment with its turnstile: `x: [a], y: [α] ⊢`.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (index, (name, multiset)) in self.assumptions.iter().enumerate() {
            write!(
                f,
                "{name}:{multiset}{} ",
                if index + 1 < self.assumptions.len() { "," } else { "" }
            )?;
        }
        f.write_str(if self.partial { "… ⊢" } else { "⊢" })
    }
}
