//! The ways of reading the terms of a claim, each as a program that the checker can take.

use std::ops::Range;

use super::chain::{Joint, Part, Piece};
use super::choices::{cut_choices, letter_choices};
use super::formula::MAX_PIECES;
use super::names::{Meaning, NameTable, Naming, is_term_letter, letter_of};
use super::spelling::{Cuts, free_names, text_of, with_brackets};
use crate::syntax::numerals::is_numeral;
use crate::syntax::token::Tag;
use crate::syntax::{Names, ParseOptions, Program};
use crate::text::{grouped, quoted};

/// The most names that may each be used by the term of the one before.
const MAX_NESTED_NAMES: usize = 64;
/// The names of the prelude that mean the same to everyone.
const STANDARD: [&str; 6] = ["I", "K", "S", "Ω", "TRUE", "FALSE"];

/// A claim as a plain sequence, with a line for each name and for each term.
pub(crate) struct Reading {
    pub program: Program,
    /// For each line, its bytes in the document.
    pub spans: Vec<Range<usize>>,
    /// For each term, why it may stand for something else than it is read as.
    pub doubts: Vec<Option<String>>,
    /// Whether anything shows that the terms are λ-terms, and not types or numbers.
    pub is_about_terms: bool,
}

impl Reading {
    /// The index of the term on this `line` of the program, unless that defines a name.
    pub fn term_on(&self, line: usize) -> Option<usize> {
        self.program.parsed.terms.binary_search_by_key(&line, |written| written.line).ok()
    }
}

/// One choice for each thing that a document leaves open.
#[derive(Clone, Copy)]
pub(super) struct Choices {
    has_letters: bool,
    cuts: Cuts,
    /// Which of its two meanings a name has.
    meaning: usize,
}

/// Reads parts with the names of a document.
#[derive(Clone, Copy)]
pub(super) struct Interpreter<'i> {
    pub names: &'i NameTable,
    pub options: &'i ParseOptions,
}

/// What has come up while the names of a claim were looked up.
#[derive(Default)]
struct Lookup<'i> {
    /// The closed terms that keep their names, each with its text.
    definitions: Vec<(String, &'i Naming, String)>,
    /// The namings whose terms are being read.
    open: Vec<&'i Naming>,
    /// The symbols of all the terms that names have stood for in the part in hand.
    symbols: usize,
    doubt: Option<String>,
    has_binder: bool,
    has_given_name: bool,
    /// Whether a variable is free in the part in hand.
    has_variable: bool,
    has_other_meanings: bool,
}

impl<'i> Interpreter<'i> {
    /// The pieces of `part` under these choices.
    fn spelled(&self, part: &Part, has_letters: bool, cuts: Cuts) -> Vec<Piece> {
        with_brackets(
            &if has_letters { self.names.letters(part) } else { part.pieces.clone() },
            cuts,
        )
    }

    /// Why `part` is no term, however it is read.
    pub fn fault_of(&self, part: &Part) -> Option<String> {
        let fault = |has_letters, is_reversed| {
            free_names(&self.spelled(
                part,
                has_letters,
                Cuts { is_reversed, is_carried_out: false },
            ))
            .err()
        };
        part.fault.clone().or_else(|| {
            fault(true, false)
                .filter(|_| fault(true, true).is_some() && fault(false, false).is_some())
        })
    }

    /// The readings of `parts` that differ, the likeliest first, each as a program with this `name`. The others are errors.
    pub fn readings(
        self,
        parts: &'i [Part],
        name: &'i str,
    ) -> impl Iterator<Item = Result<Reading, String>> + 'i {
        let (letters, cuts) =
            (letter_choices(self.names, self.options.names, parts), cut_choices(parts));
        let spellings = letters.into_iter().flat_map(move |has_letters| {
            cuts.clone().into_iter().map(move |cuts| (has_letters, cuts))
        });
        spellings.flat_map(move |(has_letters, cuts)| {
            let mut has_more = true;
            (0..2).map_while(move |meaning| {
                let mut lookup = has_more.then(Lookup::default)?;
                let reading =
                    self.reading(parts, name, Choices { has_letters, cuts, meaning }, &mut lookup);
                has_more = lookup.has_other_meanings;
                Some(reading)
            })
        })
    }

    fn reading(
        &self,
        parts: &'i [Part],
        name: &str,
        choices: Choices,
        lookup: &mut Lookup<'i>,
    ) -> Result<Reading, String> {
        let has_cuts =
            parts.iter().flat_map(|part| &part.pieces).any(|piece| piece.tag == Tag::OpenCut)
                && !choices.cuts.is_carried_out;
        let (mut lines, mut doubts) = (String::new(), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            lookup.symbols = 0;
            let term = text_of(&self.resolved(
                part,
                self.spelled(part, choices.has_letters, choices.cuts),
                choices,
                lookup,
            )?);
            let joint = match part.joint.as_ref().filter(|_| index > 0) {
                Some(Joint::Step(arrow)) => arrow,
                Some(Joint::Equals | Joint::Defines | Joint::Foreign) => "=",
                Some(Joint::Conversion) => "=β",
                Some(Joint::Implied) if has_cuts => "->*",
                Some(Joint::Implied) => "->β*",
                None => "",
            };
            // Names alone before an `=` would be a definition.
            let could_define = parts.get(1).is_some_and(Part::follows_equals)
                && !term.contains(['(', 'λ', '[', '{']);
            lines += &match index {
                0 if could_define => format!("({term})\n"),
                0 => format!("{term}\n"),
                _ => format!("{joint} {term}\n"),
            };
            doubts.push(lookup.doubt.take());
        }
        let definitions =
            lookup.definitions.iter().map(|(name, _, text)| format!("{name} = {text}\n"));
        let program = Program::read(
            name,
            &(definitions.collect::<String>() + &lines),
            &ParseOptions { names: Names::Words, ..self.options.clone() },
        );
        let program = program.map_err(|error| format!("it is no sequence: {}", error.message()))?;
        if program.parsed.terms.len() != parts.len() {
            return Err("it is no sequence of terms".into());
        }
        let named = lookup.definitions.iter().map(|(_, naming, _)| &naming.value);
        let spans = named.chain(parts).map(|part| part.span.clone()).collect();
        let is_about_terms = lookup.has_binder
            || lookup.has_given_name && program.parsed.terms[0].term.has_beta_redex();
        if !lookup.has_binder
            && parts.iter().any(|part| {
                part.pieces.windows(2).any(|pair| {
                    pair[1].tag == Tag::Open && pair[1].is_tight && pair[0].tag == Tag::Word
                })
            })
        {
            doubts.fill(Some("it has no λ, so its names may be those of functions".into()));
        }
        Ok(Reading { program, spans, doubts, is_about_terms })
    }

    /// The `pieces` of `part`, with the terms of their names. A closed term at the top keeps its name, and gets a definition.
    /// An open one is written out, since its variables are meant to be captured.
    fn resolved(
        &self,
        part: &Part,
        pieces: Vec<Piece>,
        choices: Choices,
        lookup: &mut Lookup<'i>,
    ) -> Result<Vec<Piece>, String> {
        lookup.has_binder |= part.has_binder();
        if part.is_wrapped {
            lookup
                .doubt
                .get_or_insert_with(|| "the lines of one term may be meant as two terms".into());
        }
        let is_product = |pair: &[Piece]| {
            is_numeral(&pair[0].text)
                && pair[1].is_tight
                && matches!(pair[1].tag, Tag::Word | Tag::Open)
        };
        if let Some(pair) = self.names.letters(part).windows(2).find(|pair| is_product(pair)) {
            lookup.doubt.get_or_insert_with(|| {
                format!("{} may be a factor, and no numeral", quoted(&pair[0].text))
            });
        }
        let numerals = pieces
            .iter()
            .filter(|piece| is_numeral(&piece.text) && self.names.is_known(&piece.text));
        let mut names = Vec::from_iter(numerals.map(|piece| piece.text.clone()));
        names.dedup();
        names.extend(free_names(&pieces)?.iter().map(ToString::to_string));
        let mut written_out = rustc_hash::FxHashMap::default();
        for name in names {
            let Some(naming) = self.naming(&name, part, choices, lookup) else { continue };
            let had_variable = std::mem::take(&mut lookup.has_variable);
            let value = self.value(naming, choices, lookup)?;
            let earlier = lookup.definitions.iter().find(|own| own.0 == name).map(|own| own.1);
            if lookup.has_variable
                || !lookup.open.is_empty()
                || earlier.is_some_and(|other| !std::ptr::eq(other, naming))
            {
                written_out.insert(name, value);
            } else if earlier.is_none() {
                lookup.definitions.push((name, naming, text_of(&value)));
            }
            lookup.has_variable |= had_variable;
        }
        let mut out = Vec::new();
        for piece in pieces {
            match written_out.get(&piece.text) {
                Some(value) => out.extend(
                    [&[Piece::new(Tag::Open, "(")][..], value, &[Piece::new(Tag::Close, ")")]]
                        .concat(),
                ),
                None => out.push(piece),
            }
            if out.len() > MAX_PIECES {
                return Err(too_long());
            }
        }
        Ok(out)
    }

    /// The pieces of the term of `naming`, with all its names written out.
    fn value(
        &self,
        naming: &'i Naming,
        choices: Choices,
        lookup: &mut Lookup<'i>,
    ) -> Result<Vec<Piece>, String> {
        let value = &naming.value;
        lookup.symbols += value.pieces.len();
        if lookup.symbols > MAX_PIECES || lookup.open.len() == MAX_NESTED_NAMES {
            return Err(too_long());
        }
        let has_letters =
            letter_choices(self.names, self.options.names, std::slice::from_ref(value))[0];
        lookup.open.push(naming);
        let pieces =
            self.resolved(value, self.spelled(value, has_letters, choices.cuts), choices, lookup);
        lookup.open.pop();
        pieces
    }

    /// The naming that holds for the free `name` of `part`. Any doubt about it goes into `lookup`.
    fn naming(
        &self,
        name: &str,
        part: &Part,
        choices: Choices,
        lookup: &mut Lookup<'i>,
    ) -> Option<&'i Naming> {
        let meanings = self.names.meanings(name, part.home);
        lookup.has_other_meanings |= match meanings {
            [Meaning::Unnamed, Meaning::Unnamed] => false,
            [Meaning::Named(one), Meaning::Named(other)] => !std::ptr::eq(one, other),
            _ => true,
        };
        let (shown, given) = (quoted(name), &self.names.given);
        let is_open =
            |naming: &Naming| lookup.open.iter().any(|other| std::ptr::eq(*other, naming));
        let (naming, doubt) = match meanings[choices.meaning] {
            Meaning::Named(own) | Meaning::NamedElsewhere(own) if is_open(own) => {
                (None, Some(format!("{shown} is defined by itself")))
            }
            Meaning::Named(own) | Meaning::NamedElsewhere(own)
                if self.fault_of(&own.value).is_some() =>
            {
                (None, Some(format!("{shown} names something that is no definite term")))
            }
            Meaning::Named(own) => (Some(own), None),
            Meaning::NamedElsewhere(own) => (
                Some(own),
                Some(format!("{shown} was named elsewhere, and may stand for any term here")),
            ),
            Meaning::Unnamed
                if given.is_own(name)
                    || given.is_prelude(name) && STANDARD.contains(&name)
                    || is_numeral(name) =>
            {
                (None, None)
            }
            Meaning::Unnamed if given.is_prelude(name) => {
                (None, Some(format!("{shown} is not defined, and may not be the prelude's")))
            }
            Meaning::Unnamed if is_term_letter(name) => {
                (None, Some(format!("{shown} may stand for any term")))
            }
            Meaning::Unnamed => (
                None,
                looks_like_a_name(name)
                    .then(|| format!("{shown} is not defined, and may name a term")),
            ),
        };
        lookup.doubt = lookup.doubt.take().or(doubt);
        lookup.has_given_name |= naming.is_some() || given.get(name).is_some();
        lookup.has_variable |= naming.is_none() && given.get(name).is_none() && !is_numeral(name);
        naming
    }
}

/// Whether `name` is spelled as abbreviations are, and not as a variable. With an index, `e` is an
/// expression and `c` a numeral. With a prime, `a` and `b` are reducts.
fn looks_like_a_name(name: &str) -> bool {
    letter_of(name).is_none_or(|letter| {
        !letter.is_ascii_lowercase()
            || "ce".contains(letter) && name.len() > 1
            || "ab".contains(letter) && name.ends_with('\'')
    })
}

fn too_long() -> String {
    format!(
        "its names stand for more than {} symbols, or nest more than {MAX_NESTED_NAMES} deep",
        grouped(MAX_PIECES)
    )
}
