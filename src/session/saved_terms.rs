//! The terms of a session file: the first one, and the definitions.
//!
//! They are written out in full if that is not much longer than the source. Otherwise each part that
//! comes up again is written once under a name, and so is each large numeral. The file then grows with
//! the source, however large the terms that the source stands for.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::syntax::{Definitions, MAX_NODES, MAX_NUMERAL, Reader, canonical_name, numeral};
use crate::term::{Name, NameMap, Node, Term, deep};
use crate::text::{grouped, quoted};

/// Definitions are saved only to show subterms by name; larger ones are not worth their text.
const MAX_DEFINITION: u32 = 10_000;
/// Terms are written in full up to this many nodes, and this many more for each byte of the source.
const NODES_IN_FULL: u64 = 20_000;
const NODES_PER_BYTE: u64 = 4;
/// A smaller part is no longer than its name and its line in the file.
const MIN_SHARED: u32 = 16;

/// A name, and the text of the term that it stands for.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a named term, as {name, term}")]
pub(super) struct NamedTerm {
    name: String,
    term: String,
}

/// The terms as the file has them.
#[derive(Clone)]
pub(super) struct SavedTerms {
    /// The parts that the other texts, and later parts, have as free variables.
    pub shared: Vec<NamedTerm>,
    pub definitions: Vec<NamedTerm>,
    pub term: String,
}

impl SavedTerms {
    /// Writes `term` and `definitions`, which come from a source of `source_bytes`.
    pub fn of(term: &Term, definitions: &Definitions, source_bytes: u64) -> SavedTerms {
        let saved = || definitions.own().filter(|(_, term)| term.size() <= MAX_DEFINITION);
        let all = || saved().map(|(_, term)| term).chain([term]);
        let nodes: u64 = all().map(|term| u64::from(term.size())).sum();
        let mut sharer =
            (nodes > NODES_IN_FULL + NODES_PER_BYTE * source_bytes).then(|| Sharer::new(all()));
        let mut text = |term: &Term| match &mut sharer {
            Some(sharer) => sharer.abbreviated(term).to_string(),
            None => term.to_string(),
        };
        let definitions =
            saved().map(|(name, term)| NamedTerm { name: name.into(), term: text(term) }).collect();
        let term = text(term);
        let shared = sharer.map(|sharer| sharer.shared).unwrap_or_default();
        SavedTerms { shared, definitions, term }
    }

    /// The first term and the definitions, or what is wrong with them.
    pub fn read(&self, prelude: bool) -> Result<(Term, Definitions), String> {
        let mut reader = Reader::exact(Definitions::new(false));
        reader.author = None;
        let mut parts = NameMap::default();
        let mut read = |what: &str, text: &str, parts: &NameMap<Term>| {
            let term = reader.term(what, text).map_err(|error| error.to_string())?;
            Ok::<Term, String>(if parts.is_empty() { term } else { expanded(&term, parts) })
        };
        for NamedTerm { name, term } in &self.shared {
            let part = match term.parse::<u32>() {
                Ok(_) => term.parse().map_err(|error| format!("{error}"))?,
                Err(_) => read(name, term, &parts)?,
            };
            parts.insert(Name::new(name), part);
        }
        let mut definitions = Definitions::new(prelude);
        for NamedTerm { name, term } in &self.definitions {
            let name =
                canonical_name(name).ok_or_else(|| format!("{} is no name", quoted(name)))?;
            let term = read(&name, term, &parts)?;
            definitions.define(name, term);
        }
        let term = read("term", &self.term, &parts)?;
        if term.size() > MAX_NODES || definitions.own().any(|(_, term)| term.size() > MAX_NODES) {
            return Err(format!("a term has over {} nodes", grouped(MAX_NODES)));
        }
        Ok((term, definitions))
    }
}

/// `term`, with `parts` in the place of the free variables that name them.
fn expanded(term: &Term, parts: &NameMap<Term>) -> Term {
    match term.node() {
        Node::Free(name) => parts.get(&name).unwrap_or(term).clone(),
        _ if term.has_free() => deep(|| term.map_children(|child, _| expanded(child, parts))),
        _ => term.clone(),
    }
}

/// Finds the parts of some terms that are worth a name, and writes them.
struct Sharer {
    /// For each closed part that has been met, whether it has been met again. The key is the part's
    /// fingerprint, since comparing the parts themselves would take as long as writing them out.
    is_repeated: FxHashMap<(u64, u32), bool>,
    names: FxHashMap<(u64, u32), Name>,
    /// The family of those names. No variable of the terms belongs to it.
    family: Name,
    shared: Vec<NamedTerm>,
}

/// What `term` is known by, if it could be given a name.
fn key(term: &Term) -> Option<(u64, u32)> {
    (term.reach() == 0 && term.size() >= MIN_SHARED).then(|| (term.fingerprint(), term.size()))
}

impl Sharer {
    fn new<'t>(terms: impl Iterator<Item = &'t Term>) -> Sharer {
        let (mut is_repeated, mut families) = (FxHashMap::default(), NameMap::default());
        let mut pending: Vec<&Term> = terms.collect();
        while let Some(term) = pending.pop() {
            let is_known = key(term).is_some_and(|key| {
                *is_repeated.entry(key).and_modify(|again| *again = true).or_insert(false)
            });
            if !is_known && key(term).and_then(|_| numeral(term)).is_none() {
                families.extend(term.name().map(|name| (name.family(), ())));
                pending.extend(term.children().into_iter().flatten());
            }
        }
        let mut family = Name::new("part");
        while families.contains_key(&family) {
            family = Name::new(&format!("{family}s"));
        }
        Sharer { is_repeated, names: FxHashMap::default(), family, shared: Vec::new() }
    }

    /// `term`, with a name in the place of each part that is worth one.
    fn abbreviated(&mut self, term: &Term) -> Term {
        let in_parts =
            |sharer: &mut Sharer| deep(|| term.map_children(|child, _| sharer.abbreviated(child)));
        let Some(key) = key(term) else { return in_parts(self) };
        if let Some(&name) = self.names.get(&key) {
            return Term::free(name);
        }
        let text = match numeral(term).filter(|&number| number <= MAX_NUMERAL) {
            Some(number) => number.to_string(),
            None if self.is_repeated.get(&key) == Some(&true) => in_parts(self).to_string(),
            None => return in_parts(self),
        };
        let name = self.family.numbered(self.shared.len() as u32 + 1);
        self.shared.push(NamedTerm { name: name.to_string(), term: text });
        self.names.insert(key, name);
        Term::free(name)
    }
}
