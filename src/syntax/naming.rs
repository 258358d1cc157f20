//! The names that a term is shown with.
//!
//! A binder keeps its own name, except where the printed term would then read back as another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Definitions;
use super::letters::{Evidence, Scopes, is_letter};
use crate::term::{Flat, Kind, Name, Position, Term};

impl Flat {
    /// Lays `term` out with names that read back as the same term.
    pub fn readable(term: &Term) -> Flat {
        let mut flat = Flat::of(term);
        let capturing = capturing_binders(&flat);
        if !capturing.is_empty() {
            prime(&mut flat, capturing);
        }
        // A round can uncover a binder that the renamed one was hiding.
        while let Some(misleading) = misleading_names(&flat) {
            shorten(&mut flat, &misleading);
        }
        flat
    }
}

/// The binders that stand between a variable and its own binder, with the same name.
fn capturing_binders(flat: &Flat) -> Vec<Position> {
    let mut capturing = Vec::new();
    let mut innermost: FxHashMap<Name, Position> = FxHashMap::default();
    // For each binder, the one of the same name that was innermost before it.
    let mut hidden: Vec<Option<Position>> = vec![None; flat.len()];
    let mut hides = vec![false; flat.len()];
    for at in flat.positions().filter(|&at| flat.kind(at) != Kind::App) {
        let binder = flat.binder(at);
        let is_variable = flat.kind(at) == Kind::Var;
        // Most variables have a binder that nothing has ever hidden.
        if binder.is_some_and(|binder| !hides[binder.index()]) {
            continue;
        }
        let name = flat.name(at);
        let mut top = innermost.get(&name).copied();
        while let Some(other) = top.filter(|&other| Some(other) != binder) {
            let in_scope = flat.contains(other.left(), at);
            if in_scope && !is_variable {
                break;
            }
            if in_scope {
                capturing.push(other);
                hides[other.index()] = false;
            }
            top = hidden[other.index()];
        }
        if !is_variable {
            top.inspect(|top| hides[top.index()] = true);
            hidden[at.index()] = top.replace(at);
        }
        match top {
            Some(top) => innermost.insert(name, top),
            None => innermost.remove(&name),
        };
    }
    capturing
}

/// Unused names, for binders that cannot keep their own.
struct Spare {
    used: FxHashSet<Name>,
    next: FxHashMap<Name, u32>,
}

impl Spare {
    fn of(flat: &Flat) -> Spare {
        let named = flat.positions().filter(|&at| flat.term(at).name().is_some());
        Spare { used: named.map(|at| flat.name(at)).collect(), next: FxHashMap::default() }
    }

    fn numbered(&mut self, name: Name) -> Name {
        let number = self.next.entry(name.family()).or_default();
        loop {
            *number += 1;
            if self.used.insert(name.numbered(*number)) {
                return name.numbered(*number);
            }
        }
    }
}

/// Gives each binder a prime or two, as on paper, or a number when those are taken.
fn prime(flat: &mut Flat, mut binders: Vec<Position>) {
    binders.sort_unstable();
    let mut spare = Spare::of(flat);
    let mut scope_ends: FxHashMap<Name, Position> = FxHashMap::default();
    for binder in binders {
        let name = flat.name(binder);
        let mut primed =
            ["'", "''"].into_iter().map(|primes| Name::new(&format!("{name}{primes}")));
        let free_here = |name: &Name| {
            !spare.used.contains(name) && scope_ends.get(name).is_none_or(|&end| end <= binder)
        };
        let new = primed.find(free_here).unwrap_or_else(|| spare.numbered(name));
        scope_ends.insert(new, flat.end(binder.left()));
        flat.rename(binder, new);
    }
}

/// The names of the binders that would make the reader split words into letters.
fn misleading_names(flat: &Flat) -> Option<FxHashSet<Name>> {
    if !flat.root().has_free()
        || flat.positions().filter_map(|at| flat.term(at).name()).all(is_letter)
    {
        return None;
    }
    let prelude = Definitions::new(true);
    let is_defined = |word: &str| prelude.get(word).is_some();
    let mut scopes = Scopes::new(&is_defined);
    let mut open: Vec<(usize, Position)> = Vec::new();
    for at in flat.positions() {
        while let Some((binder, _)) = open.pop_if(|(_, end)| *end <= at) {
            scopes.leave(binder);
        }
        match flat.kind(at) {
            Kind::App => {}
            Kind::Var if scopes.occur(flat.name(at)).is_none() => scopes.free(flat.name(at)),
            Kind::Var => {}
            _ => open.push((scopes.enter(flat.name(at), false), flat.end(at.left()))),
        }
    }
    match scopes.evidence(flat.positions().all(|at| flat.kind(at) != Kind::App)) {
        Evidence::Letters(_, binders) if !binders.is_empty() => Some(binders.into_iter().collect()),
        _ => None,
    }
}

/// Renames the binders called one of `names` to their first letter and a number.
fn shorten(flat: &mut Flat, names: &FxHashSet<Name>) {
    let mut spare = Spare::of(flat);
    let short =
        |name: &Name| spare.numbered(Name::new(&name.stem().chars().take(1).collect::<String>()));
    let mut sorted: Vec<Name> = names.iter().copied().collect();
    sorted.sort_by_cached_key(Name::to_string);
    let new: FxHashMap<Name, Name> = sorted.iter().copied().zip(sorted.iter().map(short)).collect();
    for at in flat.positions() {
        if flat.kind(at).binds()
            && let Some(&name) = new.get(&flat.name(at))
        {
            flat.rename(at, name);
        }
    }
}

/// Whether a free variable called `name` is read as one, with the prelude in scope and auto names.
pub(crate) fn is_plain_name(name: Name) -> bool {
    name.to_string().parse::<Term>().is_ok_and(|term| term == Term::free(name))
}
