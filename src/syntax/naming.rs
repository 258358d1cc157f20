//! The names that a term is shown with.
//!
//! A binder keeps its own name, except where the printed term would then read back as another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Definitions;
use super::letters::{Binds, Evidence, Scopes, is_letter};
use super::notations::foreign::is_keyword_elsewhere;
use crate::term::{Flat, Kind, Name, NameMap, Position, Term};

impl Flat {
    /// Lays `term` out with names that read back as the same term.
    pub fn readable(term: &Term) -> Flat {
        let mut flat = Flat::of(term);
        flat.repair(flat.repairs());
        flat
    }

    /// The slow half of [`readable`](Self::readable), which only reads: the binders that capture.
    pub fn repairs(&self) -> Vec<Position> {
        capturing_binders(self)
    }

    /// The other half: renames those binders, and any that would mislead the reader.
    pub fn repair(&mut self, capturing: Vec<Position>) {
        if !capturing.is_empty() {
            prime(self, capturing);
        }
        // A round can uncover a binder that the renamed one was hiding.
        while let Some(misleading) = misleading_names(self) {
            shorten(self, &misleading);
        }
    }
}

/// For each node, whether it has a name of its own that another node may have too.
///
/// Long runs make millions of names that stand once. This spares them the hash table.
fn shared_names(flat: &Flat) -> Vec<bool> {
    let mut counts = vec![0u8; (2 * flat.len()).next_power_of_two()];
    let mask = counts.len() - 1;
    let slots: Vec<(Position, u32)> =
        flat.named().map(|(at, name)| (at, (name.slot() & mask) as u32)).collect();
    for &(_, slot) in &slots {
        counts[slot as usize] = counts[slot as usize].saturating_add(1);
    }
    let mut shared = vec![false; flat.len()];
    slots.into_iter().for_each(|(at, slot)| shared[at.index()] = counts[slot as usize] > 1);
    shared
}

/// The binders that stand between a variable and its own binder, with the same name.
fn capturing_binders(flat: &Flat) -> Vec<Position> {
    let (mut capturing, shared) = (Vec::new(), shared_names(flat));
    let mut innermost: NameMap<Position> = NameMap::default();
    // For each binder, one more than the position of the one that it hides, or zero.
    let mut hidden = vec![0u32; flat.len()];
    let mut was_hidden = vec![false; flat.len()];
    for at in flat.positions() {
        let (binder, is_variable) = (flat.binder(at), flat.kind(at) == Kind::Var);
        // Most variables have a binder that nothing has ever hidden.
        if !binder.map_or(shared[at.index()], |binder| was_hidden[binder.index()]) {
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
                was_hidden[other.index()] = false;
            }
            top = hidden[other.index()].checked_sub(1).map(Position);
        }
        if !is_variable {
            top.inspect(|top| was_hidden[top.index()] = true);
            hidden[at.index()] = top.replace(at).map_or(0, |top| top.0 + 1);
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
        Spare {
            used: flat.named().map(|(at, _)| flat.name(at)).collect(),
            next: FxHashMap::default(),
        }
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
    if !flat.root().has_free() || flat.named().all(|(_, name)| is_letter(name)) {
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
            kind => {
                let binds = if kind.is_cut() { Binds::Cut } else { Binds::Lambda };
                open.push((scopes.enter(flat.name(at), binds), flat.end(at.left())))
            }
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
    !is_keyword_elsewhere(name.stem())
        && name.to_string().parse::<Term>().is_ok_and(|term| term == Term::free(name))
}
