//! The names that the rules would give, kept as small numbers.
//!
//! No name ever leaves the term under these strategies, so counters and flags are enough to
//! follow [`NamesInUse`](crate::term::NamesInUse).

use crate::term::{Kind, Name, NameMap};

/// A name of the start term, by its index.
#[derive(Clone, Copy, Default)]
pub(super) struct Label(u32);

/// A label, or a fresh name from its family.
#[derive(Clone, Copy, Default)]
pub(super) struct CutName {
    label: Label,
    /// Zero for the label itself.
    number: u32,
}

impl From<Label> for CutName {
    fn from(label: Label) -> CutName {
        CutName { label, number: 0 }
    }
}

struct Entry {
    name: Name,
    family: Label,
    /// Whether a cut or a free variable has this name.
    taken: bool,
    /// For a family, the greatest number in it.
    highest: u32,
}

pub(super) struct Labels {
    entries: Vec<Entry>,
    indices: NameMap<Label>,
}

/// The label of [`Name::shared`].
const SHARED: Label = Label(0);

impl Labels {
    pub fn new() -> Labels {
        let mut labels = Labels { entries: Vec::new(), indices: NameMap::default() };
        labels.add(Kind::Abs, Name::shared());
        labels
    }

    fn entry(&mut self, Label(index): Label) -> &mut Entry {
        &mut self.entries[index as usize]
    }

    /// Registers a λ, a cut or a free variable of the start term.
    pub fn add(&mut self, kind: Kind, name: Name) -> Label {
        let label = self.indices.get(&name).copied().unwrap_or_else(|| {
            let family = (name.family() != name).then(|| self.add(Kind::Abs, name.family()));
            let label = Label(self.entries.len() as u32);
            let family = family.unwrap_or(label);
            self.entries.push(Entry { name, family, taken: false, highest: 0 });
            self.indices.insert(name, label);
            let highest = &mut self.entry(family).highest;
            *highest = name.number().unwrap_or(0).max(*highest);
            label
        });
        self.entry(label).taken |= kind != Kind::Abs;
        label
    }

    /// Reserves `count` numbers of a family, and gives the one before them.
    #[inline]
    fn reserve(&mut self, family: Label, count: u32) -> u32 {
        let highest = &mut self.entry(family).highest;
        std::mem::replace(highest, highest.saturating_add(count))
    }

    /// The name of the cut that `dB` makes from a λ called `label`.
    #[inline]
    pub fn for_cut(&mut self, label: Label) -> CutName {
        let entry = self.entry(label);
        let (taken, family) = (std::mem::replace(&mut entry.taken, true), entry.family);
        CutName { label, number: if taken { self.reserve(family, 1).saturating_add(1) } else { 0 } }
    }

    /// The names of `count` maximal free expressions, left to right.
    #[inline]
    pub fn shared(
        &mut self,
        count: u32,
    ) -> impl DoubleEndedIterator<Item = CutName> + ExactSizeIterator + use<> {
        let before = self.reserve(SHARED, count);
        (0..count)
            .map(move |index| CutName { label: SHARED, number: before.saturating_add(index + 1) })
    }

    #[inline]
    pub fn name(&self, CutName { label, number }: CutName) -> Name {
        let name = self.entries[label.0 as usize].name;
        if number == 0 { name } else { name.numbered(number) }
    }
}
