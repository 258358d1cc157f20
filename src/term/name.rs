//! Names of variables. They are for people only: binding is by de Bruijn index.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::{LazyLock, Mutex};

use rustc_hash::FxHashMap;

use crate::lock::locked;

/// The greatest number that a name can end in; longer digit runs belong to the stem.
const MAX_NUMBER: u32 = 4_000_000_000;

/// A name without its final number. Stems are interned for the life of the process.
pub(super) struct Stem {
    text: Box<str>,
    fingerprint: u64,
    /// The stem without trailing digits and primes, where that differs.
    family: Option<&'static Stem>,
}

impl Stem {
    fn intern(text: &str) -> &'static Stem {
        static STEMS: LazyLock<Mutex<FxHashMap<&'static str, &'static Stem>>> =
            LazyLock::new(Mutex::default);
        let stems = || locked(&STEMS);
        if let Some(stem) = stems().get(text) {
            return stem;
        }
        let family = match text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'') {
            "" => Some(Stem::intern("x")),
            bare => (bare != text).then(|| Stem::intern(bare)),
        };
        // FNV-1a, because session files store fingerprints and std's hashers may change.
        let fingerprint = text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        });
        let stem: &'static Stem =
            Box::leak(Box::new(Stem { text: text.into(), fingerprint, family }));
        stems().entry(&stem.text).or_insert(stem)
    }
}

/// The name of a variable: a stem and perhaps a number, as in `x12`.
#[derive(Clone, Copy)]
pub(crate) struct Name {
    pub(super) stem: &'static Stem,
    /// The number plus one, or zero for none.
    pub(super) suffix: u32,
}

impl Name {
    /// The name spelled `text`.
    pub fn new(text: &str) -> Name {
        let (stem, digits) =
            text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let canonical = !stem.is_empty() && (digits == "0" || !digits.starts_with('0'));
        match digits.parse::<u32>() {
            Ok(number) if canonical && number <= MAX_NUMBER => {
                Name { stem: Stem::intern(stem), suffix: number + 1 }
            }
            _ => Name { stem: Stem::intern(text), suffix: 0 },
        }
    }

    /// `z`, the family of the variables that stand for a shared part of an abstraction.
    pub fn shared() -> Name {
        static Z: LazyLock<Name> = LazyLock::new(|| Name::new("z"));
        *Z
    }

    /// `…`, which stands for a subterm that is left out. No text can have it as a name.
    pub fn elision() -> Name {
        static ELISION: LazyLock<Name> = LazyLock::new(|| Name::new("…"));
        *ELISION
    }

    /// The name without its number and primes: `x` for `x`, `x1` and `x'`.
    pub fn family(self) -> Name {
        Name { stem: self.stem.family.unwrap_or(self.stem), suffix: 0 }
    }

    /// The member of this name's family that ends in `number`.
    pub fn numbered(self, number: u32) -> Name {
        Name { suffix: number.min(MAX_NUMBER) + 1, ..self.family() }
    }

    /// The text before the number.
    pub fn stem(self) -> &'static str {
        &self.stem.text
    }

    /// The number that the name ends in.
    pub fn number(self) -> Option<u32> {
        self.suffix.checked_sub(1)
    }

    /// A hash that is consecutive for consecutive numbers, which keeps tables in the cache.
    pub fn slot(self) -> usize {
        (self.stem.fingerprint as usize).wrapping_add(self.suffix as usize)
    }

    pub(super) fn fingerprint(self) -> u64 {
        self.stem.fingerprint.wrapping_add(u64::from(self.suffix) << 24)
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.stem, other.stem) && self.suffix == other.suffix
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Terms number their names in runs, so a run is kept together in the table, and in the
        // cache. The top bits, which tell neighbours apart, still depend on the whole number.
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let run = (self.stem.fingerprint ^ u64::from(self.suffix / 64)).wrapping_mul(ODD) >> 24;
        let tag = (self.stem.fingerprint ^ u64::from(self.suffix)).wrapping_mul(ODD) >> 57 << 57;
        state.write_u64(tag | (run + u64::from(self.suffix % 64)));
    }
}

/// A map from names, which takes their hashes as they are.
pub(crate) type NameMap<V> = HashMap<Name, V, BuildHasherDefault<Verbatim>>;

/// The hasher of a [`NameMap`].
#[derive(Default)]
pub(crate) struct Verbatim(u64);

impl Hasher for Verbatim {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.stem())?;
        self.number().map_or(Ok(()), |number| write!(f, "{number}"))
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn every_spelling_prints_as_itself() {
        for text in ["x", "x0", "x01", "x12", "x'", "x1'", "4k", "7", "x99999999999"] {
            assert_eq!(Name::new(text).to_string(), text);
        }
    }

    #[test]
    fn numbering_drops_digits_and_primes() {
        for text in ["x", "x7", "x01", "x'", "x1'", "7"] {
            assert_eq!(Name::new(text).numbered(2), Name::new("x2"));
        }
    }
}
