//! The judgements of a derivation for math mode, with names for their wide parts.
//!
//! A type can be exponentially longer than its derivation, so each is put together from the
//! shortened forms of its parts and never written out.

use rustc_hash::FxHashMap;

use super::formula::{Atom, Seam, atoms, markup};
use super::glossary::{Glossary, Sort};
use crate::syntax::{Piece, Printer};
use crate::term::{Flat, Kind, Position, Variable, deep};
use crate::types::Derivation;

pub(super) struct Judgements<'j> {
    flat: &'j Flat,
    derivation: &'j Derivation,
    pub glossary: Glossary,
    /// For each inference, the `app` whose argument its type takes first.
    consumers: Vec<Option<usize>>,
    /// The type that every other one ends in.
    result: Atom,
    /// By consumer.
    types: FxHashMap<usize, Vec<Atom>>,
    term_names: FxHashMap<Position, Atom>,
}

impl<'j> Judgements<'j> {
    pub fn new(flat: &'j Flat, derivation: &'j Derivation, glossary: Glossary) -> Judgements<'j> {
        let (consumers, ends_in_answer) = consumers(flat, derivation);
        let result = Atom::new(if ends_in_answer { "a" } else { "\\alpha " }, 6.5, Seam::Poor);
        let (types, term_names) = Default::default();
        let mut judgements =
            Judgements { flat, derivation, glossary, consumers, result, types, term_names };
        judgements.name_terms();
        judgements
    }

    /// What inference `index` concludes.
    pub fn of(&mut self, index: usize) -> Vec<Atom> {
        let sigma = self.sigma(index);
        self.judgement(&[index], self.derivation.inferences[index].subject, sigma)
    }

    /// What `many` concludes about `subject` from `premises`.
    pub fn of_many(&mut self, premises: &[usize], subject: Position) -> Vec<Atom> {
        let multiset = self.multiset(premises);
        debug_assert!(self.is_as_inferred(premises, &markup(&multiset)));
        self.judgement(premises, subject, multiset)
    }

    /// Whether [`consumers`] has kept in step with inference, as far as a multiset without names
    /// shows.
    fn is_as_inferred(&self, premises: &[usize], multiset: &str) -> bool {
        let inferred = self.derivation.multiset_type_text(premises, 2 * multiset.len());
        multiset.contains('_') || multiset.matches('[').count() == inferred.matches('[').count()
    }

    fn judgement(&mut self, sources: &[usize], subject: Position, sigma: Vec<Atom>) -> Vec<Atom> {
        let mut judgement = self.environment(sources, subject);
        judgement.push(Atom::new(" \\vdash ", 11.7, Seam::Good));
        judgement.extend(self.term(subject));
        judgement.push(Atom::new(" : ", 8.4, Seam::Good));
        judgement.extend(sigma);
        judgement
    }

    /// Inner subjects come first, so that the outer ones are measured with their names.
    fn name_terms(&mut self) {
        let mut subjects = Vec::new();
        for inference in &self.derivation.inferences {
            subjects.push(inference.subject);
            if inference.rule.has_argument() {
                subjects.push(self.flat.right(inference.subject));
            }
        }
        subjects.sort_unstable();
        subjects.dedup();
        for subject in subjects.into_iter().rev() {
            let term = self.term(subject);
            if let Some(name) = self.glossary.name(Sort::Term, &term) {
                self.term_names.insert(subject, name);
            }
        }
    }

    fn term(&self, subject: Position) -> Vec<Atom> {
        let printer = Printer::new(self.flat, subject)
            .labelled(|at| self.term_names.contains_key(&at).then_some(""));
        let mut term = Vec::new();
        for (piece, at) in printer {
            match piece {
                Piece::Label(_) => term.extend(self.term_names.get(&at).cloned()),
                _ => term.extend(atoms(piece)),
            }
        }
        term
    }

    fn sigma(&mut self, index: usize) -> Vec<Atom> {
        let Some(app) = self.consumers[index] else { return vec![self.result.clone()] };
        if let Some(known) = self.types.get(&app) {
            return known.clone();
        }
        let arguments: Vec<usize> = self.derivation.premises(app).skip(1).collect();
        let mut arrow = self.multiset(&arguments);
        arrow.push(Atom::new(" \\to ", 15.6, Seam::Fair));
        arrow.extend(deep(|| self.sigma(app)));
        let arrow = self.glossary.shortened(Sort::Type, arrow);
        self.types.insert(app, arrow.clone());
        arrow
    }

    /// The types of `inferences`, sorted so that equal multisets are written alike.
    fn multiset(&mut self, inferences: &[usize]) -> Vec<Atom> {
        let mut types: Vec<_> = inferences.iter().map(|&at| deep(|| self.sigma(at))).collect();
        types.sort_by_cached_key(|sigma| markup(sigma));
        let bracket = |text| vec![Atom::new(text, 2.8, Seam::Poor)];
        let multiset = [bracket("["), listed(types), bracket("]")].concat();
        self.glossary.shortened(Sort::Multiset, multiset)
    }

    /// What the axioms above `sources` assume about the free variables of `subject`.
    fn environment(&mut self, sources: &[usize], subject: Position) -> Vec<Atom> {
        let (flat, inferences) = (self.flat, &self.derivation.inferences);
        let mut assumed: Vec<(Variable, Vec<usize>)> = Vec::new();
        for index in sources.iter().flat_map(|&source| source..inferences[source].end) {
            let at = inferences[index].subject;
            let is_free =
                flat.kind(at) == Kind::Var && flat.binder(at).is_none_or(|binder| binder < subject);
            let Some(variable) = flat.variable(at).filter(|_| is_free) else { continue };
            if let Some((_, axioms)) = assumed.iter_mut().find(|(other, _)| *other == variable) {
                axioms.push(index);
            } else {
                assumed.push((variable, vec![index]));
            }
        }
        let assumptions = assumed.into_iter().map(|(variable, axioms)| {
            let name = atoms(Piece::Name(flat.name_of(variable)));
            name.chain([Atom::new(":", 8.4, Seam::Poor)]).chain(self.multiset(&axioms)).collect()
        });
        let environment = listed(assumptions.collect());
        self.glossary.shortened(Sort::Environment, environment)
    }
}

/// The items with commas between them, after which a line breaks well.
fn listed(mut items: Vec<Vec<Atom>>) -> Vec<Atom> {
    for first in items.iter_mut().skip(1).filter_map(|item| item.first_mut()) {
        first.seam = Seam::Good;
    }
    items.join(&Atom::new(", ", 4.5, Seam::Poor))
}

/// The `app` on top of the stack at each inference, and whether the run ends in an answer. This
/// retraces the Krivine machine of inference, which visits the premises of a `many` in order.
fn consumers(flat: &Flat, derivation: &Derivation) -> (Vec<Option<usize>>, bool) {
    let inferences = &derivation.inferences;
    let mut consumers = vec![None; inferences.len()];
    let mut unvisited: Vec<_> =
        (0..inferences.len()).map(|index| derivation.premises(index).skip(1)).collect();
    let (mut index, mut top) = (0, None);
    loop {
        consumers[index] = top;
        let subject = inferences[index].subject;
        match (flat.kind(subject), top) {
            (Kind::Abs, None) => return (consumers, true),
            (Kind::Abs, Some(app)) => (index, top) = (index + 1, consumers[app]),
            (Kind::App, _) => (index, top) = (index + 1, Some(index)),
            (Kind::Var, _) => {
                let binds = |&below: &usize| {
                    inferences[below].end > index
                        && Some(inferences[below].subject) == flat.binder(subject)
                };
                let supplier = (0..index).rfind(binds).and_then(|binder| {
                    let is_cut = inferences[binder].rule.has_argument();
                    if is_cut { Some(binder) } else { consumers[binder] }
                });
                let Some(next) = supplier.and_then(|supplier| unvisited[supplier].next()) else {
                    return (consumers, false);
                };
                index = next;
            }
            _ => index += 1,
        }
    }
}
