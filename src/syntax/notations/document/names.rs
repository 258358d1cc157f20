//! The names that a document gives to terms, and which of them holds where.

use rustc_hash::FxHashMap;

use super::chain::{Home, Joint, Part, Piece};
use super::spelling::as_letters;
use crate::syntax::Definitions;
use crate::syntax::letters::split;
use crate::syntax::numerals::is_numeral;
use crate::syntax::token::{Tag, is_prime_or_digit};

/// A name is set just after its use if that is at most this many formulas further on.
const JUST_AFTER: usize = 4;

/// The letter that `name` is, but for its index and primes.
pub(super) fn letter_of(name: &str) -> Option<char> {
    let first = name.chars().next().filter(|c| c.is_alphabetic())?;
    let rest = name[first.len_utf8()..].trim_start_matches(is_prime_or_digit);
    (rest.is_empty() || rest.starts_with('_')).then_some(first)
}

/// Whether `name` is one of the letters that authors use for any term, over and over.
pub(super) fn is_term_letter(name: &str) -> bool {
    letter_of(name).is_some_and(|letter| "tuspqrvMNPQ".contains(letter))
}

/// Whether `name` is a letter that is mostly a variable.
fn is_variable_letter(name: &str) -> bool {
    letter_of(name).is_some_and(|letter| letter.is_ascii_lowercase()) && !is_term_letter(name)
}

/// A place where a name is given to a term.
pub(super) struct Naming {
    /// The term, which may be one that cannot be read.
    pub value: Part,
    /// Where the name is written.
    pub home: Home,
}

/// What a name may stand for at some place.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'n> {
    Named(&'n Naming),
    /// It was named so, but elsewhere, and may since have become any term.
    NamedElsewhere(&'n Naming),
    /// It is a variable, or a name from the prelude or from a loaded file.
    Unnamed,
}

/// All the namings of a document, in its order.
pub(super) struct NameTable {
    by_name: FxHashMap<String, Vec<Naming>>,
    /// The prelude, and what has been loaded.
    pub given: Definitions,
}

impl NameTable {
    pub fn new(given: Definitions) -> NameTable {
        NameTable { by_name: FxHashMap::default(), given }
    }

    /// Whether `name` stands for a term anywhere.
    pub fn is_known(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || self.given.get(name).is_some()
    }

    /// The pieces of `part`, read as letters.
    pub fn letters(&self, part: &Part) -> Vec<Piece> {
        as_letters(&part.pieces, &|word| self.is_known(word))
    }

    /// Whether `part` has a binder or a known name, so that it may be meant as a λ-term.
    pub fn may_be_lambda_term(&self, part: &Part) -> bool {
        part.has_binder()
            || self
                .letters(part)
                .iter()
                .any(|piece| piece.tag == Tag::Word && self.is_known(&piece.text))
    }

    /// What `name` stands for at `home`: the likelier meaning, and then the other.
    pub fn meanings(&self, name: &str, home: Home) -> [Meaning<'_>; 2] {
        let namings = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        let (earlier, later) =
            namings.split_at(namings.partition_point(|own| own.home.start <= home.start));
        let is_just_after = |own: &&Naming| {
            own.home.region <= home.region + 1
                || own.home.region <= home.region + JUST_AFTER
                    && own.home.surroundings.is_near(home.surroundings)
        };
        let (before, after) = (
            earlier.last(),
            later
                .first()
                .filter(is_just_after)
                .filter(|own| own.home.surroundings.section == home.surroundings.section),
        );
        let is_near = before.is_some_and(|own| own.home.surroundings.is_near(home.surroundings));
        let otherwise = match before {
            Some(own) if !is_near && (is_term_letter(name) || is_variable_letter(name)) => {
                Meaning::NamedElsewhere(own)
            }
            Some(own) => Meaning::Named(own),
            None => Meaning::Unnamed,
        };
        match after {
            Some(own)
                if !is_near
                    && (before.is_none() || letter_of(name).is_some())
                    && !is_variable_letter(name) =>
            {
                [Meaning::Named(own), otherwise]
            }
            Some(own) if before.is_some() && !is_variable_letter(name) => {
                [otherwise, Meaning::Named(own)]
            }
            Some(own) if before.is_none() => [Meaning::Unnamed, Meaning::Named(own)],
            _ if is_variable_letter(name) => [Meaning::Unnamed, otherwise],
            _ if is_term_letter(name) && !is_near => [otherwise, Meaning::Unnamed],
            _ => [otherwise; 2],
        }
    }

    /// Takes down the names that `parts` give, and leaves the terms.
    pub fn take_names(&mut self, parts: Vec<Part>) -> Vec<Part> {
        let mut is_name = vec![false; parts.len()];
        let mentioned = self.mentioned_names(&parts);
        let mut start = 0;
        for equals in parts.chunk_by(|_, next| next.follows_equals()) {
            let defines = |index: usize| {
                equals.get(index + 1).is_some_and(|next| next.joint == Some(Joint::Defines))
            };
            let may_name = |index: usize| {
                let name = equals[index].lone_name().filter(|_| equals.len() > 1);
                let is_first = start + index == 0
                    || start == 0 && equals[..index].iter().all(|own| own.lone_name().is_some());
                name.is_some_and(|name| match is_first && index + 1 < equals.len() {
                    true => defines(index) || !self.is_term(name, &equals[index + 1]),
                    false => {
                        self.is_new(name)
                            && mentioned.get(&name.text).is_none_or(|&first| first >= start + index)
                    }
                })
            };
            let own = Vec::from_iter((0..equals.len()).map(may_name));
            // Of names alone, the last is the term.
            let first_term = own.iter().position(|is_name| !is_name).unwrap_or(own.len() - 1);
            let mut value = first_term;
            for index in 0..equals.len() {
                if own[index] && index != first_term {
                    is_name[start + index] =
                        self.name(&equals[index], &equals[value], defines(index));
                } else {
                    value = index;
                }
            }
            start += equals.len();
        }
        let mut terms = Vec::<Part>::new();
        // The joint before a name leads to the term after it.
        let mut handed_on = None;
        for (mut part, is_name) in parts.into_iter().zip(is_name) {
            let own = (part.joint.clone(), part.joining, part.home);
            if !part.follows_equals() {
                handed_on = is_name.then_some(own);
            } else if !is_name && let Some(before) = handed_on.take() {
                (part.joint, part.joining, part.home) = before;
            }
            terms.extend((!is_name).then_some(part));
        }
        terms
    }

    /// For each name in `parts`, the index of the first part that has it.
    fn mentioned_names(&self, parts: &[Part]) -> FxHashMap<String, usize> {
        let mut mentioned = FxHashMap::default();
        for (index, part) in parts.iter().enumerate() {
            for piece in self.letters(part).into_iter().chain(part.pieces.iter().cloned()) {
                mentioned.entry(piece.text).or_insert(index);
            }
        }
        mentioned
    }

    /// Whether the word before `= value` is a term of several letters, as `MN` and `Kab` may be.
    fn is_term(&self, word: &Piece, value: &Part) -> bool {
        let (letters, right) = (split(&word.text, &|own| self.is_known(own)), self.letters(value));
        let is_on_the_right = |letter: &&str| right.iter().any(|piece| piece.text == *letter);
        letters.len() > 1
            && !word.is_whole
            && self.is_known(letters[0])
            && letters.iter().all(|own| self.is_known(own) || is_on_the_right(own))
    }

    /// Whether `name` is being given where it follows a term and an `=`.
    fn is_new(&self, name: &Piece) -> bool {
        let is_plain_variable = is_variable_letter(&name.text) && name.text.len() == 1;
        let is_letters = !name.is_whole
            && letter_of(&name.text).is_none()
            && name.text.chars().count() <= 3
            && !name.text.contains(['a', 'e', 'i', 'o', 'u']);
        is_term_letter(&name.text)
            || !(self.is_known(&name.text)
                || is_numeral(&name.text)
                || is_plain_variable
                || is_letters)
    }

    /// Gives the name that is all of `written` to `value`, unless the equation is about something else.
    /// One that says that it `defines` needs no λ for that.
    fn name(&mut self, written: &Part, value: &Part, defines: bool) -> bool {
        let name = &written.pieces[0].text;
        let binds = value.has_binder();
        let mentions_itself = !binds && self.letters(value).iter().any(|piece| piece.text == *name);
        let is_naming = is_term_letter(name)
            || binds
            || value.fault.is_none()
                && !is_numeral(name)
                && (defines || self.may_be_lambda_term(value));
        if is_naming && !mentions_itself {
            let home = if written.joint.is_none() {
                written.home
            } else {
                Home { start: written.span.start, ..written.home }
            };
            let namings = self.by_name.entry(name.clone()).or_default();
            let index = namings.partition_point(|own| own.home.start <= home.start);
            namings.insert(index, Naming { value: value.clone(), home });
        }
        is_naming && !mentions_itself
    }
}
