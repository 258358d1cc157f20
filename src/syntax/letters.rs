//! Words against letters: is `xy` one variable, as in a program, or two, as in a paper?

use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::token::{NAME_MARKS, is_prime_or_digit};
use crate::budget::push_claimed;
use crate::term::{Name, NameMap};

/// How a run of letters is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Names {
    /// Words, unless the term only makes sense as letters
    #[default]
    Auto,
    /// `xy` is one variable
    Words,
    /// `xy` is `x y`; defined names stay whole
    Letters,
}

/// The longest defined name, in bytes, that is looked for inside a longer word.
const LONGEST_NAME: usize = 32;

/// `word` as defined names, numerals, and single letters with their digits and primes.
pub(super) fn split<'w>(word: &'w str, is_defined: &dyn Fn(&str) -> bool) -> Vec<&'w str> {
    if is_defined(word) || word.contains(NAME_MARKS) {
        return vec![word];
    }
    let (mut pieces, mut rest) = (Vec::new(), word);
    while !rest.is_empty() {
        let starts = rest.char_indices().skip(1).filter(|&(_, c)| !is_prime_or_digit(c));
        let mut ends = starts.map(|(at, _)| at).chain([rest.len()]);
        let letter = ends.next().unwrap_or(rest.len());
        let names =
            ends.take_while(|&end| end <= LONGEST_NAME).filter(|&end| is_defined(&rest[..end]));
        let (piece, after) = rest.split_at(names.last().unwrap_or(letter));
        pieces.push(piece);
        rest = after;
    }
    pieces
}

/// What binds a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binds {
    Lambda,
    Cut,
    /// A `let`, or any binder whose name must never split.
    Whole,
}

/// The most letters that a word is taken for on the strength of one cut.
const MAX_LETTERS_UNDER_CUT: usize = 4;

/// A free word that could be meant as letters.
struct Suspect {
    word: Name,
    binders: Vec<usize>,
    /// Whether every letter of the word would be bound or defined.
    whole: bool,
    length: usize,
}

struct Binder {
    name: Name,
    binds: Binds,
    /// The binder's letters; empty if it has only one.
    letters: Vec<Name>,
    /// Whether the word is two or three letters that look like as many variables, as in `λxy` and `λxx`.
    runs_together: bool,
    /// The next binder out with the same name.
    hides: Option<usize>,
    used: bool,
    /// Whether its body is just its own name, as in `λxy.xy`.
    identity: bool,
}

/// What the names of a term say about how it was meant.
pub(super) enum Evidence {
    Words,
    /// Words, but a person may have meant letters: this free word would then be bound.
    Doubtful(Name),
    /// Letters, because of this word and these binders.
    Letters(Name, Vec<Name>),
}

/// Follows a walk through a term read as words, tracking scopes and weighing the evidence.
pub(super) struct Scopes<'d> {
    is_defined: &'d dyn Fn(&str) -> bool,
    binders: Vec<Binder>,
    /// The innermost binder of each name.
    by_name: NameMap<usize>,
    by_letter: NameMap<Vec<usize>>,
    suspects: Vec<Suspect>,
    has_free_word: bool,
    /// The first free word that is too long, and too unlike the variables, to be letters.
    plain_word: Option<Name>,

    /// Splitting a long word is slow, and it may occur very often.
    spellings: NameMap<Rc<Spelling>>,
}

/// A word as it would be read as letters.
struct Spelling {
    /// Each different piece, with whether it is defined.
    pieces: Vec<(Name, bool)>,
    length: usize,
    runs_together: bool,
}

impl<'d> Scopes<'d> {
    pub fn new(is_defined: &'d dyn Fn(&str) -> bool) -> Scopes<'d> {
        let (binders, by_name, by_letter, suspects, spellings) = Default::default();
        Scopes {
            is_defined,
            binders,
            by_name,
            by_letter,
            suspects,
            has_free_word: false,
            plain_word: None,
            spellings,
        }
    }

    fn spelling(&mut self, name: Name) -> Rc<Spelling> {
        let is_defined = self.is_defined;
        let spell = || {
            let word = name.to_string();
            let (mut pieces, mut seen) = (split(&word, is_defined), FxHashSet::default());
            let length = pieces.len();
            // One doubled letter beside another makes a word, such as `acc`.
            let runs_together = match pieces[..] {
                [_, _] => true,
                [first, second, third] => (first == second) == (second == third),
                _ => false,
            };
            pieces.retain(|&piece| seen.insert(piece));
            let pieces = pieces.into_iter().map(|piece| (Name::new(piece), is_defined(piece)));
            Rc::new(Spelling { pieces: pieces.collect(), length, runs_together })
        };
        // Numbered names are many, and short.
        if name.number().is_some() && name.stem().len() < 8 {
            return spell();
        }
        Rc::clone(self.spellings.entry(name).or_insert_with(spell))
    }

    /// Enters a binder and gives its number.
    pub fn enter(&mut self, name: Name, binds: Binds) -> usize {
        let binder = self.binders.len();
        let spelling = (binds != Binds::Whole && !is_letter(name)).then(|| self.spelling(name));
        let spelling = spelling.filter(|spelling| spelling.length > 1);
        let letters: Vec<Name> =
            spelling.iter().flat_map(|spelling| &spelling.pieces).map(|piece| piece.0).collect();
        let runs_together = spelling.is_some_and(|spelling| spelling.runs_together);
        for &letter in &letters {
            self.by_letter.entry(letter).or_default().push(binder);
        }
        let hides = self.by_name.insert(name, binder);
        push_claimed(
            &mut self.binders,
            Binder { name, binds, letters, runs_together, hides, used: false, identity: false },
        );
        binder
    }

    /// Leaves the innermost binder, and tells whether its variable occurred.
    pub fn leave(&mut self, binder: usize) -> bool {
        let Binder { name, letters, used, hides, .. } = &self.binders[binder];
        match hides {
            Some(hidden) => self.by_name.insert(*name, *hidden),
            None => self.by_name.remove(name),
        };
        for letter in letters {
            self.by_letter.get_mut(letter).and_then(Vec::pop);
        }
        *used
    }

    /// The innermost binder of `name`.
    pub fn binder(&self, name: Name) -> Option<usize> {
        self.by_name.get(&name).copied()
    }

    /// Notes an occurrence of `name`, and gives its binder.
    pub fn occur(&mut self, name: Name) -> Option<usize> {
        self.binder(name).inspect(|&binder| self.binders[binder].used = true)
    }

    /// Notes that the body of `binder` is just its variable.
    pub fn identity(&mut self, binder: usize) {
        self.binders[binder].identity = true;
    }

    /// Notes a word that is neither bound nor defined.
    pub fn free(&mut self, word: Name) {
        let (mut binders, mut whole, mut has_name) = (Vec::new(), true, false);
        self.has_free_word |= !is_letter(word);
        if is_letter(word) && self.by_letter.get(&word).is_none_or(Vec::is_empty) {
            return;
        }
        let spelling = self.spelling(word);
        for &(piece, is_defined) in &spelling.pieces {
            match self.binder(piece).or_else(|| self.by_letter.get(&piece)?.last().copied()) {
                Some(binder) => binders.push(binder),
                None if is_defined => has_name = true,
                None => whole = false,
            }
        }
        if whole || !binders.is_empty() || has_name || spelling.length == 2 {
            self.suspects.push(Suspect { word, binders, whole, length: spelling.length });
        } else if spelling.length > 2 {
            self.plain_word.get_or_insert(word);
        }
    }

    /// A name that only makes sense as a word, if the term has one. See [`evidence`](Self::evidence) for `tight`.
    pub fn certain_word(&self, tight: bool) -> Option<Name> {
        let is_word = |binder: &&Binder| {
            binder.used
                && !binder.letters.is_empty()
                && !(binder.runs_together && (tight || binder.identity))
        };
        self.binders
            .iter()
            .find(is_word)
            .map(|binder| binder.name)
            .or(self.plain_word.filter(|_| !tight))
    }

    /// The verdict. A term is `tight` if it writes its applications with no spaces, as papers do.
    pub fn evidence(&self, tight: bool) -> Evidence {
        let (mut letters, mut culprits, mut doubt) = (None, Vec::new(), None);
        for Suspect { word, binders, whole, length } in &self.suspects {
            let binders = || binders.iter().map(|&binder| &self.binders[binder]);
            let mut long = binders().filter(|binder| !binder.letters.is_empty()).peekable();
            let is_cut_letter =
                |binder: &Binder| binder.binds == Binds::Cut && binder.letters.is_empty();
            let under_cut =
                tight && *length <= MAX_LETTERS_UNDER_CUT && binders().any(is_cut_letter);
            if under_cut
                || *whole && (tight || long.peek().is_none() || long.any(|binder| !binder.used))
            {
                letters = letters.or(Some(*word));
                culprits.extend(binders().map(|binder| binder.name));
            } else if *whole || tight || binders().any(|b| !b.used && b.letters.is_empty()) {
                doubt = doubt.or(Some(*word));
            }
        }
        // `λxy.xy` is closed either way, but a paper means two variables.
        let short = || {
            // Among single letters, so does an unused `λpq`.
            let stands_out = !self.has_free_word
                && self.binders.iter().filter(|binder| !is_letter(binder.name)).count() == 1;
            self.binders
                .iter()
                .filter(|binder| tight || binder.identity || (stands_out && !binder.used))
                .find(|binder| binder.runs_together)
                .map(|binder| binder.name)
        };
        match (letters, doubt.or_else(short)) {
            (Some(word), _) => Evidence::Letters(word, culprits),
            (None, Some(word)) => Evidence::Doubtful(word),
            (None, None) => Evidence::Words,
        }
    }
}

/// Whether `name` is one letter with its digits and primes.
pub(crate) fn is_letter(name: Name) -> bool {
    name.stem().chars().skip(1).all(is_prime_or_digit)
}
